//! How a module's samples are read, mixed and brought to the output's rate.

use crate::support::ModuleFile;
use crate::support::graoumf::{MIX_RATE_HZ, Module, Sample, join};
use crate::support::spectrum::{side_levels, spectrum, strongest_hz};

/// What the builder's centre pan and master volume make of one step of an 8-bit sample.
const STEP: f32 = 0.25 / 128.0;
/// Where the second row starts: six ticks of 983.4 frames.
const SECOND_ROW_FRAME: usize = 5900;

fn steps(values: impl IntoIterator<Item = i16>) -> Sample {
    Sample::once(values.into_iter().map(|value| value << 8))
}

fn playing(pattern: &str, sample: Sample) -> ModuleFile {
    ModuleFile::new(Module::of(&[pattern]).with_samples([sample]).gt2(4))
}

/// The left side, in steps.
fn left(samples: &[[f32; 2]]) -> Vec<f32> {
    samples.iter().map(|sample| sample[0] / STEP).collect()
}

fn steady() -> Sample {
    Sample { loop_bytes: [0, 4], ..steps([64; 4]) }
}

#[test]
fn loops_run_forward_or_there_and_back() {
    let looped = |loop_bytes, flags| Sample { loop_bytes, flags, ..steps(1..=8) };
    let cases: [(Sample, &[u8], &[u8]); 4] = [
        (looped([2, 4], 0), &[1, 2], &[3, 4, 5, 6]),
        (looped([2, 4], 2), &[1, 2], &[3, 4, 5, 6, 6, 5, 4, 3]),
        (looped([0, 4], 0), &[], &[1, 2, 3, 4]),
        (looped([4, 100], 0), &[1, 2, 3, 4], &[5, 6, 7, 8]),
    ];
    for (sample, start, turn) in cases {
        for sample in [sample.clone().in_16_bits(), sample] {
            let heard = left(&playing("n48 i1", sample).mix());
            let expected = start.iter().chain(turn.iter().cycle()).map(|&value| f32::from(value));
            assert_eq!(heard, expected.take(SECOND_ROW_FRAME).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_finished_sample_dies_away_from_its_last_value() {
    let cases = [([0, 2], 60.0), ([0, 0], 60.0), ([2, 0], 60.0), ([2, 2], 40.0), ([4, 0], 40.0)];
    for (loop_bytes, last) in cases {
        let heard = left(
            &playing("n48 i1;", Sample { loop_bytes, ..steps([10, 20, 30, 40, 50, 60]) }).mix(),
        );
        let end = last as usize / 10 - 1;
        for frames in [0, 1, 100, 1100] {
            let expected = last * 0.995_f32.powi(frames);
            assert!((heard[end + frames as usize] / expected - 1.0).abs() < 1e-3, "{loop_bytes:?}");
        }
        assert_eq!(heard.last(), Some(&0.0));
    }
}

#[test]
fn a_stereo_sample_of_16_bits_keeps_its_sides_and_its_low_bytes() {
    let sample = Sample { flags: 1, loop_bytes: [0, 4], ..Sample::once([1, -2, 300, -32_768]) };
    let module = Module::of(&["n48 i1"]).with_samples([sample.in_16_bits()]);
    let expected = [[1.0, -2.0], [300.0, -32_768.0], [1.0, -2.0]]
        .map(|frame| frame.map(|value| value * STEP / 256.0));
    assert_eq!(ModuleFile::new(module.gt2(4)).mix()[..3], expected);

    // Sizes may count one side only.
    let mut chunks = module.chunks(2);
    let body = &mut chunks.last_mut().unwrap().1;
    (body[41], body[49]) = (4, 4);
    assert_eq!(ModuleFile::new(join(&chunks)).mix()[..3], expected);
}

#[test]
fn offsets_count_bytes() {
    let ramp = || Sample::once((0..8000).map(|frame| 4 * frame)).in_16_bits();
    let looped = || Sample { loop_bytes: [2000, 2000], ..ramp() };
    let cases = [
        ("n48 i1; n48 9002", ramp(), 256),
        ("n48 i1; n48 9FFF", ramp(), 7999),
        ("n48 i1; n48 9FFF", looped(), 1999),
        ("n48 i1; BA10", ramp(), 128),
        ("n48 i1; BB10", ramp(), 8),
        ("n48 i1; BC10", ramp(), SECOND_ROW_FRAME + 8),
        ("n48 i1; BD10", ramp(), SECOND_ROW_FRAME - 8),
        ("n48 i1; BCFE", looped(), 1027),
        ("n48 i1 2000; i1", ramp(), SECOND_ROW_FRAME),
        ("n48 i1; 1306", ramp(), 0),
    ];
    for (pattern, sample, frame) in cases {
        let heard = left(&playing(pattern, sample).mix());
        assert_eq!(heard[SECOND_ROW_FRAME] * 64.0, frame as f32, "{pattern}");
    }
}

#[test]
fn tracks_start_left_right_right_left_at_a_volume_that_suits_their_number() {
    for (tracks, master_volume) in [(4, 1280.0), (32, 341.0)] {
        let rows: Vec<_> =
            (0..tracks).map(|track| format!("{} n48 i1 0A05", "|".repeat(track))).collect();
        let mut module = Module::of(&[&rows.join(";")]).with_samples([steady()]);
        (module.master_volume, module.pans) = (0, Vec::new());
        for bytes in [module.gt2(4), module.gtk(4)] {
            let mix = ModuleFile::new(bytes).mix();
            for track in 0..tracks {
                let right = [0.0, 4095.0, 4095.0, 0.0][track % 4] / 4096.0;
                let expected = [1.0 - right, right].map(|share| share * master_volume / 8192.0);
                assert_eq!(mix[track * SECOND_ROW_FRAME + 100], expected, "track {track}");
            }
        }
    }
}

#[test]
fn the_sum_saturates_after_each_track_and_no_sample_passes_full_scale() {
    let samples = [steady(), Sample { values: vec![-16_384; 4], ..steady() }];
    let file = ModuleFile::new(Module::of(&["n48 i1 C2FF | n48 i2"]).with_samples(samples).gt2(4));
    assert_eq!(file.mix()[9], [0.875; 2]);
    let loud = playing("n48 i1 C2FF", Sample::sine()).render("");
    assert_eq!(loud.as_flattened().iter().fold(0.0, |peak, side| side.abs().max(peak)), 1.0);
}

#[test]
fn mono_and_fade() {
    let file = playing("n48 i1 4000", steady());
    assert_eq!(file.render("--rate 49170 --stereo mono")[9], [0.125; 2]);
    let faded = file.render("--rate 49170 --seconds 2 --fade 1");
    assert_eq!([faded[49_000][0], faded[73_754][0], faded[98_339][0]], [0.25, 0.0625, 0.0]);
}

#[test]
fn only_b201_interpolates_unless_the_flag_is_given() {
    let start = |pattern, flags: &str| {
        left(&playing(pattern, steps([0, 8, 24, 24])).render(&format!("--rate 49170 {flags}"))[..5])
    };
    assert_eq!(start("n36 i1", ""), [0.0, 0.0, 8.0, 8.0, 24.0]);
    assert_eq!(start("n36 i1 B201", ""), [0.0, 4.0, 8.0, 16.0, 24.0]);
    assert_eq!(start("n36 i1 B200", "--interpolation linear"), [0.0, 4.0, 8.0, 16.0, 24.0]);
}

#[test]
fn each_interpolation_is_cleaner_than_the_last_even_across_a_short_loop() {
    let sine = Sample { loop_bytes: [8, 8], ..Sample::sine() }.in_16_bits();
    let file = playing("n48 i1 AA09", sine);
    for (mode, decibels) in
        [("none", -14.0..-11.0), ("linear", -35.0..-30.0), ("sinc", -90.0..-65.0)]
    {
        let samples = file.render(&format!("--seconds 1.1 --interpolation {mode}"));
        let powers = spectrum(&samples[4800..], 24_000);
        let tone: f64 = powers[990..1010].iter().sum();
        let rest = 10.0 * (powers.iter().sum::<f64>() / tone - 1.0).log10();
        assert!(decibels.contains(&rest), "{mode}: {rest} dB");
    }
}

const RATES_HZ: [u32; 11] =
    [8000, 8009, 11_025, 44_100, 48_000, 49_169, 49_170, 96_000, 98_340, 767_957, 768_000];

#[test]
fn any_rate_keeps_the_time_of_a_pulse() {
    let pulse = (-400..=400).map(|frame| (3e4 * (-f64::from(frame * frame) / 4000.0).exp()) as i16);
    let file = playing("; n48 i1", Sample::once(pulse).in_16_bits());
    for rate_hz in RATES_HZ {
        let heard = left(&file.render(&format!("--rate {rate_hz}")));
        assert_eq!(heard.len(), (0.24 * f64::from(rate_hz)).round() as usize);
        let energies = || heard.iter().map(|&value| f64::from(value).powi(2));
        let moment: f64 =
            (0..).zip(energies()).map(|(index, energy)| f64::from(index) * energy).sum();
        let due = (SECOND_ROW_FRAME + 400) as f64 * f64::from(rate_hz) / f64::from(MIX_RATE_HZ);
        let late = moment / energies().sum::<f64>() - due;
        let is_usual = rate_hz.is_multiple_of(5);
        assert!(
            late.abs() < if is_usual { 0.01 } else { 0.6 },
            "{rate_hz} Hz: {late} samples late"
        );
    }
}

#[test]
fn any_rate_keeps_pitch_and_level_up_to_the_last_sample() {
    let (tone, level) =
        (playing("n48 i1;;;", Sample::sine()), playing("n48 i1 2010; i1", steady()));
    for rate_hz in RATES_HZ {
        let samples = tone.render(&format!("--rate {rate_hz} --interpolation"));
        if rate_hz < 50_000 {
            assert_eq!(strongest_hz(&samples, rate_hz), 1000.0, "{rate_hz} Hz");
        }
        assert!((side_levels(&samples)[0] / 0.125 - 0.5_f64.sqrt()).abs() < 0.005, "{rate_hz} Hz");
        let last = *left(&level.render(&format!("--rate {rate_hz}"))).last().unwrap();
        assert!((last - 64.0).abs() < 0.05, "{rate_hz} Hz: {last}");
    }
}

#[test]
fn what_the_output_cannot_hold_is_filtered_out() {
    let file = playing("n84 i1;;;;;", Sample::sine().in_16_bits());
    for rate_hz in [8000, 8009] {
        let samples = file.render(&format!("--rate {rate_hz} --interpolation"));
        assert!(side_levels(&samples[2000..])[0] < 1e-4, "{rate_hz} Hz");
    }
}
