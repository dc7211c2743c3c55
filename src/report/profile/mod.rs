//! What a player costs: statistics over its calls, and budgets.

mod batch;
mod breakdown;
mod budget;
mod csv;
mod distribution;
mod drums;
mod effects;
mod explanation;
mod gate;
mod history;
mod hot_spots;
mod html;
mod json;
mod listing;
mod one_frame;
mod over_time;
mod pace;
mod report;
mod routine;
mod text;
mod verdict;
mod video_frames;

pub(crate) use batch::{Batch, Entry};
pub use budget::Budget;
pub use explanation::ChosenFrame;
pub use gate::{Check, Limits, Standing};
pub use hot_spots::HotSpot;
pub use one_frame::FrameReport;
pub use over_time::CostColumn;
pub use report::ProfileReport;

use crate::base::setting::{AS, PLAYER};
use crate::base::{Code, Error};
use crate::format::{Format, Place};
use crate::link::{Layout, NO_CHIP, Pacing, Program};
use crate::run::called::WorstCall;
use crate::run::{Chips, Frame, Frames, Part, Purpose, Unmeasured};
use distribution::Distribution;
use pace::{Pace, Peak};
use routine::Interruptions;
use video_frames::VideoFrames;

/// Keeps memory flat when nearly every frame of a long run is over budget.
const MAX_OVERRUNS_KEPT: usize = 1000;

const NO_PLAYER: &str = "it holds the sound chip's registers and runs no player";

/// A player's cost per call in CPU clock cycles. On the Atari, a call stands for the interrupts of
/// one video frame, unless a [routine](crate::Settings::routine) is costed.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    init_cycles: u64,
    frames: u64,
    calls: Distribution,
    worst: Peak,
    video_frames: VideoFrames,
    /// Only for a player that is called on the Atari.
    spans: Option<Box<Spans>>,
    /// Only with a budget for each video frame: a longer run's passes and video frames, where those differ.
    later_passes: Option<(u32, VideoFrames)>,
    /// Only with a bank of sound effects and no triggers.
    with_effects: Option<Box<WorstCall>>,
    interruptions: Interruptions,
    /// Only for a song with digidrums.
    drums: Option<Distribution>,
    /// Only on the Atari.
    pace: Option<Box<Pace>>,
    limits: Limits,
    /// Only with a budget.
    overruns: Option<Overruns>,
    unmeasured: Option<Unmeasured>,
}

/// The time that calls take, with the cycles of DMA.
#[derive(Clone, Debug, Default)]
struct Spans {
    calls: Distribution,
    video_frames: VideoFrames,
}

/// A frame, and where in the song it is.
#[derive(Clone, Copy, Debug, Default)]
struct Site {
    frame: u64,
    place: Option<Place>,
}

/// The frames that are over budget.
#[derive(Clone, Debug)]
struct Overruns {
    budget_cycles: u64,
    count: u64,
    /// With their cycles.
    first: Vec<(Site, u64)>,
}

impl Overruns {
    fn new(budget_cycles: u64) -> Self {
        Self { budget_cycles, count: 0, first: Vec::new() }
    }

    fn record(&mut self, site: Site, cycles: u64) {
        if cycles > self.budget_cycles {
            self.count += 1;
            self.first.extend((self.first.len() < MAX_OVERRUNS_KEPT).then_some((site, cycles)));
        }
    }
}

impl Program {
    /// Measures every call. A run of whole passes includes the call that loops, often the worst.
    /// With a bank of sound effects and no triggers, it also searches for the worst that they can do.
    ///
    /// # Errors
    /// If the player hangs or crashes, or there is none, as for a YM file, a module or a RAW export
    /// without [`Settings::player`](crate::Settings::player).
    ///
    /// ```
    /// # use rastertime::{Program, Settings, Song};
    /// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
    /// let profile = program.profile()?;
    /// let scanline_cycles = 256;
    /// assert_eq!(profile.why_unmeasured(), None);
    /// assert!(profile.bound_cycles() <= 35 * scanline_cycles, "frame {} is too slow", profile.worst_frame());
    /// # Ok::<(), rastertime::Error>(())
    /// ```
    pub fn profile(&self) -> Result<Profile, Error> {
        let program = self.with_found_routine();
        let mut frames = program.start_costing(Purpose::Measure)?;
        Profile::measure(&program, &mut frames, Limits::default(), |_, _, _| Ok(()))
    }

    fn start_costing(&self, purpose: Purpose) -> Result<Frames, Error> {
        match self.why_it_has_no_cost() {
            Some(reason) => Err(self.song.error(Code::NoPlayer, reason)),
            None => self.start_frames(purpose),
        }
    }

    fn why_it_has_no_cost(&self) -> Option<String> {
        let (cause, advice) = match (self.layout.timing.pacing, &self.layout.chips) {
            (Pacing::Calls | Pacing::FreeRunning | Pacing::Interrupts, _) => return None,
            (Pacing::Recorded, Chips::Ays { .. }) => {
                (NO_PLAYER, "Profile an export of the song, such as an AKG".into())
            }
            (Pacing::Recorded, _) => (NO_PLAYER, "info, play, render and dump take it".into()),
            (Pacing::Sequenced, _) if self.song.format() == Format::Aks => (
                "no CPU plays a project",
                format!("Give {AS} akg, akm or aky to have the tracker's tools export it"),
            ),
            (Pacing::Sequenced, _) => (
                "a RAW export comes with no Z80 player",
                format!(
                    "Name your own routine with {PLAYER}, or profile an AKG export of the song"
                ),
            ),
            (Pacing::Mixed, _) => (NO_CHIP, "info, play and render take it".into()),
        };
        Some(format!("{cause}, so there is nothing to measure. {advice}"))
    }
}

impl Profile {
    /// Takes the program's `frames` to their end. `on_frame` is given each, and the run that has just made it.
    fn measure(
        program: &Program,
        frames: &mut Frames,
        limits: Limits,
        mut on_frame: impl FnMut(Site, &Frame, &Frames) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (layout, machine) = (&*program.layout, program.machine().spec());
        let overruns = limits.budget.map(|budget| Overruns::new(budget.cycles(machine)));
        let mut profile =
            Self { init_cycles: frames.init_cycles(), limits, overruns, ..Self::default() };
        let frame_budget_cycles = limits.frame_budget.map(|budget| budget.cycles(machine));
        profile.spans = layout.screen.map(|_| Box::default());
        match profile.spans.as_mut().filter(|_| limits.frame_budget.is_some_and(Budget::is_of_time))
        {
            Some(spans) => spans.video_frames = VideoFrames::new(frame_budget_cycles),
            None => profile.video_frames = VideoFrames::new(frame_budget_cycles),
        }
        while let Some(frame) = frames.next().transpose()? {
            let site = Site { frame: frame.index, place: layout.place(&frame) };
            profile.record(layout, site, &frame);
            on_frame(site, &frame, frames)?;
        }
        profile.video_frames.finish(layout, profile.frames);
        profile
            .spans
            .iter_mut()
            .for_each(|spans| spans.video_frames.finish(layout, profile.frames));
        profile.unmeasured = frames.unmeasured();
        let explained = |error: Error| {
            error
                .of_subsong(&program.song.name, program.settings.subsong)
                .with_findings(frames.findings())
        };
        if profile.unmeasured.is_none() {
            profile.with_effects = program.search_worst_call().map_err(explained)?.map(Box::new);
        }
        if let Some(budget) = limits.frame_budget {
            profile.later_passes = VideoFrames::of_later_passes(program, budget)?;
        }
        Ok(profile)
    }

    fn record(&mut self, layout: &Layout, site: Site, frame: &Frame) {
        self.frames += 1;
        frame.call_cycles().for_each(|cycles| self.calls.record(cycles));
        frame.routine_calls.iter().flatten().for_each(|&call| self.interruptions.record(call));
        self.worst.raise(frame.dearest_call_cycles(), site);
        let budgeted_span =
            frame.span_cycles.filter(|_| self.limits.budget.is_some_and(Budget::is_of_time));
        let budgeted_cycles = budgeted_span.unwrap_or(frame.dearest_call_cycles());
        self.overruns.iter_mut().for_each(|overruns| overruns.record(site, budgeted_cycles));
        if let Some((spans, cycles)) = self.spans.as_mut().zip(frame.span_cycles) {
            spans.calls.record(cycles);
            spans.video_frames.record(layout, site, cycles);
        }
        self.video_frames.record(layout, site, frame.cost.budgeted_cycles());
        if let Some(cycles) = frame.cost.cycles_of(Part::Drums) {
            self.drums.get_or_insert_default().record(cycles);
        }
        if let Some(video) = &frame.video {
            self.pace.get_or_insert_default().record(site, video, layout.machine.spec());
        }
    }

    /// Why the bound may be too low, if it may.
    fn doubt_about_effects(&self) -> Option<&str> {
        self.with_effects.as_ref()?.doubt.as_deref()
    }

    fn frames_over_budget(&self) -> u64 {
        self.overruns.as_ref().map_or(0, |overruns| overruns.count)
    }

    /// Why these are not the costs of the music, if they are not: the run never reached the song or
    /// the sound chip, code that is not counted writes to the chip, or not all of the sound effects could
    /// be tried. No budget should then pass.
    pub fn why_unmeasured(&self) -> Option<&str> {
        self.unmeasured.as_ref().map(Unmeasured::reason).or(self.doubt_about_effects())
    }

    /// Timer ticks that raised no interrupt, as the CPU had not served the one before. Only the
    /// Atari has any.
    pub fn missed_ticks(&self) -> u64 {
        self.pace.as_ref().map_or(0, |pace| pace.ticks.missed)
    }

    /// The number of frames measured. Each is a call, unless a routine is costed.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The cheapest call.
    pub fn min_cycles(&self) -> u64 {
        self.calls.min()
    }

    /// The average call.
    pub fn mean_cycles(&self) -> f64 {
        self.calls.mean()
    }

    /// The least cost that 99 % of the calls stay within.
    pub fn p99_cycles(&self) -> u64 {
        self.calls.p99()
    }

    /// The dearest call.
    pub fn max_cycles(&self) -> u64 {
        self.calls.max()
    }

    /// What a budget is held against: the most that a call can cost whatever sound effects play. It is
    /// [`Self::max_cycles`] if there is no bank, or if triggers are given.
    pub fn bound_cycles(&self) -> u64 {
        self.with_effects.iter().map(|worst| worst.bound_cycles).fold(self.max_cycles(), u64::max)
    }

    /// The longest that a call takes with the cycles of the [screen's](crate::Settings::screen) DMA, which
    /// a budget in scanlines is held against. `None` but for a player that is called on the Atari.
    pub fn max_span_cycles(&self) -> Option<u64> {
        self.spans.as_ref().map(|spans| spans.calls.max())
    }

    /// The first frame that costs [`Self::max_cycles`].
    pub fn worst_frame(&self) -> u64 {
        self.worst.site.frame
    }
}
