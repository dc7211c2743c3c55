//! Arithmetic, logic and their flags.

use super::Z80;
use super::operand::high;

pub(super) const CARRY: u8 = 0x01;
pub(super) const SUBTRACT: u8 = 0x02;
/// Parity after logic, overflow after arithmetic.
pub(super) const PARITY: u8 = 0x04;
pub(super) const HALF_CARRY: u8 = 0x10;
pub(super) const ZERO: u8 = 0x40;
pub(super) const SIGN: u8 = 0x80;
/// Bits 3 and 5, which most instructions copy from their result.
pub(super) const UNDOCUMENTED: u8 = 0x28;

pub(super) const fn flag_if(condition: bool, flag: u8) -> u8 {
    if condition { flag } else { 0 }
}

pub(super) const fn parity_flag(value: u8) -> u8 {
    flag_if(value.count_ones().is_multiple_of(2), PARITY)
}

static LOGIC_FLAGS: [u8; 256] = {
    let (mut flags, mut index) = ([0; 256], 0);
    while index < flags.len() {
        let value = index as u8;
        flags[index] =
            value & (SIGN | UNDOCUMENTED) | flag_if(value == 0, ZERO) | parity_flag(value);
        index += 1;
    }
    flags
};

/// Sign, zero, parity and the undocumented bits of a result.
#[inline(always)]
pub(super) const fn logic_flags(value: u8) -> u8 {
    LOGIC_FLAGS[value as usize]
}

/// The same without parity.
#[inline(always)]
pub(super) const fn result_flags(value: u8) -> u8 {
    logic_flags(value) & !PARITY
}

/// Sign, zero, carry and the undocumented bits, by a sum of nine bits.
static SUM_FLAGS: [u8; 512] = {
    let (mut flags, mut sum) = ([0; 512], 0);
    while sum < flags.len() {
        flags[sum] = result_flags(sum as u8) | flag_if(sum > 0xFF, CARRY);
        sum += 1;
    }
    flags
};

/// Half carry and overflow, by the carries into bits 0 to 8 of a sum.
static CARRIES_FLAGS: [u8; 512] = {
    let (mut flags, mut carries) = ([0; 512], 0);
    while carries < flags.len() {
        let overflow = (carries >> 7 ^ carries >> 8) & 1 != 0;
        flags[carries] = carries as u8 & HALF_CARRY | flag_if(overflow, PARITY);
        carries += 1;
    }
    flags
};

/// An 8-bit sum or difference, with all its flags.
#[inline(always)]
pub(super) const fn add_or_subtract(left: u8, right: u8, carry: u8, subtract: bool) -> (u8, u8) {
    let (left, right, carry) = (left as usize, right as usize, carry as usize);
    let sum = if subtract { left.wrapping_sub(right + carry) } else { left + right + carry } % 512;
    (sum as u8, SUM_FLAGS[sum] | CARRIES_FLAGS[left ^ right ^ sum] | flag_if(subtract, SUBTRACT))
}

/// Those of INC, and of DEC, by the operand. Both keep the carry.
static STEP_FLAGS: [[u8; 256]; 2] = {
    let (mut flags, mut index) = ([[0; 256]; 2], 0);
    while index < 2 * 256 {
        flags[index / 256][index % 256] =
            add_or_subtract(index as u8, 1, 0, index >= 256).1 & !CARRY;
        index += 1;
    }
    flags
};

/// The ALU is 8 bits wide, so the flags of a 16-bit operation are those of its high byte.
#[inline(always)]
fn add_or_subtract_words(left: u16, right: u16, carry: u8, subtract: bool) -> (u16, u8) {
    let (low_byte, low_flags) = add_or_subtract(left as u8, right as u8, carry, subtract);
    let (high_byte, flags) = add_or_subtract(high(left), high(right), low_flags & CARRY, subtract);
    let flags = flags & (low_flags | !ZERO);
    (u16::from_be_bytes([high_byte, low_byte]), flags)
}

/// RLC, RRC, RL, RR, SLA, SRA, SLL or SRL: the result and the bit shifted out.
#[inline(always)]
pub(super) fn shift(operation: u8, value: u8, carry: u8) -> (u8, u8) {
    let result = match operation {
        0 => value.rotate_left(1),
        1 => value.rotate_right(1),
        2 => value << 1 | carry,
        3 => value >> 1 | carry << 7,
        4 => value << 1,
        5 => value >> 1 | value & 0x80,
        6 => value << 1 | 1,
        _ => value >> 1,
    };
    let shifts_left = operation & 1 == 0;
    (result, if shifts_left { value >> 7 } else { value & 1 })
}

impl Z80 {
    #[inline(always)]
    pub(super) fn set_flags(&mut self, flags: u8) {
        self.f = flags;
        self.aftermath.q = flags;
    }

    /// Sets the flags other than sign, zero and parity.
    #[inline(always)]
    fn set_minor_flags(&mut self, flags: u8) {
        self.set_flags(self.f & (SIGN | ZERO | PARITY) | flags);
    }

    /// ADD, ADC, SUB, SBC, AND, XOR, OR or CP.
    #[inline(always)]
    pub(super) fn accumulate(&mut self, operation: u8, value: u8) {
        let (a, carry) = (self.a, self.f & CARRY);
        let (result, flags) = match operation {
            0 => add_or_subtract(a, value, 0, false),
            1 => add_or_subtract(a, value, carry, false),
            2 => add_or_subtract(a, value, 0, true),
            3 => add_or_subtract(a, value, carry, true),
            4 => (a & value, logic_flags(a & value) | HALF_CARRY),
            5 => (a ^ value, logic_flags(a ^ value)),
            6 => (a | value, logic_flags(a | value)),
            _ => {
                let (_, flags) = add_or_subtract(a, value, 0, true);
                (a, flags & !UNDOCUMENTED | value & UNDOCUMENTED)
            }
        };
        self.a = result;
        self.set_flags(flags);
    }

    #[inline(always)]
    pub(super) fn increment(&mut self, value: u8) -> u8 {
        self.increment_or_decrement(value, false)
    }

    #[inline(always)]
    pub(super) fn decrement(&mut self, value: u8) -> u8 {
        self.increment_or_decrement(value, true)
    }

    #[inline(always)]
    fn increment_or_decrement(&mut self, value: u8, decrement: bool) -> u8 {
        self.set_flags(STEP_FLAGS[usize::from(decrement)][usize::from(value)] | self.f & CARRY);
        if decrement { value.wrapping_sub(1) } else { value.wrapping_add(1) }
    }

    #[inline(always)]
    pub(super) fn add_words(&mut self, left: u16, right: u16) -> u16 {
        let (result, carry) = left.overflowing_add(right);
        self.wz = left.wrapping_add(1);
        let half_carry = high(left ^ right ^ result) & HALF_CARRY;
        self.set_minor_flags(high(result) & UNDOCUMENTED | half_carry | flag_if(carry, CARRY));
        result
    }

    /// `ADC HL,rr` or `SBC HL,rr`.
    #[inline(always)]
    pub(super) fn accumulate_word(&mut self, value: u16, subtract: bool) {
        let (result, flags) = add_or_subtract_words(self.hl, value, self.f & CARRY, subtract);
        self.wz = self.hl.wrapping_add(1);
        self.hl = result;
        self.set_flags(flags);
    }

    /// RLCA, RRCA, RLA or RRA.
    #[inline(always)]
    pub(super) fn rotate_accumulator(&mut self, operation: u8) {
        let (result, carry) = shift(operation, self.a, self.f & CARRY);
        self.a = result;
        self.set_minor_flags(result & UNDOCUMENTED | carry);
    }

    pub(super) fn decimal_adjust(&mut self) {
        let carry = self.f & CARRY != 0 || self.a > 0x99;
        let half_carry = self.f & HALF_CARRY != 0 || self.a & 0x0F > 9;
        let correction = flag_if(carry, 0x60) | flag_if(half_carry, 0x06);
        let (result, flags) = add_or_subtract(self.a, correction, 0, self.f & SUBTRACT != 0);
        self.a = result;
        self.set_flags(
            logic_flags(result) | flags & (HALF_CARRY | SUBTRACT) | flag_if(carry, CARRY),
        );
    }

    pub(super) fn complement_accumulator(&mut self) {
        self.a = !self.a;
        self.set_minor_flags(self.f & CARRY | self.a & UNDOCUMENTED | HALF_CARRY | SUBTRACT);
    }

    /// SCF, or CCF if `complement`.
    pub(super) fn set_carry(&mut self, complement: bool, previous_q: u8) {
        let leaked = (previous_q ^ self.f | self.a) & UNDOCUMENTED;
        let clears_carry = complement && self.f & CARRY != 0;
        self.set_minor_flags(leaked | if clears_carry { HALF_CARRY } else { CARRY });
    }
}
