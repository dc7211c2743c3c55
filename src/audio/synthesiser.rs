//! A machine's sound chips, and the way from their steps to blocks of samples.

use super::StereoSample;
use super::mixer::Mixer;
use super::steps::{BLOCK_SAMPLES, Differences, StepBuffer};
use crate::chip::RegisterWrite;
use crate::chip::ay::{Ay, CHANNELS};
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

/// Chips that share a clock, and their steps.
struct Circuit {
    chips: Chips,
    steps: StepBuffer,
    /// Its own cycles for each of those that writes are timed in.
    cycle_ratio: f64,
    first_cycle_of_block: u64,
}

impl Circuit {
    fn new(chips: Chips, own_hz: f64, cycle_hz: f64, rate_hz: u32) -> Self {
        let steps = StepBuffer::new(own_hz, rate_hz);
        Self { chips, steps, cycle_ratio: own_hz / cycle_hz, first_cycle_of_block: 0 }
    }

    fn write(&mut self, mut write: RegisterWrite) {
        if self.cycle_ratio != 1.0 {
            // Rounding to another clock must not carry a write out of its block.
            let cycle = (write.cycle as f64 * self.cycle_ratio).round() as u64;
            write.cycle =
                cycle.max(self.first_cycle_of_block).min(self.steps.last_cycle_of_block());
        }
        match &mut self.chips {
            Chips::Ay(chip) => chip.write(write, &mut self.steps),
            Chips::Pokeys(pair) => pair.write(write, &mut self.steps),
        }
    }

    fn finish_block(&mut self) -> &[Differences; CHANNELS] {
        let (last_cycle, steps) = (self.steps.last_cycle_of_block(), &mut self.steps);
        match &mut self.chips {
            Chips::Ay(chip) => chip.run_until(last_cycle, steps),
            Chips::Pokeys(pair) => {
                pair.chips.iter_mut().for_each(|chip| chip.run_until(last_cycle, steps))
            }
        }
        self.first_cycle_of_block = last_cycle + 1;
        steps.finish_block()
    }
}

pub(super) struct Synthesiser {
    /// One for each AY, or one for both POKEYs.
    circuits: Vec<Circuit>,
    mixer: Mixer,
}

impl Synthesiser {
    /// Without an AY, the chips are an Atari's. Writes are timed in cycles of `cycle_hz`.
    pub(super) fn new(
        ays: &[AyChip],
        cycle_hz: f64,
        stereo: Option<Stereo>,
        rate_hz: u32,
    ) -> Result<Self, &'static str> {
        let of_ay = |ay: &AyChip| {
            let chip = Chips::Ay(Box::new(Ay::new(ay.model, ay.cycles_per_clock)));
            Circuit::new(chip, ay.cycle_hz(), cycle_hz, rate_hz)
        };
        match (ays.first(), stereo) {
            (Some(_), _) => Ok(Self {
                circuits: ays.iter().map(of_ay).collect(),
                mixer: Mixer::for_ays(ays, stereo, rate_hz),
            }),
            (None, None | Some(Stereo::Mono)) => {
                let pair = PokeyPair { chips: [CENTRE, RIGHT].map(Pokey::new), is_stereo: false };
                let chips = Chips::Pokeys(Box::new(pair));
                Ok(Self {
                    circuits: vec![Circuit::new(chips, cycle_hz, cycle_hz, rate_hz)],
                    mixer: Mixer::for_pokeys(stereo.is_some(), rate_hz),
                })
            }
            (None, _) => Err(
                "POKEY's channels share one output, so the only layout to choose on the Atari is mono",
            ),
        }
    }

    /// In the cycles of the writes.
    pub(super) fn last_cycle_of_block(&self) -> u64 {
        let first = &self.circuits[0];
        (first.steps.last_cycle_of_block() as f64 / first.cycle_ratio) as u64
    }

    /// Applies and removes the writes that fall in the next block.
    pub(super) fn apply(&mut self, writes: &mut VecDeque<RegisterWrite>) {
        let (last_cycle, last_circuit) = (self.last_cycle_of_block(), self.circuits.len() - 1);
        while let Some(write) = writes.front().copied().filter(|write| write.cycle <= last_cycle) {
            self.circuits[last_circuit.min(write.chip.into())].write(write);
            writes.pop_front();
        }
    }

    pub(super) fn finish_block(&mut self, block: &mut [StereoSample; BLOCK_SAMPLES]) {
        self.mixer.mix(self.circuits.iter_mut().map(Circuit::finish_block), block);
    }
}
