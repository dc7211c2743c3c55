//! Reading the files that a song or a player is made of.

use crate::asm::{Files, SourceFile};
use crate::error::Error;
use crate::paths::folder_of;
use crate::text::{self, printable_path};
use std::cell::RefCell;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

/// A commented source of a song that fills 64 KB is about a quarter of this.
const MAX_FILE_BYTES: u64 = 16 << 20;

pub(crate) fn error_in(path: &Path, message: impl fmt::Display) -> Error {
    Error::about(&printable_path(path), message)
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    match read {
        Err(error) => Err(error_in(path, format_args!("cannot read it: {error}"))),
        Ok(length) if length as u64 > MAX_FILE_BYTES => {
            let megabytes = MAX_FILE_BYTES >> 20;
            Err(error_in(
                path,
                format_args!("it is over {megabytes} MB, too large to be an export"),
            ))
        }
        Ok(_) => Ok(bytes),
    }
}

/// A file in a folder, whatever the case of its name: Windows users' sources need not match it.
pub(crate) fn find_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name.replace('\\', "/"));
    if exact.exists() {
        return Some(exact);
    }
    let mut entries = std::fs::read_dir(folder).ok()?.flatten();
    entries.find(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|entry| entry.path())
}

/// Reads sources, and remembers which, so that no output overwrites one.
#[derive(Default)]
pub(crate) struct Disk {
    paths_read: RefCell<Vec<PathBuf>>,
}

impl Disk {
    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, Error> {
        // Opening a pipe or a terminal that a source names could block for ever.
        if path.exists() && !path.is_file() {
            return Err(error_in(path, "it is not a file"));
        }
        let bytes = read_file(path)?;
        let mut paths_read = self.paths_read.borrow_mut();
        if !paths_read.iter().any(|known| known == path) {
            paths_read.push(path.to_owned());
        }
        Ok(bytes)
    }

    pub(crate) fn read(&self, path: &Path) -> Result<SourceFile, Error> {
        let text = text::decode(&self.read_bytes(path)?)
            .ok_or_else(|| error_in(path, "it is not text"))?;
        Ok(SourceFile::new(path, text))
    }

    pub(crate) fn into_paths_read(self) -> Vec<PathBuf> {
        self.paths_read.into_inner()
    }
}

fn beside(including: &Path, name: &str) -> PathBuf {
    let as_written = including.with_file_name(name.replace('\\', "/"));
    if as_written.exists() {
        as_written
    } else {
        find_in(folder_of(including), name).unwrap_or(as_written)
    }
}

impl Files for Disk {
    fn include(&self, including: &Path, name: &str) -> Result<SourceFile, String> {
        self.read(&beside(including, name)).map_err(|error| error.to_string())
    }

    fn binary(&self, including: &Path, name: &str) -> Result<Vec<u8>, String> {
        self.read_bytes(&beside(including, name)).map_err(|error| error.to_string())
    }
}
