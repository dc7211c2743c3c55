//! The lazy stream of frames that every command consumes.

use super::audit::Unmeasured;
use super::chips::ChannelUse;
use super::{Audit, Call, Frame, Run};
use crate::base::{Code, Diagnostic, Error, Findings};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Running,
    Ended,
    Failed,
}

/// Runs a [`Program`](crate::Program) one frame at a time. It ends after an error, and a clone carries
/// on by itself.
#[derive(Clone)]
pub struct Frames {
    run: Box<dyn Run>,
    state: State,
    /// They are made after every frame.
    calls: Arc<[Call]>,
    /// Those that a listener has asked for and that are still to be made, each after its frame.
    triggers: Vec<(u64, Call)>,
    audit: Audit,
    song_name: Arc<str>,
    subsong: usize,
    next_index: u64,
    /// Set if that chip of several is heard alone, as chip 0.
    solo_chip: Option<u8>,
}

impl Frames {
    pub(crate) fn new(
        run: Box<dyn Run>,
        calls: Arc<[Call]>,
        audit: Audit,
        (song_name, subsong): (&str, usize),
        solo_chip: Option<u8>,
    ) -> Self {
        Self {
            run,
            state: State::Running,
            calls,
            triggers: Vec::new(),
            audit,
            song_name: song_name.into(),
            subsong,
            next_index: 0,
            solo_chip,
        }
    }

    /// What the frames so far have shown to be wrong, or would go wrong on hardware.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let unreached_chip = self.run.doubts().unreached_chip;
        let of_whole_run = (self.state != State::Failed).then(|| self.audit.findings());
        let all = self
            .run
            .findings()
            .iter()
            .cloned()
            .chain(unreached_chip)
            .chain(of_whole_run.into_iter().flatten());
        all.map(|finding| finding.of_subsong(&self.song_name, self.subsong)).collect()
    }

    /// Those of the findings that no later frame can take back.
    pub(crate) fn settled_findings(&self) -> impl ExactSizeIterator<Item = Diagnostic> {
        self.run
            .findings()
            .iter()
            .map(|finding| finding.clone().of_subsong(&self.song_name, self.subsong))
    }

    /// The findings, and one more if anything has sounded besides the chips, which `what` knows nothing of.
    pub(crate) fn findings_of_chips_alone(&self, what: &str) -> Findings {
        let loss = self.channel_use().sounded_besides_chips().map(|source| {
            let loss = Code::LossyOutput
                .warning(format_args!("it sounds {source}, which {what} leaves out"));
            loss.of_subsong(&self.song_name, self.subsong)
        });
        self.findings().into_iter().chain(loss).collect()
    }

    /// Makes a call just before that frame or, if that has run, before the next.
    pub(crate) fn add_trigger(&mut self, frame: u64, call: Call) {
        self.triggers.push((frame, call));
    }

    pub(crate) fn init_cycles(&self) -> u64 {
        self.run.init_cycles()
    }

    /// As [`Run::tallied_cycles`].
    pub(crate) fn tallied_cycles(&self) -> Option<&[u64]> {
        self.run.tallied_cycles()
    }

    /// Runs on until that frame is the next, or the run has ended.
    pub(crate) fn run_up_to(&mut self, index: u64) -> Result<(), Error> {
        while self.next_index < index && self.next().transpose()?.is_some() {}
        Ok(())
    }

    /// Runs on through that frame, and gives it with the steps of its trace. `None` if the run ends before it.
    pub(crate) fn into_traced_frame(mut self, index: u64) -> Result<Option<Frame>, Error> {
        self.run_up_to(index)?;
        self.run.stop_tallying();
        self.next().transpose()
    }

    pub(crate) fn channel_use(&self) -> ChannelUse {
        self.audit.channel_use
    }

    /// Why the costs so far are not those of the music, if they are not.
    pub(crate) fn unmeasured(&self) -> Option<Unmeasured> {
        self.audit.unmeasured(self.run.doubts())
    }
}

impl Iterator for Frames {
    type Item = Result<Frame, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.state != State::Running {
            return None;
        }
        let index = self.next_index;
        let mut outcome = match self.triggers.is_empty() {
            true => self.run.next(index, &self.calls),
            false => {
                let due = self.triggers.extract_if(.., |&mut (frame, _)| frame <= index);
                let calls: Vec<_> =
                    due.map(|(_, call)| call).chain(self.calls.iter().copied()).collect();
                self.run.next(index, &calls)
            }
        };
        self.next_index += 1;
        match &mut outcome {
            Ok(Some(frame)) => {
                self.audit.record(frame);
                if let Some(solo_chip) = self.solo_chip {
                    frame.writes.retain_mut(|write| std::mem::take(&mut write.chip) == solo_chip);
                }
            }
            Ok(None) => self.state = State::Ended,
            Err(_) => self.state = State::Failed,
        }
        let explained = |error: Error| {
            error.of_subsong(&self.song_name, self.subsong).with_findings(self.findings())
        };
        outcome.map_err(explained).transpose()
    }
}

impl fmt::Debug for Frames {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Frames")
            .field("next_index", &self.next_index)
            .finish_non_exhaustive()
    }
}
