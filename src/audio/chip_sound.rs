//! The sound of a program that writes to a chip: its frames are run as far as each block needs.

use super::StereoSample;
use super::differences::BLOCK_SAMPLES;
use super::steps::LEAD_SAMPLES;
use super::synthesiser::Synthesiser;
use crate::chip::RegisterWrite;
use crate::error::Error;
use crate::player::Frames;

pub(super) struct ChipSound {
    frames: Frames,
    /// Those of the last frame, which may go on beyond the last block.
    writes: Vec<RegisterWrite>,
    applied_writes: usize,
    next_frame_cycle: u64,
    has_ended: bool,
    synthesiser: Synthesiser,
    /// What the next block holds from before time 0.
    lead_samples: usize,
}

impl ChipSound {
    pub(super) fn new(frames: Frames, synthesiser: Synthesiser) -> Self {
        Self {
            frames,
            writes: Vec::new(),
            applied_writes: 0,
            next_frame_cycle: 0,
            has_ended: false,
            synthesiser,
            lead_samples: LEAD_SAMPLES,
        }
    }

    /// Known once the last frame has run.
    pub(super) fn end_cycle(&self) -> Option<u64> {
        self.has_ended.then_some(self.next_frame_cycle)
    }

    /// Replaces the contents of `block`. After the last frame the chip sounds on.
    pub(super) fn next_block(&mut self, block: &mut Vec<StereoSample>) -> Result<(), Error> {
        loop {
            self.applied_writes += self.synthesiser.apply(&self.writes[self.applied_writes..]);
            if self.applied_writes < self.writes.len()
                || self.next_frame_cycle > self.synthesiser.last_cycle_of_block()
            {
                break;
            }
            let Some(frame) = self.frames.next().transpose()? else {
                self.has_ended = true;
                break;
            };
            self.next_frame_cycle = frame.end_cycle;
            (self.writes, self.applied_writes) = (frame.writes, 0);
        }
        block.resize(BLOCK_SAMPLES, [0.0; 2]);
        self.synthesiser.finish_block(&mut block.as_chunks_mut().0[0]);
        block.drain(..std::mem::take(&mut self.lead_samples));
        Ok(())
    }
}
