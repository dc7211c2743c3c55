//! The CB table: shifts, BIT, RES and SET.

use super::alu::{CARRY, HALF_CARRY, UNDOCUMENTED, logic_flags, shift};
use super::operand::{MEMORY, Pointer, high};
use super::{Bus, Z80};

const fn is_bit_test(opcode: u8) -> bool {
    opcode >> 6 == 1
}

impl Z80 {
    #[inline(always)]
    pub(super) fn execute_bits(&mut self, bus: &mut impl Bus, opcode: u8) {
        let field = opcode & 7;
        if !is_bit_test(opcode) {
            self.modify_operand(bus, field, Pointer::Hl, |cpu, value| {
                cpu.change_bits(opcode, value)
            });
        } else if field == MEMORY {
            let value = bus.read(self.hl);
            bus.idle(self.hl, 1);
            self.test_bit(opcode, value, high(self.wz));
        } else {
            let value = self.register(field, Pointer::Hl);
            self.test_bit(opcode, value, value);
        }
    }

    /// DD CB and FD CB. The opcode follows the displacement and is read as data, so R skips it.
    #[inline(always)]
    pub(super) fn execute_indexed_bits(&mut self, bus: &mut impl Bus, pointer: Pointer) {
        let address = self.displaced_address(bus, pointer);
        let opcode = self.next_byte(bus);
        self.stretch_operand(bus, 2);
        let value = bus.read(address);
        bus.idle(address, 1);
        if is_bit_test(opcode) {
            return self.test_bit(opcode, value, high(address));
        }
        let result = self.change_bits(opcode, value);
        bus.write(address, result);
        // Undocumented: a register field other than (HL) receives a copy.
        if opcode & 7 != MEMORY {
            self.set_register(opcode & 7, Pointer::Hl, result);
        }
    }

    #[inline(always)]
    fn test_bit(&mut self, opcode: u8, value: u8, leaked: u8) {
        let flags = logic_flags(value & 1 << (opcode >> 3 & 7)) & !UNDOCUMENTED;
        self.set_flags(flags | leaked & UNDOCUMENTED | HALF_CARRY | self.f & CARRY);
    }

    #[inline(always)]
    fn change_bits(&mut self, opcode: u8, value: u8) -> u8 {
        let middle = opcode >> 3 & 7;
        match opcode >> 6 {
            0 => {
                let (result, carry) = shift(middle, value, self.f & CARRY);
                self.set_flags(logic_flags(result) | carry);
                result
            }
            2 => value & !(1 << middle),
            _ => value | 1 << middle,
        }
    }
}
