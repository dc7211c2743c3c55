//! The chip seen once a frame, as register logs hold it.

use super::{ENVELOPE_SHAPE, Registers};
use crate::chip::RegisterWrite;

/// The registers at the end of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Snapshot {
    pub(crate) registers: Registers,
    /// Whether R13 was written during the frame.
    pub(crate) restarts_envelope: bool,
}

impl Snapshot {
    /// Moves on to the end of the next frame, of whose writes it takes those for `chip`.
    pub(crate) fn advance(&mut self, writes: &[RegisterWrite], chip: u8) {
        self.restarts_envelope = false;
        for write in writes.iter().filter(|write| write.chip == chip) {
            self.registers.write(write.register, write.value);
            self.restarts_envelope |= write.register == ENVELOPE_SHAPE;
        }
    }

    pub(crate) fn shape_written(&self) -> Option<u8> {
        self.restarts_envelope.then(|| self.registers.envelope_shape())
    }
}
