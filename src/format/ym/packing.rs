//! The archives that YM files come in.

use super::MAX_BYTES;
use delharc::LhaDecodeReader;
use flate2::read::GzDecoder;
use std::fmt;
use std::io::{self, Read};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Packing {
    Lha,
    Gzip,
}

impl Packing {
    pub(super) fn recognise(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [_, _, b'-', b'l', b'h', _, b'-', ..] => Some(Self::Lha),
            _ => None,
        }
    }

    /// Of an LHA archive, the first file.
    pub(super) fn unpack(self, bytes: &[u8]) -> Result<Vec<u8>, String> {
        let unpacked = match self {
            Self::Lha => unpack_lha(bytes),
            Self::Gzip => read_capped(GzDecoder::new(bytes)),
        };
        unpacked.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => format!("this {self} archive is cut short"),
            io::ErrorKind::FileTooLarge => {
                format!("it unpacks to over {} MB, too large to be a YM file", MAX_BYTES >> 20)
            }
            _ => format!("this {self} archive cannot be unpacked: {error}"),
        })
    }
}

fn read_capped(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

fn unpack_lha(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut reader = LhaDecodeReader::new(bytes)?;
    let unpacked = read_capped(&mut reader)?;
    reader.crc_check()?;
    Ok(unpacked)
}

impl fmt::Display for Packing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Lha => "LHA",
            Self::Gzip => "gzip",
        })
    }
}
