//! The lazy stream of sound that `play` and `render` share.

use super::StereoSample;
use super::block::Block;
use super::chip_sound::{ChipSound, Progress};
use super::converter::Converter;
use super::fade::{LateFade, MAX_HELD_SAMPLES};
use super::graoumf::{Interpolation, Mix};
use super::log::FrameLog;
use super::stage::Listen;
use super::synthesiser::Synthesiser;
use crate::base::{Code, Diagnostic, Error};
use crate::format::graoumf::MIX_RATE_HZ;
use crate::link::{Ending, Layout, Program, Start};
use crate::machine::Stereo;
use crate::run::{Call, Channel, Frames, Mutes, Purpose};
use std::collections::BTreeSet;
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
    /// Which of the machine's outputs is heard. A module has only one.
    pub listen: Listen,
    /// How much of the end fades out. It does not add to the length. At 0, whole passes of an AY
    /// file are followed by the fade that the file asks for.
    pub fade_seconds: f64,
    /// How a module's samples are smoothed.
    pub interpolation: Interpolation,
    /// The channels to leave out. The others keep their levels.
    pub mutes: BTreeSet<Channel>,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            rate_hz: 48_000,
            stereo: None,
            listen: Listen::Line,
            fade_seconds: 0.0,
            interpolation: Interpolation::None,
            mutes: Mutes::new(),
        }
    }
}

impl Sound {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rate_hz = self.rate_hz;
        if !RATES_HZ.contains(&rate_hz) {
            let (lowest, highest) = RATES_HZ.into_inner();
            return Err(Code::SettingOutOfRange.error(format_args!(
                "the sample rate must be from {lowest} to {highest} Hz, not {rate_hz}"
            )));
        }
        if !(0.0..f64::INFINITY).contains(&self.fade_seconds) {
            return Err(Code::SettingOutOfRange.error("the fade must be 0 seconds or more"));
        }
        Ok(())
    }
}

/// Either goes on for as long as it is asked to.
enum Source {
    Chip(Box<ChipSound>),
    /// With its last block.
    Module(Box<Converter<Mix>>, Vec<StereoSample>),
}

/// A program's sound, made a block at a time.
pub struct Samples {
    stream: Stream,
    /// In place of the stream's own fade, if its end is open.
    late_fade: Option<LateFade>,
    /// Whether all that has been given is.
    is_silent: bool,
    /// The last block that had only one side, with both.
    widened: Vec<StereoSample>,
}

/// A source, cut to its length and faded.
struct Stream {
    source: Source,
    rate_hz: u32,
    /// Where the end leads back to, if the player keeps time.
    loop_seconds: Option<f64>,
    /// An estimate while the end is open.
    total_samples: u64,
    end: End,
    /// With those that were skipped.
    given_samples: u64,
    /// Those before it are skipped.
    first_sample: u64,
    fade_samples: u64,
}

/// What a stream's length still depends on.
#[derive(Clone, Copy)]
enum End {
    Known,
    /// The end of the frames.
    LastFrame {
        samples_per_cycle: f64,
    },
    /// The end of the frames, if that comes before the planned length.
    Exit {
        samples_per_cycle: f64,
    },
    /// How far the calls are behind, which adds to the planned length.
    LateCalls {
        planned_seconds: f64,
    },
}

impl Program {
    /// Runs the program for its sound. If its player may not keep time, and so take longer than
    /// planned, it is first run silently.
    ///
    /// # Errors
    /// If a value of `sound` is out of range, the player's init does not return, or that first run
    /// fails.
    ///
    /// ```
    /// # use rastertime::{Program, Settings, Song, Sound, Stereo};
    /// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
    /// let mut sound = Sound::default();
    /// sound.rate_hz = 8_000;
    /// sound.stereo = Some(Stereo::Mono);
    /// let mut samples = program.samples(&sound)?;
    /// let mut left = Vec::new();
    /// while let Some(block) = samples.next_block()? {
    ///     left.extend(block.iter().map(|[left, _right]| *left));
    /// }
    /// assert_eq!(left.len() as u64, samples.total_samples());
    /// # Ok::<(), rastertime::Error>(())
    /// ```
    pub fn samples(&self, sound: &Sound) -> Result<Samples, Error> {
        self.start_samples(sound, Purpose::Listen, true)
    }

    /// As [`Self::samples`] with no first run, unless a very long fade needs it. The total may then grow.
    pub(crate) fn open_ended_samples(&self, sound: &Sound) -> Result<Samples, Error> {
        let fade_samples = (sound.fade_seconds * f64::from(sound.rate_hz)).round() as u64;
        let needs_length = fade_samples > MAX_HELD_SAMPLES;
        let mut samples = self.start_samples(sound, Purpose::Listen, needs_length)?;
        if fade_samples > 0 && !matches!(samples.stream.end, End::Known) {
            (samples.stream.fade_samples, samples.late_fade) =
                (0, Some(LateFade::new(fade_samples)));
        }
        Ok(samples)
    }

    /// As [`Self::open_ended_samples`], with a log of the frames.
    pub(crate) fn logged_samples(
        &self,
        sound: &Sound,
        purpose: Purpose,
        budget_cycles: Option<u64>,
    ) -> Result<Samples, Error> {
        let mut samples = self.start_samples(sound, purpose, false)?;
        let log = Some(FrameLog::new(budget_cycles));
        match &mut samples.stream.source {
            Source::Chip(chip) => chip.log = log,
            Source::Module(converter, _) => converter.stream.log = log,
        }
        Ok(samples)
    }

    fn start_samples(
        &self,
        sound: &Sound,
        purpose: Purpose,
        needs_length: bool,
    ) -> Result<Samples, Error> {
        let rate_hz = sound.rate_hz;
        sound.check()?;
        if sound.fade_seconds == 0.0
            && let Some((longer, fade_seconds)) = self.with_own_fade()
        {
            return longer.start_samples(
                &Sound { fade_seconds, ..sound.clone() },
                purpose,
                needs_length,
            );
        }
        let source = self.start_source(sound, purpose)?;
        let timing = &self.layout.timing;
        let samples_per_cycle = f64::from(rate_hz) / timing.cycle_hz;
        let end = match timing.ending {
            _ if needs_length => End::Known,
            Ending::OnTime => End::Known,
            Ending::AfterCalls => End::LateCalls { planned_seconds: self.planned_seconds() },
            Ending::AtRow => End::LastFrame { samples_per_cycle },
            Ending::AtExit => End::Exit { samples_per_cycle },
        };
        let seconds = if timing.has_open_end() && needs_length {
            match self.measure_seconds() {
                // A program that crashes is heard up to there, and gives its error then.
                Err(_) if timing.ending == Ending::AtExit => self.planned_seconds(),
                measured => measured?,
            }
        } else {
            self.planned_seconds()
        };
        let in_samples = |seconds: f64| (seconds * f64::from(rate_hz)).round() as u64;
        let stream = Stream {
            source,
            rate_hz,
            loop_seconds: timing.last_loop_seconds.filter(|_| sound.fade_seconds == 0.0),
            total_samples: in_samples(seconds),
            end,
            given_samples: 0,
            first_sample: 0,
            fade_samples: in_samples(sound.fade_seconds.min(seconds)),
        };
        let mut samples = Samples { stream, late_fade: None, is_silent: true, widened: Vec::new() };
        samples.set_mutes(&sound.mutes);
        Ok(samples)
    }

    fn start_source(&self, sound: &Sound, purpose: Purpose) -> Result<Source, Error> {
        let &Sound { rate_hz, stereo, interpolation, .. } = sound;
        let (Layout { chips, timing, .. }, named) =
            (&*self.layout, |error: Error| error.about(&self.song.name));
        if let Start::Module(module, length) = &self.start {
            let mix = Mix::new(module, *length, stereo, interpolation).map_err(named)?;
            return Ok(Source::Module(Box::new(Converter::new(mix, rate_hz)?), Vec::new()));
        }
        let synthesiser = Synthesiser::new(chips, timing.cycle_hz, sound).map_err(named)?;
        Ok(Source::Chip(Box::new(ChipSound::new(timing, self.start_frames(purpose)?, synthesiser))))
    }
}

impl Samples {
    /// The length of the whole stream, in stereo samples.
    pub fn total_samples(&self) -> u64 {
        self.stream.total_samples
    }

    /// The next few milliseconds, or `None` at the end. Blocks vary in length, and may be empty.
    ///
    /// # Errors
    /// If the player hangs or crashes.
    pub fn next_block(&mut self) -> Result<Option<&[StereoSample]>, Error> {
        let block = self.stream.next_faded_block(&mut self.late_fade, &mut self.is_silent)?;
        Ok(block.map(|block| block.into_stereo(&mut self.widened)))
    }

    /// As [`Self::next_block`], but it may be mono.
    pub(crate) fn next_narrow_block(&mut self) -> Result<Option<Block<'_>>, Error> {
        self.stream.next_faded_block(&mut self.late_fade, &mut self.is_silent)
    }

    /// Whether nothing so far could be heard.
    pub(crate) fn is_silent(&self) -> bool {
        self.is_silent
    }

    /// The run whose sound this is, which is a little ahead of it. A module has none.
    pub(crate) fn frames(&self) -> Option<&Frames> {
        if let Source::Chip(chip) = &self.stream.source { Some(&chip.frames) } else { None }
    }

    /// What the run has found so far. See [`Frames::findings`].
    pub fn findings(&self) -> Vec<Diagnostic> {
        self.frames().map(Frames::findings).unwrap_or_default()
    }

    /// Starts or stops a sound effect just before that frame.
    pub(super) fn add_trigger(&mut self, frame: u64, call: Call) {
        if let Source::Chip(chip) = &mut self.stream.source {
            chip.frames.add_trigger(frame, call);
        }
    }

    /// Leaves out what comes before this sample, which then only lets the filters settle.
    pub(super) fn skip_to(&mut self, sample: u64) {
        self.stream.first_sample = sample;
    }

    /// How many have been given.
    pub(crate) fn position(&self) -> u64 {
        self.stream.given_samples
    }

    /// The sample that follows on from the last, if the stream is of whole passes and does not fade.
    /// Where the player may lose tempo it is right only once the stream has ended.
    pub(crate) fn loop_sample(&self) -> Option<u64> {
        let Stream { source, rate_hz, loop_seconds, .. } = &self.stream;
        let seconds = loop_seconds.map(|planned| match source {
            Source::Chip(chip) => {
                chip.pass_start_seconds.unwrap_or(planned + chip.loop_late_seconds)
            }
            Source::Module(..) => planned,
        })?;
        Some((seconds * f64::from(*rate_hz)).round() as u64)
    }

    pub(crate) fn log(&self) -> Option<&FrameLog> {
        match &self.stream.source {
            Source::Chip(chip) => chip.log.as_ref(),
            Source::Module(converter, _) => converter.stream.log.as_ref(),
        }
    }

    /// Changes the channels that are left out. The filters take a moment to settle on that.
    pub fn set_mutes(&mut self, mutes: &BTreeSet<Channel>) {
        match &mut self.stream.source {
            Source::Chip(chip) => chip.synthesiser.set_mutes(mutes),
            Source::Module(converter, _) => converter.stream.set_mutes(mutes),
        }
    }

    /// Changes the output that is heard. The filters take a moment to settle on that.
    pub fn set_listen(&mut self, listen: Listen) {
        if let Source::Chip(chip) = &mut self.stream.source {
            chip.synthesiser.set_listen(listen);
        }
    }

    /// A copy that carries on by itself. A resampler cannot be copied, so a module's starts afresh
    /// where the mix has got to, a few milliseconds further on.
    pub(super) fn fork(&self) -> Result<Self, Error> {
        let Stream { rate_hz, total_samples, .. } = self.stream;
        let (source, given_samples) = match &self.stream.source {
            Source::Chip(chip) => (Source::Chip(Box::new((**chip).clone())), self.position()),
            Source::Module(converter, _) => {
                let mix = converter.stream.clone();
                let position = mix.frame * u64::from(rate_hz) / u64::from(MIX_RATE_HZ);
                let converter = Converter::new(mix, rate_hz)?;
                (Source::Module(Box::new(converter), Vec::new()), position.min(total_samples))
            }
        };
        let (stream, late_fade) =
            (Stream { source, given_samples, ..self.stream }, self.late_fade.clone());
        Ok(Self { stream, late_fade, is_silent: self.is_silent, widened: Vec::new() })
    }
}

impl Stream {
    /// Clears `is_silent` if the block can be heard.
    fn next_faded_block<'a>(
        &'a mut self,
        late_fade: &'a mut Option<LateFade>,
        is_silent: &mut bool,
    ) -> Result<Option<Block<'a>>, Error> {
        let block = match late_fade {
            None => self.next_block()?,
            Some(fade) => {
                while fade.needs_more() {
                    fade.take_in(self.next_block()?);
                }
                fade.next_block()
            }
        };
        *is_silent = *is_silent && block.as_ref().is_none_or(Block::is_silent);
        Ok(block)
    }

    fn next_block(&mut self) -> Result<Option<Block<'_>>, Error> {
        if self.given_samples == self.total_samples && !matches!(self.end, End::LastFrame { .. }) {
            return Ok(None);
        }
        let (block, progress) = match &mut self.source {
            Source::Chip(chip) => chip.next_block()?,
            Source::Module(converter, block) => {
                converter.next_block(block)?;
                (Block::Stereo(block), Progress::default())
            }
        };
        let room = block.len() as u64;
        match (self.end, progress.end_cycle) {
            (End::Known, _) | (End::Exit { .. }, None) => {}
            (End::Exit { samples_per_cycle }, Some(end_cycle)) => {
                let end = (end_cycle as f64 * samples_per_cycle).round() as u64;
                self.total_samples = self.total_samples.min(end.max(self.given_samples));
            }
            (End::LateCalls { planned_seconds }, _) => {
                let end = (planned_seconds + progress.late_seconds) * f64::from(self.rate_hz);
                self.total_samples = (end.round() as u64).max(self.given_samples);
            }
            (End::LastFrame { .. }, None) => {
                self.total_samples = self.total_samples.max(self.given_samples + room)
            }
            (End::LastFrame { samples_per_cycle }, Some(end_cycle)) => {
                let end = (end_cycle as f64 * samples_per_cycle).round() as u64;
                (self.total_samples, self.end) = (end.max(self.given_samples), End::Known);
            }
        }
        let remaining = self.total_samples - self.given_samples;
        let length = remaining.min(room);
        let mut block = block.part(0..length as usize);
        block.fade(remaining, self.fade_samples);
        let skipped = self.first_sample.saturating_sub(self.given_samples).min(length);
        let block = block.part(skipped as usize..length as usize);
        self.given_samples += length;
        Ok(Some(block))
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Samples")
            .field("total_samples", &self.total_samples())
            .finish_non_exhaustive()
    }
}
