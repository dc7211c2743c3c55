//! The report on a player that is called at a steady rate.

use crate::player::z80::Setup;
use crate::profile::Report;
use crate::text::counted;
use std::fmt::{self, Formatter};

impl Report {
    pub(super) fn z80(&self, f: &mut Formatter<'_>, setup: &Setup) -> fmt::Result {
        let (profile, schedule, routine) = (&self.profile, setup.schedule, &setup.routine);
        self.heading(
            f,
            "",
            format_args!(
                ", at {:#06x}; play is {}",
                routine.address(),
                routine.labels.locate(routine.entries.play)
            ),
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
        if let Some((drums, costs)) = self.drums() {
            self.table(f, "Digidrums, apart", costs)?;
            writeln!(f, "\n{}", self.describe_drums(drums).join("\n"))?;
        }
        writeln!(f, "\nThe worst call is {}.", self.locate(profile.worst.site))?;
        if profile.max_cycles() as f64 > schedule.cycles_per_call {
            writeln!(f, "It outlasts the time between two calls, so the next one starts late.")?;
        }
        self.histogram(f)?;
        self.hot_spots(f)?;
        self.budget(f)
    }
}
