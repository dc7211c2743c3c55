//! Fading out a stream whose length is known only once it has ended.

use super::StereoSample;
use super::block::Block;
use std::collections::VecDeque;

/// Bounds the memory to 32 MB: 87 seconds at 48 kHz. For a longer fade the length is found first.
pub(super) const MAX_HELD_SAMPLES: u64 = 1 << 22;

#[derive(Clone)]
enum HeldBlock {
    Mono(Vec<f32>),
    Stereo(Vec<StereoSample>),
}

/// Holds blocks back for as long as the fade lasts.
#[derive(Clone)]
pub(super) struct LateFade {
    fade_samples: u64,
    blocks: VecDeque<HeldBlock>,
    held_samples: u64,
    given_samples: u64,
    has_ended: bool,
    last_given: Option<HeldBlock>,
}

impl LateFade {
    pub(super) fn new(fade_samples: u64) -> Self {
        let blocks = VecDeque::new();
        Self {
            fade_samples,
            blocks,
            held_samples: 0,
            given_samples: 0,
            has_ended: false,
            last_given: None,
        }
    }

    /// Whether the stream might yet end so soon that the next block fades.
    pub(super) fn needs_more(&self) -> bool {
        let next_samples = match self.blocks.front() {
            Some(HeldBlock::Mono(samples)) => samples.len(),
            Some(HeldBlock::Stereo(samples)) => samples.len(),
            None => 0,
        };
        !self.has_ended && self.held_samples < self.fade_samples + next_samples as u64
    }

    /// `None` is the end of the stream.
    pub(super) fn take_in(&mut self, block: Option<Block<'_>>) {
        let Some(block) = block else {
            // A stream that is shorter than its fade fades from its start.
            self.fade_samples = self.fade_samples.min(self.held_samples + self.given_samples);
            return self.has_ended = true;
        };
        self.held_samples += block.len() as u64;
        self.blocks.push_back(match block {
            Block::Mono(samples) => HeldBlock::Mono(samples.to_vec()),
            Block::Stereo(samples) => HeldBlock::Stereo(samples.to_vec()),
        });
    }

    pub(super) fn next_block(&mut self) -> Option<Block<'_>> {
        let mut block = match self.last_given.insert(self.blocks.pop_front()?) {
            HeldBlock::Mono(samples) => Block::Mono(samples),
            HeldBlock::Stereo(samples) => Block::Stereo(samples),
        };
        block.fade(self.held_samples, self.fade_samples);
        self.held_samples -= block.len() as u64;
        self.given_samples += block.len() as u64;
        Some(block)
    }
}
