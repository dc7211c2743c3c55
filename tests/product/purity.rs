//! Aliasing, frequency response and pitch of what `render` writes.

use crate::support::tone::{Spectrum, Tone, decibels};
use crate::support::{Folder, Wav};

const RATES_HZ: [u32; 2] = [44_100, 48_000];

fn spectrum(tone: Tone, rate_hz: u32) -> Spectrum {
    let folder = Folder::new();
    let flags = format!("--rate {rate_hz} --seconds {}", tone.seconds(rate_hz));
    Spectrum::of(tone, &Wav::of(&folder.write("tone", tone.file()), &flags).samples, rate_hz)
}

/// The tones are of one chip.
fn assert_no_alias_above_minus_90_db(tones: &[Tone]) {
    for rate_hz in RATES_HZ {
        let fundamental_power = spectrum(tones[0].reference(), rate_hz).fundamental_power();
        assert!(fundamental_power > 0.01, "the reference is too quiet: {fundamental_power}");
        for &tone in tones {
            let alias_db =
                decibels(spectrum(tone, rate_hz).worst_alias_power() / fundamental_power);
            assert!(alias_db < -90.0, "{tone:?} at {rate_hz} Hz: {alias_db:.1} dB");
        }
    }
}

// Aliases grow with the pitch, so these try each of the shortest periods, and a few of the rest.

#[test]
fn no_tone_of_the_ay_has_an_alias_above_minus_90_db() {
    let periods = (0..=40).chain([53, 253, 1000, 4095]);
    assert_no_alias_above_minus_90_db(&periods.map(Tone::Ay).collect::<Vec<_>>());
}

#[test]
fn no_tone_of_pokey_has_an_alias_above_minus_90_db() {
    let slow = (0..=5)
        .chain([255])
        .flat_map(|divider| [Tone::Pokey15Khz(divider), Tone::Pokey64Khz(divider)]);
    let fast = (0..=60).chain([255]).map(Tone::PokeyCpuClock);
    let joined = (0..=40).chain([256, 65_535]).map(Tone::Pokey16Bits);
    assert_no_alias_above_minus_90_db(&slow.chain(fast).chain(joined).collect::<Vec<_>>());
}

#[test]
fn rounding_to_16_bits_adds_no_tone_of_its_own() {
    for tone in [Tone::Ay(253), Tone::Ay(400), Tone::Pokey64Khz(200)] {
        let spectrum = spectrum(tone, 48_000);
        let alias_db = decibels(spectrum.worst_alias_power() / spectrum.fundamental_power());
        assert!(alias_db < -100.0, "{tone:?}: {alias_db:.1} dB");
    }
}

#[test]
fn harmonics_are_within_half_a_decibel_up_to_18_khz() {
    for rate_hz in RATES_HZ.into_iter().chain([96_000]) {
        // The highest of these harmonics are at 17,962 and 17,900 Hz.
        for tone in [Tone::Ay(253), Tone::Pokey64Khz(68)] {
            let unevenness_db = spectrum(tone, rate_hz).unevenness_db();
            assert!(unevenness_db < 0.5, "{tone:?} at {rate_hz} Hz: {unevenness_db:.2} dB");
        }
    }
}

#[test]
fn pitch_is_within_a_hundredth_of_a_cent() {
    use Tone::{Ay, Pokey15Khz, Pokey16Bits, Pokey64Khz, PokeyCpuClock};
    for tone in
        [Ay(7), Ay(253), Pokey15Khz(17), Pokey64Khz(71), PokeyCpuClock(50), Pokey16Bits(2000)]
    {
        let cents = spectrum(tone, 48_000).pitch_error_cents();
        assert!(cents.abs() < 0.01, "{tone:?}: {cents} cents");
    }
}
