//! A program's profile with its explanation, and the wording that every form of report shares.

use super::explanation::{Chosen, Explainer, Explanation};
use super::pace::Pace;
use super::{Limits, Profile, Site};
use crate::error::Error;
use crate::machine::Spec;
use crate::player::standalone::Pacing;
use crate::player::{Engine, Frame, Program, Purpose};
use crate::text::{clock_time, counted};

pub(super) const BUNDLED_CAVEAT: &str = "This is the bundled player. The one that you ship will cost differently: measure it with --player.";

pub(crate) struct Report {
    pub(crate) program: Program,
    pub(crate) profile: Profile,
    pub(crate) explanation: Explanation,
}

/// In bytes. A size is `None` where song and player cannot be told apart.
pub(super) struct Sizes {
    /// With the song, if that has no size of its own.
    pub(super) player: usize,
    pub(super) song: Option<usize>,
}

impl Report {
    pub(crate) fn measure<E: From<Error>>(
        program: &Program,
        limits: Limits,
        chosen: Option<Chosen>,
        mut on_frame: impl FnMut(&Frame) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut explainer = Explainer::new(chosen);
        let profile = Profile::measure(program, Purpose::Explain, limits, |site, frame| {
            explainer.record(site, frame);
            on_frame(frame)
        })?;
        Ok(Self { explanation: explainer.finish(program), program: program.clone(), profile })
    }

    pub(super) fn machine(&self) -> &'static Spec {
        self.program.machine().spec()
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        [self.program.warnings.clone(), self.program.findings()].concat()
    }

    pub(super) fn sizes(&self) -> Sizes {
        match &self.program.engine {
            Engine::Z80(setup) => Sizes {
                player: setup.player_bytes(),
                song: setup.song.as_ref().map(|song| song.bytes().len()),
            },
            Engine::Atari(setup) => Sizes {
                player: setup.program_bytes.saturating_sub(setup.song_bytes.unwrap_or(0)),
                song: setup.song_bytes,
            },
            Engine::Standalone(setup) => Sizes { player: setup.loaded_bytes, song: None },
            Engine::Direct(_) | Engine::Module(_) => Sizes { player: 0, song: None },
        }
    }

    /// What a cost is the cost of.
    pub(super) fn frame_noun(&self) -> &'static str {
        match &self.program.engine {
            Engine::Atari(_) => "frame",
            Engine::Standalone(setup) if setup.pacing != Pacing::Calls => "frame",
            _ => "call",
        }
    }

    pub(super) fn units(&self, cycles: f64) -> f64 {
        cycles / self.machine().cost_unit.cycles as f64
    }

    pub(super) fn in_units(&self, cycles: u64) -> String {
        self.machine().cost_unit.describe(cycles)
    }

    pub(super) fn scanlines(&self, cycles: f64) -> f64 {
        cycles / self.machine().cycles_per_line as f64
    }

    pub(super) fn percent_of_frame(&self, cycles: f64) -> f64 {
        100.0 * cycles / self.machine().cycles_per_frame() as f64
    }

    /// When a frame begins.
    pub(super) fn seconds(&self, frame: u64) -> f64 {
        match &self.program.engine {
            Engine::Z80(setup) => setup.schedule.due_cycle(frame) as f64 / self.machine().cpu_hz,
            _ => frame as f64 * self.program.seconds_per_frame(),
        }
    }

    pub(super) fn locate(&self, Site { frame, place }: Site) -> String {
        let looping = match &self.program.engine {
            Engine::Z80(setup)
                if place.is_some() && frame == setup.timeline.first_pass_frames() =>
            {
                " (the call that loops)"
            }
            _ => "",
        };
        let place =
            place.map(|place| format!(", {}", self.program.name_place(place))).unwrap_or_default();
        format!("frame {frame} at {}{place}{looping}", clock_time(self.seconds(frame)))
    }

    /// How the run stands against the budget, if there is one.
    pub(super) fn budget_verdict(&self) -> Option<String> {
        let overruns = self.profile.overruns.as_ref()?;
        let budget = format!(
            "the budget of {} a {}",
            self.in_units(overruns.budget_cycles),
            self.frame_noun()
        );
        let margin = self.in_units(overruns.budget_cycles.abs_diff(self.profile.max_cycles()));
        Some(match overruns.count {
            0 => format!("Within {budget}, with {margin} to spare"),
            count => format!("OVER {budget} on {}, by up to {margin}", counted(count, "frame")),
        })
    }

    pub(super) fn missed_verdict(&self) -> Option<String> {
        let limit = counted(self.profile.limits.max_missed_ticks?, "missed tick");
        let standing = if self.profile.misses_too_many() { "OVER" } else { "Within" };
        Some(format!("{standing} the limit of {limit}, with {}", self.profile.missed_ticks()))
    }

    /// In sentences.
    pub(super) fn verdict(&self, pace: &Pace) -> Vec<String> {
        let tempo = match (pace.tempo, pace.drag_start) {
            (Some(tempo), Some(start)) => format!(
                "The song starts to drag at second {:.1}{}, and ends {:.2} seconds behind.",
                self.seconds(start.frame),
                start
                    .place
                    .map(|place| format!(", after {}", self.program.name_place(place)))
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
