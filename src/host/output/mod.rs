//! Where results go. A file appears under its name only once it is complete.

mod destination;
mod kind;
mod spool;

pub(crate) use kind::OutputKind;

use super::temporary::TemporaryFile;
use crate::base::paths::folder_of;
use crate::base::text::printable_path;
use crate::base::{Code, Error, Files};
use crate::export::{BUFFER_BYTES, Sink, Spool};
use crate::host::Disk;
use destination::Destination;
use spool::SpoolFile;
use std::collections::HashMap;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Whether it is `-`, `/dev/stdout` or a link to that.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    Destination::of(path) == Destination::STANDARD_OUTPUT
}

/// Whether it names a descriptor that is already open, beside which no other file can go.
pub(crate) fn is_descriptor(path: &Path) -> bool {
    matches!(Destination::of(path), Destination::Descriptor(_))
}

/// Refuses outputs of which two are one file, as the later would take the place of the earlier.
pub(crate) fn check_distinct<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for path in paths {
        if let Some(earlier) = seen.insert(Destination::of(path).identity(), path) {
            let [earlier, path] = [earlier, path].map(|path| match path == Path::new("-") {
                true => "standard output".into(),
                false => printable_path(path),
            });
            return Err(Code::UnsafeOutput.error(format!(
                "{earlier} and {path} name the same file; give each output its own"
            )));
        }
    }
    Ok(())
}

pub(crate) struct OutputFile {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    /// The temporary file, which is removed if dropped, and the name that it takes when complete.
    rename: Option<(TemporaryFile, PathBuf)>,
}

impl OutputFile {
    fn new(
        name: String,
        writer: impl Write + 'static,
        rename: Option<(TemporaryFile, PathBuf)>,
    ) -> Self {
        Self { name, writer: BufWriter::with_capacity(BUFFER_BYTES, Box::new(writer)), rename }
    }

    pub(crate) fn standard() -> Self {
        let name = "standard output".into();
        // Rust's own handle searches all that is written for line ends, and splits it there.
        #[cfg(unix)]
        if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
            return Self::new(name, File::from(descriptor), None);
        }
        Self::new(name, io::stdout().lock(), None)
    }

    /// `-` is standard output. `inputs` are the files that the command has read.
    pub(crate) fn create(path: &Path, kind: OutputKind, inputs: &[PathBuf]) -> Result<Self, Error> {
        Self::check(path, kind, inputs)?;
        let name = printable_path(path);
        match Destination::of(path) {
            Destination::STANDARD_OUTPUT => Ok(Self::standard()),
            Destination::Descriptor(2) => Ok(Self::new(name.clone(), io::stderr(), None)),
            Destination::Descriptor(_) => {
                let file = File::options().append(true).open(path);
                file.map(|file| Self::new(name.clone(), file, None))
            }
            // Renaming over a link would replace the link, and not the file that it leads to.
            Destination::Path(target) => Self::open(name.clone(), target),
        }
        .map_err(|error| write_failure(&name, &error))
    }

    /// Refuses a path that is a folder, one of the inputs, or someone's work of another kind.
    pub(crate) fn check(path: &Path, kind: OutputKind, inputs: &[PathBuf]) -> Result<(), Error> {
        let reason = if path == Path::new("-") || !path.exists() {
            return Ok(());
        } else if inputs.iter().any(|input| Disk.is_same_file(input, path)) {
            "is the song itself, or a part of it or of its player; choose another name for the output"
                .into()
        } else if path.is_dir() {
            "is a folder; give the name of a file".into()
        } else if let Destination::Path(target) = Destination::of(path)
            && target.is_file()
            && let Some(work) = kind.work_at(&target, path)
        {
            format!(
                "{work}, and would be lost; choose another name for the output, or remove the file first"
            )
        } else {
            return Ok(());
        };
        Err(Code::UnsafeOutput.error(format!("{} {reason}", printable_path(path))))
    }

    fn open(name: String, target: PathBuf) -> io::Result<Self> {
        let old = match fs::metadata(&target) {
            // Links that run in a circle end at a link.
            Err(error) if target.is_symlink() => return Err(error),
            old => old.ok(),
        };
        if let Some(old) = &old {
            // This fails on a write-protected file, which a rename would replace regardless.
            let file = File::options().write(true).open(&target)?;
            if !old.is_file() {
                return Ok(Self::new(name, file, None));
            }
        }
        let (file, temporary_path) = TemporaryFile::create_in(folder_of(&target))?;
        if let Some(old) = old {
            // Not every file system has permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self::new(name, file, Some((temporary_path, target))))
    }

    /// Lets `write` give the bytes piece by piece.
    pub(crate) fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        write(&mut self.writer).map_err(|error| write_failure(&self.name, &error))
    }

    pub(crate) fn finish_with(mut self, text: impl fmt::Display) -> Result<(), Error> {
        self.write(text.to_string().as_bytes()).and_then(|()| self.finish())
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        self.close()?.commit()
    }

    pub(crate) fn close(mut self) -> Result<Closed, Error> {
        self.writer.flush().map_err(|error| write_failure(&self.name, &error))?;
        Ok(Closed { name: self.name, rename: self.rename })
    }
}

impl Sink for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.writer.write_all(bytes).map_err(|error| write_failure(&self.name, &error))
    }

    fn can_rewrite(&self) -> bool {
        self.rename.is_some()
    }

    fn spool(&self) -> Option<Box<dyn Spool>> {
        SpoolFile::create().map(|file| Box::new(file) as _)
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let Some((temporary, _)) = &self.rename else { return Ok(()) };
        let reopened =
            self.writer.flush().and_then(|()| File::options().write(true).open(temporary));
        reopened
            .and_then(|mut file| file.write_all(bytes))
            .map_err(|error| write_failure(&self.name, &error))
    }
}

/// A complete file that does not have its name yet. Dropping it removes it.
pub(crate) struct Closed {
    name: String,
    rename: Option<(TemporaryFile, PathBuf)>,
}

impl Closed {
    pub(super) fn commit(self) -> Result<(), Error> {
        let Some((temporary, target)) = self.rename else { return Ok(()) };
        temporary.keep_as(&target).map_err(|error| write_failure(&self.name, &error))
    }
}

pub(crate) fn write_failure(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Code::PipeClosed.error(format_args!("{name} has been closed")),
        _ => Code::WriteFailed.error(format!("cannot write {name}: {error}")),
    }
}
