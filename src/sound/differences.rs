//! A block of sound as the differences between its samples, in which a band-limited step is short.

use super::kernel::{Kernel, PHASES, SHORT_TAPS, TAPS};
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

/// The last vector of the block before, the block, and the tail of steps near its end.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Differences([f32; LANES + BLOCK_SAMPLES + TAPS]);

impl Differences {
    pub(super) const SILENCE: Self = Self([0.0; LANES + BLOCK_SAMPLES + TAPS]);

    /// From that sample of the block on.
    #[inline(always)]
    pub(super) fn from(&mut self, sample: usize) -> &mut [f32] {
        &mut self.0[LANES + sample..]
    }

    pub(super) fn add_steps(&mut self, kernel: &Kernel, steps: &[Step], gain: f32) {
        add_steps(self, kernel, steps, gain);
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
    fn add_steps(differences: &mut Differences, kernel: &Kernel, steps: &[Step], gain: f32) {
        match kernel.taps {
            SHORT_TAPS => add_steps_of::<SHORT_TAPS>(differences, kernel, steps, gain),
            _ => add_steps_of::<TAPS>(differences, kernel, steps, gain),
        }
    }
}

/// Kernels of any length have the same middle, and so the same delay.
#[inline(always)]
fn add_steps_of<const USED_TAPS: usize>(
    differences: &mut Differences,
    kernel: &Kernel,
    steps: &[Step],
    gain: f32,
) {
    let stride = steps.len().div_ceil(STREAMS);
    for first in 0..stride {
        for step in steps[first..].iter().step_by(stride) {
            let (phase, weights) = step.phase_and_weights(gain);
            let taps = &mut differences.from(step.sample() + (TAPS - USED_TAPS) / 2)[..USED_TAPS];
            add_between(taps, &kernel.rows[phase], &kernel.rows[phase + 1], weights);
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
    /// The last vector's differences, summed in fours and in eights.
    last_fours: Vector,
    last_eights: Vector,
    last_samples: Vector,
}

impl Integrator {
    pub(super) fn new(cutoff_hz: f64, rate_hz: u32) -> Self {
        let exponent = -std::f64::consts::TAU * cutoff_hz / f64::from(rate_hz);
        let retentions = from_fn(|stage| (exponent * f64::from(1 << stage)).exp() as f32);
        let zeros = [0.0; LANES];
        Self { retentions, last_fours: zeros, last_eights: zeros, last_samples: zeros }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.last_samples == [0.0; LANES]
    }
}

/// Adds to each lane what is left of the one `AGE` before it. `earlier` is the vector before `recent`.
#[inline(always)]
fn with_aged<const AGE: usize>(recent: Vector, earlier: Vector, retention: f32) -> Vector {
    let mut sums = recent;
    for (lane, sum) in sums.iter_mut().enumerate() {
        *sum +=
            retention * if lane < AGE { earlier[LANES + lane - AGE] } else { recent[lane - AGE] };
    }
    sums
}

/// Adds to each lane what is left of the same lane of `older`.
#[inline(always)]
fn with_older(recent: Vector, older: Vector, retention: f32) -> Vector {
    with_aged::<LANES>(recent, older, retention)
}

/// Each difference from the second on, with what is left of the one before it. Without AVX-512, it is
/// quicker to load a vector twice than to shift it by a lane.
#[inline(always)]
fn in_twos(differences: &[f32], retention: f32) -> Vector {
    let (mut recent, mut older) = ([0.0; LANES], [0.0; LANES]);
    recent.copy_from_slice(&differences[1..=LANES]);
    older.copy_from_slice(&differences[..LANES]);
    with_older(recent, older, retention)
}

vectorised! {
    fn integrate(
        differences: &mut Differences,
        integrator: &mut Integrator,
        samples: &mut [f32; BLOCK_SAMPLES],
    ) {
        let Integrator { retentions, mut last_fours, mut last_eights, last_samples: mut levels } =
            *integrator;
        let [after_1, after_2, after_4, after_8, after_16] = retentions;
        for (index, vector) in samples.as_chunks_mut().0.iter_mut().enumerate() {
            let window = &mut differences.0[index * LANES..][..2 * LANES];
            let twos = in_twos(&window[LANES - 1..], after_1);
            let older_twos = in_twos(&window[LANES - 3..], after_1);
            let fours = with_older(twos, older_twos, after_2);
            window[..LANES].fill(0.0);
            let eights = with_aged::<4>(fours, last_fours, after_4);
            levels = with_older(with_aged::<8>(eights, last_eights, after_8), levels, after_16);
            (last_fours, last_eights, *vector) = (fours, eights, levels);
        }
        let (cleared, rest) = differences.0.split_at_mut(BLOCK_SAMPLES);
        cleared[..LANES + TAPS].swap_with_slice(rest);
        let is_silent = levels.iter().all(|level| level.abs() < SILENT_LEVEL);
        let last_samples = if is_silent { [0.0; LANES] } else { levels };
        *integrator = Integrator { retentions, last_fours, last_eights, last_samples };
    }
}
