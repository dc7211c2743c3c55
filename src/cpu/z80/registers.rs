//! Starting from a given state.

use super::Z80;

/// All that a program can see of the CPU.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Registers {
    /// AF, BC, DE and HL.
    pub(crate) pairs: [u16; 4],
    pub(crate) shadow_pairs: [u16; 4],
    pub(crate) ix: u16,
    pub(crate) iy: u16,
    pub(crate) sp: u16,
    pub(crate) pc: u16,
    pub(crate) i: u8,
    pub(crate) r: u8,
    pub(crate) interrupt_mode: u8,
    pub(crate) iff1: bool,
    pub(crate) iff2: bool,
}

impl From<Registers> for Z80 {
    fn from(registers: Registers) -> Self {
        let Registers { ix, iy, sp, pc, i, interrupt_mode, iff1, iff2, .. } = registers;
        let [af, bc, de, hl] = registers.pairs;
        let [shadow_af, shadow_bc, shadow_de, shadow_hl] = registers.shadow_pairs;
        let [a, f] = af.to_be_bytes();
        let main = Self { a, f, bc, de, hl, ix, iy, sp, pc, i, ..Self::default() };
        let mut cpu =
            Self { shadow_af, shadow_bc, shadow_de, shadow_hl, interrupt_mode, iff1, iff2, ..main };
        cpu.set_r(registers.r);
        cpu
    }
}
