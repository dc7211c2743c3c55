//! Stereo WAV. The header is made from a given length, so that it is exact even on a pipe.

use super::{StereoSample, quantise};
use multiversion::multiversion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum SampleFormat {
    /// 16-bit integer
    S16,
    /// 24-bit integer
    S24,
    /// 32-bit float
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
    pub(crate) fn header(self, rate_hz: u32, samples: u64) -> Option<Vec<u8>> {
        let sample_format =
            if self == Self::F32 { hound::SampleFormat::Float } else { hound::SampleFormat::Int };
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: rate_hz,
            bits_per_sample: self.bits(),
            sample_format,
        };
        // hound's own writer needs to seek back to the two sizes, so they are filled in here.
        let mut header = spec.into_header_for_infinite_file();
        let data_bytes = u32::try_from(samples * 2 * u64::from(self.bits() / 8)).ok()?;
        let riff_bytes = data_bytes.checked_add(header.len() as u32)? - 8;
        header[4..8].copy_from_slice(&riff_bytes.to_le_bytes());
        *header.last_chunk_mut()? = data_bytes.to_le_bytes();
        Some(header)
    }

    /// Replaces the contents of `bytes`.
    pub(crate) fn encode(self, block: &[StereoSample], bytes: &mut Vec<u8>) {
        let samples = block.as_flattened();
        bytes.resize(samples.len() * usize::from(self.bits() / 8), 0);
        encode(self, samples, bytes);
    }
}

#[multiversion(targets("x86_64+avx2", "x86+avx2"))]
fn encode(format: SampleFormat, samples: &[f32], bytes: &mut [u8]) {
    match format {
        SampleFormat::S16 => {
            encode_each(samples, bytes, |sample| (quantise(sample, 16) as i16).to_le_bytes())
        }
        SampleFormat::S24 => encode_each(samples, bytes, |sample| {
            let [low, middle, high, _] = quantise(sample, 24).to_le_bytes();
            [low, middle, high]
        }),
        SampleFormat::F32 => encode_each(samples, bytes, f32::to_le_bytes),
    }
}

#[inline(always)]
fn encode_each<const BYTES: usize>(
    samples: &[f32],
    bytes: &mut [u8],
    convert: impl Fn(f32) -> [u8; BYTES],
) {
    for (slot, &sample) in bytes.as_chunks_mut().0.iter_mut().zip(samples) {
        *slot = convert(sample);
    }
}
