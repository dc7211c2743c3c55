//! The report on a player that is called at a steady rate.

use super::Report;
use crate::player::z80::Setup;
use crate::text::counted;
use std::fmt::{self, Formatter};

impl Report<'_> {
    pub(super) fn z80(&self, f: &mut Formatter<'_>, setup: &Setup) -> fmt::Result {
        let (profile, schedule, player) = (self.profile, setup.schedule, &setup.placement.player);
        self.heading(
            f,
            "",
            format_args!(", {} bytes at {:#06x}", player.bytes().len(), player.address()),
        )?;
        let looping = if schedule.ends_at_loop { ", including the one that loops" } else { "" };
        writeln!(
            f,
            "Run      {} at {} Hz{looping}",
            counted(profile.frames(), "call"),
            schedule.replay_hz
        )?;
        self.table(f, "Per call", &profile.calls)?;
        self.row(f, "init", profile.init_cycles as f64)?;
        if let Some(video_frames) = &profile.video_frames {
            self.table(f, "Per video frame", video_frames)?;
        }
        writeln!(f, "\nThe worst call is {}.", self.locate(profile.worst.site))?;
        if profile.max_cycles() as f64 > schedule.cycles_per_call {
            writeln!(f, "It outlasts the time between two calls, so the next one starts late.")?;
        }
        self.histogram(f, "calls")?;
        self.budget(f, "a call")
    }
}
