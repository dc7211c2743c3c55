//! The four down-counters, and the clocks that drive them.

use super::polynomial::{BITS_9, BITS_17, Polynomial};
use super::registers::{
    AUDCTL, CHANNELS, ChannelSet, SKCTL, STIMER, audctl, audf_channel, has, set_of, skctl,
};
use super::train::{Train, Trains};

const NEVER: u64 = u64::MAX;
pub(crate) const CYCLES_PER_64_KHZ_TICK: u64 = 28;
const CYCLES_PER_15_KHZ_TICK: u64 = 114;
/// From the tick that exhausts a counter to its pulse, which also reloads it.
const BORROW_CYCLES: u64 = 3;
const AUDF_DELAY_CYCLES: u64 = 2;
const STIMER_DELAY_CYCLES: u64 = 4;
const TWO_TONE_DELAY_CYCLES: u64 = 2;
/// After a write, its delay and any borrow that it found in progress are over within this time.
const SETTLING_CYCLES: u64 = BORROW_CYCLES + 1;
/// An event's key is its cycle, then its rank within the cycle in so many bits.
const RANK_BITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// STIMER has reloaded every counter.
    Restart,
    /// Two-tone mode has reloaded the first two.
    Resync,
    Pulse(usize),
}

/// Evenly spaced ticks: on every cycle, or at one of the two slow rates.
#[derive(Clone, Copy)]
struct Grid {
    period_cycles: u64,
    first_cycle: u64,
}

impl Grid {
    fn ticks_up_to(self, cycle: u64) -> u64 {
        let elapsed_cycles = (cycle + self.period_cycles).saturating_sub(self.first_cycle);
        // Dividing by a constant is several times faster.
        match self.period_cycles {
            CYCLES_PER_64_KHZ_TICK => elapsed_cycles / CYCLES_PER_64_KHZ_TICK,
            CYCLES_PER_15_KHZ_TICK => elapsed_cycles / CYCLES_PER_15_KHZ_TICK,
            _ => elapsed_cycles,
        }
    }

    fn nth_tick_after(self, cycle: u64, ticks: u64) -> u64 {
        self.first_cycle + (self.ticks_up_to(cycle) + ticks - 1) * self.period_cycles
    }
}

#[derive(Clone, Copy)]
struct Counter {
    pulse_cycle: u64,
    /// What is left to count while there is no grid, and so no `pulse_cycle`. Never 0.
    held_ticks: u64,
    audf: u8,
    /// The value that a reload still takes before the cycle.
    old_audf: (u8, u64),
    /// From each pulse to the next once the counter has settled, or 0 if other counters have a say.
    /// For the lower half of a pair it is the time to wrap round.
    gap_cycles: u64,
    settled_cycle: u64,
}

#[derive(Clone)]
pub(super) struct Timers {
    counters: [Counter; CHANNELS],
    pub(super) audctl: u8,
    skctl: u8,
    /// When SKCTL last let the slow clocks and the polynomial counters run, unless it holds them.
    pub(super) start_cycle: Option<u64>,
    /// A sleeping counter gives no events, and catches up when woken.
    awake: ChannelSet,
    restart_cycle: u64,
    resync_cycle: u64,
    next_key: u64,
}

impl Default for Timers {
    fn default() -> Self {
        let counter = Counter {
            pulse_cycle: NEVER,
            held_ticks: 1,
            audf: 0,
            old_audf: (0, 0),
            gap_cycles: 0,
            settled_cycle: 0,
        };
        Self {
            counters: [counter; CHANNELS],
            audctl: 0,
            skctl: 0,
            start_cycle: None,
            awake: 0,
            restart_cycle: NEVER,
            resync_cycle: NEVER,
            next_key: NEVER,
        }
    }
}

impl Timers {
    /// Whether the register is one of theirs.
    pub(super) fn obey(register: u8) -> bool {
        audf_channel(register).is_some() || matches!(register, AUDCTL | STIMER | SKCTL)
    }

    pub(super) fn noise(&self) -> &'static Polynomial {
        if self.audctl & audctl::POLY9 != 0 { &BITS_9 } else { &BITS_17 }
    }

    /// Players write most registers on every call, whether they have changed or not.
    #[inline(always)]
    pub(super) fn are_changed_by(&self, register: u8, value: u8, cycle: u64) -> bool {
        match (audf_channel(register).map(|channel| &self.counters[channel]), register) {
            (Some(counter), _) => value != counter.audf || cycle < counter.old_audf.1,
            (None, AUDCTL) => value != self.audctl,
            (None, register) => matches!(register, STIMER | SKCTL),
        }
    }

    fn is_two_tone(&self, channel: usize) -> bool {
        channel < 2 && self.skctl & skctl::TWO_TONE != 0
    }

    fn is_joined(&self, channel: usize) -> bool {
        self.audctl & audctl::JOIN[channel / 2] != 0
    }

    /// `None` if the counter is stopped, or counts the pulses of its lower half.
    fn grid(&self, channel: usize) -> Option<Grid> {
        let is_upper = channel % 2 == 1;
        if is_upper && self.is_joined(channel)
            || channel >= 2 && self.skctl & skctl::ASYNCHRONOUS_INPUT != 0
        {
            return None;
        }
        if !is_upper && self.audctl & audctl::CPU_CLOCK[channel / 2] != 0 {
            return Some(Grid { period_cycles: 1, first_cycle: 0 });
        }
        let (period_cycles, delay_cycles) = if self.audctl & audctl::CLOCK_15_KHZ != 0 {
            (CYCLES_PER_15_KHZ_TICK, 81)
        } else {
            (CYCLES_PER_64_KHZ_TICK, 22)
        };
        Some(Grid { period_cycles, first_cycle: self.start_cycle? + delay_cycles })
    }

    /// From one pulse to the next, if the counter is running.
    pub(super) fn period_cycles(&self, channel: usize) -> Option<u64> {
        let audf = |channel: usize| u64::from(self.counters[channel].audf);
        let (lowest, ticks, stages) = if self.is_joined(channel) {
            (channel & !1, audf(channel | 1) * 256 + audf(channel & !1) + 1, 2)
        } else {
            (channel, audf(channel) + 1, 1)
        };
        // A slow clock does not tick during a borrow, so it loses nothing to it.
        Some(match self.grid(lowest)?.period_cycles {
            1 => ticks + stages * BORROW_CYCLES,
            period_cycles => ticks * period_cycles,
        })
    }

    fn count(&mut self, channel: usize, ticks: u64, after_cycle: u64) {
        let last_tick = self.grid(channel).map(|grid| grid.nth_tick_after(after_cycle, ticks));
        let counter = &mut self.counters[channel];
        counter.held_ticks = ticks;
        counter.pulse_cycle = last_tick.map_or(NEVER, |cycle| cycle + BORROW_CYCLES);
    }

    fn reload(&mut self, channel: usize, cycle: u64) {
        let Counter { audf, old_audf: (old_audf, until_cycle), .. } = self.counters[channel];
        self.count(
            channel,
            u64::from(if cycle < until_cycle { old_audf } else { audf }) + 1,
            cycle,
        );
    }

    /// Every counter must have been woken at `cycle`.
    pub(super) fn write(&mut self, register: u8, value: u8, cycle: u64) {
        if let Some(channel) = audf_channel(register) {
            let counter = &mut self.counters[channel];
            counter.old_audf = (counter.audf, cycle + AUDF_DELAY_CYCLES);
            counter.audf = value;
            self.unsettle(channel, cycle);
            if self.is_joined(channel) {
                self.unsettle(channel ^ 1, cycle);
            }
        } else if register == STIMER {
            self.restart_cycle = cycle + STIMER_DELAY_CYCLES;
        } else if register == AUDCTL {
            self.change_clocks(cycle, |timers| timers.audctl = value);
        } else {
            let was_held = self.skctl & skctl::ASYNCHRONOUS_INPUT != 0;
            self.change_clocks(cycle, |timers| {
                timers.skctl = value;
                let start_cycle = timers.start_cycle.unwrap_or(cycle);
                timers.start_cycle = (value & skctl::RUN != 0).then_some(start_cycle);
            });
            if was_held {
                (2..CHANNELS).for_each(|channel| self.reload(channel, cycle));
            }
        }
    }

    /// A counter keeps its count on a new clock, and a borrow that has begun goes through.
    fn change_clocks(&mut self, cycle: u64, change: impl FnOnce(&mut Self)) {
        let ticks_left: [_; CHANNELS] = std::array::from_fn(|channel| {
            let Counter { pulse_cycle, held_ticks, .. } = self.counters[channel];
            match self.grid(channel) {
                _ if pulse_cycle <= cycle + BORROW_CYCLES => 0,
                Some(grid) => {
                    grid.ticks_up_to(pulse_cycle - BORROW_CYCLES) - grid.ticks_up_to(cycle)
                }
                None => held_ticks,
            }
        });
        change(self);
        for (channel, ticks) in ticks_left.into_iter().enumerate().filter(|&(_, ticks)| ticks > 0) {
            self.count(channel, ticks, cycle);
        }
        (0..CHANNELS).for_each(|channel| self.unsettle(channel, cycle));
    }

    fn unsettle(&mut self, channel: usize, cycle: u64) {
        let gap_cycles = match self.grid(channel) {
            _ if self.is_two_tone(channel) => None,
            grid if self.is_joined(channel) => grid.map(|grid| 256 * grid.period_cycles),
            _ => self.period_cycles(channel),
        };
        let counter = &mut self.counters[channel];
        (counter.gap_cycles, counter.settled_cycle) =
            (gap_cycles.unwrap_or(0), cycle + SETTLING_CYCLES);
    }

    /// From each pulse to the next, if they will all be the same.
    pub(super) fn even_gap_cycles(&self, channel: usize) -> Option<u64> {
        if !self.is_joined(channel) {
            return Some(self.counters[channel].gap_cycles).filter(|&gap_cycles| gap_cycles != 0);
        }
        let never_wraps = self.counters[channel | 1].audf == 0;
        self.period_cycles(channel).filter(|_| never_wraps && !self.is_two_tone(channel))
    }

    /// That of the next pulse, if each from then on follows at the even gap.
    pub(super) fn next_even_pulse_cycle(&self, channel: usize, gap_cycles: u64) -> Option<u64> {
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
    fn run_train(&mut self, channel: usize, last_cycle: u64) -> Train {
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

    #[inline(never)]
    fn pulse(&mut self, channel: usize, cycle: u64) {
        if !self.is_joined(channel) {
            self.reload(channel, cycle);
        } else if channel % 2 == 1 {
            self.reload(channel - 1, cycle);
            self.reload(channel, cycle);
        } else {
            // The lower half wraps round until the upper one runs out and reloads them both.
            self.count(channel, 256, cycle - BORROW_CYCLES);
            let upper = &mut self.counters[channel + 1];
            if upper.held_ticks == 1 {
                upper.pulse_cycle = cycle + BORROW_CYCLES;
            } else {
                upper.held_ticks -= 1;
            }
        }
        // Timer 1 takes part only while the serial output is high, which it is unless forced low.
        let resyncs = channel == 1 || channel == 0 && self.skctl & skctl::FORCE_BREAK == 0;
        if resyncs && self.skctl & skctl::TWO_TONE != 0 {
            self.resync_cycle = self.resync_cycle.min(cycle + TWO_TONE_DELAY_CYCLES);
        }
    }

    /// Brings the sleeping counters up to `cycle`, and reports their pulses.
    #[inline(always)]
    pub(super) fn wake(&mut self, cycle: u64, on_trains: impl FnMut(usize, Trains)) {
        self.run_counters(!self.awake, cycle, on_trains);
    }

    /// The same for the others, no further than [`Self::last_calm_cycle`].
    #[inline(always)]
    pub(super) fn run_awake(&mut self, cycle: u64, on_trains: impl FnMut(usize, Trains)) {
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

    /// Follows [`Self::wake`], unless it only sends more counters to sleep. The halves of a pair sleep
    /// together, and those of two-tone mode never do.
    pub(super) fn sleep_unless(&mut self, needed: ChannelSet) {
        self.awake = self.with_those_that_interact(needed);
        self.find_next_event();
    }

    fn with_those_that_interact(&self, channels: ChannelSet) -> ChannelSet {
        set_of(|channel| {
            has(channels, channel)
                || self.is_two_tone(channel)
                || self.is_joined(channel) && has(channels, channel ^ 1)
        })
    }

    #[inline(always)]
    fn find_next_event(&mut self) {
        self.next_key = self.first_key(self.awake);
    }

    /// The cycle before the next reload, or that of the next pulse that is `watched` or may cause one.
    #[inline(always)]
    pub(super) fn last_calm_cycle(&self, watched: ChannelSet) -> u64 {
        let calm_cycle = self.restart_cycle.min(self.resync_cycle) - 1;
        if watched == 0 && !self.is_two_tone(0) {
            return calm_cycle;
        }
        calm_cycle.min(self.first_key(self.with_those_that_interact(watched)) >> RANK_BITS)
    }

    /// Of the reloads and those counters' pulses. Within a cycle, reloads come first, and a filter
    /// latches before its channel changes.
    #[inline(always)]
    fn first_key(&self, channels: ChannelSet) -> u64 {
        let reload_key = (self.restart_cycle << RANK_BITS).min(self.resync_cycle << RANK_BITS | 1);
        (0..CHANNELS).fold(reload_key, |first, channel| {
            let key = self.counters[channel].pulse_cycle << RANK_BITS | (5 - channel as u64);
            first.min(key | u64::from(channels >> channel & 1).wrapping_sub(1))
        })
    }

    /// Further off than any run lasts, if there is no event.
    #[inline(always)]
    pub(super) fn next_event_cycle(&self) -> u64 {
        self.next_key >> RANK_BITS
    }

    #[inline(always)]
    pub(super) fn next_event(&self) -> (u64, Event) {
        let event = match self.next_key as usize % (1 << RANK_BITS) {
            0 => Event::Restart,
            1 => Event::Resync,
            rank => Event::Pulse(5_usize.wrapping_sub(rank) % CHANNELS),
        };
        (self.next_event_cycle(), event)
    }

    #[inline(always)]
    pub(super) fn run_next_event(&mut self) {
        match self.next_event() {
            (cycle, Event::Pulse(channel)) => _ = self.run_train(channel, cycle),
            (cycle, event) => self.run_reload(cycle, event),
        }
        self.find_next_event();
    }

    #[cold]
    fn run_reload(&mut self, cycle: u64, event: Event) {
        let (due_cycle, channels) = match event {
            Event::Restart => (&mut self.restart_cycle, CHANNELS),
            _ => (&mut self.resync_cycle, 2),
        };
        *due_cycle = NEVER;
        (0..channels).for_each(|channel| self.reload(channel, cycle));
    }
}
