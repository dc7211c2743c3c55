//! Why a run costs what it does, gathered from the trace of each frame.

use super::Site;
use super::history::History;
use super::hot_spots::{CyclesByAddress, HotSpot};
use crate::base::Error;
use crate::base::labels::Labels;
use crate::machine::{StackUse, Step};
use crate::run::{Frame, Frames};
use std::rc::Rc;

const WORST_FRAMES_KEPT: usize = 10;
/// Copying an Atari takes about as long as running it for five frames.
const FRAMES_PER_CHECKPOINT: u64 = 256;

/// Which frame's instructions to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChosenFrame {
    /// The one of this number, from 0.
    Frame(u64),
    /// The first of the dearest.
    Worst,
}

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// Over the whole run.
    pub(super) hot_spots: Vec<HotSpot>,
    pub(super) worst_hot_spots: Vec<HotSpot>,
    /// With their cycles, the dearest first.
    pub(super) worst_frames: Vec<(Site, u64)>,
    pub(super) stack: StackUse,
    pub(super) history: History,
    /// `None` also if the run ends before it.
    pub(crate) chosen_frame: Option<Frame>,
}

pub(super) fn steps(frame: &Frame) -> &[Step] {
    frame.trace.as_ref().map_or(&[], |trace| &trace.steps)
}

/// One whose steps are wanted in the end.
enum KeptFrame {
    Traced(Frame),
    /// Its index, and the run as it was a little before.
    ToRunAgain(u64, Rc<Frames>),
}

impl KeptFrame {
    fn with_steps(self) -> Result<Option<Frame>, Error> {
        match self {
            Self::Traced(frame) => Ok(Some(frame)),
            Self::ToRunAgain(index, checkpoint) => {
                Rc::unwrap_or_clone(checkpoint).into_traced_frame(index)
            }
        }
    }
}

pub(super) struct Explainer {
    chosen: Option<ChosenFrame>,
    cycles: CyclesByAddress,
    /// The latest copy of a run whose traces have no steps.
    checkpoint: Option<Rc<Frames>>,
    worst_frame: Option<KeptFrame>,
    chosen_frame: Option<KeptFrame>,
    so_far: Explanation,
}

impl Explainer {
    /// `run` has not begun.
    pub(super) fn new(chosen: Option<ChosenFrame>, run: &Frames) -> Self {
        let so_far = Explanation {
            hot_spots: Vec::new(),
            worst_hot_spots: Vec::new(),
            worst_frames: Vec::new(),
            stack: StackUse::default(),
            history: History::new(),
            chosen_frame: None,
        };
        let checkpoint = run.tallied_cycles().map(|_| Rc::new(run.clone()));
        let cycles = CyclesByAddress::new();
        Self { chosen, cycles, checkpoint, worst_frame: None, chosen_frame: None, so_far }
    }

    /// `run` has just given the frame.
    pub(super) fn record(&mut self, site: Site, frame: &Frame, run: &Frames) {
        let keep = || match &self.checkpoint {
            Some(checkpoint) => KeptFrame::ToRunAgain(frame.index, checkpoint.clone()),
            None => KeptFrame::Traced(frame.clone()),
        };
        let so_far = &mut self.so_far;
        self.cycles.add(steps(frame));
        frame.trace.iter().for_each(|trace| so_far.stack = trace.stack);
        so_far.history.record(site, frame);
        let cycles = frame.dearest_call_cycles();
        let rank = so_far.worst_frames.partition_point(|&(_, other_cycles)| other_cycles >= cycles);
        so_far.worst_frames.insert(rank, (site, cycles));
        so_far.worst_frames.truncate(WORST_FRAMES_KEPT);
        if rank == 0 {
            self.worst_frame = Some(keep());
        }
        if self.chosen == Some(ChosenFrame::Frame(frame.index)) {
            self.chosen_frame = Some(keep());
        }
        if self.checkpoint.is_some() && (frame.index + 1).is_multiple_of(FRAMES_PER_CHECKPOINT) {
            self.checkpoint = Some(Rc::new(run.clone()));
        }
    }

    pub(super) fn finish(
        mut self,
        recorded_frames: u64,
        labels: &Labels,
    ) -> Result<Explanation, Error> {
        // A run may tally one frame more than it gives, to find that the song has ended. So the tally
        // is taken from a checkpoint that is run to the last recorded frame.
        if let Some(mut run) = self.checkpoint.map(Rc::unwrap_or_clone) {
            run.run_up_to(recorded_frames)?;
            self.cycles.add_tally(run.tallied_cycles().unwrap_or_default());
        }
        let with_steps = |kept: Option<KeptFrame>| kept.map_or(Ok(None), KeptFrame::with_steps);
        let worst_frame = with_steps(self.worst_frame)?;
        let mut worst_cycles = CyclesByAddress::new();
        worst_frame.iter().for_each(|frame| worst_cycles.add(steps(frame)));
        Ok(Explanation {
            hot_spots: self.cycles.hot_spots(labels),
            worst_hot_spots: worst_cycles.hot_spots(labels),
            chosen_frame: match self.chosen {
                Some(ChosenFrame::Worst) => worst_frame,
                _ => with_steps(self.chosen_frame)?,
            },
            ..self.so_far
        })
    }
}
