//! The voltage on the audio pin. The figures are Avery Lee's fit to an oscilloscope, from Altirra.

use super::registers::CHANNELS;
use std::sync::LazyLock;

/// What each bit of a volume pulls down, in fiftieths of a volt. The bits are not quite binary.
const BIT_WEIGHTS: [usize; 4] = [6, 13, 28, 56];
const FULL_WEIGHT: usize = CHANNELS * weight(15);

/// The share of the full weight up to which the pin is linear.
const KNEE: f32 = 0.14;
const SATURATION_RATE: f32 = 2.85;

const fn weight(volume: usize) -> usize {
    let [first, second, third, fourth] = BIT_WEIGHTS;
    (volume & 1) * first
        + (volume >> 1 & 1) * second
        + (volume >> 2 & 1) * third
        + (volume >> 3 & 1) * fourth
}

static LEVELS: LazyLock<[f32; FULL_WEIGHT + 1]> = LazyLock::new(|| {
    let saturated = |share: f32| {
        let excess = (share - KNEE).max(0.0);
        share.min(KNEE) + (1.0 - (-SATURATION_RATE * excess).exp()) / SATURATION_RATE
    };
    std::array::from_fn(|weight| saturated(weight as f32 / FULL_WEIGHT as f32) / saturated(1.0))
});

/// From 0 to 1, which is all four channels at volume 15.
pub(super) fn level(volumes: [u8; CHANNELS]) -> f32 {
    LEVELS[volumes.into_iter().map(|volume| weight(volume.into())).sum::<usize>()]
}
