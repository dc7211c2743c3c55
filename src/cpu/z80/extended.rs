//! The ED table. Its gaps are mirrors of their neighbours, or 8-T-state no-ops.

use super::alu::{CARRY, PARITY, add_or_subtract, flag_if, logic_flags, result_flags};
use super::operand::{MEMORY, Pointer};
use super::{Bus, Z80};

impl Z80 {
    #[inline(always)]
    pub(super) fn execute_extended(&mut self, bus: &mut impl Bus, opcode: u8) {
        let (middle, last) = (opcode >> 3 & 7, opcode & 7);
        let pair = middle >> 1;
        match (opcode >> 6, middle, last) {
            (1, _, 0) => self.input_register(bus, middle),
            (1, _, 1) => self.output_register(bus, middle),
            (1, _, 2) => {
                self.stretch_fetch(bus, 7);
                let value = *self.pair(pair, Pointer::Hl);
                self.accumulate_word(value, middle & 1 == 0);
            }
            (1, 0 | 2 | 4 | 6, 3) => {
                let value = *self.pair(pair, Pointer::Hl);
                self.store_word(bus, value);
            }
            (1, _, 3) => *self.pair(pair, Pointer::Hl) = self.load_word(bus),
            (1, _, 4) => {
                let (negated, flags) = add_or_subtract(0, self.a, 0, true);
                self.a = negated;
                self.set_flags(flags);
            }
            // RETI restores IFF1 just as RETN does.
            (1, _, 5) => {
                self.iff1 = self.iff2;
                self.return_if(bus, true);
            }
            (1, _, 6) => self.interrupt_mode = (middle & 3).saturating_sub(1),
            (1, 0..=3, 7) => self.transfer_special_register(bus, middle),
            (1, 4 | 5, 7) => self.rotate_digits(bus, middle == 5),
            (2, 4..=7, 0..=3) => self.execute_block(bus, opcode),
            _ => {}
        }
    }

    /// `IN r,(C)`. In the place of `(HL)` it only sets the flags.
    #[inline(always)]
    fn input_register(&mut self, bus: &mut impl Bus, field: u8) {
        let value = bus.input(self.bc);
        self.wz = self.bc.wrapping_add(1);
        self.set_flags(logic_flags(value) | self.f & CARRY);
        if field != MEMORY {
            self.set_register(field, Pointer::Hl, value);
        }
    }

    /// `OUT (C),r`. In the place of `(HL)` an NMOS part writes 0.
    #[inline(always)]
    fn output_register(&mut self, bus: &mut impl Bus, field: u8) {
        let value = if field == MEMORY { 0 } else { self.register(field, Pointer::Hl) };
        bus.output(self.bc, value);
        self.wz = self.bc.wrapping_add(1);
    }

    /// `LD I,A`, `LD R,A`, `LD A,I` or `LD A,R`.
    #[inline(always)]
    fn transfer_special_register(&mut self, bus: &mut impl Bus, field: u8) {
        self.stretch_fetch(bus, 1);
        match field {
            0 => self.i = self.a,
            1 => self.set_r(self.a),
            _ => {
                self.a = if field == 2 { self.i } else { self.r() };
                self.set_flags(result_flags(self.a) | flag_if(self.iff2, PARITY) | self.f & CARRY);
                self.aftermath.copied_iff2 = true;
            }
        }
    }

    /// RLD, or RRD unless `left`.
    #[inline(always)]
    fn rotate_digits(&mut self, bus: &mut impl Bus, left: bool) {
        let value = bus.read(self.hl);
        bus.idle(self.hl, 4);
        let (stored, digit) = if left {
            (value << 4 | self.a & 0x0F, value >> 4)
        } else {
            (self.a << 4 | value >> 4, value & 0x0F)
        };
        bus.write(self.hl, stored);
        self.a = self.a & 0xF0 | digit;
        self.wz = self.hl.wrapping_add(1);
        self.set_flags(logic_flags(self.a) | self.f & CARRY);
    }
}
