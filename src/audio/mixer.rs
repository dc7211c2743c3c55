//! Pans the channels and turns their differences into samples with no DC.

use super::StereoSample;
use super::steps::{BLOCK_SAMPLES, Differences};
use crate::chip::ay::CHANNELS;
use crate::machine::Stereo;
use crate::player::{AyChip, Speaker};
use std::f32::consts::TAU;

/// Stands for an AY's coupling capacitor. It takes 0.4 dB from the lowest note, C-0 at 16 Hz.
const AY_DC_FILTER_HZ: f32 = 5.0;
/// The Atari's has a time constant of 2.6 ms, as measured for Altirra.
const POKEY_DC_FILTER_HZ: f32 = 1.0 / (TAU * 0.0026);

/// The level of all channels at full volume. The positive lobes of the step kernel add up to less
/// than its inverse, so no signal at all can clip.
pub(super) const FULL_VOLUME: f32 = 0.66;

/// Far below 24 bits. Flushing here keeps a decaying level out of the slow denormal range.
const SILENCE: f32 = 1e-12;

type Gains = [StereoSample; CHANNELS];

pub(super) struct Mixer {
    /// For each circuit.
    gains: Vec<Gains>,
    /// What is left of the level after one sample. A leaky integrator is a high-pass filter.
    retention: f32,
    level: StereoSample,
}

/// In thirds of the range. The centre channel is half as loud in each speaker, near what a CPC's
/// resistors make it.
fn thirds(chip: &AyChip, asked_for: Option<Stereo>) -> Gains {
    let [left, centre, right] = [[2.0, 0.0], [1.0, 1.0], [0.0, 2.0]];
    match (asked_for.unwrap_or(chip.stereo), chip.speaker.filter(|_| asked_for.is_none())) {
        (_, Some(Speaker::Left)) => [left; CHANNELS],
        (_, Some(Speaker::Right)) => [right; CHANNELS],
        (Stereo::Mono, _) => [centre; CHANNELS],
        (Stereo::Abc, _) => [left, centre, right],
        (Stereo::Acb, _) => [left, right, centre],
        (Stereo::Bac, _) => [centre, left, right],
        (Stereo::Bca, _) => [right, left, centre],
        (Stereo::Cab, _) => [centre, right, left],
        (Stereo::Cba, _) => [right, centre, left],
    }
}

impl Mixer {
    fn new(gains: Vec<Gains>, dc_filter_hz: f32, rate_hz: u32) -> Self {
        let retention = (-TAU * dc_filter_hz / rate_hz as f32).exp();
        Self { gains, retention, level: [0.0; 2] }
    }

    /// The chips share the range, so that together they cannot clip.
    pub(super) fn for_ays(chips: &[AyChip], stereo: Option<Stereo>, rate_hz: u32) -> Self {
        let thirds: Vec<_> = chips.iter().map(|chip| thirds(chip, stereo)).collect();
        let [left, right] =
            [0, 1].map(|side| thirds.iter().flatten().map(|sides| sides[side]).sum());
        let ranges = f32::max(left, right) / 3.0;
        let share = |sides: StereoSample| sides.map(|third| third * FULL_VOLUME / 3.0 / ranges);
        Self::new(thirds.iter().map(|chip| chip.map(share)).collect(), AY_DC_FILTER_HZ, rate_hz)
    }

    /// The channels are the left chip of two, a chip by itself, and the right chip.
    pub(super) fn for_pokeys(is_mono: bool, rate_hz: u32) -> Self {
        let [near, far] = if is_mono { [FULL_VOLUME / 2.0; 2] } else { [FULL_VOLUME, 0.0] };
        Self::new(vec![[[near, far], [FULL_VOLUME; 2], [far, near]]], POKEY_DC_FILTER_HZ, rate_hz)
    }

    /// Not inlined, as the loop vectorises only while its arguments are known not to overlap.
    #[inline(never)]
    fn weigh(
        [gain_a, gain_b, gain_c]: Gains,
        [a, b, c]: &[Differences; CHANNELS],
        block: &mut [StereoSample; BLOCK_SAMPLES],
        combine: impl Fn(f32, f32) -> f32,
    ) {
        for (index, rises) in block.iter_mut().enumerate() {
            *rises = [0, 1].map(|side| {
                let rise = a.0[index] * gain_a[side]
                    + b.0[index] * gain_b[side]
                    + c.0[index] * gain_c[side];
                combine(rises[side], rise)
            });
        }
    }

    /// There is at least one circuit.
    pub(super) fn mix<'a>(
        &mut self,
        circuits: impl Iterator<Item = &'a [Differences; CHANNELS]>,
        block: &mut [StereoSample; BLOCK_SAMPLES],
    ) {
        let mut circuits = self.gains.iter().zip(circuits);
        if let Some((&gains, first)) = circuits.next() {
            Self::weigh(gains, first, block, |_, rise| rise);
        }
        circuits
            .for_each(|(&gains, other)| Self::weigh(gains, other, block, |sum, rise| sum + rise));
        // Two samples at a time halve the chain of operations that must wait for each other.
        let (retention, mut level) = (self.retention, self.level);
        for [first, second] in block.as_chunks_mut().0 {
            let rise = [0, 1].map(|side| first[side] * retention + second[side]);
            *first = [0, 1].map(|side| level[side] * retention + first[side]);
            level = [0, 1].map(|side| level[side] * (retention * retention) + rise[side]);
            *second = level;
        }
        self.level = level.map(|side| if side.abs() < SILENCE { 0.0 } else { side });
    }
}
