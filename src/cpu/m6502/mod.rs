//! The NMOS 6502, with one bus access per cycle.
//!
//! Decimal mode, dummy accesses and all undocumented opcodes are modelled; RESET and SO are not.
//! The CPU counts its own cycles and tells the [`Bus`] which one each access is. A machine that
//! stops the clock maps that count to its own time.

mod access;
mod alu;
mod dispatch;
mod execute;
mod interrupt;
mod opcode;

#[cfg(test)]
mod tests;

pub(crate) use interrupt::{Interrupt, InterruptLines, InterruptTiming};
pub(crate) use opcode::{Mode, Operation};

/// What a 6502 is wired to. `cycle` is the number of CPU cycles before this one.
pub(crate) trait Bus {
    /// False if [`Self::has_plain_code`] never holds, which spares the compiler the quick handlers.
    const MAY_HAVE_PLAIN_CODE: bool = true;
    /// False if [`Self::is_tallying`] never holds, which spares it a second set of them.
    const MAY_TALLY: bool = false;

    fn read(&mut self, address: u16, cycle: u64) -> u8;
    fn write(&mut self, address: u16, value: u8, cycle: u64);

    /// A read of a byte of the instruction.
    #[inline(always)]
    fn fetch(&mut self, address: u16, cycle: u64) -> u8 {
        self.read(address, cycle)
    }

    /// Two of those, in cycles that follow one another.
    #[inline(always)]
    fn fetch_word(&mut self, address: u16, cycle: u64) -> u16 {
        u16::from_le_bytes([
            self.fetch(address, cycle),
            self.fetch(address.wrapping_add(1), cycle + 1),
        ])
    }

    /// A read whose value the CPU drops.
    fn dummy_read(&mut self, address: u16, cycle: u64) {
        self.read(address, cycle);
    }

    /// /IRQ and /NMI, up to date as of `cycle`.
    fn interrupt_lines(&mut self, cycle: u64) -> &mut InterruptLines;

    /// [`M6502::run`] pauses at the first instruction that starts on or after this cycle.
    fn deadline_cycle(&self) -> u64;

    /// Told of each absolute `JMP` and each `RTS`, which lets a machine watch an address at little cost.
    fn jumping_to(&mut self, _address: u16) {}

    /// Told, before its first cycle, of each instruction that is not in plain code.
    fn executing(&mut self, _address: u16, _stack_pointer: u8, _cycle: u64) {}

    /// Whether [`Self::tally`] is wanted. It stays the same for as long as [`M6502::run`] runs.
    fn is_tallying(&self) -> bool {
        false
    }

    /// Told of each instruction once it has run.
    fn tally(&mut self, _address: u16, _cycles: u64) {}

    /// Whether the three bytes from the address can be had from [`Self::plain_code`], and dummy reads
    /// left out. If so, the stack is read and written quickly.
    fn has_plain_code(&self, _address: u16) -> bool {
        false
    }

    fn plain_code(&self, _address: u16) -> u8 {
        0
    }

    /// The last two bytes of an instruction in plain code.
    #[inline(always)]
    fn plain_word(&self, address: u16) -> u16 {
        u16::from_le_bytes(
            [address, address.wrapping_add(1)].map(|address| self.plain_code(address)),
        )
    }

    /// As [`Self::read`], if that changes nothing and takes no call.
    fn read_quickly(&self, _address: u16, _cycle: u64) -> Option<u8> {
        None
    }

    /// As [`Self::write`], if that takes no call and leaves the deadline. Otherwise it does nothing,
    /// and says so. Where a read and a write can both be quick, so can a second write.
    fn write_quickly(&mut self, _address: u16, _value: u8, _cycle: u64) -> bool {
        false
    }
}

/// Why [`M6502::run`] came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Deadline,
    /// `CLI`, `SEI`, `PLP` or `BRK` has run.
    MaskWritten,
    /// `RTI` has run.
    Returned,
    /// The opcode at `pc` locks the CPU up.
    Jammed,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct M6502 {
    pub(crate) pc: u16,
    pub(crate) s: u8,
    /// The lowest that an instruction or an interrupt has moved S to, since this was set. It holds only
    /// while the bus tallies.
    pub(crate) lowest_s: u8,
    a: u8,
    x: u8,
    y: u8,
    /// Z is set if the low byte is 0, and N if either byte has bit 7 set.
    last_result: u16,
    carry: bool,
    overflow: bool,
    decimal: bool,
    pub(crate) irq_is_masked: bool,
    pub(crate) cycles: u64,
    history: interrupt::History,
    /// The chain in progress ends at the first instruction that starts on or after this cycle.
    chain_end_cycle: u64,
}

impl M6502 {
    /// As after a reset, with IRQs masked and an empty stack.
    pub(crate) fn starting_at(pc: u16) -> Self {
        Self { pc, s: 0xFF, last_result: 1, irq_is_masked: true, ..Self::default() }
    }

    pub(crate) fn set_registers(&mut self, [a, x, y]: [u8; 3]) {
        (self.a, self.x, self.y) = (a, x, y);
    }

    /// PC, P, A, X and Y, in the order in which an interrupt and its handler push them.
    pub(crate) fn stacked_registers(&self) -> [u8; 6] {
        let [high, low] = self.pc.to_be_bytes();
        [high, low, self.status(), self.a, self.x, self.y]
    }

    pub(crate) fn restore_registers(&mut self, [high, low, status, a, x, y]: [u8; 6]) {
        self.pc = u16::from_be_bytes([high, low]);
        self.set_status(status);
        self.set_registers([a, x, y]);
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.last_result as u8 == 0
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.last_result & 0x8080 != 0
    }

    /// Sets N and Z from a value, and passes it on.
    #[inline(always)]
    fn tested(&mut self, value: u8) -> u8 {
        self.last_result = value.into();
        value
    }

    /// N from bit 7 of one value, and Z from another.
    #[inline(always)]
    fn set_negative_and_zero(&mut self, sign: u8, value: u8) {
        self.last_result = u16::from_be_bytes([sign, u8::from(value != 0)]);
    }

    /// P as an interrupt pushes it. B exists only on the stack.
    #[inline(always)]
    fn status(&self) -> u8 {
        u8::from(self.is_negative()) << 7
            | u8::from(self.overflow) << 6
            | 0x20
            | u8::from(self.decimal) << 3
            | u8::from(self.irq_is_masked) << 2
            | u8::from(self.is_zero()) << 1
            | u8::from(self.carry)
    }

    #[inline(always)]
    fn set_status(&mut self, status: u8) {
        self.set_negative_and_zero(status, !status & 0x02);
        self.overflow = status & 0x40 != 0;
        self.decimal = status & 0x08 != 0;
        self.irq_is_masked = status & 0x04 != 0;
        self.carry = status & 0x01 != 0;
    }
}
