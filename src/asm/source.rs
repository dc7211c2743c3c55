//! Source text and its lines.

use std::path::{Path, PathBuf};

/// Where `INCLUDE` finds its files.
pub(crate) trait Files {
    /// The file that `including` calls `name`, or why it cannot be had.
    fn include(&self, including: &Path, name: &str) -> Result<SourceFile, String>;
}

pub(crate) struct NoFiles;

impl Files for NoFiles {
    fn include(&self, _including: &Path, name: &str) -> Result<SourceFile, String> {
        Err(format!("there is no {name}"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    path: PathBuf,
    /// Lines end in LF or CR LF.
    text: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub(super) path: &'a Path,
    /// From 1.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl SourceFile {
    pub(crate) fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The lines that hold more than a comment.
    pub(super) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let numbered = self.text.lines().zip(1..);
        numbered
            .filter(|(text, _)| text.trim_start().bytes().next().is_some_and(|first| first != b';'))
            .map(|(text, number)| Line { path: &self.path, number, text })
    }
}
