//! The four down-counters, and the clocks that drive them.

use super::polynomial::Polynomial;
use super::registers::{AUDCTL, CHANNELS, SKCTL, STIMER, audctl, audf_channel, skctl};

const NEVER: u64 = u64::MAX;
pub(crate) const CYCLES_PER_64_KHZ_TICK: u64 = 28;
const CYCLES_PER_15_KHZ_TICK: u64 = 114;
/// From the tick that exhausts a counter to its pulse, which also reloads it.
const BORROW_CYCLES: u64 = 3;
const AUDF_DELAY_CYCLES: u64 = 2;
const STIMER_DELAY_CYCLES: u64 = 4;
const TWO_TONE_DELAY_CYCLES: u64 = 2;
/// Any distortion is back in the same phase after this many pulses: twice the 5-bit period.
const NEUTRAL_PULSES: u64 = 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// STIMER has reloaded every counter.
    Restart,
    /// Two-tone mode has reloaded the first two.
    Resync,
    Pulse(usize),
}

/// When SKCTL last let the slow clocks and the polynomial counters run.
#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    start_cycle: Option<u64>,
}

impl Clock {
    pub(super) fn shifts(self, cycle: u64) -> Option<u64> {
        self.start_cycle.map(|start| cycle.saturating_sub(start))
    }

    /// The polynomial bits reach each channel a cycle after the one before.
    pub(super) fn shifts_seen(self, channel: usize, cycle: u64) -> Option<u64> {
        self.shifts(cycle.saturating_sub(channel as u64))
    }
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
    /// A sleeping counter gives no events, and catches up when woken.
    is_awake: bool,
}

#[derive(Clone)]
pub(super) struct Timers {
    counters: [Counter; CHANNELS],
    pub(super) audctl: u8,
    skctl: u8,
    pub(super) clock: Clock,
    restart_cycle: u64,
    resync_cycle: u64,
    next: (u64, Event),
}

impl Default for Timers {
    fn default() -> Self {
        let counter = Counter {
            pulse_cycle: NEVER,
            held_ticks: 1,
            audf: 0,
            old_audf: (0, 0),
            is_awake: false,
        };
        Self {
            counters: [counter; CHANNELS],
            audctl: 0,
            skctl: 0,
            clock: Clock::default(),
            restart_cycle: NEVER,
            resync_cycle: NEVER,
            next: (NEVER, Event::Restart),
        }
    }
}

impl Timers {
    /// Whether the register is one of theirs.
    pub(super) fn obey(register: u8) -> bool {
        audf_channel(register).is_some() || matches!(register, AUDCTL | STIMER | SKCTL)
    }

    pub(super) fn noise(&self) -> Polynomial {
        if self.audctl & audctl::POLY9 != 0 { Polynomial::Bits9 } else { Polynomial::Bits17 }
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
        Some(Grid { period_cycles, first_cycle: self.clock.start_cycle? + delay_cycles })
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
        } else if register == STIMER {
            self.restart_cycle = cycle + STIMER_DELAY_CYCLES;
        } else if register == AUDCTL {
            self.change_clocks(cycle, |timers| timers.audctl = value);
        } else {
            let was_held = self.skctl & skctl::ASYNCHRONOUS_INPUT != 0;
            self.change_clocks(cycle, |timers| {
                timers.skctl = value;
                let start_cycle = timers.clock.start_cycle.unwrap_or(cycle);
                timers.clock.start_cycle = (value & skctl::RUN != 0).then_some(start_cycle);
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
    }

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

    /// Brings the sleeping counters up to `cycle`. Their pulses are reported, except for runs that
    /// leave a channel's output as it was.
    pub(super) fn wake(&mut self, cycle: u64, mut on_pulse: impl FnMut(usize, u64)) {
        for channel in 0..CHANNELS {
            let mut pulses = 0;
            while let pulse_cycle = self.counters[channel].pulse_cycle
                && pulse_cycle <= cycle
            {
                on_pulse(channel, pulse_cycle);
                self.pulse(channel, pulse_cycle);
                pulses += 1;
                // By then the last write has taken effect, and the pulses are evenly spaced.
                let next_cycle = &mut self.counters[channel].pulse_cycle;
                if pulses == 3 && *next_cycle < cycle {
                    let run_cycles = (*next_cycle - pulse_cycle) * NEUTRAL_PULSES;
                    *next_cycle +=
                        ((cycle - *next_cycle) / run_cycles).saturating_sub(1) * run_cycles;
                }
            }
        }
    }

    /// Follows [`Self::wake`], unless it only sends more counters to sleep. One that acts on
    /// another stays awake.
    pub(super) fn sleep_unless(&mut self, needed: [bool; CHANNELS]) {
        for (channel, is_needed) in needed.into_iter().enumerate() {
            let resyncs = channel < 2 && self.skctl & skctl::TWO_TONE != 0;
            self.counters[channel].is_awake = is_needed || resyncs || self.is_joined(channel);
        }
        self.find_next_event();
    }

    /// Within a cycle, reloads come first, and a filter latches before its channel changes.
    fn find_next_event(&mut self) {
        self.next = (self.restart_cycle, Event::Restart);
        if self.resync_cycle < self.next.0 {
            self.next = (self.resync_cycle, Event::Resync);
        }
        for (channel, counter) in self.counters.iter().enumerate().rev() {
            if counter.is_awake && counter.pulse_cycle < self.next.0 {
                self.next = (counter.pulse_cycle, Event::Pulse(channel));
            }
        }
    }

    #[inline]
    pub(super) fn next_event_cycle(&self) -> u64 {
        self.next.0
    }

    /// Runs to the next event, if that is no later than `until_cycle`.
    #[inline(always)]
    pub(super) fn next_event(&mut self, until_cycle: u64) -> Option<(u64, Event)> {
        (self.next.0 <= until_cycle).then(|| self.run_next_event())
    }

    fn run_next_event(&mut self) -> (u64, Event) {
        let (cycle, event) = self.next;
        match event {
            Event::Pulse(channel) => self.pulse(channel, cycle),
            Event::Restart => {
                self.restart_cycle = NEVER;
                (0..CHANNELS).for_each(|channel| self.reload(channel, cycle));
            }
            Event::Resync => {
                self.resync_cycle = NEVER;
                (0..2).for_each(|channel| self.reload(channel, cycle));
            }
        }
        self.find_next_event();
        (cycle, event)
    }
}
