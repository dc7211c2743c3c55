//! LDI, CPI, INI and OUTI, with their decrementing and repeating forms.

use super::alu::{
    CARRY, HALF_CARRY, PARITY, SIGN, SUBTRACT, UNDOCUMENTED, ZERO, add_or_subtract, flag_if,
    parity_flag, result_flags,
};
use super::operand::{high, low};
use super::{Bus, Z80};

/// How one round of a block instruction ended.
struct Round {
    unfinished: bool,
    /// Stays on the bus while a repeating form steps PC back.
    last_address: u16,
}

/// Block moves and searches copy bits 3 and 1 of an internal sum to flag bits 3 and 5.
const fn leaked_flags(sum: u8) -> u8 {
    sum & 0x08 | (sum & 0x02) << 4
}

impl Z80 {
    #[inline(always)]
    pub(super) fn execute_block(&mut self, bus: &mut impl Bus, opcode: u8) {
        let step = if opcode & 0x08 == 0 { 1 } else { -1 };
        let round = match opcode & 3 {
            0 => self.move_byte(bus, step),
            1 => self.compare_byte(bus, step),
            2 => self.input_byte(bus, step),
            _ => self.output_byte(bus, step),
        };
        let repeats = opcode & 0x10 != 0;
        if repeats && round.unfinished {
            bus.idle(round.last_address, 5);
            self.pc = self.pc.wrapping_sub(2);
            self.wz = self.pc.wrapping_add(1);
            self.set_flags(self.f & !UNDOCUMENTED | high(self.pc) & UNDOCUMENTED);
            if opcode & 2 != 0 {
                self.disturb_port_flags();
            }
        }
    }

    fn advance_hl(&mut self, step: i16) -> u16 {
        let address = self.hl;
        self.hl = address.wrapping_add_signed(step);
        address
    }

    #[inline(always)]
    fn move_byte(&mut self, bus: &mut impl Bus, step: i16) -> Round {
        let value = bus.read(self.advance_hl(step));
        let target = self.de;
        bus.write(target, value);
        bus.idle(target, 2);
        self.de = target.wrapping_add_signed(step);
        self.bc = self.bc.wrapping_sub(1);
        let unfinished = self.bc != 0;
        let kept = self.f & (SIGN | ZERO | CARRY);
        self.set_flags(
            kept | leaked_flags(value.wrapping_add(self.a)) | flag_if(unfinished, PARITY),
        );
        Round { unfinished, last_address: target }
    }

    #[inline(always)]
    fn compare_byte(&mut self, bus: &mut impl Bus, step: i16) -> Round {
        let source = self.advance_hl(step);
        let (difference, flags) = add_or_subtract(self.a, bus.read(source), 0, true);
        bus.idle(source, 5);
        self.wz = self.wz.wrapping_add_signed(step);
        self.bc = self.bc.wrapping_sub(1);
        self.set_flags(
            flags & (SIGN | ZERO | HALF_CARRY | SUBTRACT)
                | leaked_flags(difference.wrapping_sub(u8::from(flags & HALF_CARRY != 0)))
                | flag_if(self.bc != 0, PARITY)
                | self.f & CARRY,
        );
        Round { unfinished: self.bc != 0 && difference != 0, last_address: source }
    }

    #[inline(always)]
    fn input_byte(&mut self, bus: &mut impl Bus, step: i16) -> Round {
        self.stretch_fetch(bus, 1);
        let value = bus.input(self.bc);
        let target = self.advance_hl(step);
        bus.write(target, value);
        self.wz = self.bc.wrapping_add_signed(step);
        self.bc = self.bc.wrapping_sub(0x100);
        self.set_port_flags(value, low(self.wz));
        Round { unfinished: high(self.bc) != 0, last_address: target }
    }

    /// B is decremented before it goes on the address lines, which matters on a CPC.
    #[inline(always)]
    fn output_byte(&mut self, bus: &mut impl Bus, step: i16) -> Round {
        self.stretch_fetch(bus, 1);
        let value = bus.read(self.advance_hl(step));
        self.bc = self.bc.wrapping_sub(0x100);
        bus.output(self.bc, value);
        self.wz = self.bc.wrapping_add_signed(step);
        self.set_port_flags(value, low(self.hl));
        Round { unfinished: high(self.bc) != 0, last_address: self.bc }
    }

    #[inline(always)]
    fn set_port_flags(&mut self, value: u8, addend: u8) {
        let (sum, carry) = value.overflowing_add(addend);
        let b = high(self.bc);
        self.set_flags(
            result_flags(b)
                | flag_if(value & 0x80 != 0, SUBTRACT)
                | flag_if(carry, HALF_CARRY | CARRY)
                | parity_flag(sum & 7 ^ b),
        );
    }

    /// While a port instruction repeats, B passes through the ALU again and changes H and P.
    fn disturb_port_flags(&mut self) {
        let b = high(self.bc);
        let (result, flags) = add_or_subtract(b, 0, self.f & CARRY, self.f & SUBTRACT != 0);
        let parity_change = parity_flag(result & 7) ^ PARITY;
        self.set_flags((self.f & !HALF_CARRY | flags & HALF_CARRY) ^ parity_change);
    }
}
