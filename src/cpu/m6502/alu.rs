//! Arithmetic, with the flags that the NMOS part gives in decimal mode.

use super::M6502;
use crate::cpu::mark_as_rare;

impl M6502 {
    #[inline(always)]
    fn add_binary(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.carry);
        self.overflow = (self.a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0;
        self.carry = sum > 0xFF;
        self.a = self.tested(sum as u8);
    }

    /// In decimal mode Z follows the binary sum, and N and V the sum with only its low digit fixed.
    #[inline(always)]
    pub(super) fn add(&mut self, value: u8) {
        let (a, carry) = (self.a, self.carry);
        self.add_binary(value);
        if self.decimal {
            mark_as_rare();
            let low = (a & 0x0F) + (value & 0x0F) + u8::from(carry);
            let low = if low > 9 { (low + 6) & 0x0F | 0x10 } else { low };
            let sum = u16::from(a & 0xF0) + u16::from(value & 0xF0) + u16::from(low);
            self.set_negative_and_zero(sum as u8, self.a);
            self.overflow = (a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0;
            self.carry = sum >= 0xA0;
            self.a = (sum as u8).wrapping_add(if self.carry { 0x60 } else { 0 });
        }
    }

    /// The flags are those of a binary subtraction in either mode.
    #[inline(always)]
    pub(super) fn subtract(&mut self, value: u8) {
        let low_digit_borrows = self.a & 0x0F < (value & 0x0F) + u8::from(!self.carry);
        self.add_binary(!value);
        if self.decimal {
            mark_as_rare();
            let low = self.a.wrapping_sub(if low_digit_borrows { 6 } else { 0 }) & 0x0F;
            self.a = (self.a & 0xF0).wrapping_sub(if self.carry { 0 } else { 0x60 }) | low;
        }
    }

    /// Returns the difference.
    #[inline(always)]
    pub(super) fn compare(&mut self, register: u8, value: u8) -> u8 {
        self.carry = register >= value;
        self.tested(register.wrapping_sub(value))
    }

    #[inline(always)]
    pub(super) fn increment(&mut self, value: u8) -> u8 {
        self.tested(value.wrapping_add(1))
    }

    #[inline(always)]
    pub(super) fn decrement(&mut self, value: u8) -> u8 {
        self.tested(value.wrapping_sub(1))
    }

    #[inline(always)]
    pub(super) fn rotate_left(&mut self, value: u8) -> u8 {
        let incoming = std::mem::replace(&mut self.carry, value & 0x80 != 0);
        self.tested(value << 1 | u8::from(incoming))
    }

    #[inline(always)]
    pub(super) fn rotate_right(&mut self, value: u8) -> u8 {
        let incoming = std::mem::replace(&mut self.carry, value & 1 != 0);
        self.tested(value >> 1 | u8::from(incoming) << 7)
    }

    #[inline(always)]
    pub(super) fn shift_left(&mut self, value: u8) -> u8 {
        self.carry = false;
        self.rotate_left(value)
    }

    #[inline(always)]
    pub(super) fn shift_right(&mut self, value: u8) -> u8 {
        self.carry = false;
        self.rotate_right(value)
    }

    /// ARR rotates through the adder, which sets C and V and, in decimal mode, fixes the digits.
    #[inline(always)]
    pub(super) fn and_then_rotate_right(&mut self, value: u8) {
        let masked = self.a & value;
        self.a = self.rotate_right(masked);
        self.overflow = (masked ^ self.a) & 0x40 != 0;
        self.carry = masked & 0x80 != 0;
        if self.decimal {
            if masked & 0x0F >= 5 {
                self.a = self.a & 0xF0 | self.a.wrapping_add(6) & 0x0F;
            }
            self.carry = masked >= 0x50;
            self.a = self.a.wrapping_add(if self.carry { 0x60 } else { 0 });
        }
    }
}
