//! A few milliseconds of sound. While both sides are the same it holds one, which halves the work.

use super::StereoSample;
use super::vectors::vectorised;
use std::ops::Range;

pub(crate) enum Block<'a> {
    Mono(&'a mut [f32]),
    Stereo(&'a mut [StereoSample]),
}

impl<'a> Block<'a> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Mono(samples) => samples.len(),
            Self::Stereo(samples) => samples.len(),
        }
    }

    /// Whether it would be all zeros in 16 bits, with no dither.
    pub(super) fn is_silent(&self) -> bool {
        let values = match self {
            Self::Mono(samples) => &**samples,
            Self::Stereo(samples) => samples.as_flattened(),
        };
        values.iter().all(|value| value.abs() < 0.5 / 32768.0)
    }

    pub(super) fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::Mono(samples) => Self::Mono(&mut samples[range]),
            Self::Stereo(samples) => Self::Stereo(&mut samples[range]),
        }
    }

    /// The gain falls as a square, which sounds more even than a straight line. `remaining_samples` are
    /// the block's and all that follow it.
    pub(super) fn fade(&mut self, remaining_samples: u64, fade_samples: u64) {
        if remaining_samples - self.len() as u64 >= fade_samples {
            return;
        }
        let (values, sides) = match self {
            Self::Mono(samples) => (&mut **samples, 1),
            Self::Stereo(samples) => (samples.as_flattened_mut(), 2),
        };
        for (sample, samples_after) in values.chunks_mut(sides).zip((0..remaining_samples).rev()) {
            let share = (samples_after as f32 / fade_samples as f32).min(1.0);
            sample.iter_mut().for_each(|side| *side = *side * share * share);
        }
    }

    /// A mono block is spread out in `room`.
    pub(super) fn into_stereo(self, room: &'a mut Vec<StereoSample>) -> &'a [StereoSample] {
        match self {
            Self::Stereo(samples) => samples,
            Self::Mono(samples) => {
                room.clear();
                room.extend(samples.iter().map(|&sample| [sample; 2]));
                room
            }
        }
    }
}

vectorised! {
    /// The centre is added to each side, and so is the share `crosstalk` of the other side.
    pub(super) fn interleave(
        left: &[f32],
        centre: &[f32],
        right: &[f32],
        crosstalk: f32,
        block: &mut [StereoSample],
    ) {
        for ((sample, centre), (left, right)) in
            block.iter_mut().zip(centre).zip(left.iter().zip(right))
        {
            *sample = [left + centre + right * crosstalk, right + centre + left * crosstalk];
        }
    }
}
