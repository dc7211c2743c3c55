//! The lazy stream of sound that `play` and `render` share.

use super::StereoSample;
use super::steps::{BLOCK_SAMPLES, LEAD_SAMPLES};
use super::synthesiser::Synthesiser;
use crate::chip::RegisterWrite;
use crate::error::Error;
use crate::machine::Stereo;
use crate::player::{Frames, Program};
use std::collections::VecDeque;
use std::fmt;
use std::ops::RangeInclusive;

const RATES_HZ: RangeInclusive<u32> = 8_000..=768_000;

/// How to turn a run into samples. Start from `Sound::default()` and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sound {
    /// Samples per second, from 8,000 to 768,000. The default is 48,000.
    pub rate_hz: u32,
    /// By default the machine's usual layout. The Atari has only mono to choose.
    pub stereo: Option<Stereo>,
    /// How much of the end fades out. It does not add to the length.
    pub fade_seconds: f64,
}

impl Default for Sound {
    fn default() -> Self {
        Self { rate_hz: 48_000, stereo: None, fade_seconds: 0.0 }
    }
}

/// A program's sound, made a block at a time.
pub struct Samples {
    frames: Frames,
    /// Writes of frames already run that lie beyond the last block.
    pending_writes: VecDeque<RegisterWrite>,
    next_frame_cycle: u64,
    synthesiser: Synthesiser,
    block: Box<[StereoSample; BLOCK_SAMPLES]>,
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
    /// If a value of `sound` is out of range, as [`Program::frames`], or if that first run fails.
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
        let synthesiser = Synthesiser::new(self.ay_chip(), self.cycle_hz(), sound.stereo, rate_hz)
            .map_err(Error::new)?;
        let is_open = self.may_drag() && !needs_length;
        let seconds = if self.may_drag() && needs_length {
            self.measure_seconds()?
        } else {
            self.planned_seconds()
        };
        let in_samples = |seconds: f64| (seconds * f64::from(rate_hz)).round() as u64;
        Ok(Samples {
            frames: self.frames()?,
            pending_writes: VecDeque::new(),
            next_frame_cycle: 0,
            synthesiser,
            block: Box::new([[0.0; 2]; BLOCK_SAMPLES]),
            total_samples: in_samples(seconds),
            open_samples_per_cycle: is_open.then(|| f64::from(rate_hz) / self.cycle_hz()),
            given_samples: 0,
            fade_samples: in_samples(sound.fade_seconds.min(seconds)),
        })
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
        self.run_frames_of_block()?;
        self.synthesiser.finish_block(&mut self.block);

        let lead = if self.given_samples == 0 { LEAD_SAMPLES } else { 0 };
        let room = (BLOCK_SAMPLES - lead) as u64;
        if self.open_samples_per_cycle.is_some() {
            self.total_samples = self.total_samples.max(self.given_samples + room);
        }
        let remaining = self.total_samples - self.given_samples;
        let length = remaining.min(room);
        let block = &mut self.block[lead..lead + length as usize];
        if remaining - length < self.fade_samples {
            fade(block, remaining, self.fade_samples);
        }
        self.given_samples += length;
        Ok(Some(block))
    }

    fn run_frames_of_block(&mut self) -> Result<(), Error> {
        self.synthesiser.apply(&mut self.pending_writes);
        while self.next_frame_cycle <= self.synthesiser.last_cycle_of_block() {
            let Some(frame) = self.frames.next().transpose()? else {
                if let Some(samples_per_cycle) = self.open_samples_per_cycle.take() {
                    let end = (self.next_frame_cycle as f64 * samples_per_cycle).round() as u64;
                    self.total_samples = end.max(self.given_samples);
                }
                break;
            };
            self.next_frame_cycle = frame.end_cycle;
            self.pending_writes.extend(frame.writes);
            self.synthesiser.apply(&mut self.pending_writes);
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
