//! Reading the files that a song or a player is made of.

use crate::asm::{Files, SourceFile};
use crate::error::Error;
use crate::format::wrapper::Payload;
use crate::paths::folder_of;
use crate::text::{self, printable_path};
use std::cell::{Cell, RefCell};
use std::ffi::OsStr;
use std::fmt;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

/// A commented source of a song that fills 64 KB is about a quarter of this.
const MAX_FILE_BYTES: u64 = 16 << 20;
/// The assembler counts only text, and a file that it includes again and again may be all padding.
const MAX_TOTAL_BYTES: usize = 256 << 20;

pub(crate) fn error_in(path: &Path, message: impl fmt::Display) -> Error {
    Error::about(&printable_path(path), text::printable_lines(&message.to_string()))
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

/// A file without any disk header or C array round it. Of several arrays, the one that `is_wanted`.
pub(crate) fn read_payload(
    path: &Path,
    is_wanted: impl Fn(&[u8]) -> bool,
) -> Result<Payload, Error> {
    Payload::of(read_file(path)?, is_wanted).map_err(|message| error_in(path, message))
}

/// The entries of a folder that have a name in any case, the one that has it exactly first.
fn entries_named(folder: &Path, name: &OsStr) -> Vec<PathBuf> {
    let lowercase = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let names =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut others: Vec<_> =
        names.filter(|other| other != name && lowercase(other) == lowercase(name)).collect();
    others.sort();
    let paths = [name.to_owned()].into_iter().chain(others).map(|name| folder.join(name));
    paths.filter(|path| path.exists()).collect()
}

/// A file in or near a folder, as Windows would find it: in any case, and with `\` for `/`.
pub(crate) fn find_in(folder: &Path, name: &str) -> Option<PathBuf> {
    /// Folders whose names differ only in case are all tried, up to so many at a time.
    const MAX_SPELLINGS: usize = 8;
    let relative = PathBuf::from(name.replace('\\', "/"));
    let exact = folder.join(&relative);
    if exact.exists() {
        return Some(exact);
    }
    let step = |folders: Vec<PathBuf>, part: Component<'_>| {
        let paths = folders.iter().flat_map(|folder| entries_named(folder, part.as_os_str()));
        paths.take(MAX_SPELLINGS).collect()
    };
    relative.components().fold(vec![folder.to_owned()], step).into_iter().next()
}

/// Reads sources, and remembers which, so that no output overwrites one.
#[derive(Default)]
pub(crate) struct Disk {
    paths_read: RefCell<Vec<PathBuf>>,
    bytes_read: Cell<usize>,
}

impl Disk {
    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, Error> {
        // Opening a pipe or a terminal that a source names could block for ever.
        if path.exists() && !path.is_file() {
            return Err(error_in(path, "it is not a file"));
        }
        let bytes = read_file(path)?;
        self.bytes_read.set(self.bytes_read.get() + bytes.len());
        if self.bytes_read.get() > MAX_TOTAL_BYTES {
            let megabytes = MAX_TOTAL_BYTES >> 20;
            return Err(error_in(path, format_args!("the files read come to over {megabytes} MB")));
        }
        let mut paths_read = self.paths_read.borrow_mut();
        if !paths_read.iter().any(|known| known == path) {
            paths_read.push(path.to_owned());
        }
        Ok(bytes)
    }

    pub(crate) fn read(&self, path: &Path) -> Result<SourceFile, Error> {
        let Payload { bytes, shortfall, .. } = Payload::behind_header(self.read_bytes(path)?);
        if let Some(shortfall) = shortfall {
            return Err(error_in(path, shortfall));
        }
        let text = text::decode(&bytes).ok_or_else(|| {
            error_in(path, text::describe_stray_byte(&bytes).as_deref().unwrap_or("it is not text"))
        })?;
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
