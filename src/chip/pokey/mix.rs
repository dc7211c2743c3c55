//! The voltage on the audio pin. The figures are Avery Lee's fit to an oscilloscope, from Altirra.

use super::registers::CHANNELS;
use std::sync::LazyLock;

/// What each bit of a volume pulls down, in fiftieths of a volt. The bits are not quite binary.
const BIT_WEIGHTS: [usize; 4] = [6, 13, 28, 56];
/// The share of the full weight up to which the pin is linear.
const KNEE: f32 = 0.14;
const SATURATION_RATE: f32 = 2.85;

const VOLUME_WEIGHTS: [usize; 16] = {
    let (mut weights, mut volume) = ([0; 16], 1_usize);
    while volume < 16 {
        weights[volume] =
            weights[volume & (volume - 1)] + BIT_WEIGHTS[volume.trailing_zeros() as usize];
        volume += 1;
    }
    weights
};
const FULL_WEIGHT: usize = CHANNELS * VOLUME_WEIGHTS[15];

static LEVELS: LazyLock<[f32; FULL_WEIGHT + 1]> = LazyLock::new(|| {
    let saturated = |share: f32| {
        let excess = (share - KNEE).max(0.0);
        share.min(KNEE) + (1.0 - (-SATURATION_RATE * excess).exp()) / SATURATION_RATE
    };
    std::array::from_fn(|weight| saturated(weight as f32 / FULL_WEIGHT as f32) / saturated(1.0))
});

/// From 0 to 1, which is all four channels at volume 15.
#[inline]
pub(super) fn level(volumes: impl IntoIterator<Item = u8>) -> f32 {
    let weights = volumes.into_iter().map(|volume| VOLUME_WEIGHTS[usize::from(volume)]);
    LEVELS[weights.sum::<usize>()]
}
