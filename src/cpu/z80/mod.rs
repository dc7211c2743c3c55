//! The NMOS Zilog Z80, accurate to the T-state.
//!
//! An instruction performs its machine cycles on a [`Bus`] in hardware order, and the bus keeps
//! the time, so there is no cycle table. Undocumented opcodes and flags, WZ, Q, R and all
//! interrupt modes are modelled; RESET and BUSREQ are not. Behaviour follows the
//! SingleStepTests/z80 vectors.

/// Matches on an opcode with one arm for each value, so that the compiler folds away the decoding
/// of its bit fields.
macro_rules! specialise {
    ($opcode:expr, |$constant:ident| $body:expr) => {
        seq_macro::seq!(VALUE in 0..=255 {
            match $opcode {
                #(VALUE => {
                    let $constant: u8 = VALUE;
                    $body
                })*
            }
        })
    };
}

mod alu;
mod bits;
mod block;
mod extended;
mod interrupt;
mod operand;
mod registers;
mod unprefixed;

#[cfg(test)]
mod tests;

pub(crate) use registers::Registers;

use operand::Pointer;

/// What a Z80 is wired to. Each call is one machine cycle, to which a machine may add waits.
pub(crate) trait Bus {
    /// An opcode fetch: 4 T-states.
    fn fetch(&mut self, address: u16) -> u8;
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

    /// Whether /INT is low.
    fn interrupt_requested(&self) -> bool {
        false
    }

    /// Whether /NMI has fallen since the last call.
    fn take_nmi(&mut self) -> bool {
        false
    }

    /// An interrupt acknowledge: 6 T-states. A data bus that nothing drives reads 0xFF.
    fn acknowledge_interrupt(&mut self, address: u16) -> u8 {
        self.idle(address, 6);
        0xFF
    }
}

/// What the next opcode fetch means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Running,
    Halted,
    /// One index prefix followed another. A step ends there, since a chain can fill all memory.
    Prefixed(Pointer),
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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Z80 {
    pub(crate) a: u8,
    f: u8,
    bc: u16,
    de: u16,
    pub(crate) hl: u16,
    ix: u16,
    iy: u16,
    pub(crate) sp: u16,
    pub(crate) pc: u16,
    shadow_af: u16,
    shadow_bc: u16,
    shadow_de: u16,
    shadow_hl: u16,
    /// The internal address latch, also known as MEMPTR.
    wz: u16,
    i: u8,
    /// Counts opcode fetches. Only its low seven bits are part of R.
    refresh_count: u8,
    /// Bit 7 of R, which only `LD R,A` changes.
    refresh_top_bit: u8,
    interrupt_mode: u8,
    iff1: bool,
    iff2: bool,
    state: State,
    aftermath: Aftermath,
}

impl Z80 {
    /// Runs one instruction, or accepts one interrupt.
    #[inline(always)]
    pub(crate) fn step(&mut self, bus: &mut impl Bus) {
        let previous = std::mem::take(&mut self.aftermath);
        if let State::Prefixed(pointer) = self.state {
            self.state = State::Running;
            return self.execute_indexed(bus, pointer, previous.q);
        }
        if self.accept_interrupt(bus, previous) {
            return;
        }
        if self.state == State::Halted {
            // A halted Z80 keeps fetching, and ignoring, the byte after the HALT.
            bus.fetch(self.pc);
            return self.count_refresh();
        }
        specialise!(self.fetch_opcode(bus), |opcode| self.execute(
            bus,
            opcode,
            Pointer::Hl,
            previous.q
        ));
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.state == State::Halted
    }

    /// Stands for that many steps of a halted CPU, without their traffic on the bus.
    pub(crate) fn skip_halted_fetches(&mut self, fetches: u64) {
        self.refresh_count = self.refresh_count.wrapping_add(fetches as u8);
    }

    /// Runs the instruction after a DD or FD prefix.
    #[inline(never)]
    fn execute_indexed(&mut self, bus: &mut impl Bus, pointer: Pointer, previous_q: u8) {
        match self.fetch_opcode(bus) {
            0xDD => self.state = State::Prefixed(Pointer::Ix),
            0xFD => self.state = State::Prefixed(Pointer::Iy),
            0xCB => self.execute_indexed_bits(bus, pointer),
            opcode => self.execute(bus, opcode, pointer, previous_q),
        }
    }

    #[inline(always)]
    fn fetch_opcode(&mut self, bus: &mut impl Bus) -> u8 {
        let opcode = bus.fetch(self.pc);
        self.pc = self.pc.wrapping_add(1);
        self.count_refresh();
        opcode
    }

    #[inline(always)]
    fn count_refresh(&mut self) {
        self.refresh_count = self.refresh_count.wrapping_add(1);
    }

    fn r(&self) -> u8 {
        self.refresh_top_bit | self.refresh_count & 0x7F
    }

    fn set_r(&mut self, value: u8) {
        self.refresh_count = value & 0x7F;
        self.refresh_top_bit = value & 0x80;
    }

    /// Internal T-states that stretch an opcode fetch, so the refresh address is on the bus.
    #[inline(always)]
    fn stretch_fetch(&self, bus: &mut impl Bus, t_states: u8) {
        let refreshed_row = self.refresh_top_bit | self.refresh_count.wrapping_sub(1) & 0x7F;
        bus.idle(u16::from_be_bytes([self.i, refreshed_row]), t_states);
    }

    /// Internal T-states that stretch the read of the instruction's latest byte.
    #[inline(always)]
    fn stretch_operand(&self, bus: &mut impl Bus, t_states: u8) {
        bus.idle(self.pc.wrapping_sub(1), t_states);
    }
}
