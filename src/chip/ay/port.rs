//! The chip as a CPU sees it: an address latch and sixteen registers.

use super::Model;
use super::registers::implemented_bits;
use crate::chip::RegisterWrite;

/// Logs writes for later synthesis, so that profiling does not pay for sound.
pub(crate) struct BusPort {
    model: Model,
    /// The upper four bits are a chip select, so an address above 15 reaches no register.
    address: u8,
    registers: [u8; 16],
    writes: Vec<RegisterWrite>,
}

impl BusPort {
    pub(crate) fn new(model: Model) -> Self {
        Self { model, address: 0, registers: [0; 16], writes: Vec::new() }
    }

    pub(crate) fn latch_address(&mut self, address: u8) {
        self.address = address;
    }

    pub(crate) fn write(&mut self, cycle: u64, value: u8) {
        if let Some(stored) = self.registers.get_mut(usize::from(self.address)) {
            *stored = value;
            self.writes.push(RegisterWrite { cycle, chip: 0, register: self.address, value });
        }
    }

    /// Nothing is wired to the I/O ports, so their pins read high as inputs.
    pub(crate) fn read(&self) -> u8 {
        let is_input_port = match self.address {
            14 => self.registers[7] & 0x40 == 0,
            15 => self.registers[7] & 0x80 == 0,
            _ => false,
        };
        match (self.registers.get(usize::from(self.address)), self.model) {
            (None, _) => 0xFF,
            _ if is_input_port => 0xFF,
            (Some(&value), Model::Ay38910) => implemented_bits(self.address, value),
            (Some(&value), Model::Ym2149) => value,
        }
    }

    /// Those not yet taken.
    pub(crate) fn writes(&self) -> &[RegisterWrite] {
        &self.writes
    }

    /// The writes since the last call, oldest first.
    pub(crate) fn take_writes(&mut self) -> Vec<RegisterWrite> {
        std::mem::replace(&mut self.writes, Vec::with_capacity(self.registers.len()))
    }
}
