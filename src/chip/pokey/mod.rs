//! Atari's POKEY, clocked by the CPU's clock.
//!
//! [`Port`] is the side that a CPU sees, and [`Pokey`] the side that is heard. Both run the same
//! timers, and jump from one pulse to the next. Timing and levels follow Altirra. The serial port
//! and the paddles are left out, and so is the two-cycle lag from a timer to the output pin.

mod mix;
mod polynomial;
mod port;
mod registers;
mod timers;

#[cfg(test)]
mod tests;

pub(crate) use port::{ANY_TIMER, Port, Ticks};
pub(crate) use registers::{AUDCTL, IRQEN, SKCTL, STIMER};
pub(crate) use timers::CYCLES_PER_64_KHZ_TICK;

use super::{RegisterWrite, StepSink};
use polynomial::Polynomial;
use registers::{CHANNELS, audc, audctl};
use timers::{Event, Timers};

/// What one channel makes of its timer's pulses.
#[derive(Clone, Copy, Default)]
struct Voice {
    audc: u8,
    is_high: bool,
    /// The output as the high-pass filter last latched it. It stays set while the filter is off.
    filter_is_high: bool,
}

impl Voice {
    /// `shifts` is how far the polynomial counters have run, or `None` while they are held.
    fn pulse(&mut self, noise: Polynomial, shifts: Option<u64>) {
        let bit = |polynomial: Polynomial, lag: u64| {
            shifts.is_none_or(|shifts| polynomial.output(shifts.saturating_sub(lag)))
        };
        if self.audc & audc::SKIP_POLY5 != 0 || bit(Polynomial::Bits5, 1) {
            self.is_high = match (self.audc & audc::PURE != 0, self.audc & audc::POLY4 != 0) {
                (true, _) => !self.is_high,
                (false, true) => bit(Polynomial::Bits4, 0),
                (false, false) => bit(noise, 0),
            };
        }
    }

    fn follows_timer(self) -> bool {
        self.audc & audc::VOLUME_ONLY == 0 && self.audc & audc::VOLUME != 0
    }

    fn volume(&self) -> u8 {
        let is_on = self.audc & audc::VOLUME_ONLY != 0 || self.is_high != self.filter_is_high;
        if is_on { self.audc & audc::VOLUME } else { 0 }
    }
}

pub(crate) struct Pokey {
    timers: Timers,
    voices: [Voice; CHANNELS],
    level: f32,
    sink_channel: usize,
}

impl Pokey {
    /// The four channels share a pin, so they reach the sink as one.
    pub(crate) fn new(sink_channel: usize) -> Self {
        let voices = [true, true, false, false]
            .map(|has_filter| Voice { filter_is_high: has_filter, ..Voice::default() });
        Self { timers: Timers::default(), voices, level: 0.0, sink_channel }
    }

    pub(crate) fn move_to(&mut self, sink_channel: usize, cycle: u64, sink: &mut impl StepSink) {
        self.run_until(cycle, sink);
        sink.step(self.sink_channel, cycle, -self.level);
        sink.step(sink_channel, cycle, self.level);
        self.sink_channel = sink_channel;
    }

    pub(crate) fn write(&mut self, write: RegisterWrite, sink: &mut impl StepSink) {
        let RegisterWrite { cycle, register, value, .. } = write;
        self.run_until(cycle, sink);
        if let Some(channel) = registers::audc_channel(register) {
            let old = self.voices[channel];
            let new = Voice { audc: value, ..old };
            if (old.audc ^ value) & !audc::VOLUME != 0 || old.follows_timer() != new.follows_timer()
            {
                self.reconfigure(cycle, |chip| chip.voices[channel].audc = value);
            } else {
                self.voices[channel].audc = value;
            }
        } else if Timers::obey(register) {
            self.reconfigure(cycle, |chip| chip.timers.write(register, value, cycle));
        } else {
            return;
        }
        self.update_level(cycle, sink);
    }

    /// Makes a change with every timer up to date, then lets those that nobody hears sleep.
    fn reconfigure(&mut self, cycle: u64, change: impl FnOnce(&mut Self)) {
        let (noise, clock) = (self.timers.noise(), self.timers.clock);
        self.timers.wake(cycle, |channel, cycle| {
            self.voices[channel].pulse(noise, clock.shifts_seen(channel, cycle));
        });
        change(self);
        let mut needed = [0, 1, 2, 3].map(|channel| self.voices[channel].follows_timer());
        for (channel, filter) in audctl::HIGH_PASS.into_iter().enumerate() {
            if self.timers.audctl & filter == 0 {
                self.voices[channel].filter_is_high = true;
            } else {
                (needed[channel], needed[channel + 2]) = (true, true);
            }
        }
        self.timers.sleep_unless(needed);
    }

    /// Runs up to and including `cycle`.
    #[inline]
    pub(crate) fn run_until(&mut self, cycle: u64, sink: &mut impl StepSink) {
        while let Some((cycle, event)) = self.timers.next_event(cycle) {
            match event {
                Event::Restart => self.voices.iter_mut().for_each(|voice| voice.is_high = true),
                Event::Resync => {}
                Event::Pulse(channel) => self.pulse(channel, cycle),
            }
            if self.timers.next_event_cycle() > cycle {
                self.update_level(cycle, sink);
            }
        }
    }

    /// Channels 3 and 4 also clock the filters of channels 1 and 2.
    fn pulse(&mut self, channel: usize, cycle: u64) {
        let shifts = self.timers.clock.shifts_seen(channel, cycle);
        self.voices[channel].pulse(self.timers.noise(), shifts);
        if let Some(filtered) = channel.checked_sub(2)
            && self.timers.audctl & audctl::HIGH_PASS[filtered] != 0
        {
            self.voices[filtered].filter_is_high = self.voices[filtered].is_high;
        }
    }

    #[inline]
    fn update_level(&mut self, cycle: u64, sink: &mut impl StepSink) {
        let level = mix::level(self.voices.iter().map(Voice::volume));
        if level != self.level {
            sink.step(self.sink_channel, cycle, level - self.level);
            self.level = level;
        }
    }
}
