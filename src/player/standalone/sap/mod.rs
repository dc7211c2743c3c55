//! SAP files on an Atari.

use super::Setup;
use crate::format::sap::Sap;
use crate::format::standalone::Standalone;
use crate::machine::Machine;
use crate::player::Settings;

pub(super) fn prepare(
    _file: &Standalone,
    _payload: &Sap,
    _machine: Machine,
    _settings: &Settings,
    _warnings: &mut Vec<String>,
) -> Result<Setup, String> {
    Err("it cannot be played".into())
}
