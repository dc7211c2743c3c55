//! Measurements of the synthesis: purity, response, pitch, timing and level.

use super::differences::BLOCK_SAMPLES;
use super::kernel::{KERNEL, PHASES, TAPS};
use super::mixer::FULL_VOLUME;
use super::steps::LEAD_SAMPLES;
use super::synthesiser::Synthesiser;
use super::*;
use crate::chip::RegisterWrite;
use crate::machine::{Machine, Stereo};
use crate::player::AyChip;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;
use std::f64::consts::{PI, TAU};

const SPECTRUM_AY_HZ: f64 = 1_773_450.0;
const FFT_SAMPLES: usize = 1 << 15;
/// Half the width of the analysis window's main lobe, in bins, with a margin.
const LOBE_BINS: f64 = 8.0;

fn synthesise(
    stereo: Stereo,
    rate_hz: u32,
    writes: &[(u64, u8, u8)],
    samples: usize,
) -> Vec<StereoSample> {
    synthesise_on(Machine::Spectrum, stereo, rate_hz, writes, samples)
}

/// Writes are cycle, register, value.
fn synthesise_on(
    machine: Machine,
    stereo: Stereo,
    rate_hz: u32,
    writes: &[(u64, u8, u8)],
    samples: usize,
) -> Vec<StereoSample> {
    let mut synthesiser = Synthesiser::new(
        AyChip::of(machine.spec()).as_slice(),
        machine.spec().cpu_hz,
        Some(stereo),
        rate_hz,
    )
    .unwrap();
    let mut writes: Vec<_> = writes
        .iter()
        .map(|&(cycle, register, value)| RegisterWrite { cycle, chip: 0, register, value })
        .collect();
    let (mut output, mut block) = (Vec::new(), [[0.0; 2]; BLOCK_SAMPLES]);
    while output.len() < samples + LEAD_SAMPLES {
        writes.drain(..synthesiser.apply(&writes));
        synthesiser.finish_block(&mut block);
        output.extend(block);
    }
    output[LEAD_SAMPLES..][..samples].to_vec()
}

/// One square wave at full volume, after the DC filter has settled.
struct Square {
    fundamental_bin: f64,
    bin_hz: f64,
    /// Scaled so that a lobe's power adds up to its amplitude squared.
    powers: Vec<f64>,
}

impl Square {
    fn analyse(period: u16, rate_hz: u32) -> Self {
        let [low, high] = period.to_le_bytes();
        let writes = [(0, 7, 0x3E), (0, 0, low), (0, 1, high), (0, 8, 15)];
        Self::of(Machine::Spectrum, &writes, SPECTRUM_AY_HZ / 16.0 / f64::from(period), rate_hz)
    }

    fn of(machine: Machine, writes: &[(u64, u8, u8)], tone_hz: f64, rate_hz: u32) -> Self {
        let settling = rate_hz as usize / 2;
        let samples = synthesise_on(machine, Stereo::Mono, rate_hz, writes, settling + FFT_SAMPLES);
        // Hann to the fifth power: its side lobes fall below any alias that matters.
        let window: Vec<_> =
            (0..FFT_SAMPLES).map(|n| (PI * n as f64 / FFT_SAMPLES as f64).sin().powi(10)).collect();
        let mut bins: Vec<_> = samples[settling..]
            .iter()
            .zip(&window)
            .map(|(sample, weight)| Complex::from(f64::from(sample[0]) * weight))
            .collect();
        FftPlanner::new().plan_fft_forward(FFT_SAMPLES).process(&mut bins);
        let scale =
            4.0 / (FFT_SAMPLES as f64 * window.iter().map(|weight| weight * weight).sum::<f64>());
        let bin_hz = f64::from(rate_hz) / FFT_SAMPLES as f64;
        let fundamental_bin = tone_hz / bin_hz;
        Self {
            fundamental_bin,
            bin_hz,
            powers: bins.iter().map(|bin| bin.norm_sqr() * scale).collect(),
        }
    }

    fn lobe(&self, centre_bin: f64) -> impl Iterator<Item = (f64, f64)> {
        let bins = (centre_bin - LOBE_BINS) as usize..=(centre_bin + LOBE_BINS) as usize;
        bins.map(|bin| (bin as f64, self.powers[bin]))
    }

    fn power(&self, centre_bin: f64) -> f64 {
        self.lobe(centre_bin).map(|(_, power)| power).sum()
    }

    /// The loudest thing from 100 Hz to 20 kHz that is no harmonic, against the ideal fundamental.
    fn worst_alias_db(&self) -> f64 {
        let is_clear = |bin: &f64| {
            (bin - (bin / self.fundamental_bin).round() * self.fundamental_bin).abs()
                > 2.0 * LOBE_BINS
        };
        let audible = ((100.0 / self.bin_hz) as usize..(20_000.0 / self.bin_hz) as usize)
            .map(|bin| bin as f64);
        decibels(audible.filter(is_clear).map(|bin| self.power(bin)).fold(0.0, f64::max), 1)
    }
}

/// Against that harmonic of an ideal square wave.
fn decibels(power: f64, harmonic: u32) -> f64 {
    let ideal_amplitude = f64::from(FULL_VOLUME / 3.0) * 2.0 / PI / f64::from(harmonic);
    10.0 * (power / ideal_amplitude.powi(2)).log10()
}

#[test]
fn no_tone_has_an_alias_above_minus_90_db() {
    for rate_hz in [44_100, 48_000] {
        for period in (1..=40).chain([53, 253, 1000]) {
            let alias_db = Square::analyse(period, rate_hz).worst_alias_db();
            assert!(alias_db < -90.0, "period {period} at {rate_hz} Hz: {alias_db:.1} dB");
        }
    }
}

#[test]
fn pokeys_aliases_are_below_minus_90_db_or_for_ultrasonic_tones_minus_85() {
    // One channel gives 0.509 of full volume, where an AY's gives a third.
    let louder_db = 20.0 * (0.509_f64 * 3.0).log10();
    for audf in (0..=60).chain([255]) {
        let tone_hz = Machine::Atari.spec().cpu_hz / 2.0 / (f64::from(audf) + 4.0);
        let writes = [(0, 8, 0x40), (0, 0, audf), (0, 1, 0xAF)];
        let alias_db =
            Square::of(Machine::Atari, &writes, tone_hz, 48_000).worst_alias_db() - louder_db;
        let limit_db = if tone_hz < 20_000.0 { -90.0 } else { -85.0 };
        assert!(alias_db < limit_db, "AUDF {audf}: {alias_db:.1} dB");
    }
}

#[test]
fn harmonics_are_within_half_a_decibel_up_to_18_khz() {
    for rate_hz in [44_100, 48_000, 96_000] {
        let square = Square::analyse(253, rate_hz);
        // Harmonic 41 is at 17,962 Hz.
        for harmonic in (1..=41).step_by(2) {
            let error_db =
                decibels(square.power(square.fundamental_bin * f64::from(harmonic)), harmonic);
            assert!(error_db.abs() < 0.5, "harmonic {harmonic} at {rate_hz} Hz: {error_db:.2} dB");
        }
    }
}

#[test]
fn pitch_is_within_a_hundredth_of_a_cent() {
    let square = Square::analyse(253, 48_000);
    let weighted: f64 = square.lobe(square.fundamental_bin).map(|(bin, power)| bin * power).sum();
    let cents =
        1200.0 * (weighted / square.power(square.fundamental_bin) / square.fundamental_bin).log2();
    assert!(cents.abs() < 0.01, "{cents} cents");
}

#[test]
fn a_write_is_heard_at_its_own_fraction_of_a_sample() {
    for cycle in [5000, 5019, 74_540, 74_560] {
        let samples = synthesise(Stereo::Abc, 48_000, &[(0, 7, 0x3F), (cycle, 8, 15)], 2000);
        let half = FULL_VOLUME / 3.0;
        let after = samples.iter().position(|sample| sample[0] > half).unwrap();
        let crossing =
            after as f32 - (samples[after][0] - half) / (samples[after][0] - samples[after - 1][0]);
        let expected = cycle as f32 * 48_000.0 / 3_546_900.0;
        assert!(
            (crossing - expected).abs() < 0.05,
            "cycle {cycle}: sample {crossing}, not {expected}"
        );
    }
}

#[test]
fn a_steady_level_decays_to_exactly_zero() {
    let samples = synthesise(Stereo::Mono, 48_000, &[(0, 7, 0x3F), (0, 8, 15)], 60_000);
    let expected = f64::from(FULL_VOLUME / 3.0) * (-TAU * 5.0 * 0.1).exp();
    assert!((f64::from(samples[4800][0]) / expected - 1.0).abs() < 0.01);
    assert_eq!(samples[59_999], [0.0; 2]);
}

#[test]
fn no_signal_can_clip() {
    // The step at every phase; the worst signal is high wherever that rises, and low elsewhere.
    let step = |tap: usize, phase: usize| KERNEL.0[phase][..=tap].iter().sum::<f32>();
    let curve: Vec<_> =
        (0..TAPS).flat_map(|tap| (0..PHASES).rev().map(move |phase| step(tap, phase))).collect();
    let total_rise: f32 = curve.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum();
    assert!(total_rise > 1.0 && total_rise * FULL_VOLUME < 0.99, "{total_rise}");
}

#[test]
fn each_layout_puts_each_channel_where_its_name_says() {
    use Stereo::{Abc, Acb, Bac, Bca, Cab, Cba, Mono};
    for stereo in [Mono, Abc, Acb, Bac, Bca, Cab, Cba] {
        for (register, letter) in (8..).zip(['a', 'b', 'c']) {
            let [left, right] =
                synthesise(stereo, 48_000, &[(0, 7, 0x3F), (0, register, 15)], 20)[19];
            let place = format!("{stereo:?}").to_lowercase().find(letter).unwrap_or(1);
            assert_eq!(right / (left + right), place as f32 / 2.0, "{letter} in {stereo:?}");
        }
    }
}

#[test]
fn quantising_rounds_to_nearest_and_stays_in_range() {
    let steps = [0.0, 0.4, 0.6, -0.6, 40_000.0, -40_000.0];
    assert_eq!(steps.map(|step| quantise(step / 32_768.0, 16)), [0, 0, 1, -1, 32_767, -32_768]);
    assert_eq!(quantise(1.0, 24), (1 << 23) - 1);
}
