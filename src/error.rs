//! The library's one error type.

use std::fmt;

/// Why a song cannot be opened or run. Its `Display` text is written for the song's author.
///
/// ```
/// let error = rastertime::Song::open("absent.akg").unwrap_err();
/// assert!(error.to_string().starts_with("absent.akg: cannot read it"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string() }
    }

    /// `name` is that of the song or file at fault.
    pub(crate) fn about(name: &str, message: impl fmt::Display) -> Self {
        Self::new(format_args!("{name}: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
