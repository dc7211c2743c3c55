//! Atari executables and SAP files.

use super::Built;
use crate::player::{Program, Settings};
use crate::song::Song;

/// `program` is that of `song` under `settings`, whose length is one pass unless the user gave one.
pub(crate) fn xex(_song: &Song, _program: &Program, _settings: &Settings) -> Result<Built, String> {
    Err("it cannot be built".into())
}

/// As [`xex`].
pub(crate) fn sap(_song: &Song, _program: &Program, _settings: &Settings) -> Result<Built, String> {
    Err("it cannot be built".into())
}
