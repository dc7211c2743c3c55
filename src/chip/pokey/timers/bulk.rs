//! Running a counter over many pulses at once.

use super::{BORROW_CYCLES, Counter, NEVER, Timers};
use crate::chip::pokey::registers::{CHANNELS, ChannelSet, set_of};
use crate::chip::pokey::train::{Train, Trains};

impl Timers {
    /// From each pulse to the next, if they will all be the same.
    pub(in crate::chip::pokey) fn even_gap_cycles(&self, channel: usize) -> Option<u64> {
        if !self.is_joined(channel) {
            return Some(self.counters[channel].gap_cycles).filter(|&gap_cycles| gap_cycles != 0);
        }
        let never_wraps = self.counters[channel | 1].audf == 0;
        self.period_cycles(channel).filter(|_| never_wraps && !self.is_two_tone(channel))
    }

    /// That of the next pulse, if each from then on follows at the even gap.
    pub(in crate::chip::pokey) fn next_even_pulse_cycle(
        &self,
        channel: usize,
        gap_cycles: u64,
    ) -> Option<u64> {
        let settled = |counter: Counter| {
            Some(counter.pulse_cycle).filter(|cycle| (counter.settled_cycle..NEVER).contains(cycle))
        };
        let (lower, upper) = (self.counters[channel & !1], self.counters[channel | 1]);
        match (upper.pulse_cycle == NEVER, channel % 2 == 1) {
            _ if !self.is_joined(channel) => settled(self.counters[channel]),
            (true, _) if upper.held_ticks > 1 => None,
            (true, false) => settled(lower),
            (true, true) => Some(settled(lower)? + BORROW_CYCLES),
            (false, false) => Some(settled(upper)? + gap_cycles - BORROW_CYCLES),
            (false, true) => settled(upper),
        }
    }

    /// Runs a counter's next pulse, and those that follow it evenly up to `last_cycle`.
    #[inline(always)]
    pub(super) fn run_train(&mut self, channel: usize, last_cycle: u64) -> Train {
        let Counter { pulse_cycle: first_cycle, gap_cycles, settled_cycle, audf, .. } =
            self.counters[channel];
        if gap_cycles == 0 || first_cycle < settled_cycle {
            self.pulse(channel, first_cycle);
            return Train { first_cycle, gap_cycles, pulses: 1 };
        }
        let span_cycles = last_cycle.saturating_sub(first_cycle);
        let mut gaps = if span_cycles < gap_cycles { 0 } else { span_cycles / gap_cycles };
        if self.is_joined(channel) {
            let upper = &mut self.counters[channel | 1];
            gaps = gaps.min(upper.held_ticks - 1);
            upper.held_ticks -= gaps;
            self.pulse(channel, first_cycle + gaps * gap_cycles);
        } else {
            let counter = &mut self.counters[channel];
            counter.pulse_cycle += (gaps + 1) * gap_cycles;
            counter.held_ticks = u64::from(audf) + 1;
        }
        Train { first_cycle, gap_cycles, pulses: gaps + 1 }
    }

    /// Brings the sleeping counters up to `cycle`, and reports their pulses.
    #[inline(always)]
    pub(in crate::chip::pokey) fn wake(
        &mut self,
        cycle: u64,
        on_trains: impl FnMut(usize, Trains),
    ) {
        self.run_counters(!self.awake, cycle, on_trains);
    }

    /// The same for the others, no further than [`Self::last_calm_cycle`].
    #[inline(always)]
    pub(in crate::chip::pokey) fn run_awake(
        &mut self,
        cycle: u64,
        on_trains: impl FnMut(usize, Trains),
    ) {
        self.run_counters(self.awake, cycle, on_trains);
        self.find_next_event();
    }

    /// Each counter's pulses are in order, but not those of different ones.
    #[inline(always)]
    fn run_counters(
        &mut self,
        channels: ChannelSet,
        cycle: u64,
        mut on_trains: impl FnMut(usize, Trains),
    ) {
        let mut due = channels & set_of(|channel| self.counters[channel].pulse_cycle <= cycle);
        while due != 0 {
            let channel = due.trailing_zeros() as usize % CHANNELS;
            if self.is_joined(channel) {
                self.run_pair(channel & !1, cycle, &mut on_trains);
                due &= !(0b11 << (channel & !1));
            } else {
                on_trains(channel, self.run_train(channel, cycle).into());
                due &= !(u8::from(self.counters[channel].pulse_cycle > cycle) << channel);
            }
        }
    }

    #[inline(never)]
    fn run_pair(&mut self, lower: usize, cycle: u64, on_trains: &mut impl FnMut(usize, Trains)) {
        let upper = lower + 1;
        loop {
            let [lower_cycle, upper_cycle] =
                [lower, upper].map(|half| self.counters[half].pulse_cycle);
            if lower_cycle.min(upper_cycle) > cycle {
                return;
            }
            let channel = if upper_cycle <= lower_cycle { upper } else { lower };
            on_trains(channel, self.run_train(channel, cycle).into());
            let Counter { pulse_cycle, gap_cycles, settled_cycle, .. } = self.counters[lower];
            // Once the pair has reloaded, all its periods are alike.
            if channel == upper
                && gap_cycles != 0
                && upper_cycle >= settled_cycle + BORROW_CYCLES
                && let Some(period_cycles) = self.period_cycles(lower)
                && let count @ 1.. = (cycle - upper_cycle) / period_cycles
            {
                let first = Train {
                    first_cycle: pulse_cycle,
                    gap_cycles,
                    pulses: self.counters[upper].held_ticks,
                };
                on_trains(lower, Trains { first, period_cycles, count });
                let first_cycle = upper_cycle + period_cycles;
                on_trains(
                    upper,
                    Train { first_cycle, gap_cycles: period_cycles, pulses: count }.into(),
                );
                self.counters[lower].pulse_cycle += count * period_cycles;
            }
        }
    }
}
