//! Bus cycles, and the sequences of them that make up each addressing mode.

use super::{Bus, M6502, Mode, Operation};

const STACK_PAGE: u16 = 0x0100;

/// `target`'s low byte in `base`'s page: what the bus shows before a carry reaches the high byte.
#[inline(always)]
pub(super) fn without_carry(base: u16, target: u16) -> u16 {
    base & 0xFF00 | target & 0x00FF
}

impl M6502 {
    #[inline(always)]
    pub(super) fn read(&mut self, bus: &mut impl Bus, address: u16) -> u8 {
        self.cycles += 1;
        bus.read(address, self.cycles - 1)
    }

    #[inline(always)]
    pub(super) fn dummy_read(&mut self, bus: &mut impl Bus, address: u16) {
        bus.dummy_read(address, self.cycles);
        self.cycles += 1;
    }

    #[inline(always)]
    fn write(&mut self, bus: &mut impl Bus, address: u16, value: u8) {
        bus.write(address, value, self.cycles);
        self.cycles += 1;
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, bus: &mut impl Bus) -> u8 {
        let byte = bus.fetch(self.pc, self.cycles);
        (self.pc, self.cycles) = (self.pc.wrapping_add(1), self.cycles + 1);
        byte
    }

    #[inline(always)]
    pub(super) fn fetch_word(&mut self, bus: &mut impl Bus) -> u16 {
        let word = bus.fetch_word(self.pc, self.cycles);
        (self.pc, self.cycles) = (self.pc.wrapping_add(2), self.cycles + 2);
        word
    }

    /// A pointer's second byte comes from the same page as its first.
    #[inline(always)]
    pub(super) fn read_pointer(&mut self, bus: &mut impl Bus, address: u16) -> u16 {
        let second = without_carry(address, address.wrapping_add(1));
        u16::from_le_bytes([self.read(bus, address), self.read(bus, second)])
    }

    #[inline(always)]
    pub(super) fn push(&mut self, bus: &mut impl Bus, value: u8) {
        self.write(bus, STACK_PAGE | u16::from(self.s), value);
        self.s = self.s.wrapping_sub(1);
    }

    #[inline(always)]
    pub(super) fn push_pc(&mut self, bus: &mut impl Bus) {
        let [low, high] = self.pc.to_le_bytes();
        self.push(bus, high);
        self.push(bus, low);
    }

    /// The cycle that comes before the first pull of an instruction.
    #[inline(always)]
    pub(super) fn touch_stack(&mut self, bus: &mut impl Bus) {
        self.dummy_read(bus, STACK_PAGE | u16::from(self.s));
    }

    #[inline(always)]
    pub(super) fn pull(&mut self, bus: &mut impl Bus) -> u8 {
        self.s = self.s.wrapping_add(1);
        self.read(bus, STACK_PAGE | u16::from(self.s))
    }

    #[inline(always)]
    pub(super) fn pull_pc(&mut self, bus: &mut impl Bus) {
        self.pc = u16::from_le_bytes([self.pull(bus), self.pull(bus)]);
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, bus: &mut impl Bus, index: u8) -> u16 {
        let base = self.fetch(bus);
        self.dummy_read(bus, base.into());
        base.wrapping_add(index).into()
    }

    /// The address before a 16-bit index is added, and that index if the mode has one.
    #[inline(always)]
    fn base_and_index(&mut self, bus: &mut impl Bus, mode: Mode) -> (u16, Option<u8>) {
        match mode {
            Mode::ZeroPage => (self.fetch(bus).into(), None),
            Mode::ZeroPageX => (self.zero_page_indexed(bus, self.x), None),
            Mode::ZeroPageY => (self.zero_page_indexed(bus, self.y), None),
            Mode::AbsoluteX => (self.fetch_word(bus), Some(self.x)),
            Mode::AbsoluteY => (self.fetch_word(bus), Some(self.y)),
            Mode::IndirectX => {
                let pointer = self.zero_page_indexed(bus, self.x);
                (self.read_pointer(bus, pointer), None)
            }
            Mode::IndirectY => {
                let pointer = self.fetch(bus).into();
                (self.read_pointer(bus, pointer), Some(self.y))
            }
            _ => (self.fetch_word(bus), None),
        }
    }

    /// A read spends a cycle on the index's carry only if there is one. A write always does.
    #[inline(always)]
    fn address(&mut self, bus: &mut impl Bus, mode: Mode, will_write: bool) -> u16 {
        let (base, index) = self.base_and_index(bus, mode);
        let Some(index) = index else { return base };
        let address = base.wrapping_add(index.into());
        if will_write || (base as u8).overflowing_add(index).1 {
            self.dummy_read(bus, without_carry(base, address));
        }
        address
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, bus: &mut impl Bus, mode: Mode) -> u8 {
        match mode {
            Mode::Implied => self.a,
            Mode::Immediate => self.fetch(bus),
            _ => {
                let address = self.address(bus, mode, false);
                self.read(bus, address)
            }
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, bus: &mut impl Bus, mode: Mode, value: u8) {
        let address = self.address(bus, mode, true);
        self.write(bus, address, value);
    }

    /// The stores of SHA, SHX, SHY and TAS. The value meets the base's high byte plus 1 on an
    /// internal bus, and replaces the address's high byte if the index carries.
    #[inline(always)]
    pub(super) fn store_and_high_byte(&mut self, bus: &mut impl Bus, mode: Mode, value: u8) {
        let (base, index) = self.base_and_index(bus, mode);
        let address = base.wrapping_add(index.unwrap_or(0).into());
        self.dummy_read(bus, without_carry(base, address));
        let value = value & base.to_be_bytes()[0].wrapping_add(1);
        let carries = without_carry(base, address) != address;
        let page = if carries { u16::from(value) << 8 } else { address };
        self.write(bus, without_carry(page, address), value);
    }

    /// In memory, the old value is written back while the new one is computed.
    #[inline(always)]
    pub(super) fn modify(&mut self, bus: &mut impl Bus, mode: Mode, operation: Operation) -> u8 {
        if matches!(mode, Mode::Implied) {
            self.a = self.changed(operation, self.a);
            return self.a;
        }
        let address = self.address(bus, mode, true);
        let old = self.read(bus, address);
        self.write(bus, address, old);
        let new = self.changed(operation, old);
        self.write(bus, address, new);
        new
    }
}
