//! The NMOS Zilog Z80, accurate to the T-state.
//!
//! An instruction performs its machine cycles on a [`Bus`] in hardware order, and the bus keeps
//! the time, so there is no cycle table. Undocumented opcodes and flags, WZ, Q, R and all
//! interrupt modes are modelled; RESET and BUSREQ are not. Behaviour follows the
//! SingleStepTests/z80 vectors.

mod alu;
mod bits;
mod block;
mod dispatch;
mod extended;
mod interrupt;
mod operand;
mod registers;
mod unprefixed;

#[cfg(test)]
mod tests;

pub(crate) use registers::Registers;

use operand::Pointer;

pub(crate) const HALT_OPCODE: u8 = 0x76;

/// What a Z80 is wired to. Each call is one machine cycle, to which a machine may add waits.
pub(crate) trait Bus {
    /// The opcode that a fetch will find. It takes no time.
    fn peek(&self, address: u16) -> u8;
    /// An opcode fetch: 4 T-states.
    fn fetch(&mut self, address: u16);
    /// A memory read: 3 T-states.
    fn read(&mut self, address: u16) -> u8;
    /// A memory write: 3 T-states.
    fn write(&mut self, address: u16, value: u8);
    /// A port read: 4 T-states.
    fn input(&mut self, port: u16) -> u8;
    /// A port write: 4 T-states.
    fn output(&mut self, port: u16, value: u8);
    /// Internal T-states, during which `address` stays on the address lines.
    fn idle(&mut self, address: u16, t_states: u8);

    /// Told of the address of a word that has been pushed. It is no machine cycle.
    fn pushed(&mut self, _address: u16) {}

    /// Told of the address of a word that has been popped. It is no machine cycle.
    fn popped(&mut self, _address: u16) {}

    /// Told of an `EI`. It is no machine cycle.
    fn enabling_interrupts(&mut self) {}

    /// Whether /INT is low.
    fn interrupt_requested(&self) -> bool {
        false
    }

    /// Whether /NMI has fallen since the last call.
    fn take_nmi(&mut self) -> bool {
        false
    }

    /// An interrupt acknowledge: 6 T-states.
    fn acknowledge_interrupt(&mut self, address: u16) -> u8;

    /// Told of the end of each step. Says whether the next may follow at once, which it must not
    /// for more than [`MAX_CHAIN_STEPS`](super::MAX_CHAIN_STEPS).
    fn end_step(&mut self, end: StepEnd) -> bool;

    /// Sets the bus's count of T-states and returns the old one. That lets a chain keep it in one of the
    /// host's registers.
    fn replace_cycle(&mut self, _cycle: u64) -> u64 {
        0
    }
}

/// No step is quicker.
pub(crate) const MIN_STEP_CYCLES: u64 = 4;

/// Where a step has left the CPU.
#[derive(Clone, Copy)]
pub(crate) struct StepEnd {
    pub(crate) pc: u16,
    /// False for an instruction that only ever leads to the one after it.
    pub(crate) may_have_jumped: bool,
    /// SP, if an instruction has moved it.
    pub(crate) moved_sp: Option<u16>,
}

/// A byte that chooses the table of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Prefix {
    Bits,
    Extended,
    Index(Pointer),
}

impl Prefix {
    const fn of(opcode: u8) -> Option<Self> {
        match opcode {
            0xCB => Some(Self::Bits),
            0xED => Some(Self::Extended),
            0xDD => Some(Self::Index(Pointer::Ix)),
            0xFD => Some(Self::Index(Pointer::Iy)),
            _ => None,
        }
    }
}

/// What the next opcode fetch means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Running,
    Halted,
    /// A step ends here if one index prefix follows another, since they can fill all memory.
    Prefixed(Prefix),
}

/// Traces of an instruction that only the next instruction or interrupt can observe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Aftermath {
    /// The flags if the instruction computed any, otherwise 0. SCF and CCF leak it.
    q: u8,
    /// EI holds off interrupts for one instruction.
    enabled_interrupts: bool,
    /// `LD A,I` or `LD A,R`, whose copy of IFF2 an immediate interrupt clears.
    copied_iff2: bool,
}

/// Counts opcode fetches. Only its low seven bits are part of R, but a host counts faster in 32.
///
/// It is packed since, in a struct aligned to four bytes, the compiler loads 32 bits to get a register
/// pair. Such a load stalls after a store of 16.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed(2))]
struct RefreshCount(u32);

/// A and F are at odd offsets, and the pairs that are used together lie apart, so that the compiler does
/// not widen or merge their loads either.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Z80 {
    refresh_count: RefreshCount,
    pub(crate) bc: u16,
    i: u8,
    pub(crate) a: u8,
    de: u16,
    /// Bit 7 of R, which only `LD R,A` changes.
    refresh_top_bit: u8,
    f: u8,
    pub(crate) hl: u16,
    iff1: bool,
    iff2: bool,
    ix: u16,
    iy: u16,
    shadow_bc: u16,
    pub(crate) sp: u16,
    shadow_de: u16,
    pub(crate) pc: u16,
    shadow_hl: u16,
    shadow_af: u16,
    /// The internal address latch, also known as MEMPTR.
    wz: u16,
    aftermath: Aftermath,
    interrupt_mode: u8,
    state: State,
    /// Which the last index prefix chose.
    is_index_iy: bool,
}

impl Z80 {
    pub(crate) fn is_halted(&self) -> bool {
        self.state == State::Halted
    }

    /// Stands for that many steps of a halted CPU, without their traffic on the bus.
    pub(crate) fn skip_halted_fetches(&mut self, fetches: u64) {
        self.refresh_count.0 = self.refresh_count.0.wrapping_add(fetches as u32);
    }

    #[inline(always)]
    fn count_refresh(&mut self) {
        self.refresh_count.0 = self.refresh_count.0.wrapping_add(1);
    }

    fn r(&self) -> u8 {
        self.refresh_top_bit | self.refresh_count.0 as u8 & 0x7F
    }

    fn set_r(&mut self, value: u8) {
        self.refresh_count.0 = (value & 0x7F).into();
        self.refresh_top_bit = value & 0x80;
    }

    /// Internal T-states that stretch an opcode fetch, so the refresh address is on the bus.
    #[inline(always)]
    fn stretch_fetch(&self, bus: &mut impl Bus, t_states: u8) {
        let refreshed_row =
            self.refresh_top_bit | self.refresh_count.0.wrapping_sub(1) as u8 & 0x7F;
        bus.idle(u16::from_be_bytes([self.i, refreshed_row]), t_states);
    }

    /// Internal T-states that stretch the read of the instruction's latest byte.
    #[inline(always)]
    fn stretch_operand(&self, bus: &mut impl Bus, t_states: u8) {
        bus.idle(self.pc.wrapping_sub(1), t_states);
    }
}
