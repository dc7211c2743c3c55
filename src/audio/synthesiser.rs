//! A machine's sound chips, and the way from their steps to blocks of samples.

use super::StereoSample;
use super::mixer::Mixer;
use super::steps::{BLOCK_SAMPLES, StepBuffer};
use crate::chip::RegisterWrite;
use crate::chip::ay::Ay;
use crate::chip::pokey::Pokey;
use crate::machine::Stereo;
use crate::player::AyChip;
use std::collections::VecDeque;

// The mixer's channels, as the Atari uses them.
const LEFT: usize = 0;
const CENTRE: usize = 1;
const RIGHT: usize = 2;

/// The first is heard on both sides until the second is put to use.
struct PokeyPair {
    chips: [Pokey; 2],
    is_stereo: bool,
}

impl PokeyPair {
    fn write(&mut self, write: RegisterWrite, steps: &mut StepBuffer) {
        if !self.is_stereo && write.uses_second_chip() {
            self.is_stereo = true;
            self.chips[0].move_to(LEFT, write.cycle, steps);
        }
        self.chips[usize::from(write.chip != 0)].write(write, steps);
    }
}

enum Chips {
    Ay(Box<Ay>),
    Pokeys(Box<PokeyPair>),
}

pub(super) struct Synthesiser {
    chips: Chips,
    steps: StepBuffer,
    mixer: Mixer,
}

impl Synthesiser {
    /// Without an AY, the chips are an Atari's. Writes are timed in cycles of `cycle_hz`.
    pub(super) fn new(
        ay: Option<AyChip>,
        cycle_hz: f64,
        stereo: Option<Stereo>,
        rate_hz: u32,
    ) -> Result<Self, &'static str> {
        let (chips, mixer) = match (ay, stereo) {
            (Some(ay), _) => (
                Chips::Ay(Box::new(Ay::new(ay.model, ay.cycles_per_clock))),
                Mixer::for_ay(stereo.unwrap_or(ay.stereo), rate_hz),
            ),
            (None, None | Some(Stereo::Mono)) => (
                Chips::Pokeys(Box::new(PokeyPair {
                    chips: [CENTRE, RIGHT].map(Pokey::new),
                    is_stereo: false,
                })),
                Mixer::for_pokeys(stereo.is_some(), rate_hz),
            ),
            (None, _) => {
                return Err(
                    "POKEY's channels share one output, so the only layout to choose on the Atari is mono",
                );
            }
        };
        Ok(Self { chips, steps: StepBuffer::new(cycle_hz, rate_hz), mixer })
    }

    pub(super) fn last_cycle_of_block(&self) -> u64 {
        self.steps.last_cycle_of_block()
    }

    /// Applies and removes the writes that fall in the next block.
    pub(super) fn apply(&mut self, writes: &mut VecDeque<RegisterWrite>) {
        let last_cycle = self.last_cycle_of_block();
        while let Some(write) = writes.front().copied().filter(|write| write.cycle <= last_cycle) {
            match &mut self.chips {
                Chips::Ay(chip) => chip.write(write, &mut self.steps),
                Chips::Pokeys(pair) => pair.write(write, &mut self.steps),
            }
            writes.pop_front();
        }
    }

    pub(super) fn finish_block(&mut self, block: &mut [StereoSample; BLOCK_SAMPLES]) {
        let (last_cycle, steps) = (self.last_cycle_of_block(), &mut self.steps);
        match &mut self.chips {
            Chips::Ay(chip) => chip.run_until(last_cycle, steps),
            Chips::Pokeys(pair) => {
                pair.chips.iter_mut().for_each(|chip| chip.run_until(last_cycle, steps))
            }
        }
        self.mixer.mix(self.steps.finish_block(), block);
    }
}
