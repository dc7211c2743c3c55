//! Files that hold one steady square wave at full volume, and the spectrum of their sound.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex;
use std::f64::consts::PI;

const SPECTRUM_AY_HZ: f64 = 1_773_450.0;
const PAL_POKEY_HZ: f64 = 1_773_447.5;
/// The DC filter has settled by then.
const SETTLING_SECONDS: f64 = 0.5;
/// Half the width of the window's main lobe, with a margin.
const LOBE_BINS: f64 = 8.0;

/// Each with its period or divider.
#[derive(Clone, Copy, Debug)]
pub enum Tone {
    Ay(u16),
    Pokey15Khz(u8),
    Pokey64Khz(u8),
    PokeyCpuClock(u8),
    /// Two channels joined, on the CPU's clock.
    Pokey16Bits(u16),
}

impl Tone {
    pub fn hz(self) -> f64 {
        let pokey_hz = |half_cycles: f64| PAL_POKEY_HZ / 2.0 / half_cycles;
        match self {
            Self::Ay(period) => SPECTRUM_AY_HZ / 16.0 / f64::from(period.max(1)),
            Self::Pokey15Khz(divider) => pokey_hz(114.0 * (f64::from(divider) + 1.0)),
            Self::Pokey64Khz(divider) => pokey_hz(28.0 * (f64::from(divider) + 1.0)),
            Self::PokeyCpuClock(divider) => pokey_hz(f64::from(divider) + 4.0),
            Self::Pokey16Bits(divider) => pokey_hz(f64::from(divider) + 7.0),
        }
    }

    /// One of about 440 Hz on the same chip. Aliases are measured against its fundamental, since that
    /// of a high tone is filtered out.
    pub fn reference(self) -> Self {
        if matches!(self, Self::Ay(_)) { Self::Ay(253) } else { Self::Pokey64Khz(71) }
    }

    /// An AY file for a Spectrum, or a SAP file.
    pub fn file(self) -> Vec<u8> {
        let one_channel = |audctl, divider| sap_file(&[[8, audctl], [0, divider], [1, 0xAF]]);
        match self {
            Self::Ay(period) => {
                let [low, high] = period.to_le_bytes();
                ay_file(&[[7, 0x3E], [0, low], [1, high], [8, 15]])
            }
            Self::Pokey15Khz(divider) => one_channel(0x01, divider),
            Self::Pokey64Khz(divider) => one_channel(0x00, divider),
            Self::PokeyCpuClock(divider) => one_channel(0x40, divider),
            Self::Pokey16Bits(divider) => {
                let [low, high] = divider.to_le_bytes();
                sap_file(&[[8, 0x50], [0, low], [2, high], [3, 0xAF]])
            }
        }
    }

    /// Enough to leave most bins clear of harmonics.
    fn analysed_samples(self, rate_hz: u32) -> usize {
        ((8.0 * LOBE_BINS * f64::from(rate_hz) / self.hz()) as usize)
            .max(1 << 15)
            .next_power_of_two()
    }

    /// How much of its sound a [`Spectrum`] needs.
    pub fn seconds(self, rate_hz: u32) -> f64 {
        SETTLING_SECONDS + self.analysed_samples(rate_hz) as f64 / f64::from(rate_hz)
    }
}

/// Init makes the writes, each a register and a value. Play is its `RET`.
fn ay_file(writes: &[[u8; 2]]) -> Vec<u8> {
    // LD BC,0xFFFD; LD A,register; OUT (C),A; LD B,0xBF; LD A,value; OUT (C),A
    let write = |&[register, value]: &[u8; 2]| {
        [0x01, 0xFD, 0xFF, 0x3E, register, 0xED, 0x79, 0x06, 0xBF, 0x3E, value, 0xED, 0x79]
    };
    let code: Vec<_> = writes.iter().flat_map(write).chain([0xC9]).collect();
    let (init, bytes) = (0x8000, code.len() as u16);
    // A pointer counts from its own place. The texts are the zero that ends the blocks.
    let header = [3, 0, 38, 36, 0, 2];
    let song = [30, 2, 0x0001, 0x0203, 0, 0, 0, 4, 8];
    let points_and_blocks = [0, init, init + bytes - 1, init, bytes, 4, 0];
    let words = [&header[..], &song, &points_and_blocks].concat();
    [b"ZXAYEMUL".to_vec(), words.into_iter().flat_map(u16::to_be_bytes).collect(), code].concat()
}

/// Play is an `RTS`, and init follows it.
fn sap_file(writes: &[[u8; 2]]) -> Vec<u8> {
    // LDA #value; STA register
    let write = |&[register, value]: &[u8; 2]| [0xA9, value, 0x8D, register, 0xD2];
    let code = [vec![0x60], writes.iter().flat_map(write).collect(), vec![0x60]].concat();
    let header = b"SAP\r\nTYPE B\r\nINIT 2001\r\nPLAYER 2000\r\n\xFF\xFF\x00\x20";
    [&header[..], &[code.len() as u8 - 1, 0x20], &code].concat()
}

pub fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub struct Spectrum {
    fundamental_bin: f64,
    bin_hz: f64,
    /// Scaled so that a lobe's power adds up to its amplitude squared.
    powers: Vec<f64>,
}

impl Spectrum {
    /// Of the end of the left side.
    pub fn of(tone: Tone, samples: &[[f32; 2]], rate_hz: u32) -> Self {
        let length = tone.analysed_samples(rate_hz);
        // Hann to the fifth power: its side lobes fall below any alias that matters.
        let window: Vec<_> =
            (0..length).map(|index| (PI * index as f64 / length as f64).sin().powi(10)).collect();
        let weighted = samples[samples.len() - length..].iter().zip(&window);
        let mut bins: Vec<_> =
            weighted.map(|(sample, weight)| Complex::from(f64::from(sample[0]) * weight)).collect();
        FftPlanner::new().plan_fft_forward(length).process(&mut bins);
        let scale = 4.0 / length as f64 / window.iter().map(|weight| weight * weight).sum::<f64>();
        let bin_hz = f64::from(rate_hz) / length as f64;
        let powers = bins.iter().map(|bin| bin.norm_sqr() * scale).collect();
        Self { fundamental_bin: tone.hz() / bin_hz, bin_hz, powers }
    }

    fn lobe(&self, centre_bin: f64) -> impl Iterator<Item = (f64, f64)> {
        let bins = (centre_bin - LOBE_BINS) as usize..=(centre_bin + LOBE_BINS) as usize;
        bins.map(|bin| (bin as f64, self.powers[bin]))
    }

    fn power(&self, centre_bin: f64) -> f64 {
        self.lobe(centre_bin).map(|(_, power)| power).sum()
    }

    pub fn fundamental_power(&self) -> f64 {
        self.power(self.fundamental_bin)
    }

    /// That of the loudest thing from 100 Hz to 20 kHz that is no harmonic.
    pub fn worst_alias_power(&self) -> f64 {
        let bins = (100.0 / self.bin_hz) as usize..(20_000.0 / self.bin_hz) as usize;
        let is_clear = |&bin: &f64| {
            let harmonic = (bin / self.fundamental_bin).round().max(1.0);
            (bin - harmonic * self.fundamental_bin).abs() > 2.0 * LOBE_BINS
        };
        bins.map(|bin| bin as f64).filter(is_clear).map(|bin| self.power(bin)).fold(0.0, f64::max)
    }

    /// How far the loudest and the quietest harmonic up to 18 kHz are apart, once each is taken against
    /// that of an ideal square wave.
    pub fn unevenness_db(&self) -> f64 {
        let last_harmonic = (18_000.0 / self.bin_hz / self.fundamental_bin) as u32;
        let levels = (1..=last_harmonic).step_by(2).map(f64::from).map(|harmonic| {
            decibels(self.power(harmonic * self.fundamental_bin) * harmonic * harmonic)
        });
        levels.clone().fold(f64::MIN, f64::max) - levels.fold(f64::MAX, f64::min)
    }

    pub fn pitch_error_cents(&self) -> f64 {
        let moment: f64 = self.lobe(self.fundamental_bin).map(|(bin, power)| bin * power).sum();
        1200.0 * (moment / self.fundamental_power() / self.fundamental_bin).log2()
    }
}
