//! A program's profile with its explanation, and the wording that every form of report shares.

use super::breakdown::{Breakdown, break_down};
use super::csv::CostTable;
use super::distribution::Distribution;
use super::explanation::{ChosenFrame, Explainer, Explanation};
use super::hot_spots::HotSpot;
use super::{Limits, Profile, Site};
use crate::base::setting::{FRAMES, LOOPS, PLAYER};
use crate::base::text::clock_time;
use crate::base::{Code, Diagnostic, Error};
use crate::export::Sink;
use crate::link::{Layout, Pacing, Program};
use crate::machine::Spec;
use crate::run::Purpose;
use std::sync::Arc;

/// What a player costs and why, against any limits. `Display` gives it for people, and `Serialize` for
/// programs.
///
/// ```
/// # use rastertime::{Limits, ProfileReport, Program, Settings, Song};
/// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
/// let mut limits = Limits::default();
/// limits.budget = Some("35lines".parse()?);
/// let report = ProfileReport::of(&program, limits, None)?;
/// assert!(report.is_within_limits() && report.diagnostics().is_empty());
/// assert!(report.hot_spots()[0].label.is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProfileReport {
    /// With any routine that was found.
    pub(super) program: Program,
    pub(super) layout: Arc<Layout>,
    pub(super) profile: Profile,
    pub(super) explanation: Explanation,
    /// The dearest first.
    pub(super) breakdowns: Vec<Breakdown>,
    /// The program's, and then the run's findings.
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl ProfileReport {
    /// Runs the program, and measures every instruction. Those of the `chosen` frame are also listed.
    ///
    /// # Errors
    /// As [`Program::profile`], or if the run ends before the chosen frame.
    pub fn of(
        program: &Program,
        limits: Limits,
        chosen: Option<ChosenFrame>,
    ) -> Result<Self, Error> {
        Self::measure(program, limits, chosen, None, &|_| {})
    }

    /// As [`Self::of`] with no chosen frame. `progress` is told the share of the run that is done, from 0 to 1.
    ///
    /// # Errors
    /// As [`Program::profile`].
    pub fn with_progress(
        program: &Program,
        limits: Limits,
        progress: &dyn Fn(f64),
    ) -> Result<Self, Error> {
        Self::measure(program, limits, None, None, progress)
    }

    /// As [`Self::of`], and gives `csv` a line for each frame.
    pub(crate) fn measure(
        program: &Program,
        limits: Limits,
        chosen: Option<ChosenFrame>,
        mut csv: Option<&mut dyn Sink>,
        progress: &dyn Fn(f64),
    ) -> Result<Self, Error> {
        let program = &*program.with_found_routine();
        let mut frames = program.start_costing(Purpose::Tally)?;
        let (mut explainer, mut table) =
            (Explainer::new(chosen, &frames), CostTable::new(&program.layout));
        csv.iter_mut().try_for_each(|sink| sink.line(table.header()))?;
        let planned_frames = program.layout.timing.planned_frames().max(1) as f64;
        let profile = Profile::measure(program, &mut frames, limits, |site, frame, run| {
            explainer.record(site, frame, run);
            progress((frame.index as f64 / planned_frames).min(1.0));
            csv.iter_mut().try_for_each(|sink| sink.line(table.line(frame)))
        })?;
        let (explanation, findings) =
            (explainer.finish(profile.frames(), &program.layout.labels)?, frames.findings());
        if let (Some(ChosenFrame::Frame(index)), None) = (chosen, &explanation.chosen_frame) {
            return Err(no_such_frame(index, profile.frames()).with_findings(findings));
        }
        let worst_sites = Vec::from_iter(explanation.worst_frames.iter().map(|&(site, _)| site));
        Ok(Self {
            program: program.clone(),
            layout: program.layout.clone(),
            // A player may go astray on a line that has lost a cell, which says nothing of the song as it is.
            breakdowns: break_down(program, &profile, &worst_sites).unwrap_or_default(),
            profile,
            explanation,
            diagnostics: [program.diagnostics(), &findings].concat(),
        })
    }

    /// The statistics of the cost.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Where the cycles of the whole run go, the hottest first.
    pub fn hot_spots(&self) -> &[HotSpot] {
        &self.explanation.hot_spots
    }

    /// The program's warnings, and then the run's findings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn machine(&self) -> &'static Spec {
        self.layout.machine.spec()
    }

    /// What a cost is the cost of.
    pub(super) fn frame_noun(&self) -> &'static str {
        let is_called =
            self.layout.timing.pacing == Pacing::Calls || self.layout.costed_routine.is_some();
        if is_called { "call" } else { "frame" }
    }

    /// What the run is a number of.
    pub(super) fn run_noun(&self) -> &'static str {
        if self.layout.timing.pacing == Pacing::Calls { "call" } else { "frame" }
    }

    /// `None` if a video frame's cost is no more than a call's.
    pub(super) fn video_frame_costs(&self) -> Option<&Distribution> {
        let differs =
            self.layout.frames_per_video_frame() > 1 || self.layout.costed_routine.is_some();
        differs.then_some(&self.profile.video_frames.costs)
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
        self.layout.timing.due_seconds(frame)
    }

    pub(super) fn locate(&self, Site { frame, place }: Site) -> String {
        let is_looping = self.layout.routine.is_some()
            && place.is_some()
            && frame == self.layout.timing.timeline.first_pass_frames();
        let looping = if is_looping { " (the call that loops)" } else { "" };
        let place =
            place.map(|place| format!(", {}", self.layout.name_place(place))).unwrap_or_default();
        format!("frame {frame} at {}{place}{looping}", clock_time(self.seconds(frame)))
    }

    /// For a player that is called on the Atari.
    pub(super) fn describe_screen(&self) -> Option<String> {
        let (screen, schedule) = self.layout.screen.zip(self.layout.timing.schedule)?;
        let line = schedule.first_call_cycle / self.machine().cycles_per_line;
        Some(format!(
            "Scanlines count the DMA of {screen}, with the first call on scanline {line}."
        ))
    }

    /// What the costs are those of, in sentences: the player, any drums, an Atari's screen and one routine.
    pub fn remarks(&self) -> Vec<String> {
        let caveat = self.layout.player.is_bundled().then(bundled_caveat);
        let drums = self.drums().map(|(drums, _)| self.describe_drums(drums).join(" "));
        let remarks = caveat.into_iter().chain(drums).chain(self.describe_screen());
        remarks.chain(self.describe_routine()).collect()
    }

    /// What a reader must know before trusting the figures, in sentences.
    pub(super) fn cautions(&self) -> Vec<String> {
        let unmeasured = self.profile.unmeasured.as_ref();
        let unmeasured =
            unmeasured.map(|it| format!("These are not the music's costs: {}.", it.reason()));
        unmeasured
            .into_iter()
            .chain(self.how_routine_was_found())
            .chain(self.caution_about_effects())
            .collect()
    }
}

pub(super) fn no_such_frame(index: u64, frames: u64) -> Error {
    Code::SettingOutOfRange.error(format!(
        "there is no frame {index}: the run has {frames}, numbered from 0. {FRAMES} or {LOOPS} makes it longer"
    ))
}

pub(super) fn bundled_caveat() -> String {
    format!(
        "This is the bundled player. The tracker's own often costs more: measure the one that you ship with {PLAYER}."
    )
}
