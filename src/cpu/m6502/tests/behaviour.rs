//! What single-instruction vectors cannot show, and a sample of what they do.

use super::super::{Interrupt, InterruptLines, InterruptTiming, M6502, Pause};
use super::{Direction, RecordingBus};

const START: u16 = 0x0200;
const NOP: u8 = 0xEA;
const CLI: u8 = 0x58;
const SEI: u8 = 0x78;

/// The program is followed by NOPs. IRQs are not masked.
fn machine(program: &[u8]) -> (M6502, RecordingBus) {
    let mut bus = RecordingBus::new();
    bus.memory[START.into()..0xFFFA].fill(NOP);
    bus.memory[START.into()..][..program.len()].copy_from_slice(program);
    bus.memory[0xFFFA..].copy_from_slice(&[0x00, 0xA0, 0, 0, 0x00, 0xB0]);
    (M6502 { irq_is_masked: false, ..M6502::starting_at(START) }, bus)
}

fn run(program: &[u8], instructions: usize) -> (M6502, RecordingBus) {
    let (mut cpu, mut bus) = machine(program);
    (0..instructions).for_each(|_| _ = cpu.run(&mut bus));
    (cpu, bus)
}

/// The cycle on which the first interrupt's entry begins.
fn entry_cycle(cpu: &mut M6502, bus: &mut RecordingBus) -> u64 {
    loop {
        cpu.run(bus);
        if cpu.poll(&mut bus.lines).is_some() {
            return cpu.cycles;
        }
        assert!(cpu.cycles < 100, "no interrupt was taken");
    }
}

fn irq_entry_cycle(program: &[u8], low_from_cycle: u64, is_masked: bool) -> u64 {
    let (mut cpu, mut bus) = machine(program);
    cpu.irq_is_masked = is_masked;
    bus.lines.drive_irq(true, low_from_cycle);
    entry_cycle(&mut cpu, &mut bus)
}

fn nmi_entry_cycle(program: &[u8], pulse_cycle: u64) -> u64 {
    let (mut cpu, mut bus) = machine(program);
    bus.lines.pulse_nmi(pulse_cycle);
    entry_cycle(&mut cpu, &mut bus)
}

#[test]
fn decimal_mode_adds_and_subtracts_every_pair_of_numbers() {
    let decimal = |number: u8| number / 10 * 16 + number % 10;
    for (left, right) in (0..100).flat_map(|left| (0..100).map(move |right| (left, right))) {
        let mut cpu = M6502 { a: decimal(left), decimal: true, ..M6502::default() };
        cpu.add(decimal(right));
        assert_eq!((cpu.a, cpu.carry), (decimal((left + right) % 100), left + right > 99));
        (cpu.a, cpu.carry) = (decimal(left), true);
        cpu.subtract(decimal(right));
        assert_eq!((cpu.a, cpu.carry), (decimal((100 + left - right) % 100), left >= right));
    }
}

#[test]
fn an_indexed_increment_reads_the_wrong_page_and_writes_twice() {
    let (_, bus) = run(&[0xA2, 0x02, 0xFE, 0xFF, 0x30], 2);
    let expected = [
        (0x3001, NOP, Direction::Read),
        (0x3101, NOP, Direction::Read),
        (0x3101, NOP, Direction::Write),
        (0x3101, NOP + 1, Direction::Write),
    ];
    assert_eq!(bus.cycles[5..], expected);
}

#[test]
fn undocumented_opcodes_combine_two_operations() {
    // LAX $0200, then DCP $0200.
    let (cpu, bus) = run(&[0xAF, 0x00, 0x02, 0xCF, 0x00, 0x02], 2);
    assert_eq!((cpu.a, cpu.x, bus.memory[0x200], cpu.carry), (0xAF, 0xAF, 0xAE, true));
}

#[test]
fn an_unstable_store_that_crosses_a_page_corrupts_its_address() {
    // LDX #$0F, LDY #$02, SHX $32FF,Y.
    let (_, bus) = run(&[0xA2, 0x0F, 0xA0, 0x02, 0x9E, 0xFF, 0x32], 3);
    assert_eq!(bus.cycles.last(), Some(&(0x0301, 0x03, Direction::Write)));
}

#[test]
fn twelve_opcodes_jam_where_they_stand() {
    let jams = |&opcode: &u8| {
        let (mut cpu, mut bus) = machine(&[opcode]);
        cpu.run(&mut bus) == Pause::Jammed && cpu.pc == START
    };
    assert_eq!((0..=255).filter(jams).count(), 12);
}

#[test]
fn the_lines_are_polled_on_the_last_cycle_but_one() {
    assert_eq!([2, 3, 4].map(|cycle| irq_entry_cycle(&[], cycle, false)), [4, 6, 6]);
    assert_eq!([2, 3, 4].map(|cycle| nmi_entry_cycle(&[], cycle)), [4, 6, 6]);
}

#[test]
fn cli_and_sei_act_one_instruction_late() {
    assert_eq!(irq_entry_cycle(&[CLI], 0, true), 4);
    assert_eq!(irq_entry_cycle(&[SEI], 0, false), 2);
    assert_eq!(irq_entry_cycle(&[CLI, SEI], 0, true), 4);
}

#[test]
fn a_taken_branch_within_a_page_polls_early() {
    let (branch, three_cycle_load) = ([0x90, 0x00], [0xA5, 0x00]);
    assert_eq!([0, 1].map(|cycle| nmi_entry_cycle(&branch, cycle)), [3, 5]);
    assert_eq!([0, 1].map(|cycle| irq_entry_cycle(&branch, cycle, false)), [3, 5]);
    assert_eq!(nmi_entry_cycle(&three_cycle_load, 1), 3);
}

#[test]
fn altirra_delays_another_irq_after_a_branch() {
    let entry = |low_from_cycle| {
        let (mut cpu, mut bus) = machine(&[0x90, 0x00, 0xA5, 0x00, 0xA5, 0x00]);
        bus.lines = InterruptLines::new(InterruptTiming::Altirra);
        bus.lines.drive_irq(true, low_from_cycle);
        entry_cycle(&mut cpu, &mut bus)
    };
    assert_eq!([1, 3, 4].map(entry), [3, 6, 9]);
}

#[test]
fn an_nmi_takes_over_the_entry_of_an_irq_or_is_lost_or_waits() {
    let outcome = |timing, pulse_cycle| {
        let (mut cpu, mut bus) = machine(&[]);
        bus.lines = InterruptLines::new(timing);
        bus.lines.pulse_nmi(pulse_cycle);
        let entered = cpu.interrupt(&mut bus, Interrupt::Irq);
        let handler = cpu.pc;
        cpu.run(&mut bus);
        (entered, handler, cpu.poll(&mut bus.lines))
    };
    let takes_over = (Interrupt::Nmi, 0xA000, None);
    let [is_lost, waits] = [None, Some(Interrupt::Nmi)].map(|next| (Interrupt::Irq, 0xB000, next));
    assert_eq!(
        [3, 4, 5].map(|cycle| outcome(InterruptTiming::Nmos, cycle)),
        [takes_over, is_lost, waits]
    );
    assert_eq!([5, 6].map(|cycle| outcome(InterruptTiming::Altirra, cycle)), [takes_over, waits]);
}
