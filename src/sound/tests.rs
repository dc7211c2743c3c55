//! Measurements of the synthesis: timing and level. Purity is tested on the whole product.

use super::kernel::{Kernel, PHASES, TAPS};
use super::mixer::FULL_VOLUME;
use super::steps::LEAD_SAMPLES;
use super::synthesiser::Synthesiser;
use super::*;
use crate::chip::RegisterWrite;
use crate::machine::{AyChip, Machine, Stereo};
use crate::run::Chips;
use std::f64::consts::TAU;

/// Writes are cycle, register, value.
fn synthesise(
    stereo: Stereo,
    rate_hz: u32,
    writes: &[(u64, u8, u8)],
    samples: usize,
) -> Vec<StereoSample> {
    let machine = Machine::Spectrum;
    let mut synthesiser = Synthesiser::new(
        &Chips::Ays { chips: Vec::from_iter(AyChip::of(machine.spec())), has_beeper: false },
        machine.spec().cpu_hz,
        &Sound { stereo: Some(stereo), rate_hz, ..Sound::default() },
    )
    .unwrap();
    let mut writes: Vec<_> = writes
        .iter()
        .map(|&(cycle, register, value)| RegisterWrite { cycle, chip: 0, register, value })
        .collect();
    let mut output = Vec::new();
    while output.len() < samples + LEAD_SAMPLES {
        writes.drain(..synthesiser.apply(&writes));
        output.extend_from_slice(synthesiser.finish_block().into_stereo(&mut Vec::new()));
    }
    output[LEAD_SAMPLES..][..samples].to_vec()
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
    for kernel in [44_100, 48_000].map(Kernel::for_rate) {
        let step = |tap: usize, phase: usize| kernel.rows[phase][..=tap].iter().sum::<f32>();
        let curve: Vec<_> = (0..TAPS)
            .flat_map(|tap| (0..PHASES).rev().map(move |phase| step(tap, phase)))
            .collect();
        let total_rise: f32 = curve.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum();
        assert!(total_rise > 1.0 && total_rise * FULL_VOLUME < 0.99, "{total_rise}");
    }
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

/// Enough for three blocks.
const ENVELOPE_SAMPLES: usize = 3000;

#[test]
fn a_fast_envelope_sounds_as_its_steps_written_one_by_one() {
    const CYCLES_PER_TICK: u64 = 16;
    for (rate_hz, period, shape) in
        [(48_000, 1, 8), (48_000, 3, 14), (44_100, 8, 12), (8_000, 1, 10), (768_000, 2, 8)]
    {
        let envelope = [(0, 7, 0x3F), (0, 8, 16), (0, 11, period), (0, 13, shape)];
        let last_tick = ENVELOPE_SAMPLES as u64 * 230_000 / u64::from(rate_hz);
        let volume = |step: u64| {
            let is_rising = (shape & 4 != 0) != (shape & 2 != 0 && step / 16 % 2 == 1);
            if is_rising { step % 16 } else { 15 - step % 16 }
        };
        let step_ticks = 2 * u64::from(period);
        // The first step is a tick longer.
        let cycle = |step: u64| (step * step_ticks + step.min(1)) * CYCLES_PER_TICK;
        let volumes = (0..=last_tick / step_ticks).map(|step| (cycle(step), 8, volume(step) as u8));
        let by_hand: Vec<_> = [(0, 7, 0x3F)].into_iter().chain(volumes).collect();
        let [actual, expected] = [&envelope[..], &by_hand]
            .map(|writes| synthesise(Stereo::Mono, rate_hz, writes, ENVELOPE_SAMPLES));
        let error =
            actual.iter().zip(&expected).map(|(a, b)| (a[0] - b[0]).abs()).fold(0.0, f32::max);
        assert!(error < 2e-5, "period {period}, shape {shape} at {rate_hz} Hz: off by {error}");
        assert!(expected.iter().any(|sample| sample[0] > 0.02));
    }
}

#[test]
fn a_side_that_has_fallen_silent_sounds_again() {
    let writes = [(0, 7, 0x3F), (0, 8, 15), (8_000_000, 8, 0)];
    let samples = synthesise(Stereo::Abc, 48_000, &writes, 110_000);
    assert_eq!(samples[108_000], [0.0; 2]);
    assert!(samples[108_300][0] < -0.4 && samples[108_300][1] == 0.0, "{:?}", samples[108_300]);
}
