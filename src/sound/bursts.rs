//! The steps of a burst, added up once into a kernel of its own. It then costs little more than one.

use super::differences::{Differences, PHASE_SHIFT, POSITION_FRACTION_BITS, Step, add_between};
use super::kernel::{PHASES, TAPS};
use super::steps::Timebase;
use super::vectors::{LANES, vectorised};
use crate::chip::Burst;

/// A longer burst has its steps too far apart to gain from a kernel.
const MAX_BURST_SAMPLES: u64 = 128;

#[derive(Clone)]
struct BurstKernel {
    id: u8,
    gap_cycles: u64,
    taps: usize,
    /// As those of a step's kernel, one after another.
    rows: Vec<f32>,
}

impl BurstKernel {
    fn new(burst: Burst, timebase: Timebase) -> Option<Self> {
        let distance = timebase.distance(burst.gap_cycles * burst.deltas.len() as u64);
        let samples = Some(distance >> POSITION_FRACTION_BITS)
            .filter(|&samples| samples <= MAX_BURST_SAMPLES)?;
        let taps = (samples as usize + 2 + TAPS).next_multiple_of(LANES);
        let mut rows = Vec::with_capacity((PHASES + 1) * taps);
        for phase in 0..=PHASES as u32 {
            let place = |(cycle, delta)| Step {
                position: (phase << PHASE_SHIFT) + timebase.distance(cycle) as u32,
                delta,
            };
            let mut row = Differences::SILENCE;
            row.add_steps(timebase.kernel, &Vec::from_iter(burst.steps(0, 1.0).map(place)), 1.0);
            rows.extend_from_slice(&row.from(0)[..taps]);
        }
        Some(Self { id: burst.id, gap_cycles: burst.gap_cycles, taps, rows })
    }
}

/// Those of one chip.
#[derive(Clone, Default)]
pub(super) struct BurstKernels(Vec<BurstKernel>);

impl BurstKernels {
    pub(super) fn index_of(&mut self, burst: Burst, timebase: Timebase) -> Option<usize> {
        let fits =
            |kernel: &BurstKernel| (kernel.id, kernel.gap_cycles) == (burst.id, burst.gap_cycles);
        self.0.iter().position(fits).or_else(|| {
            self.0.push(BurstKernel::new(burst, timebase)?);
            Some(self.0.len() - 1)
        })
    }

    /// Each burst is the index of its kernel, and its position and scale as a step.
    pub(super) fn add(&self, bursts: &[(usize, Step)], differences: &mut Differences, gain: f32) {
        add_bursts(&self.0, bursts, differences, gain);
    }
}

vectorised! {
    fn add_bursts(
        kernels: &[BurstKernel],
        bursts: &[(usize, Step)],
        differences: &mut Differences,
        gain: f32,
    ) {
        for &(kernel, step) in bursts {
            let BurstKernel { taps, ref rows, .. } = kernels[kernel];
            let (phase, weights) = step.phase_and_weights(gain);
            let (early, late) = rows[phase * taps..].split_at(taps);
            add_between(differences.from(step.sample()), early, late, weights);
        }
    }
}
