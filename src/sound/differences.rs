//! A block of sound as the differences between its samples, in which a band-limited step is short.

use super::kernel::{KERNEL, PHASES, TAPS};
use super::vectors::{LANES, vectorised};
use std::array::from_fn;

pub(super) const BLOCK_SAMPLES: usize = 1024;
pub(super) const POSITION_FRACTION_BITS: u32 = u32::BITS - BLOCK_SAMPLES.ilog2();
pub(super) const PHASE_SHIFT: u32 = POSITION_FRACTION_BITS - PHASES.ilog2();

#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// In samples from the start of the block, in fixed point.
    pub(super) position: u32,
    pub(super) delta: f32,
}

impl Step {
    #[inline(always)]
    pub(super) fn sample(self) -> usize {
        (self.position >> POSITION_FRACTION_BITS) as usize
    }

    /// The tabulated phase before it, and its weights for that one and the next.
    #[inline(always)]
    pub(super) fn phase_and_weights(self, gain: f32) -> (usize, [f32; 2]) {
        let lateness = (self.position % (1 << PHASE_SHIFT)) as f32 / (1 << PHASE_SHIFT) as f32;
        let (weight, phase) = (self.delta * gain, (self.position >> PHASE_SHIFT) as usize % PHASES);
        (phase, [weight - weight * lateness, weight * lateness])
    }
}

/// The block, and the tail of steps near its end.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Differences([f32; BLOCK_SAMPLES + TAPS]);

impl Differences {
    pub(super) const SILENCE: Self = Self([0.0; BLOCK_SAMPLES + TAPS]);

    /// From that sample of the block on.
    #[inline(always)]
    pub(super) fn from(&mut self, sample: usize) -> &mut [f32] {
        &mut self.0[sample..]
    }

    pub(super) fn add_steps(&mut self, steps: &[Step], gain: f32) {
        add_steps(self, steps, gain);
    }

    /// Gives the block's samples, and begins the next block.
    pub(super) fn integrate(
        &mut self,
        integrator: &mut Integrator,
        samples: &mut [f32; BLOCK_SAMPLES],
    ) {
        integrate(self, integrator, samples);
    }
}

/// Neighbouring steps overlap, and a load that overlaps a recent store must wait for it. So the steps
/// are taken in turn from this many places.
const STREAMS: usize = 8;

vectorised! {
    fn add_steps(differences: &mut Differences, steps: &[Step], gain: f32) {
        let (rows, stride) = (&KERNEL.0, steps.len().div_ceil(STREAMS));
        for first in 0..stride {
            for step in steps[first..].iter().step_by(stride) {
                let (phase, weights) = step.phase_and_weights(gain);
                let taps = &mut differences.from(step.sample())[..TAPS];
                add_between(taps, &rows[phase], &rows[phase + 1], weights);
            }
        }
    }
}

/// Adds a row that lies between two of a kernel's.
#[inline(always)]
pub(super) fn add_between(differences: &mut [f32], early: &[f32], late: &[f32], weights: [f32; 2]) {
    for ((difference, early), late) in differences.iter_mut().zip(early).zip(late) {
        *difference += early * weights[0] + late * weights[1];
    }
}

/// Far below 24 bits. Flushing here keeps a decaying level out of the slow denormal range.
const SILENT_LEVEL: f32 = 1e-12;
const STAGES: usize = LANES.ilog2() as usize + 1;

type Vector = [f32; LANES];

/// A leaky one, which makes it a high-pass filter too.
///
/// So that no lane waits for another, each sample is made from the one a vector before it and the
/// differences since. Those are summed in stages: in twos, in fours, and so on.
#[derive(Clone)]
pub(super) struct Integrator {
    /// What is left of a level after 1 sample, 2, 4 and so on.
    retentions: [f32; STAGES],
    /// What each stage took in for the last vector, and then that vector's samples.
    earlier: [Vector; STAGES],
}

impl Integrator {
    pub(super) fn new(cutoff_hz: f64, rate_hz: u32) -> Self {
        let exponent = -std::f64::consts::TAU * cutoff_hz / f64::from(rate_hz);
        let retentions = from_fn(|stage| (exponent * f64::from(1 << stage)).exp() as f32);
        Self { retentions, earlier: [[0.0; LANES]; STAGES] }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.earlier[STAGES - 1] == [0.0; LANES]
    }
}

/// Adds to each lane what is left of the one `AGE` before it.
#[inline(always)]
fn with_aged<const AGE: usize>(recent: Vector, earlier: Vector, retention: f32) -> Vector {
    let mut sums = recent;
    for (lane, sum) in sums.iter_mut().enumerate() {
        *sum +=
            retention * if lane < AGE { earlier[LANES + lane - AGE] } else { recent[lane - AGE] };
    }
    sums
}

vectorised! {
    fn integrate(
        differences: &mut Differences,
        integrator: &mut Integrator,
        samples: &mut [f32; BLOCK_SAMPLES],
    ) {
        let Integrator { retentions, mut earlier } = *integrator;
        let (block, tail) = differences.0.split_at_mut(BLOCK_SAMPLES);
        for (vector, levels) in block.as_chunks_mut().0.iter_mut().zip(samples.as_chunks_mut().0) {
            let ones: Vector = std::mem::take(vector);
            let twos = with_aged::<1>(ones, earlier[0], retentions[0]);
            let fours = with_aged::<2>(twos, earlier[1], retentions[1]);
            let eights = with_aged::<4>(fours, earlier[2], retentions[2]);
            let sixteens = with_aged::<8>(eights, earlier[3], retentions[3]);
            *levels = with_aged::<LANES>(sixteens, earlier[4], retentions[4]);
            earlier = [ones, twos, fours, eights, *levels];
        }
        block[..TAPS].swap_with_slice(tail);
        if earlier[STAGES - 1].iter().all(|level| level.abs() < SILENT_LEVEL) {
            earlier[STAGES - 1] = [0.0; LANES];
        }
        integrator.earlier = earlier;
    }
}
