//! The General Instrument AY-3-8910 and the Yamaha YM2149.
//!
//! The generators tick at an eighth of the chip's clock. Nothing here runs tick by tick: each
//! channel jumps from one change of its output to the next. Channels are taken to be independent
//! and their steps instant; crosstalk and the analogue stages after the chip are left out.
//! Counter behaviour is as MAME's `ay8910.cpp` describes it from studies of the chip.

mod generators;
mod levels;
mod noise;
mod port;
mod registers;
mod snapshot;

#[cfg(test)]
mod tests;

pub(crate) use port::BusPort;
pub(crate) use registers::{
    Amplitude, ENVELOPE_PERIOD, ENVELOPE_SHAPE, FIRST_VOLUME, MIXER, NOISE_PERIOD, Registers,
    sound_bits,
};
pub(crate) use snapshot::Snapshot;

use super::{RegisterWrite, StepSink};
use generators::{Envelope, Tone};
use noise::Noise;
use std::ops::RangeInclusive;

pub(crate) const CHANNELS: usize = 3;
/// Those that a file may state: four times beyond the clocks of real machines, either way.
pub(crate) const CLOCKS_HZ: RangeInclusive<u32> = 250_000..=8_000_000;
const CLOCKS_PER_TICK: u64 = 8;
/// A tone's cycle lasts two ticks for each unit of its period.
pub(crate) const CLOCKS_PER_TONE_PERIOD: f64 = 2.0 * CLOCKS_PER_TICK as f64;
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Ay38910,
    Ym2149,
}

/// Which generators reach a channel's output.
#[derive(Clone, Copy)]
struct Routing {
    tone: bool,
    noise: bool,
    /// `None` while the envelope sets the level.
    fixed_level: Option<f32>,
}

/// A disabled generator counts as high, so with both off a channel is a plain DAC.
impl Routing {
    /// The output while the noise is high.
    #[inline(always)]
    fn level(self, levels: &[f32; 32], tone: &Tone, envelope: &Envelope) -> f32 {
        let level = self.fixed_level.unwrap_or_else(|| levels[envelope.level()]);
        level * f32::from(u8::from(tone.high | !self.tone))
    }

    #[inline(always)]
    fn gate(self, noise: &Noise) -> f32 {
        f32::from(u8::from(noise.high() | !self.noise))
    }
}

/// A channel's level, as last told to the sink.
#[derive(Clone, Copy)]
struct Output {
    channel: usize,
    level: f32,
}

impl Output {
    #[inline(always)]
    fn set(&mut self, cycle: u64, level: f32, sink: &mut impl StepSink) {
        if level != self.level {
            sink.step(self.channel, cycle, level - self.level);
            self.level = level;
        }
    }
}

pub(crate) struct Ay {
    levels: [f32; 32],
    cycles_per_tick: u64,
    registers: Registers,
    /// The last tick that has happened.
    tick: u64,
    tones: [Tone; CHANNELS],
    noise: Noise,
    envelope: Envelope,
    outputs: [Output; CHANNELS],
}

impl Ay {
    /// A chip just reset, whose clock is that of the writes divided by `cycles_per_clock`.
    pub(crate) fn new(model: Model, cycles_per_clock: u64) -> Self {
        let mut chip = Self {
            levels: levels::levels(model),
            cycles_per_tick: cycles_per_clock * CLOCKS_PER_TICK,
            registers: Registers::default(),
            tick: 0,
            tones: [Tone::default(); CHANNELS],
            noise: Noise::default(),
            envelope: Envelope::default(),
            outputs: std::array::from_fn(|channel| Output { channel, level: 0.0 }),
        };
        chip.load_periods();
        chip
    }

    /// Runs up to the write's cycle, then applies it.
    pub(crate) fn write(&mut self, write: RegisterWrite, sink: &mut impl StepSink) {
        let mut registers = self.registers;
        registers.write(write.register, write.value);
        let restarts_envelope = write.register == ENVELOPE_SHAPE;
        if registers == self.registers && !restarts_envelope {
            return;
        }
        self.run_until(write.cycle, sink);
        self.registers = registers;
        self.load_periods();
        if restarts_envelope {
            self.envelope.restart(write.value);
        }
        for channel in 0..CHANNELS {
            let routing = self.routing(channel, sink);
            let level = routing.level(&self.levels, &self.tones[channel], &self.envelope);
            self.outputs[channel].set(write.cycle, level * routing.gate(&self.noise), sink);
        }
    }

    /// Emits every step up to and including `cycle`.
    pub(crate) fn run_until(&mut self, cycle: u64, sink: &mut impl StepSink) {
        let end_tick = cycle / self.cycles_per_tick;
        if end_tick <= self.tick {
            return;
        }
        let ticks = end_tick - self.tick;
        for channel in 0..CHANNELS {
            self.emit_steps(channel, end_tick, sink);
            self.tones[channel].advance(ticks);
        }
        self.noise.advance(ticks);
        self.envelope.advance(ticks);
        self.tick = end_tick;
    }

    fn load_periods(&mut self) {
        for (channel, tone) in self.tones.iter_mut().enumerate() {
            tone.counter.set_period(self.registers.tone_period(channel), 1);
        }
        self.noise.counter.set_period(self.registers.noise_period(), 2);
        self.envelope.counter.set_period(self.registers.envelope_period(), 1);
    }

    fn routing(&self, channel: usize, sink: &impl StepSink) -> Routing {
        let tone = self.registers.tone_enabled(channel);
        let noise = self.registers.noise_enabled(channel);
        let steady = |level| Routing { tone: false, noise: false, fixed_level: Some(level) };
        let level = match self.registers.amplitude(channel) {
            Amplitude::Envelope => return Routing { tone, noise, fixed_level: None },
            Amplitude::Fixed(0) => return steady(0.0),
            Amplitude::Fixed(volume) => self.levels[usize::from(volume) * 2 + 1],
        };
        let wave_cycles = 2 * self.tones[channel].counter.period_ticks() * self.cycles_per_tick;
        if tone && !noise && wave_cycles <= sink.ultrasonic_period_cycles() {
            return steady(level / 2.0);
        }
        Routing { tone, noise, fixed_level: Some(level) }
    }

    /// Follows copies of the generators that a channel uses from event to event.
    fn emit_steps(&mut self, channel: usize, end_tick: u64, sink: &mut impl StepSink) {
        let routing = self.routing(channel, sink);
        let (mut tone, mut envelope) = (self.tones[channel], self.envelope);
        let first = |used: bool, ticks: u64| if used { self.tick + ticks } else { NEVER };
        let mut tone_at = first(routing.tone, tone.counter.ticks_to_fire());
        let mut noise_changes = self.noise.change_ticks(self.tick);
        let mut noise_at = if routing.noise { noise_changes.next_tick() } else { NEVER };
        let mut gate = routing.gate(&self.noise);
        let mut envelope_at =
            first(routing.fixed_level.is_none(), envelope.counter.ticks_to_fire());
        let mut output = self.outputs[channel];
        let mut level = routing.level(&self.levels, &tone, &envelope);
        loop {
            // Noise is by far the busiest, so it has a loop of its own between the others' events.
            let tick = tone_at.min(envelope_at).min(end_tick + 1);
            while noise_at < tick {
                gate = 1.0 - gate;
                output.set(noise_at * self.cycles_per_tick, level * gate, sink);
                noise_at = noise_changes.next_tick();
            }
            if tick > end_tick {
                break;
            }
            if tick == noise_at {
                gate = 1.0 - gate;
                noise_at = noise_changes.next_tick();
            }
            if tick == tone_at {
                tone.high = !tone.high;
                tone_at += tone.counter.period_ticks();
            }
            if tick == envelope_at {
                envelope.take_steps(1);
                let next = tick + envelope.counter.period_ticks();
                envelope_at = if envelope.is_holding() { NEVER } else { next };
            }
            level = routing.level(&self.levels, &tone, &envelope);
            output.set(tick * self.cycles_per_tick, level * gate, sink);
        }
        self.outputs[channel] = output;
    }
}
