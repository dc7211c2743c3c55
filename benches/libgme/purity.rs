//! The aliases, frequency response and pitch of both, on the same tones.

use crate::timing::rastertime;
use crate::tone::{Spectrum, Tone, decibels};
use crate::{RATE_HZ, peer};
use rayon::prelude::*;
use std::io::Write;
use std::process::Command;

/// Beyond this, the tones of two joined channels are low and many, so only some are tried.
const LAST_DENSE_DIVIDER: u16 = 1023;
const SPARSE_DIVIDER_STEP: usize = 257;

/// The bytes of a WAV header before them do no harm, as only the end is analysed.
fn samples(mut command: Command) -> Vec<[f32; 2]> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let value = |&bytes: &[u8; 2]| f32::from(i16::from_le_bytes(bytes)) / 32_768.0;
    output.stdout.as_chunks().0.iter().map(value).collect::<Vec<_>>().as_chunks().0.to_vec()
}

/// rastertime's, and libgme's.
fn spectra(tone: Tone) -> [Spectrum; 2] {
    let (mut file, seconds) = (tempfile::NamedTempFile::new().unwrap(), tone.seconds(RATE_HZ));
    file.write_all(&tone.file()).unwrap();
    let ours = rastertime(&format!("render -o - --seconds {seconds}"), file.path());
    [ours, peer::command(seconds, file.path())]
        .map(|command| Spectrum::of(tone, &samples(command), RATE_HZ))
}

fn print_row(name: &str, [ours, theirs]: [f64; 2], decimals: usize) {
    println!("{name:<50}{ours:>12.decimals$}{theirs:>10.decimals$}");
}

/// The tones are of one chip.
fn print_worst_alias(name: &str, tones: Vec<Tone>) {
    let references = spectra(tones[0].reference());
    let powers: Vec<_> = tones
        .par_iter()
        .map(|&tone| spectra(tone).map(|spectrum| spectrum.worst_alias_power()))
        .collect();
    let worst = |side: usize| powers.iter().map(|both| both[side]).fold(0.0, f64::max);
    let levels = [0, 1].map(|side| decibels(worst(side) / references[side].fundamental_power()));
    print_row(&format!("Worst alias, {name} (dB)"), levels, 1);
}

pub fn compare() {
    println!(
        "{:<50}{:>12}{:>10}",
        format!("One square wave, in 16 bits at {RATE_HZ} Hz"),
        "rastertime",
        "libgme"
    );
    for period in [13, 53, 253] {
        print_worst_alias(&format!("AY period {period}"), vec![Tone::Ay(period)]);
    }
    print_worst_alias("all AY periods", (0..=0xFFF).map(Tone::Ay).collect());
    let clocks = [Tone::Pokey15Khz, Tone::Pokey64Khz, Tone::PokeyCpuClock];
    print_worst_alias(
        "all 8-bit POKEY tones",
        clocks.iter().flat_map(|clock| (0..=u8::MAX).map(clock)).collect(),
    );
    let sparse = (LAST_DENSE_DIVIDER + 1..=u16::MAX).rev().step_by(SPARSE_DIVIDER_STEP);
    print_worst_alias(
        "16-bit POKEY tones",
        (0..=LAST_DENSE_DIVIDER).chain(sparse).map(Tone::Pokey16Bits).collect(),
    );
    for (chip, tone) in [("AY", Tone::Ay(253)), ("POKEY", Tone::Pokey64Khz(68))] {
        let both = spectra(tone);
        print_row(
            &format!("Unevenness up to 18 kHz, {chip} (dB)"),
            both.each_ref().map(Spectrum::unevenness_db),
            3,
        );
        print_row(
            &format!("Pitch error, {chip} (cents)"),
            both.each_ref().map(Spectrum::pitch_error_cents),
            3,
        );
    }
}
