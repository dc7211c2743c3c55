//! The flags that shape the sound of `play` and `render`.

use super::args::stereo;
use super::failure::Failure;
use crate::audio::{Interpolation, Sound};
use crate::machine::Stereo;
use crate::player::Program;
use clap::ValueEnum;
use std::ffi::OsString;
use std::path::Path;

const INTERPOLATION_FLAG: &str = "--interpolation";
const BEST_INTERPOLATION: &str = "sinc";

#[derive(clap::Args)]
pub(super) struct SoundArgs {
    /// An AY's channels from left to right; mono also joins two POKEYs, or a module's sides [default: abc on cpc and pentagon, a module's own, otherwise mono]
    #[arg(long, value_name = "LAYOUT", value_parser = stereo(), ignore_case = true)]
    stereo: Option<Stereo>,
    /// Smooth a Graoumf Tracker module's samples; with no MODE, sinc [default: none]
    #[arg(long, value_name = "MODE", num_args = 0..=1, default_missing_value = BEST_INTERPOLATION, ignore_case = true)]
    interpolation: Option<Interpolation>,
}

impl SoundArgs {
    /// Interpolation is refused only if it can apply to no song.
    pub(super) fn sound_for(&self, programs: &[&Program]) -> Result<Sound, Failure> {
        if self.interpolation.is_some() && !programs.iter().any(|program| program.is_module()) {
            return Err(Failure::Input(format!(
                "{INTERPOLATION_FLAG} is for the samples of a Graoumf Tracker module; a sound chip needs none"
            )));
        }
        let interpolation = self.interpolation.unwrap_or_default();
        Ok(Sound { stereo: self.stereo, interpolation, ..Sound::default() })
    }
}

/// Fills in the mode of a bare `--interpolation` that a song follows, which clap would take for it.
pub(super) fn spell_out_interpolation(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_song = |word: &OsString| {
        let (text, path) = (word.to_string_lossy(), Path::new(word));
        Interpolation::from_str(&text, true).is_err()
            && (path.exists() || path.extension().is_some())
    };
    let flags_end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    for index in 1..flags_end {
        if words[index - 1] == INTERPOLATION_FLAG && is_song(&words[index]) {
            words[index - 1] = format!("{INTERPOLATION_FLAG}={BEST_INTERPOLATION}").into();
        }
    }
    words
}
