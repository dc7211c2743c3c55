//! The chip as a CPU sees it: an address latch and sixteen registers.

use super::Model;
use super::registers::implemented_bits;
use crate::chip::RegisterWrite;

#[derive(Clone, Copy, Default)]
struct Latches {
    /// The upper four bits are a chip select, so an address above 15 reaches no register.
    address: u8,
    registers: [u8; 16],
}

/// One chip or more, of which one is selected. It logs writes for later synthesis, so that profiling
/// does not pay for sound.
#[derive(Clone)]
pub(crate) struct BusPort {
    model: Model,
    /// Those of the selected chip.
    latches: Latches,
    selected: u8,
    /// Those of each chip, as they were when it was last selected.
    parked: Vec<Latches>,
    writes: Vec<RegisterWrite>,
}

impl BusPort {
    pub(crate) fn new(model: Model, chips: u8) -> Self {
        let (latches, parked) = (Latches::default(), vec![Latches::default(); chips.into()]);
        Self { model, latches, selected: 0, parked, writes: Vec::new() }
    }

    pub(crate) fn has_several(&self) -> bool {
        self.parked.len() > 1
    }

    /// Does nothing, and says so, if there is no such chip.
    pub(crate) fn select(&mut self, chip: u8) -> bool {
        let exists = usize::from(chip) < self.parked.len();
        if exists {
            self.parked[usize::from(self.selected)] = self.latches;
            (self.selected, self.latches) = (chip, self.parked[usize::from(chip)]);
        }
        exists
    }

    pub(crate) fn latch_address(&mut self, address: u8) {
        self.latches.address = address;
    }

    #[inline]
    pub(crate) fn write(&mut self, cycle: u64, value: u8) {
        let (chip, register) = (self.selected, self.latches.address);
        if let Some(stored) = self.latches.registers.get_mut(usize::from(register)) {
            *stored = value;
            self.writes.push(RegisterWrite { cycle, chip, register, value });
        }
    }

    /// Keeps a write to something else that sounds in order with the chips' own.
    pub(crate) fn log(&mut self, write: RegisterWrite) {
        self.writes.push(write);
    }

    /// Nothing is wired to the I/O ports, so their pins read high as inputs.
    pub(crate) fn read(&self) -> u8 {
        let Latches { address, registers } = self.latches;
        let is_input_port = match address {
            14 => registers[7] & 0x40 == 0,
            15 => registers[7] & 0x80 == 0,
            _ => false,
        };
        match (registers.get(usize::from(address)), self.model) {
            (None, _) => 0xFF,
            _ if is_input_port => 0xFF,
            (Some(&value), Model::Ay38910) => implemented_bits(address, value),
            (Some(&value), Model::Ym2149) => value,
        }
    }

    /// Those not yet taken.
    pub(crate) fn writes(&self) -> &[RegisterWrite] {
        &self.writes
    }

    /// The writes since the last call, oldest first.
    pub(crate) fn take_writes(&mut self) -> Vec<RegisterWrite> {
        std::mem::replace(&mut self.writes, Vec::with_capacity(self.latches.registers.len()))
    }
}
