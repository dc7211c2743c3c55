//! What spans several instructions, which single-step vectors cannot show, and a sample of the rest.

use super::super::alu::{CARRY, HALF_CARRY, PARITY, SIGN, UNDOCUMENTED, ZERO};
use super::super::{State, Z80};
use super::RecordingBus;

const EI: u8 = 0xFB;
const HALT: u8 = 0x76;
const NOP: u8 = 0x00;

struct Bench {
    cpu: Z80,
    bus: RecordingBus,
}

impl Bench {
    /// The state after `steps` instructions of `program`.
    fn after(program: &[u8], steps: usize) -> Self {
        let cpu = Z80 { sp: 0x8000, ..Z80::default() };
        let mut bench = Self { cpu, bus: RecordingBus::with_program(program) };
        for _ in 0..steps {
            bench.step_t_states();
        }
        bench
    }

    fn step_t_states(&mut self) -> usize {
        self.bus.t_states.clear();
        self.cpu.run(&mut self.bus);
        self.bus.t_states.len()
    }

    fn return_address(&mut self) -> u16 {
        self.cpu.pop(&mut &mut self.bus)
    }
}

#[test]
fn each_interrupt_mode_has_its_handler_and_duration() {
    for (im_opcode, data, handler, t_states) in
        [(0x46, 0xD7, 0x0010, 13), (0x56, 0xD7, 0x0038, 13), (0x5E, 0xFF, 0x1234, 19)]
    {
        let mut bench = Bench::after(&[0xED, im_opcode, EI, NOP], 3);
        bench.cpu.i = 0x40;
        bench.bus.memory[0x40FF..=0x4100].copy_from_slice(&[0x34, 0x12]);
        bench.bus.interrupt_data = Some(data);
        assert_eq!(bench.step_t_states(), t_states);
        assert_eq!((bench.cpu.pc, bench.cpu.iff1, bench.cpu.iff2), (handler, false, false));
        assert_eq!((bench.return_address(), bench.cpu.r()), (4, 5));
    }
}

#[test]
fn interrupts_wait_for_the_instruction_after_the_last_ei() {
    let mut bench = Bench::after(&[NOP, EI, EI, NOP, NOP], 0);
    bench.bus.interrupt_data = Some(0xFF);
    let durations: Vec<_> = (0..5).map(|_| bench.step_t_states()).collect();
    assert_eq!(durations, [4, 4, 4, 4, 13]);
    assert_eq!(bench.return_address(), 4);
}

#[test]
fn halt_refreshes_until_an_interrupt_and_resumes_after_itself() {
    let mut bench = Bench::after(&[EI, HALT, 0x3C], 12);
    assert_eq!((bench.cpu.state, bench.cpu.a, bench.cpu.r()), (State::Halted, 0, 12));
    bench.bus.interrupt_data = Some(0xFF);
    bench.step_t_states();
    assert_eq!((bench.cpu.state, bench.return_address()), (State::Running, 2));
}

#[test]
fn retn_restores_what_an_nmi_disabled() {
    let mut bench = Bench::after(&[EI, NOP], 1);
    bench.bus.memory[0x66..0x68].copy_from_slice(&[0xED, 0x45]);
    bench.bus.nmi_pending = true;
    assert_eq!(bench.step_t_states(), 11);
    assert_eq!((bench.cpu.pc, bench.cpu.iff1), (0x66, false));
    bench.step_t_states();
    assert_eq!((bench.cpu.pc, bench.cpu.iff1), (1, true));
}

#[test]
fn an_interrupt_right_after_ld_a_i_clears_the_parity_flag() {
    let mut bench = Bench::after(&[EI, 0xED, 0x57], 2);
    assert_eq!(bench.cpu.f & PARITY, PARITY);
    bench.bus.interrupt_data = Some(0xFF);
    bench.step_t_states();
    assert_eq!(bench.cpu.f & PARITY, 0);
}

#[test]
fn the_last_prefix_of_a_chain_wins_and_no_interrupt_splits_it() {
    let mut bench = Bench::after(&[EI, 0xDD, 0xFD, 0x21, 0x34, 0x12], 2);
    bench.bus.interrupt_data = Some(0xFF);
    assert_eq!(bench.step_t_states(), 10);
    assert_eq!((bench.cpu.ix, bench.cpu.iy), (0, 0x1234));
}

#[test]
fn r_counts_in_seven_bits() {
    // LD A,0xFF; LD R,A; LD A,R
    assert_eq!(Bench::after(&[0x3E, 0xFF, 0xED, 0x4F, 0xED, 0x5F], 3).cpu.a, 0x81);
}

#[test]
fn arithmetic_sets_documented_and_undocumented_flags() {
    let cases: [(&[u8], usize, u8, u8); 4] = [
        // LD A,0x7F; ADD A,1
        (&[0x3E, 0x7F, 0xC6, 0x01], 2, 0x80, SIGN | HALF_CARRY | PARITY),
        // LD A,0x99; ADD A,1; DAA
        (&[0x3E, 0x99, 0xC6, 0x01, 0x27], 3, 0x00, ZERO | HALF_CARRY | PARITY | CARRY),
        // LD A,0x94; SLL A
        (&[0x3E, 0x94, 0xCB, 0x37], 2, 0x29, UNDOCUMENTED | CARRY),
        // LD A,(0x27FF); BIT 0,(HL), which shows the high byte of WZ
        (&[0x3A, 0xFF, 0x27, 0xCB, 0x46], 2, 0x00, ZERO | PARITY | HALF_CARRY | UNDOCUMENTED),
    ];
    for (program, steps, a, f) in cases {
        let cpu = Bench::after(program, steps).cpu;
        assert_eq!((cpu.a, cpu.f), (a, f), "{program:02X?}");
    }
}

#[test]
fn ldir_takes_21_t_states_a_byte_and_16_for_the_last() {
    let mut bench = Bench::after(&[0xED, 0xB0, 0x55], 0);
    (bench.cpu.de, bench.cpu.bc) = (0x4000, 3);
    let durations: Vec<_> = (0..3).map(|_| bench.step_t_states()).collect();
    assert_eq!(durations, [21, 21, 16]);
    assert_eq!(bench.bus.memory[0x4000..0x4004], [0xED, 0xB0, 0x55, 0]);
}
