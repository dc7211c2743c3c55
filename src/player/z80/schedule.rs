//! The times of a player's calls.

use crate::format::Subsong;
use crate::machine::Spec;
use crate::player::{Length, Settings};

/// When the player is called. Cycle 0 is the start of the first video frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    pub(crate) replay_hz: f64,
    pub(crate) cycles_per_call: f64,
    pub(super) first_call_cycle: u64,
    pub(crate) frames: u64,
    pub(crate) seconds: f64,
    /// Whether the call after the last is one that loops.
    pub(crate) ends_at_loop: bool,
}

impl Schedule {
    /// `no_length` says why a subsong of no frames has none.
    pub(super) fn new(
        settings: &Settings,
        subsong: &Subsong,
        machine: &Spec,
        no_length: &str,
    ) -> Result<Self, String> {
        let replay_hz = settings.replay_hz_of(subsong)?;
        if u64::from(settings.scanline) >= machine.lines_per_frame {
            return Err(format!(
                "the {} has scanlines 0 to {}",
                machine.title,
                machine.lines_per_frame - 1
            ));
        }
        let (frames, seconds) =
            settings.length.measure(subsong, machine.seconds_per_call(replay_hz), no_length)?;
        Ok(Self {
            replay_hz,
            cycles_per_call: machine.cycles_per_call(replay_hz),
            first_call_cycle: u64::from(settings.scanline) * machine.cycles_per_line,
            frames,
            seconds,
            ends_at_loop: matches!(settings.length, Length::Loops(_)),
        })
    }

    pub(crate) fn due_cycle(&self, frame: u64) -> u64 {
        self.first_call_cycle + (frame as f64 * self.cycles_per_call).round() as u64
    }
}
