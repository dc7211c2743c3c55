//! Where the bytes of an export go.

use crate::base::Error;
use std::fmt;

/// Pieces as large as this pass through a buffered writer without another copy.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

pub(crate) trait Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error>;

    /// Whether [`Self::rewrite_start`] can work, as it cannot on a pipe.
    fn can_rewrite(&self) -> bool;

    /// Replaces the first bytes. A stream is left as it is.
    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<(), Error>;

    /// An empty place in which bytes can be rewritten before they come here, if there is one.
    fn spool(&self) -> Option<Box<dyn Spool>> {
        None
    }
}

/// A sink that keeps its bytes for another.
pub(crate) trait Spool: Sink {
    fn pour_into(&mut self, sink: &mut dyn Sink) -> Result<(), Error>;
}

impl dyn Sink + '_ {
    pub(crate) fn line(&mut self, line: impl fmt::Display) -> Result<(), Error> {
        self.write(format!("{line}\n").as_bytes())
    }
}

impl Sink for Vec<u8> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.extend_from_slice(bytes);
        Ok(())
    }

    fn can_rewrite(&self) -> bool {
        true
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.iter_mut().zip(bytes).for_each(|(old, new)| *old = *new);
        Ok(())
    }
}
