//! Ways for a command to end badly, and their exit statuses.

use super::output::{has_written_a_file, tell};
use crate::error::Error;
use std::process::ExitCode;

#[derive(Debug)]
pub(super) enum Failure {
    /// The command's own output has said which check failed.
    Check,
    Input(String),
    Environment(String),
    Interrupted,
    /// Whoever reads standard output has had enough, as `head` does.
    PipeClosed,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::PipeClosed => (0, None),
            Self::Check => (1, None),
            Self::Input(message) => (2, Some(message)),
            Self::Environment(message) => (3, Some(message)),
            // What a shell gives for SIGINT.
            Self::Interrupted if has_written_a_file() => {
                (130, Some("interrupted; only the files that were complete are kept".into()))
            }
            Self::Interrupted => (130, Some("interrupted; no file was changed".into())),
        };
        if let Some(message) = message {
            tell(format_args!("error: {message}"));
        }
        ExitCode::from(status)
    }
}
