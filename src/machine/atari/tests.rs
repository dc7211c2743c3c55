//! The timing rules, each shown by a small program.

use super::dma::{self, Pattern};
use super::{ATARI_NTSC, ATARI_PAL, Atari, Load, Memory, MemorySize};
use crate::asm::{NoIncludes, SourceFile, assemble_6502};
use crate::chip::RegisterWrite;
use crate::cpu::m6502::InterruptTiming;
use crate::machine::Spec;

const LINE: u64 = 114;
const FRAME: u64 = 312 * LINE;

/// `REPORT` is a register that nothing else uses. The OS ROM is switched off on cycle 5.
const PRELUDE: &str = "
AUDF1 = $D200
REPORT = $D20C
STIMER = $D209
IRQEN = $D20E
SKCTL = $D20F
PORTB = $D301
DMACTL = $D400
WSYNC = $D40A
VCOUNT = $D40B
NMIEN = $D40E
NMIST = $D40F
.macro put
 lda #:1
 sta :2
.endm
.macro show
 put <list,$D402
 put >list,$D403
 put :1,DMACTL
.endm
.macro start_timer
 put :1,AUDF1
 put 3,SKCTL
 sta STIMER
 put 1,IRQEN
.endm
.macro acknowledge
 put 0,IRQEN
 put 1,IRQEN
.endm
 org $2000
 put $FE,PORTB
";

const VECTORS: &str = "
.ifndef nmi
nmi rti
.endif
.ifndef irq
irq rti
.endif
 org $FFFA
 .word nmi,0,irq";

struct Run {
    writes: Vec<RegisterWrite>,
    loads: Vec<Load>,
}

/// The lines are separated by ` / `.
fn boot(machine: &'static Spec, size: MemorySize, lines: &str) -> Atari {
    let text = format!("{PRELUDE}{}{VECTORS}", lines.replace(" / ", "\n"));
    let assembly = assemble_6502(&NoIncludes, &[SourceFile::new("test", text)]);
    let memory = Memory::new(size, &[0xAA; 0x4000]);
    let mut atari = Atari::new(machine, memory, InterruptTiming::Nmos);
    atari.store(0xD301, 0xFE);
    for segment in assembly.unwrap_or_else(|error| panic!("{error}")).segments {
        segment
            .addresses()
            .zip(segment.bytes())
            .for_each(|(address, &byte)| atari.store(address as u16, byte));
    }
    atari.begin_call(0x2000, 0);
    atari
}

fn run_on(machine: &'static Spec, size: MemorySize, lines: &str, frames: usize) -> Run {
    let mut atari = boot(machine, size, lines);
    let (writes, loads): (Vec<_>, _) = (0..frames).map(|_| atari.run_frame().unwrap()).unzip();
    Run { writes: writes.concat(), loads }
}

fn run(lines: &str, frames: usize) -> Run {
    run_on(&ATARI_PAL, MemorySize::LARGEST, lines, frames)
}

impl Run {
    fn reports(&self) -> impl Iterator<Item = &RegisterWrite> {
        self.writes.iter().filter(|write| write.register == 12)
    }

    fn values(&self) -> Vec<u8> {
        self.reports().map(|write| write.value).collect()
    }

    /// Each report's scanline, and its cycle in that line.
    fn beams(&self) -> Vec<(u64, u64)> {
        self.reports().map(|write| (write.cycle % FRAME / LINE, write.cycle % LINE)).collect()
    }
}

/// The cycles of a line that the CPU does not get.
fn stolen(fetches: u128) -> Vec<u64> {
    let pattern = Pattern::new(fetches);
    (0..LINE)
        .filter(|&cycle| pattern.cpu_cycles_before(cycle) == pattern.cpu_cycles_before(cycle + 1))
        .collect()
}

fn sorted(cycles: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut cycles: Vec<_> = cycles.collect();
    cycles.sort_unstable();
    cycles
}

fn dma_cycles(machine: &'static Spec, dmactl: u8, list: &str) -> u64 {
    let program = format!(" show {dmactl} /  jmp * / list .byte {list},$41 /  .word list");
    let loads = run_on(machine, MemorySize::LARGEST, &program, 3).loads;
    assert_eq!(loads[1], loads[2]);
    assert_eq!(loads[1].dma_cycles + loads[1].main_cycles, machine.cycles_per_frame());
    loads[1].dma_cycles
}

#[test]
fn refresh_and_text_take_their_own_cycles() {
    assert_eq!(stolen(0), sorted((25..=57).step_by(4)));
    let (names, glyphs) = ((18..=96).step_by(2), (21..=99).step_by(2));
    assert_eq!(
        stolen(dma::playfield(2, true, 2, 0)),
        sorted(names.chain(glyphs.clone()).chain([98]))
    );
    assert_eq!(stolen(dma::playfield(2, false, 2, 0)), sorted(glyphs.chain((26..=58).step_by(4))));
    assert_eq!(
        stolen(dma::playfield(15, true, 1, 0)),
        sorted((28..=90).step_by(2).chain(stolen(0)))
    );
    assert_eq!(
        stolen(dma::playfield(2, true, 3, 0)).last(),
        Some(&106),
        "a wide line's one refresh"
    );
}

#[test]
fn the_trackers_screens_cost_what_they_do_in_altirra() {
    let [two_lines, four_lines] = ["$70,$70,$70,$42,0,0,2", "$70,$70,$70,$42,0,0,2,2,2"];
    assert_eq!(dma_cycles(&ATARI_PAL, 0x00, four_lines), 2808);
    assert_eq!(dma_cycles(&ATARI_PAL, 0x22, two_lines), 3522);
    assert_eq!(dma_cycles(&ATARI_PAL, 0x22, four_lines), 4228);
    assert_eq!(dma_cycles(&ATARI_NTSC, 0x22, four_lines), 4228 - 450);
}

#[test]
fn each_mode_and_width_fetches_its_bytes() {
    let list_only = 2808 + 1 + 3;
    for (dmactl, instruction, cycles) in [
        (0x22, "$08", 10),
        (0x22, "$0A", 20),
        (0x22, "$0D", 40),
        (0x21, "$0F", 32),
        (0x23, "$09", 12),
        (0x21, "$1F", 40),
        (0x22, "$06", 20 + 8 * 20),
        (0x22, "$07", 20 + 16 * 20),
        (0x22, "$03", 40 + 10 * 40 - 8),
        (0x20, "$02", 0),
        (0x24, "$00", 240),
        (0x28, "$00", 240 * 5),
    ] {
        assert_eq!(
            dma_cycles(&ATARI_PAL, dmactl, instruction) - list_only,
            cycles,
            "{dmactl:#04x} {instruction}"
        );
    }
}

#[test]
fn the_cpu_waits_for_dma_cycle_by_cycle() {
    // Line 8 has the instruction on cycle 1, and a name or a glyph on each cycle from 20 to 99.
    let run = run(
        " show $22 /  :8 sta WSYNC /  :8 sta REPORT /  jmp * / list .byte 2,$41 /  .word list",
        1,
    );
    let expected = [(7, 107), (7, 111), (8, 2), (8, 6), (8, 10), (8, 14), (8, 19), (8, 103)];
    assert_eq!(run.beams(), expected);
}

#[test]
fn turning_dma_off_frees_the_rest_of_the_line() {
    let program = " show $22 /  lda #0 /  :8 sta WSYNC /  :11 nop /  sta DMACTL /  :2 sta REPORT /  jmp * / list .byte 2";
    assert_eq!(run(program, 1).beams(), [(8, 20), (8, 24)]);
}

#[test]
fn wsync_stops_the_cpu_until_cycle_105() {
    // After STA the next opcode is fetched before the wait, and after INC it is not.
    let run = run(" sta WSYNC /  sta REPORT /  inc WSYNC /  sta REPORT /  jmp *", 1);
    assert_eq!(run.beams(), [(0, 107), (1, 108)]);
}

#[test]
fn a_wsync_after_cycle_103_waits_for_the_next_line() {
    // The prelude ends on cycle 5, and refresh takes nine.
    let line_of_release = |padding| {
        run(&format!(" :41 nop /  {padding} /  sta WSYNC /  sta REPORT /  jmp *"), 1).beams()[0].0
    };
    assert_eq!([line_of_release("bit 0"), line_of_release(":2 nop")], [0, 1]);
}

#[test]
fn vcount_steps_on_cycle_111_and_clears_on_112() {
    // With no padding the read is on cycle 107.
    let read = |lines: u32, padding| {
        run(&format!(" :{lines} sta WSYNC /  {padding} /  lda VCOUNT /  sta REPORT /  jmp *"), 2)
            .values()[0]
    };
    let paddings = ["bit 0", ":2 nop", "bit 0 /  nop"];
    assert_eq!(paddings.map(|padding| read(2, padding)), [0, 1, 1]);
    assert_eq!(paddings.map(|padding| read(312, padding)), [155, 156, 0]);
}

#[test]
fn the_vbi_begins_on_cycle_10_of_line_248_or_later_and_costs_13() {
    let entries = ["nop", "bit 0"].map(|padding| {
        let program = format!(" put $40,NMIEN /  :248 sta WSYNC /  {padding} /  :20 nop /  jmp * / nmi sta REPORT /  rti");
        let (line, cycle) = run(&program, 1).beams()[0];
        (line, cycle - 7 - 3)
    });
    assert_eq!(entries, [(248, 10), (248, 11)]);
    assert_eq!(run(" put $40,NMIEN /  jmp *", 2).loads[1].nmi_cycles, 13);
    assert_eq!(run(" put $80,NMIEN /  jmp *", 2).loads[1].nmi_cycles, 0);
}

#[test]
fn a_dli_comes_on_the_last_line_of_its_instruction_however_that_is_scrolled() {
    let dli_lines = |list: &str| {
        let program = format!(
            " put 3,$D405 /  show $20 /  put $C0,NMIEN /  jmp * / nmi lda NMIST /  sta REPORT /  rti / list .byte {list},$41 /  .word list"
        );
        let run = run(&program, 1);
        assert_eq!(run.values(), [0x9F, 0x9F, 0x5F]);
        [run.beams()[0].0, run.beams()[1].0]
    };
    assert_eq!(dli_lines("$F0,$85"), [15, 31]);
    assert_eq!(dli_lines("$A2,$82"), [8 + 4, 8 + 5 + 3]);
}

#[test]
fn a_tally_gives_the_cycles_and_the_stack_of_a_trace() {
    // The handler waits, and calls code in the banks' window, which is not plain. The main program waits too.
    let lines = " start_timer 40 /  cli / main sta WSYNC /  :9 pha /  :9 pla /  jmp main \
                 / irq pha /  acknowledge /  sta WSYNC /  jsr far /  pla /  rti /  org $5000 / far lda $20FF,x /  inx /  rts";
    let [mut traced, mut tallied] = [(); 2].map(|()| boot(&ATARI_PAL, MemorySize::LARGEST, lines));
    traced.start_tracing();
    tallied.start_tallying();
    let [trace, empty] = [&mut traced, &mut tallied].map(|atari| {
        (0..3).for_each(|_| _ = atari.run_frame().unwrap());
        atari.take_trace().unwrap()
    });
    let mut cycles = vec![0; 0x1_0000];
    for step in trace.steps.iter().filter(|step| step.is_in_cost()) {
        cycles[usize::from(step.address)] += u64::from(step.cycles);
    }
    assert!(cycles[0x5000] > 0 && tallied.tallied_cycles() == Some(&cycles[..]));
    assert!(empty.steps.is_empty() && trace.stack.bytes > 11);
    assert_eq!(empty.stack.bytes, trace.stack.bytes);
}

#[test]
fn a_timer_irq_is_entered_three_cycles_after_its_request_at_the_earliest() {
    // SKCTL is written on cycle 17, so the 64 kHz clock ticks on 39 and 67; the request is on 70.
    let entries = ["nop", "bit 0"].map(|padding| {
        let program = format!(
            " start_timer 1 /  cli /  {padding} /  :40 nop /  jmp * / irq sta REPORT /  jmp *"
        );
        run(&program, 1).beams()[0].1 - 7 - 3
    });
    assert_eq!(sorted(entries.into_iter()), [73, 74]);
}

#[test]
fn a_handler_is_charged_from_its_entry_to_its_rti_without_dma() {
    let load = &run(
        " start_timer 15 /  put $40,NMIEN /  cli /  jmp * / irq acknowledge /  :30 nop /  rti",
        3,
    )
    .loads[2];
    assert_eq!((load.longest_irq_cycles, load.tick_period_cycles), (7 + 12 + 60 + 6, Some(448)));
    assert_eq!((load.irq_cycles, load.ticks.missed), (load.irqs * 85, 0));
    assert!(matches!(load.irqs, 79 | 80) && load.longest_irq_span_cycles >= 85 + 9, "{load:?}");
}

#[test]
fn one_long_handler_misses_nothing_and_a_string_of_them_does() {
    let missed = |every: u8| {
        let handler = format!(
            "irq acknowledge /  inc 0 /  lda 0 /  and #{} /  bne @+ /  :20 jsr delay / @ rti / delay :7 nop /  rts",
            every - 1
        );
        let loads = run(&format!(" start_timer 15 /  cli /  jmp * / {handler}"), 10).loads;
        assert!(loads[9].longest_irq_cycles > 448);
        let served: u64 = loads.iter().map(|load| load.irqs + load.ticks.missed).sum();
        assert!(served.abs_diff(loads.iter().map(|load| load.ticks.count).sum()) <= 1);
        loads[9].ticks.missed
    };
    assert_eq!(missed(4), 0);
    assert!(matches!(missed(1), 20 | 21), "79.4 ticks, and time for 58.8 handlers");
}

#[test]
fn a_masked_stretch_is_measured_apart_from_the_one_at_the_start() {
    let program = " :9 sta WSYNC /  cli /  sta WSYNC /  sei /  :5 sta WSYNC /  cli /  jmp *";
    assert_eq!(run(program, 1).loads[0].longest_masked_cycles, 5 * LINE);
}

#[test]
fn a_handler_that_never_returns_fills_each_frame() {
    let loads = run(" start_timer 15 /  cli /  jmp * / irq jmp *", 4).loads;
    assert!(loads[3].irq_cycles.abs_diff(FRAME - 2808) < 448 && loads[3].main_cycles == 0);
    assert_eq!(loads[3].ticks.count, loads[3].ticks.missed);
}

#[test]
fn each_memory_size_has_its_number_of_separate_banks() {
    let mark = " ldx #0 / @ stx PORTB /  stx $7FFF /  inx /  bne @-";
    let read = "@ stx PORTB /  lda $7FFF /  sta REPORT /  inx /  bne @- /  jmp *";
    for (size, kilobytes) in MemorySize::ALL.into_iter().zip([64, 128, 192, 320, 576, 1088]) {
        let mut marks = run_on(&ATARI_PAL, size, &format!("{mark} / {read}"), 1).values();
        marks.sort_unstable();
        marks.dedup();
        assert_eq!((size.kilobytes(), 48 + 16 * marks.len() as u32), (kilobytes, kilobytes));
    }
    assert_eq!(
        [0, 3, 4, 8, 16, 32].map(MemorySize::port_b),
        [0xE3, 0xEF, 0xC3, 0xA3, 0x63, 0xE1].map(Some)
    );
}

#[test]
fn the_rom_hides_ram_and_ignores_writes() {
    let look = " lda $C000 /  sta REPORT";
    let program =
        format!(" put 1,$C000 /  inc PORTB /  put 2,$C000 / {look} /  dec PORTB / {look} /  jmp *");
    assert_eq!(run(&program, 1).values(), [0xAA, 1]);
}

#[test]
fn chips_answer_at_their_mirrors_and_gtia_tells_pal_from_ntsc() {
    let program = " lda $D034 /  sta $D2EC /  sta $D21C /  jmp *";
    for (machine, value) in [(&ATARI_PAL, 0x01), (&ATARI_NTSC, 0x0F)] {
        let run = run_on(machine, MemorySize::LARGEST, program, 1);
        assert_eq!(
            run.reports().map(|write| (write.chip, write.value)).collect::<Vec<_>>(),
            [(0, value), (1, value)]
        );
    }
}

#[test]
fn a_loop_that_polls_a_chip_with_no_interrupt_stays_in_its_frame() {
    let poll = "top lda VCOUNT /  bne top /  sta REPORT / below lda VCOUNT /  beq below /  bne top";
    let run = run(poll, 40);
    assert!(run.reports().map(|write| write.cycle / FRAME).eq(0..40));
    assert!(run.loads.iter().all(|load| load.dma_cycles == 9 * 312));
}

#[test]
fn an_inc_of_wsync_that_straddles_the_deadline_waits_from_its_second_write() {
    use super::board::Wait;
    let waits = |cycle| {
        let first = Wait::after_write(None, cycle);
        [first, Wait::after_write(Some(first), cycle + 1)]
            .map(|wait| [wait.start_cycle, wait.release_cycle])
    };
    let changed: Vec<_> = (0..114).map(waits).filter(|[first, second]| first != second).collect();
    let [[[start, release], second]] = changed[..] else { panic!("{changed:?}") };
    assert_eq!(second, [start + 1, release + 114]);
}
