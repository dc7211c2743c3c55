//! Pans the channels and turns their differences into samples with no DC.

use super::StereoSample;
use super::steps::{BLOCK_SAMPLES, Differences};
use crate::chip::ay::CHANNELS;
use crate::machine::Stereo;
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

pub(super) struct Mixer {
    gains: [StereoSample; CHANNELS],
    /// What is left of the level after one sample. A leaky integrator is a high-pass filter.
    retention: f32,
    level: StereoSample,
}

/// The centre channel is half as loud in each speaker, near what a CPC's resistors make it.
fn gains(stereo: Stereo) -> [StereoSample; CHANNELS] {
    let [left, centre, right] = [[2.0, 0.0], [1.0, 1.0], [0.0, 2.0]]
        .map(|thirds| thirds.map(|third| third * FULL_VOLUME / 3.0));
    match stereo {
        Stereo::Mono => [centre; CHANNELS],
        Stereo::Abc => [left, centre, right],
        Stereo::Acb => [left, right, centre],
        Stereo::Bac => [centre, left, right],
        Stereo::Bca => [right, left, centre],
        Stereo::Cab => [centre, right, left],
        Stereo::Cba => [right, centre, left],
    }
}

impl Mixer {
    fn new(gains: [StereoSample; CHANNELS], dc_filter_hz: f32, rate_hz: u32) -> Self {
        let retention = (-TAU * dc_filter_hz / rate_hz as f32).exp();
        Self { gains, retention, level: [0.0; 2] }
    }

    /// The chips share the range evenly, so that together they cannot clip.
    pub(super) fn for_ays(chips: usize, stereo: Stereo, rate_hz: u32) -> Self {
        let shares = gains(stereo).map(|sides| sides.map(|gain| gain / chips as f32));
        Self::new(shares, AY_DC_FILTER_HZ, rate_hz)
    }

    /// The channels are the left chip of two, a chip by itself, and the right chip.
    pub(super) fn for_pokeys(is_mono: bool, rate_hz: u32) -> Self {
        let [near, far] = if is_mono { [FULL_VOLUME / 2.0; 2] } else { [FULL_VOLUME, 0.0] };
        Self::new([[near, far], [FULL_VOLUME; 2], [far, near]], POKEY_DC_FILTER_HZ, rate_hz)
    }

    /// Not inlined, as the loop vectorises only while its arguments are known not to overlap.
    #[inline(never)]
    fn weigh(
        &self,
        [a, b, c]: &[Differences; CHANNELS],
        block: &mut [StereoSample; BLOCK_SAMPLES],
        combine: impl Fn(f32, f32) -> f32,
    ) {
        let [gain_a, gain_b, gain_c] = self.gains;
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
        mut circuits: impl Iterator<Item = &'a [Differences; CHANNELS]>,
        block: &mut [StereoSample; BLOCK_SAMPLES],
    ) {
        if let Some(first) = circuits.next() {
            self.weigh(first, block, |_, rise| rise);
        }
        circuits.for_each(|other| self.weigh(other, block, |sum, rise| sum + rise));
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
