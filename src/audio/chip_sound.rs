//! The sound of a program that writes to a chip: its frames are run a little ahead of each block.

use super::block::Block;
use super::differences::BLOCK_SAMPLES;
use super::steps::LEAD_SAMPLES;
use super::synthesiser::Synthesiser;
use crate::chip::RegisterWrite;
use crate::error::Error;
use crate::player::{Frame, Frames};
use std::collections::VecDeque;

/// Emulation and synthesis push each other out of the host's caches, so they take long turns.
const FRAMES_PER_TURN: usize = 32;

pub(super) struct ChipSound {
    frames: Frames,
    /// Run but not yet heard. An error waits for its time too.
    ahead: VecDeque<Result<Frame, Error>>,
    /// Those of the last frame, which may go on beyond the last block.
    writes: Vec<RegisterWrite>,
    applied_writes: usize,
    next_frame_cycle: u64,
    synthesiser: Synthesiser,
    /// What the next block holds from before time 0.
    lead_samples: usize,
}

impl ChipSound {
    pub(super) fn new(frames: Frames, synthesiser: Synthesiser) -> Self {
        Self {
            frames,
            ahead: VecDeque::new(),
            writes: Vec::new(),
            applied_writes: 0,
            next_frame_cycle: 0,
            synthesiser,
            lead_samples: LEAD_SAMPLES,
        }
    }

    /// After the last frame the chip sounds on, and the cycle at which that frame ended is given too.
    pub(super) fn next_block(&mut self) -> Result<(Block<'_>, Option<u64>), Error> {
        let mut end_cycle = None;
        loop {
            self.applied_writes += self.synthesiser.apply(&self.writes[self.applied_writes..]);
            if self.applied_writes < self.writes.len()
                || self.next_frame_cycle > self.synthesiser.last_cycle_of_block()
            {
                break;
            }
            if self.ahead.is_empty() {
                self.ahead.extend(self.frames.by_ref().take(FRAMES_PER_TURN));
            }
            let Some(frame) = self.ahead.pop_front().transpose()? else {
                end_cycle = Some(self.next_frame_cycle);
                break;
            };
            self.next_frame_cycle = frame.end_cycle;
            (self.writes, self.applied_writes) = (frame.writes, 0);
        }
        let heard = std::mem::take(&mut self.lead_samples)..BLOCK_SAMPLES;
        Ok((self.synthesiser.finish_block().part(heard), end_cycle))
    }
}
