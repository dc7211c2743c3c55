//! The report on a program that has an Atari to itself.

use super::Report;
use crate::player::atari::Setup;
use crate::profile::pace::{Pace, Peak};
use crate::text::counted;
use std::fmt::{self, Formatter};

impl Report<'_> {
    pub(super) fn atari(&self, f: &mut Formatter<'_>, setup: &Setup, pace: &Pace) -> fmt::Result {
        let profile = self.profile;
        self.heading(f, format_args!(", {} KB", setup.memory_size.kilobytes()), "")?;
        writeln!(
            f,
            "Run      {}, {:.1} seconds",
            counted(profile.frames(), "video frame"),
            self.seconds(profile.frames())
        )?;
        self.table(f, "In interrupts", &profile.calls)?;
        writeln!(f, "\nThe rest, per frame")?;
        self.row(f, "DMA, mean", pace.dma.mean())?;
        self.row(f, "DMA, most", pace.dma.max() as f64)?;
        self.row(f, "main, mean", pace.main.mean())?;
        self.row(f, "main, least", pace.main.min() as f64)?;
        writeln!(f, "\nThe worst is {}.", self.locate(profile.worst.site))?;
        self.histogram(f, "frames")?;
        self.timer(f, pace)?;
        self.budget(f, "a frame")?;
        if let Some(limit) = profile.limits.max_missed_ticks {
            let standing = if profile.misses_too_many() { "OVER" } else { "Within" };
            writeln!(
                f,
                "\n{standing} the limit of {}, with {}.",
                counted(limit, "missed tick"),
                pace.ticks.missed
            )?;
        }
        writeln!(f, "\nVerdict: {}", self.verdict(pace).join("\n         "))
    }

    fn timer(&self, f: &mut Formatter<'_>, pace: &Pace) -> fmt::Result {
        let at = |peak: Peak| {
            if peak.amount == 0 {
                String::new()
            } else {
                format!(", in {}", self.locate(peak.site))
            }
        };
        match pace.tick_period_cycles {
            Some(period) => {
                let rate_hz = self.machine().cpu_hz / period as f64;
                writeln!(f, "\nTimer period     {period} cycles, {rate_hz:.0} Hz")?;
                let (longest, span) = (pace.longest_irq, pace.longest_irq_span);
                let share = |peak: Peak| 100.0 * peak.amount as f64 / period as f64;
                writeln!(
                    f,
                    "Longest handler  {} cycles, {:.0} % of the period{}",
                    longest.amount,
                    share(longest),
                    at(longest)
                )?;
                writeln!(
                    f,
                    "  with DMA       {} cycles, {:.0} % of the period{}",
                    span.amount,
                    share(span),
                    at(span)
                )?;
            }
            None => writeln!(f, "\nTimer period     none: no timer interrupts the CPU")?,
        }
        writeln!(
            f,
            "Longest masked   {} cycles{}",
            pace.longest_masked.amount,
            at(pace.longest_masked)
        )?;
        let share = 100.0 * pace.ticks.missed as f64 / pace.ticks.count.max(1) as f64;
        writeln!(
            f,
            "Missed ticks     {} of {}, {share:.2} %",
            pace.ticks.missed, pace.ticks.count
        )?;
        match pace.tempo {
            Some(tempo) => writeln!(
                f,
                "Rows             {} played of {} due",
                tempo.rows_played, tempo.rows_due
            ),
            None => writeln!(f, "Rows             cannot be observed in this player"),
        }
    }

    /// In sentences.
    pub(in crate::profile) fn verdict(&self, pace: &Pace) -> Vec<String> {
        let tempo = match (pace.tempo, pace.drag_start) {
            (Some(tempo), Some(start)) => format!(
                "The song starts to drag at second {:.1}{}, and ends {:.2} seconds behind.",
                self.seconds(start.frame),
                start
                    .place
                    .map(|place| format!(", after {}", self.name_place(place)))
                    .unwrap_or_default(),
                self.seconds(tempo.late_frames)
            ),
            (Some(tempo), None) if tempo.rows_played == 0 => {
                "No row was played in this run.".into()
            }
            (Some(_), None) if pace.latest_row_frames > 0 => format!(
                "The song does not drag: rows come up to {} late, but it catches up.",
                counted(pace.latest_row_frames, "frame")
            ),
            (Some(_), None) => "The song does not drag: every row is on time.".into(),
            (None, _) => {
                "Whether the song drags is not known, as its rows cannot be observed.".into()
            }
        };
        let pitch = match pace.first_miss {
            Some(first) => format!(
                "Ticks are missed from second {:.1}. At worst, from second {:.0}, the pitch sags by {:.1} cents.",
                self.seconds(first.frame),
                self.seconds(pace.worst_second.first_frame),
                pace.worst_second.cents_flat()
            ),
            None => "No tick is missed, so the pitch is true.".into(),
        };
        vec![tempo, pitch]
    }
}
