//! Stereo WAV. The header is made from a given length, so that it is exact even on a pipe.

use crate::sound::StereoSample;
use crate::sound::block::Block;
use crate::sound::rounding::{Dither, RUN_SAMPLES, quantise};
use crate::sound::vectors::vectorised;
use std::ops::Range;

/// A sampler plays the file at its own rate on this MIDI note.
const MIDDLE_C: u32 = 60;
const LOOP_FORWARD: u32 = 0;
const LOOP_FOR_EVER: u32 = 0;
const WAVE_FORMAT_IEEE_FLOAT: u16 = 3;
const CHANNELS: u16 = 2;

/// What follows the samples, where a reader that does not know of it never meets it.
pub(crate) struct Tags<'a> {
    pub(crate) title: Option<&'a str>,
    pub(crate) rate_hz: u32,
    /// In samples.
    pub(crate) looped: Option<Range<u64>>,
}

/// One of odd length is followed by a byte of padding.
fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

impl Tags<'_> {
    /// Their length does not depend on where the loop is.
    pub(crate) fn chunks(&self) -> Vec<u8> {
        let title = self.title.map(|title| {
            let name = chunk(b"INAM", &[title.as_bytes(), &[0]].concat());
            chunk(b"LIST", &[b"INFO", &name[..]].concat())
        });
        let sampler = self.looped.as_ref().map(|looped| {
            let period_nanoseconds = (1e9 / f64::from(self.rate_hz)).round() as u32;
            let last = looped.end.saturating_sub(1);
            // No maker, product, fine tuning or SMPTE offset; one loop, and no data of a maker's.
            let head = [0, 0, period_nanoseconds, MIDDLE_C, 0, 0, 0, 1, 0];
            let only_loop =
                [0, LOOP_FORWARD, looped.start.min(last) as u32, last as u32, 0, LOOP_FOR_EVER];
            chunk(
                b"smpl",
                &head.into_iter().chain(only_loop).flat_map(u32::to_le_bytes).collect::<Vec<_>>(),
            )
        });
        sampler.into_iter().chain(title).flatten().collect()
    }
}

/// How a WAV file holds each sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// 16-bit integer.
    S16,
    /// 24-bit integer.
    S24,
    /// 32-bit float.
    F32,
}

impl SampleFormat {
    const fn bits(self) -> u16 {
        match self {
            Self::S16 => 16,
            Self::S24 => 24,
            Self::F32 => 32,
        }
    }

    /// `None` if the file would pass the 4 GiB that WAV's sizes can count.
    pub(crate) fn header(self, rate_hz: u32, samples: u64, tag_bytes: usize) -> Option<Vec<u8>> {
        let samples = u32::try_from(samples).ok()?;
        let data_bytes = samples.checked_mul(self.sample_bytes() as u32)?;
        let mut header = match self {
            Self::S16 | Self::S24 => self.integer_header(rate_hz),
            Self::F32 => self.float_header(rate_hz, samples),
        };
        // hound's own writer needs to seek back to the two sizes, so they are filled in here.
        let riff_bytes = data_bytes.checked_add((header.len() + tag_bytes).try_into().ok()?)? - 8;
        header[4..8].copy_from_slice(&riff_bytes.to_le_bytes());
        *header.last_chunk_mut()? = data_bytes.to_le_bytes();
        Some(header)
    }

    fn integer_header(self, sample_rate: u32) -> Vec<u8> {
        let (bits_per_sample, sample_format) = (self.bits(), hound::SampleFormat::Int);
        hound::WavSpec { channels: CHANNELS, sample_rate, bits_per_sample, sample_format }
            .into_header_for_infinite_file()
    }

    /// Any format but integer PCM needs a `fact` chunk with its length, which hound does not write. It
    /// also writes floats in the extensible format, which sox warns about.
    fn float_header(self, rate_hz: u32, samples: u32) -> Vec<u8> {
        let (sample_bytes, extension_bytes) = (self.sample_bytes() as u16, 0);
        let format = [
            [WAVE_FORMAT_IEEE_FLOAT, CHANNELS].map(u16::to_le_bytes).as_flattened(),
            [rate_hz, rate_hz * u32::from(sample_bytes)].map(u32::to_le_bytes).as_flattened(),
            [sample_bytes, self.bits(), extension_bytes].map(u16::to_le_bytes).as_flattened(),
        ]
        .concat();
        let chunks =
            [chunk(b"fmt ", &format), chunk(b"fact", &samples.to_le_bytes()), chunk(b"data", &[])];
        chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
    }

    /// Those of left and right together.
    pub(crate) fn sample_bytes(self) -> usize {
        usize::from(CHANNELS * self.bits() / 8)
    }

    /// `bytes` has room for the whole block.
    pub(crate) fn encode(self, block: &Block, dither: &mut Dither, bytes: &mut [u8]) {
        encode(self, block, dither, bytes);
    }
}

vectorised! {
    fn encode(format: SampleFormat, block: &Block, dither: &mut Dither, bytes: &mut [u8]) {
        let in_16_bits = |side, dither| quantise(side, dither, 16) as u16;
        match (format, block) {
            // The commonest cases, with both sides in one word.
            (SampleFormat::S16, Block::Mono(samples)) => {
                let both =
                    |sample, dither| (u32::from(in_16_bits(sample, dither)) * 0x1_0001).to_le_bytes();
                encode_each(samples, dither, bytes.as_chunks_mut().0, both);
            }
            (SampleFormat::S16, Block::Stereo(samples)) => {
                let both = |[left, right]: StereoSample, dither| {
                    let (left, right) = (in_16_bits(left, dither), in_16_bits(right, dither));
                    (u32::from(left) | u32::from(right) << 16).to_le_bytes()
                };
                encode_each(samples, dither, bytes.as_chunks_mut().0, both);
            }
            (SampleFormat::S24, _) => encode_sides(block, dither, bytes, |side, dither| {
                let [low, middle, high, _] = quantise(side, dither, 24).to_le_bytes();
                [low, middle, high]
            }),
            (SampleFormat::F32, _) => encode_sides(block, dither, bytes, |side, _| side.to_le_bytes()),
        }
    }
}

/// `convert` is given a side and its dither.
#[inline(always)]
fn encode_sides<const BYTES: usize>(
    block: &Block,
    dither: &mut Dither,
    bytes: &mut [u8],
    convert: impl Fn(f32, f32) -> [u8; BYTES],
) {
    let slots = bytes.as_chunks_mut::<BYTES>().0.as_chunks_mut::<2>().0;
    match block {
        Block::Mono(samples) => {
            encode_each(samples, dither, slots, |sample, dither| [convert(sample, dither); 2])
        }
        Block::Stereo(samples) => encode_each(samples, dither, slots, |[left, right], dither| {
            [convert(left, dither), convert(right, dither)]
        }),
    }
}

#[inline(always)]
fn encode_each<Sample: Copy, Slot>(
    samples: &[Sample],
    dither: &mut Dither,
    slots: &mut [Slot],
    convert: impl Fn(Sample, f32) -> Slot,
) {
    for (samples, slots) in samples.chunks(RUN_SAMPLES).zip(slots.chunks_mut(RUN_SAMPLES)) {
        for ((slot, &sample), &dither) in slots.iter_mut().zip(samples).zip(dither.next_run()) {
            *slot = convert(sample, dither);
        }
    }
}
