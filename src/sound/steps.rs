//! Queues a chip's steps for one block.

use super::bursts::BurstKernels;
use super::differences::{BLOCK_SAMPLES, Differences, POSITION_FRACTION_BITS, Step};
use super::kernel::{DELAY_HALF_SAMPLES, Kernel, STOP_BAND_EDGE};
use crate::chip::ay::CHANNELS;
use crate::chip::{Burst, StepSink, Toggles};

/// Samples that come out before the one at cycle 0.
pub(super) const LEAD_SAMPLES: usize = DELAY_HALF_SAMPLES.div_ceil(2);

/// Times are in samples, in fixed point.
const FRACTION_BITS: u32 = 40;
/// Steps are placed this late, which rounds the kernel's delay up to whole samples.
const HALF_SAMPLE: u64 = 1 << (FRACTION_BITS - 1);

/// From a chip's cycles to samples.
#[derive(Clone, Copy)]
pub(super) struct Timebase {
    samples_per_cycle: u64,
    /// The step kernel that suits the sample rate.
    pub(super) kernel: &'static Kernel,
}

impl Timebase {
    pub(super) fn new(clock_hz: f64, rate_hz: u32) -> Self {
        let samples_per_cycle = f64::from(rate_hz) / clock_hz * (1_u64 << FRACTION_BITS) as f64;
        Self {
            samples_per_cycle: samples_per_cycle.round() as u64,
            kernel: Kernel::for_rate(rate_hz),
        }
    }

    /// Steps up to and including this cycle belong to the block or an earlier one.
    pub(super) fn last_cycle_of(self, block: u64) -> u64 {
        let end = u128::from((block + 1) * BLOCK_SAMPLES as u64) << FRACTION_BITS;
        ((end - u128::from(HALF_SAMPLE) - 1) / u128::from(self.samples_per_cycle)) as u64
    }

    /// Only the position within its block matters, so the whole samples may wrap.
    #[inline(always)]
    fn time(self, cycle: u64) -> u64 {
        cycle.wrapping_mul(self.samples_per_cycle).wrapping_add(HALF_SAMPLE)
    }

    #[inline(always)]
    fn position_of(time: u64) -> u32 {
        (time >> (FRACTION_BITS - POSITION_FRACTION_BITS)) as u32
    }

    #[inline(always)]
    fn position(self, cycle: u64) -> u32 {
        Self::position_of(self.time(cycle))
    }

    /// That of a time, as a difference of positions.
    pub(super) fn distance(self, cycles: u64) -> u64 {
        (cycles * self.samples_per_cycle) >> (FRACTION_BITS - POSITION_FRACTION_BITS)
    }
}

/// One channel's.
#[derive(Clone, Default)]
struct Queue {
    /// Only the first `step_count` are in use.
    steps: Vec<Step>,
    step_count: usize,
    /// Each with the index of its kernel.
    bursts: Vec<(usize, Step)>,
}

impl Queue {
    #[inline(always)]
    fn next_slots(&mut self, steps: usize) -> &mut [Step] {
        if self.step_count + steps > self.steps.len() {
            self.make_room(steps);
        }
        &mut self.steps[self.step_count..self.step_count + steps]
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self, steps: usize) {
        self.steps.resize(2 * (self.step_count + steps), Step::default());
    }
}

/// Steps wait here so that the chip's unpredictable branches do not interrupt the vector loop.
#[derive(Clone)]
pub(super) struct StepQueues {
    pub(super) timebase: Timebase,
    ultrasonic_period_cycles: u64,
    queues: [Queue; CHANNELS],
    /// `None` where every step is wanted by itself.
    burst_kernels: Option<BurstKernels>,
}

impl StepQueues {
    pub(super) fn new(timebase: Timebase) -> Self {
        let cycles_per_sample = (1_u64 << FRACTION_BITS) as f64 / timebase.samples_per_cycle as f64;
        Self {
            timebase,
            ultrasonic_period_cycles: (cycles_per_sample / STOP_BAND_EDGE) as u64,
            queues: Default::default(),
            burst_kernels: Some(BurstKernels::default()),
        }
    }

    /// Queues that take a burst as its steps.
    pub(super) fn without_bursts(timebase: Timebase) -> Self {
        Self { burst_kernels: None, ..Self::new(timebase) }
    }

    /// In order of time.
    pub(super) fn steps_of(&self, channel: usize) -> &[Step] {
        &self.queues[channel].steps[..self.queues[channel].step_count]
    }

    /// Gives `write` room for so many more steps of a channel. It returns how many it has written.
    pub(super) fn fill(
        &mut self,
        channel: usize,
        most: usize,
        write: impl FnOnce(&mut [Step]) -> usize,
    ) {
        let queue = &mut self.queues[channel];
        queue.step_count += write(queue.next_slots(most));
    }

    pub(super) fn is_empty(&self, channel: usize) -> bool {
        self.queues[channel].step_count == 0 && self.queues[channel].bursts.is_empty()
    }

    pub(super) fn discard(&mut self, channel: usize) {
        self.queues[channel].step_count = 0;
        self.queues[channel].bursts.clear();
    }

    /// Empties a channel's queue.
    pub(super) fn drain_into(&mut self, channel: usize, differences: &mut Differences, gain: f32) {
        let queue = &mut self.queues[channel];
        let steps = &queue.steps[..std::mem::take(&mut queue.step_count)];
        differences.add_steps(self.timebase.kernel, steps, gain);
        if let Some(kernels) = &self.burst_kernels {
            kernels.add(&queue.bursts, differences, gain);
        }
        queue.bursts.clear();
    }
}

impl StepSink for StepQueues {
    #[inline(always)]
    fn step(&mut self, channel: usize, cycle: u64, delta: f32) {
        let step = Step { position: self.timebase.position(cycle), delta };
        let queue = &mut self.queues[channel];
        queue.next_slots(1)[0] = step;
        queue.step_count += usize::from(delta != 0.0);
    }

    #[inline(always)]
    fn steps(&mut self, channel: usize, steps: impl ExactSizeIterator<Item = (u64, f32)>) {
        let (timebase, queue, count) = (self.timebase, &mut self.queues[channel], steps.len());
        for (slot, (cycle, delta)) in queue.next_slots(count).iter_mut().zip(steps) {
            *slot = Step { position: timebase.position(cycle), delta };
        }
        queue.step_count += count;
    }

    #[inline(always)]
    fn changes(&mut self, channel: usize, steps: impl ExactSizeIterator<Item = (u64, f32)>) {
        let (timebase, queue, mut count) = (self.timebase, &mut self.queues[channel], 0);
        let slots = queue.next_slots(steps.len());
        for (cycle, delta) in steps {
            slots[count] = Step { position: timebase.position(cycle), delta };
            count += usize::from(delta != 0.0);
        }
        queue.step_count += count;
    }

    /// It writes whole chunks, since a host mispredicts the end of a loop whose length varies.
    #[inline(always)]
    fn toggles(&mut self, channel: usize, toggles: Toggles, delta: f32) {
        const CHUNK_STEPS: usize = 4;
        let Toggles { first_cycle, gap_cycles, mut slots } = toggles;
        let (timebase, queue) = (self.timebase, &mut self.queues[channel]);
        let (first, gap) = (timebase.time(first_cycle), gap_cycles * timebase.samples_per_cycle);
        let count = slots.count_ones() as usize;
        for chunk in queue.next_slots(u64::BITS as usize).as_chunks_mut::<CHUNK_STEPS>().0 {
            for (step, delta) in chunk.iter_mut().zip([delta, -delta, delta, -delta]) {
                let time = first.wrapping_add(gap.wrapping_mul(slots.trailing_zeros().into()));
                *step = Step { position: Timebase::position_of(time), delta };
                slots &= slots.wrapping_sub(1);
            }
            if slots == 0 {
                break;
            }
        }
        queue.step_count += count;
    }

    fn burst(&mut self, channel: usize, cycle: u64, burst: Burst, scale: f32) {
        match self.burst_kernels.as_mut().and_then(|kernels| kernels.index_of(burst, self.timebase))
        {
            Some(kernel) => {
                let step = Step { position: self.timebase.position(cycle), delta: scale };
                self.queues[channel].bursts.push((kernel, step));
            }
            None => self.steps(channel, burst.steps(cycle, scale)),
        }
    }

    fn ultrasonic_period_cycles(&self) -> u64 {
        self.ultrasonic_period_cycles
    }
}
