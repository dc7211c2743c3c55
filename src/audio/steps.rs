//! Collects a chip's steps, band-limited, as differences between output samples.

use super::kernel::{DELAY_HALF_SAMPLES, KERNEL, LANES, PHASES, SPAN, STOP_BAND_EDGE};
use crate::chip::StepSink;
use crate::chip::ay::CHANNELS;
use multiversion::multiversion;

pub(super) const BLOCK_SAMPLES: usize = 1024;

/// Samples that come out before the one at cycle 0.
pub(super) const LEAD_SAMPLES: usize = DELAY_HALF_SAMPLES.div_ceil(2);

/// Positions are in samples, in fixed point.
const FRACTION_BITS: u32 = 40;
const PHASE_SHIFT: u32 = FRACTION_BITS - PHASES.ilog2();
/// Steps are placed this late, which rounds the kernel's delay up to whole samples.
const HALF_SAMPLE: u64 = 1 << (FRACTION_BITS - 1);

/// One block, and the tail of steps near its end.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Differences(pub(super) [f32; BLOCK_SAMPLES + SPAN]);

#[derive(Clone, Copy)]
struct Step {
    cycle: u64,
    delta: f32,
}

pub(super) struct StepBuffer {
    samples_per_cycle: u64,
    ultrasonic_period_cycles: u64,
    block_start_sample: u64,
    /// Queued so that the chip's unpredictable branches do not interrupt the vector loop.
    steps: [Vec<Step>; CHANNELS],
    channels: Box<[Differences; CHANNELS]>,
}

fn silence() -> Box<[Differences; CHANNELS]> {
    Box::new(std::array::from_fn(|_| Differences([0.0; BLOCK_SAMPLES + SPAN])))
}

impl StepBuffer {
    pub(super) fn new(clock_hz: f64, rate_hz: u32) -> Self {
        let samples_per_cycle = f64::from(rate_hz) / clock_hz;
        Self {
            samples_per_cycle: (samples_per_cycle * (1_u64 << FRACTION_BITS) as f64).round() as u64,
            ultrasonic_period_cycles: (1.0 / (STOP_BAND_EDGE * samples_per_cycle)) as u64,
            block_start_sample: 0,
            steps: Default::default(),
            channels: silence(),
        }
    }

    /// An empty one with the same clock, at the same block.
    pub(super) fn sibling(&self) -> Self {
        Self { steps: Default::default(), channels: silence(), ..*self }
    }

    /// Steps up to and including this cycle belong to the current block, and no later ones.
    pub(super) fn last_cycle_of_block(&self) -> u64 {
        let end = u128::from(self.block_start_sample + BLOCK_SAMPLES as u64) << FRACTION_BITS;
        ((end - u128::from(HALF_SAMPLE) - 1) / u128::from(self.samples_per_cycle)) as u64
    }

    /// Returns each channel's differences for the current block, and begins the next.
    pub(super) fn finish_block(&mut self) -> &[Differences; CHANNELS] {
        for (differences, steps) in self.channels.iter_mut().zip(&mut self.steps) {
            differences.0.copy_within(BLOCK_SAMPLES.., 0);
            differences.0[SPAN..].fill(0.0);
            add_steps(differences, steps, self.samples_per_cycle);
            steps.clear();
        }
        self.block_start_sample += BLOCK_SAMPLES as u64;
        &self.channels
    }
}

/// Neighbouring steps overlap. Keeping to aligned vectors lets each reuse the last one's stores.
#[multiversion(targets("x86_64+avx2"))]
fn add_steps(differences: &mut Differences, steps: &[Step], samples_per_cycle: u64) {
    let kernel = &*KERNEL;
    for step in steps {
        // Only the position within the block matters, so the whole samples may wrap.
        let position = step.cycle.wrapping_mul(samples_per_cycle).wrapping_add(HALF_SAMPLE);
        let sample = (position >> FRACTION_BITS) as usize % BLOCK_SAMPLES;
        let phase = (position >> PHASE_SHIFT) as usize % PHASES;
        let lateness = (position % (1 << PHASE_SHIFT)) as f32 / (1_u64 << PHASE_SHIFT) as f32;
        let late_weight = step.delta * lateness;
        let early_weight = step.delta - late_weight;
        let lead = sample % LANES;
        let (early, late) = (kernel.row(phase, lead), kernel.row(phase + 1, lead));
        let rises: [f32; SPAN] =
            std::array::from_fn(|tap| early[tap] * early_weight + late[tap] * late_weight);
        for (difference, rise) in differences.0[sample - lead..][..SPAN].iter_mut().zip(rises) {
            *difference += rise;
        }
    }
}

impl StepSink for StepBuffer {
    #[inline(always)]
    fn step(&mut self, channel: usize, cycle: u64, delta: f32) {
        self.steps[channel].push(Step { cycle, delta });
    }

    fn ultrasonic_period_cycles(&self) -> u64 {
        self.ultrasonic_period_cycles
    }
}
