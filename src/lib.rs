//! Plays, renders and profiles tracker exports on cycle-accurate 8-bit machines.
//!
//! Open a [`Song`], join it to a player routine as a [`Program`], and run that for its
//! [`Frames`], its [`Samples`] or its [`Profile`]. Runs are lazy and repeatable. A Graoumf Tracker
//! module needs no player, and has only samples.
//!
//! ```
//! use rastertime::{Machine, Program, Settings, Song};
//!
//! let song = Song::open("examples/lantern-akg.asm")?;
//! let mut settings = Settings::default();
//! settings.machine = Some(Machine::Spectrum);
//! let profile = Program::new(&song, &settings)?.profile()?;
//! assert!(profile.max_cycles() < Machine::Spectrum.cycles_per_frame() / 8);
//! # Ok::<(), rastertime::Error>(())
//! ```

// Seeking, logs and notes serve only playback. The default build finds whatever else is unused.
#![cfg_attr(not(feature = "playback"), allow(dead_code))]

mod asm;
mod audio;
mod build;
mod chip;
mod cli;
mod cpu;
mod diff;
mod disk;
mod error;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod image;
mod labels;
mod machine;
mod note;
mod paths;
mod player;
mod profile;
mod record;
mod song;
#[cfg(test)]
mod testing;
mod text;
mod vgm;
mod xex;

pub use audio::{Samples, Sound, StereoSample};
pub use chip::RegisterWrite;
pub use error::Error;
pub use format::{Format, Subsong};
pub use machine::{Machine, Stereo};
pub use player::{Frame, Frames, Length, Program, Settings};
pub use profile::Profile;
pub use song::Song;

/// The `rastertime` binary's `main`.
#[doc(hidden)]
pub use cli::run as run_command_line;
