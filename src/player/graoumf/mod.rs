//! Playing a Graoumf Tracker module, a tick at a time, as far as what each voice is to sound.

mod envelope;
mod level;
mod oscillator;
mod pitch;
mod sequencer;
mod track;

#[cfg(test)]
mod tests;

pub(crate) use sequencer::Sequencer;
pub(crate) use track::Voicing;

use super::settings::check_seconds;
use super::{Engine, Length, Player, Prepared, Settings};
use crate::format::graoumf::{Module, Time};
use std::sync::Arc;

/// Why a module yields no frames. A command adds what that means for it.
pub(crate) const NO_CHIP: &str =
    "a Graoumf Tracker module is mixed from samples, with no player routine and no sound chip";

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) module: Arc<Module>,
    pub(crate) length: Time,
}

pub(super) fn prepare(module: &Arc<Module>, settings: &Settings) -> Result<Prepared, String> {
    settings.refuse_settings_for_module()?;
    let length = match settings.length {
        Length::Loops(passes) => module.time_of_passes(passes),
        Length::Seconds(seconds) => Time::from_seconds(seconds),
        Length::Frames(ticks) => module.time_of_ticks(ticks),
    };
    check_seconds(length.seconds())?;
    Ok(Prepared {
        engine: Engine::Module(Setup { module: module.clone(), length }),
        player: Player::Absent,
        player_paths: Vec::new(),
        warnings: Vec::new(),
    })
}

/// A parameter of 0 stands for the last one that was not.
fn recall<T: Copy + Default + PartialEq>(memory: &mut T, given: T) -> T {
    if given != T::default() {
        *memory = given;
    }
    *memory
}
