//! The General Instrument AY-3-8910 and the Yamaha YM2149.
//!
//! The generators tick at an eighth of the chip's clock. Nothing here runs tick by tick: each
//! channel jumps from one change of its output to the next. Channels are taken to be independent
//! and their steps instant; what the load does to them is for an output stage to say.
//! The generators follow the AY's die, as deathsoft and lvd have transcribed it to Verilog.

mod channel;
mod generators;
mod levels;
mod noise;
mod port;
mod registers;
mod snapshot;
mod sounding;
mod voice;

#[cfg(test)]
mod tests;

pub(crate) use levels::{Levels, levels};
pub(crate) use port::BusPort;
pub(crate) use registers::{
    Amplitude, ENVELOPE_PERIOD, ENVELOPE_SHAPE, FIRST_VOLUME, MIXER, NOISE_PERIOD, Registers,
    sound_bits,
};
pub(crate) use snapshot::Snapshot;
pub(crate) use voice::Voice;

use super::{RegisterWrite, StepSink};
use channel::{Channel, Shared};
use std::ops::RangeInclusive;

pub(crate) const CHANNELS: usize = 3;
/// Those that a file may state: four times beyond the clocks of real machines, either way.
pub(crate) const CLOCKS_HZ: RangeInclusive<u32> = 250_000..=8_000_000;
const CLOCKS_PER_TICK: u64 = 8;
/// A tone's cycle lasts two ticks for each unit of its period.
pub(crate) const CLOCKS_PER_TONE_PERIOD: f64 = 2.0 * CLOCKS_PER_TICK as f64;

/// A bit for each register of the noise and of the envelope.
const SHARED_REGISTERS: u16 = 1 << NOISE_PERIOD | 0b111 << ENVELOPE_PERIOD;

/// The channels whose bits are set.
#[inline(always)]
fn members(mut channels: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (channels != 0).then_some(channels.trailing_zeros() as usize);
        channels &= channels.wrapping_sub(1);
        first
    })
}

/// A kind of PSG. The two differ in their levels, and in what their registers read back as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// General Instrument's AY-3-8910 or AY-3-8912, whose envelope has 16 levels.
    Ay38910,
    /// Yamaha's YM2149, whose envelope has 32.
    Ym2149,
}

#[derive(Clone)]
pub(crate) struct Ay {
    registers: Registers,
    /// Each runs only when a write concerns it, or when its sound is asked for.
    channels: [Channel; CHANNELS],
    shared: Shared,
}

impl Ay {
    /// A chip just reset, whose clock is that of the writes divided by `cycles_per_clock`.
    pub(crate) fn new(model: Model, cycles_per_clock: u64) -> Self {
        let registers = Registers::default();
        let mut shared = Shared::new(model, cycles_per_clock * CLOCKS_PER_TICK);
        shared.load_periods(&registers, 0);
        Self { registers, channels: std::array::from_fn(Channel::new), shared }
    }

    /// From `cycle` on, which is the first that has not been run. The sink is taken to start afresh, from silence.
    pub(crate) fn set_levels(&mut self, levels: Levels, cycle: u64, sink: &mut impl StepSink) {
        self.shared.set_levels(levels);
        for channel in &mut self.channels {
            channel.level = 0.0;
            channel.follow(&self.registers, &self.shared, cycle, sink);
        }
    }

    pub(crate) fn registers(&self) -> &Registers {
        &self.registers
    }

    /// Runs up to the write's cycle, then applies it.
    #[inline(always)]
    pub(crate) fn write(&mut self, write: RegisterWrite, sink: &mut impl StepSink) {
        let register = usize::from(write.register);
        if let Some(value) = sound_bits(write.register, write.value)
            && (value != self.registers.0[register] || write.register == ENVELOPE_SHAPE)
        {
            self.change(register, value, write.cycle, sink);
        }
    }

    #[inline(never)]
    fn change(&mut self, register: usize, value: u8, cycle: u64, sink: &mut impl StepSink) {
        let (is_shared, tick) = (SHARED_REGISTERS >> register & 1 != 0, self.shared.tick_at(cycle));
        let concerned = self.concerned_by(register, value);
        for channel in members(concerned) {
            self.channels[channel].run_until(tick, &self.shared, sink);
        }
        self.registers.0[register] = value;
        if is_shared {
            self.shared.load_periods(&self.registers, tick);
        }
        if register == usize::from(ENVELOPE_SHAPE) {
            self.shared.envelope.restart(value);
        }
        for channel in members(concerned) {
            self.channels[channel].follow(&self.registers, &self.shared, cycle, sink);
        }
    }

    /// A bit for each channel whose sound a write may change.
    #[inline(always)]
    fn concerned_by(&self, register: usize, value: u8) -> u8 {
        const OWN_CHANNELS: [u8; 14] = [1, 1, 2, 2, 4, 4, 0, 0, 1, 2, 4, 0, 0, 0];
        match register {
            _ if OWN_CHANNELS[register] != 0 => OWN_CHANNELS[register],
            MIXER => {
                let changed = value ^ self.registers.0[MIXER];
                (changed | changed >> CHANNELS) & 0b111
            }
            _ => (0..CHANNELS).fold(0, |all, channel| {
                all | u8::from(self.channels[channel].uses_shared_generator(&self.registers))
                    << channel
            }),
        }
    }

    /// Emits every step up to and including `cycle`.
    pub(crate) fn run_until(&mut self, cycle: u64, sink: &mut impl StepSink) {
        let tick = self.shared.tick_at(cycle);
        for channel in &mut self.channels {
            channel.run_until(tick, &self.shared, sink);
            // An envelope may have come to its end.
            if channel.follows_envelope() {
                channel.follow(&self.registers, &self.shared, cycle, sink);
            }
        }
    }
}
