//! The lazy stream of sound that `play` and `render` share.

use super::StereoSample;
use super::chip_sound::ChipSound;
use super::converter::Converter;
use super::graoumf::{Interpolation, Mix};
use super::synthesiser::Synthesiser;
use crate::error::Error;
use crate::machine::Stereo;
use crate::player::{Engine, Program};
use std::fmt;
use std::ops::RangeInclusive;

const RATES_HZ: RangeInclusive<u32> = 8_000..=768_000;

/// How to turn a run into samples. Start from `Sound::default()` and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sound {
    /// Samples per second, from 8,000 to 768,000. The default is 48,000.
    pub rate_hz: u32,
    /// By default the machine's usual layout. The Atari and a module have only mono to choose.
    pub stereo: Option<Stereo>,
    /// How much of the end fades out. It does not add to the length. At 0, whole passes of an AY
    /// file are followed by the fade that the file asks for.
    pub fade_seconds: f64,
    pub(crate) interpolation: Interpolation,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            rate_hz: 48_000,
            stereo: None,
            fade_seconds: 0.0,
            interpolation: Interpolation::None,
        }
    }
}

/// Either goes on for as long as it is asked to.
enum Source {
    Chip(Box<ChipSound>),
    Module(Box<Converter<Mix>>),
}

/// A program's sound, made a block at a time.
pub struct Samples {
    source: Source,
    block: Vec<StereoSample>,
    /// An estimate while the end is open.
    total_samples: u64,
    /// Set while the length waits on the end of the frames.
    open_samples_per_cycle: Option<f64>,
    given_samples: u64,
    fade_samples: u64,
}

impl Program {
    /// Runs the program for its sound. Whole passes of an Atari song are first run silently, since
    /// they take longer if the player loses tempo.
    ///
    /// # Errors
    /// If a value of `sound` is out of range, the player's init does not return, or that first run
    /// fails.
    pub fn samples(&self, sound: &Sound) -> Result<Samples, Error> {
        self.start_samples(sound, true)
    }

    /// As [`Self::samples`] with no first run, unless a fade needs it. The total may then grow.
    pub(crate) fn open_ended_samples(&self, sound: &Sound) -> Result<Samples, Error> {
        self.start_samples(sound, sound.fade_seconds > 0.0)
    }

    fn start_samples(&self, sound: &Sound, needs_length: bool) -> Result<Samples, Error> {
        let rate_hz = sound.rate_hz;
        if !RATES_HZ.contains(&rate_hz) {
            let (lowest, highest) = RATES_HZ.into_inner();
            return Err(Error::new(format_args!(
                "the sample rate must be from {lowest} to {highest} Hz, not {rate_hz}"
            )));
        }
        if !(0.0..f64::INFINITY).contains(&sound.fade_seconds) {
            return Err(Error::new("the fade must be 0 seconds or more"));
        }
        if sound.fade_seconds == 0.0
            && let Some((longer, fade_seconds)) = self.with_own_fade()
        {
            return longer.start_samples(&Sound { fade_seconds, ..sound.clone() }, needs_length);
        }
        let source = self.start_source(sound)?;
        let is_open = self.may_drag() && !needs_length;
        let seconds = if self.may_drag() && needs_length {
            self.measure_seconds()?
        } else {
            self.planned_seconds()
        };
        let in_samples = |seconds: f64| (seconds * f64::from(rate_hz)).round() as u64;
        Ok(Samples {
            source,
            block: Vec::new(),
            total_samples: in_samples(seconds),
            open_samples_per_cycle: is_open.then(|| f64::from(rate_hz) / self.cycle_hz()),
            given_samples: 0,
            fade_samples: in_samples(sound.fade_seconds.min(seconds)),
        })
    }

    fn start_source(&self, sound: &Sound) -> Result<Source, Error> {
        let &Sound { rate_hz, stereo, interpolation, .. } = sound;
        if let Engine::Module(setup) = &self.engine {
            let mix = Mix::new(setup, stereo, interpolation)
                .map_err(|message| Error::about(&self.song_name, message))?;
            return Ok(Source::Module(Box::new(Converter::new(mix, rate_hz).map_err(Error::new)?)));
        }
        let synthesiser = Synthesiser::new(&self.ay_chips(), self.cycle_hz(), stereo, rate_hz)
            .map_err(Error::new)?;
        Ok(Source::Chip(Box::new(ChipSound::new(self.frames()?, synthesiser))))
    }
}

impl Samples {
    /// The length of the whole stream, in stereo samples.
    pub fn total_samples(&self) -> u64 {
        self.total_samples
    }

    /// The next few milliseconds, or `None` at the end. Blocks vary in length.
    ///
    /// # Errors
    /// If the player hangs or crashes.
    pub fn next_block(&mut self) -> Result<Option<&[StereoSample]>, Error> {
        if self.given_samples == self.total_samples && self.open_samples_per_cycle.is_none() {
            return Ok(None);
        }
        self.fill_block()?;
        let room = self.block.len() as u64;
        if self.open_samples_per_cycle.is_some() {
            self.total_samples = self.total_samples.max(self.given_samples + room);
        }
        let remaining = self.total_samples - self.given_samples;
        let length = remaining.min(room);
        let block = &mut self.block[..length as usize];
        if remaining - length < self.fade_samples {
            fade(block, remaining, self.fade_samples);
        }
        self.given_samples += length;
        Ok(Some(block))
    }

    /// Also closes an open end, if the frames have run out.
    fn fill_block(&mut self) -> Result<(), Error> {
        match &mut self.source {
            Source::Module(converter) => {
                converter.next_block(&mut self.block).map_err(Error::new)?
            }
            Source::Chip(chip) => {
                chip.next_block(&mut self.block)?;
                if let Some(end_cycle) = chip.end_cycle()
                    && let Some(samples_per_cycle) = self.open_samples_per_cycle.take()
                {
                    let end = (end_cycle as f64 * samples_per_cycle).round() as u64;
                    self.total_samples = end.max(self.given_samples);
                }
            }
        }
        Ok(())
    }
}

/// The gain falls as a square, which sounds more even than a straight line.
fn fade(block: &mut [StereoSample], remaining_samples: u64, fade_samples: u64) {
    for (sample, samples_after) in block.iter_mut().zip((0..remaining_samples).rev()) {
        let share = (samples_after as f32 / fade_samples as f32).min(1.0);
        *sample = sample.map(|side| side * share * share);
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Samples")
            .field("total_samples", &self.total_samples)
            .finish_non_exhaustive()
    }
}
