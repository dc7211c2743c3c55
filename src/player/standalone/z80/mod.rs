//! Z80 programs that have the machine to themselves.

use super::Setup;
use crate::format::standalone::Standalone;
use crate::format::{sna::Sna, zxay::Zxay};
use crate::machine::Machine;
use crate::player::Settings;

pub(super) fn prepare_zxay(
    _file: &Standalone,
    _payload: &Zxay,
    _machine: Machine,
    _settings: &Settings,
    _warnings: &mut Vec<String>,
) -> Result<Setup, String> {
    Err("it cannot be played".into())
}

pub(super) fn prepare_sna(
    _file: &Standalone,
    _payload: &Sna,
    _machine: Machine,
    _settings: &Settings,
    _warnings: &mut Vec<String>,
) -> Result<Setup, String> {
    Err("it cannot be played".into())
}
