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
    /// Moves on to the end of the next frame, which makes these writes.
    pub(crate) fn advance(&mut self, writes: &[RegisterWrite]) {
        writes.iter().for_each(|write| self.registers.write(write.register, write.value));
        self.restarts_envelope = writes.iter().any(|write| write.register == ENVELOPE_SHAPE);
    }

    pub(crate) fn shape_written(&self) -> Option<u8> {
        self.restarts_envelope.then(|| self.registers.envelope_shape())
    }
}
