//! Running a program a frame at a time: a player that is called, a program that has the machine to
//! itself, or a stream of registers.

pub(crate) mod atari;
mod audit;
pub(crate) mod called;
mod chips;
mod frame;
mod frames;
pub(crate) mod free_z80;
pub(crate) mod registers;
pub(crate) mod routine;
pub(crate) mod sap;
pub(crate) mod score;

pub(crate) use audit::{Audit, Unmeasured};
pub use chips::Channel;
pub(crate) use chips::{ChannelUse, Chips, Mutes, PokeyCount};
pub use frame::Frame;
pub(crate) use frame::Part;
pub use frames::Frames;

use crate::base::{Code, Diagnostic, Error};
use audit::Doubts;
use dyn_clone::DynClone;
use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Listen,
    /// A run of calls that ends where the song loops has one frame more, as that is often the worst.
    Measure,
    /// As `Measure`, and each frame has its trace.
    Explain,
    /// As `Explain`, but a run that keeps [`Run::tallied_cycles`] leaves the steps out of its traces.
    Tally,
}

impl Purpose {
    pub(crate) fn is_traced(self) -> bool {
        matches!(self, Self::Explain | Self::Tally)
    }
}

/// A routine that is called between two frames, as a game's own code would call it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    /// What its cycles count towards.
    pub(crate) part: Part,
    pub(crate) entry: u16,
    /// What it finds in A.
    pub(crate) number: u8,
    /// What it finds in HL on a Z80, and in X and Y, low byte first, on a 6502.
    pub(crate) pointer: u16,
    /// What it finds in BC on a Z80, if it takes anything there.
    pub(crate) pair: Option<u16>,
}

impl Call {
    /// One that takes nothing.
    pub(crate) fn of(part: Part, entry: u16) -> Self {
        Self { part, entry, number: 0, pointer: 0, pair: None }
    }
}

/// All that a run starts from. No run changes it, so it can start any number.
pub(crate) trait Plan: Any + Debug + Send + Sync + RefUnwindSafe {
    /// Powers the machine on, and runs whatever comes before the first frame.
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error>;

    /// The same run, longer by the fade that the file asks for, and that fade's seconds.
    fn with_fade(&self) -> Option<(Arc<dyn Plan>, f64)> {
        None
    }
}

/// A machine that is running. A copy carries on by itself.
pub(crate) trait Run: DynClone + Send {
    /// Runs a frame. Calls of [`Part::Triggers`] come before it, and the others after it. Indices come in order from 0. `None` is the end of the run.
    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error>;

    /// What the frames so far have shown would go wrong on hardware.
    fn findings(&self) -> &[Diagnostic] {
        &[]
    }

    /// The cost of what came before the first frame.
    fn init_cycles(&self) -> u64 {
        0
    }

    /// The cost of the frames so far by the address of each instruction, if their traces have no steps.
    fn tallied_cycles(&self) -> Option<&[u64]> {
        None
    }

    /// Has the traces of the frames to come hold their steps.
    fn stop_tallying(&mut self) {}

    /// What speaks against taking the costs so far for those of the music.
    fn doubts(&self) -> Doubts {
        Doubts::default()
    }
}

dyn_clone::clone_trait_object!(Run);

/// For a run that has no time between its frames, as its program never returns or no CPU runs.
fn refuse_calls(calls: &[Call]) -> Result<(), Error> {
    calls.first().map_or(Ok(()), |call| {
        let message = format!(
            "no player is called for each frame, so {} cannot be called after it",
            call.part
        );
        Err(Code::SettingNotApplicable.error(message))
    })
}

/// The finding for the first call that is still running when the next is due.
fn overrun(frame: u64, cost: &str, period: &str) -> Diagnostic {
    let message = format!(
        "the call in frame {frame} overruns its period: it takes {cost} of {period}, and is still running when \
         the next is due, which then starts late"
    );
    Code::CallOverrun.warning(message).at_frame(frame)
}
