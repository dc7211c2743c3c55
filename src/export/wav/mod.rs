//! Writing one program's sound as one WAV file.

mod encoding;

pub use encoding::SampleFormat;

use super::sink::BUFFER_BYTES;
use crate::base::setting::{FORMAT, RATE};
use crate::base::{Code, Error, Findings};
use crate::export::Sink;
use crate::link::{Pacing, Program};
use crate::run::{ChannelUse, Frames};
use crate::sound::{Dither, Samples, Sound};
use encoding::Tags;

/// A song that may drag is run once to find its length if so many times its written length would not fit.
const MAX_LIKELY_DRAG: u64 = 2;

pub(crate) struct WavFile<'a> {
    pub(crate) program: &'a Program,
    pub(crate) sound: Sound,
    pub(crate) format: SampleFormat,
}

/// What a file turned out to hold.
#[derive(Default)]
pub(crate) struct Written {
    pub(crate) samples: u64,
    /// Those of its run, and whether it is silent.
    pub(crate) findings: Findings,
    pub(crate) channel_use: ChannelUse,
}

impl<'a> WavFile<'a> {
    /// One that passes [`Self::check_size`].
    pub(super) fn checked(
        program: &'a Program,
        sound: &Sound,
        format: SampleFormat,
    ) -> Result<Self, Error> {
        let file = Self { program, sound: sound.clone(), format };
        file.check_size().map(|()| file)
    }

    pub(crate) fn planned_samples(&self) -> u64 {
        let own_fade = self.program.with_own_fade().filter(|_| self.sound.fade_seconds == 0.0);
        self.samples_in(
            own_fade.as_ref().map_or(self.program, |(longer, _)| longer).planned_seconds(),
        )
    }

    fn samples_in(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.sound.rate_hz)).round() as u64
    }

    fn tags(&self, samples: u64, loop_sample: Option<u64>) -> Vec<u8> {
        let title = self.program.song.credits.title.as_deref();
        Tags { title, rate_hz: self.sound.rate_hz, looped: loop_sample.map(|start| start..samples) }
            .chunks()
    }

    fn header(&self, samples: u64, tags: &[u8]) -> Result<Vec<u8>, Error> {
        self.format.header(self.sound.rate_hz, samples, tags.len()).ok_or_else(|| {
            self.program.song.error(Code::TooLarge, format_args!("this would pass the 4 GiB that a WAV file can hold; shorten it, or lower {RATE} or {FORMAT}"))
        })
    }

    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let check = |samples| self.header(samples, &self.tags(samples, Some(0))).map(drop);
        check(self.planned_samples())?;
        if self.program.layout.timing.has_open_end()
            && check(self.planned_samples() * MAX_LIKELY_DRAG).is_err()
        {
            check(self.samples_in(self.program.measure_seconds()?))?;
        }
        Ok(())
    }

    /// `progress` is told of each further number of samples that has been written.
    pub(crate) fn write(
        &self,
        sink: &mut dyn Sink,
        progress: &dyn Fn(u64),
    ) -> Result<Written, Error> {
        // An Atari's CPU never rests, so a run to find the length would cost far more than a copy of the file.
        // If anything goes wrong in the spool, as a full disk would, the run is made after all.
        let timing = &self.program.layout.timing;
        if !sink.can_rewrite()
            && timing.has_open_end()
            && timing.pacing == Pacing::Interrupts
            && let Some(mut spool) = sink.spool()
            && let Ok(written) = self.write(&mut *spool, progress)
        {
            return spool.pour_into(sink).map(|()| written);
        }
        // A file's header can be corrected afterwards, which saves a run to find the length.
        let mut samples = if sink.can_rewrite() {
            self.program.open_ended_samples(&self.sound)
        } else {
            self.program.samples(&self.sound)
        }?;
        let header_and_tags = |samples: &Samples| {
            let tags = self.tags(samples.total_samples(), samples.loop_sample());
            self.header(samples.total_samples(), &tags).map(|header| (header, tags))
        };
        let (planned_header, _) = header_and_tags(&samples)?;
        sink.write(&planned_header)?;
        (self.write_samples(&mut samples, sink, progress))
            .map_err(|error| error.with_findings(samples.findings()))?;
        let (final_header, tags) = header_and_tags(&samples)?;
        sink.write(&tags)?;
        if final_header != planned_header {
            sink.rewrite_start(&final_header)?;
        }
        let silence = samples.is_silent().then(|| {
            self.program.about(Code::SilentRender.warning("the render is silent throughout"))
        });
        Ok(Written {
            samples: samples.total_samples(),
            findings: samples.findings().into_iter().chain(silence).collect(),
            channel_use: samples.frames().map(Frames::channel_use).unwrap_or_default(),
        })
    }

    /// They are encoded straight into pieces so large that the sink does not copy them again.
    fn write_samples(
        &self,
        samples: &mut Samples,
        sink: &mut dyn Sink,
        progress: &dyn Fn(u64),
    ) -> Result<(), Error> {
        let format = self.format;
        let (mut piece, mut filled_bytes, mut dither) = (Vec::new(), 0, Dither::new());
        while let Some(block) = samples.next_narrow_block()? {
            let end = filled_bytes + block.len() * format.sample_bytes();
            piece.resize(piece.len().max(end), 0);
            format.encode(&block, &mut dither, &mut piece[filled_bytes..end]);
            filled_bytes = end;
            if filled_bytes >= BUFFER_BYTES {
                // A song that drags can outgrow a file that was planned to fit.
                self.header(samples.total_samples(), &[])?;
                progress((filled_bytes / format.sample_bytes()) as u64);
                sink.write(&piece[..std::mem::take(&mut filled_bytes)])?;
            }
        }
        sink.write(&piece[..filled_bytes])
    }
}
