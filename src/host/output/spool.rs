//! A file with no name, in which an output waits until its header is known. The system removes it.

use super::write_failure;
use crate::base::Error;
use crate::export::{BUFFER_BYTES, Sink, Spool};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

pub(super) struct SpoolFile(File);

impl SpoolFile {
    pub(super) fn create() -> Option<Self> {
        tempfile::tempfile().ok().map(Self)
    }
}

fn failure(error: io::Error) -> Error {
    write_failure("a temporary file", &error)
}

impl Sink for SpoolFile {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.write_all(bytes).map_err(failure)
    }

    fn can_rewrite(&self) -> bool {
        true
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.rewind().map_err(failure)?;
        self.write(bytes)?;
        self.0.seek(SeekFrom::End(0)).map(drop).map_err(failure)
    }
}

impl Spool for SpoolFile {
    fn pour_into(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        self.0.rewind().map_err(failure)?;
        let mut piece = vec![0; BUFFER_BYTES];
        loop {
            match self.0.read(&mut piece) {
                Ok(0) => return Ok(()),
                Ok(bytes) => sink.write(&piece[..bytes])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(failure(error)),
            }
        }
    }
}
