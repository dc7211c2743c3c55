//! Converted tunes against libopenmpt's sound, and probes against the values worked out for them.

use crate::support::corpus::{read_gzipped, read_table, root};
use crate::support::spectrum::{
    correlation, cosine, mean, rms, side_levels, spectrum, strongest_hz,
};
use crate::support::{Wav, run};

const RATE_HZ: usize = 48_000;
const LOUDNESS_BLOCK_SAMPLES: usize = 2400;
const CHROMA_HOP_SAMPLES: usize = 4800;
const MIN_SCORE: f64 = 0.95;

fn corpus(path: &str) -> String {
    format!("{}/graoumf/{path}", root())
}

/// Each line's numbers after its time.
fn truth(name: &str) -> Vec<Vec<f64>> {
    let text = read_gzipped(&corpus(&format!("truth/{name}.csv.gz")));
    let lines = text.lines().skip(1);
    lines
        .map(|line| line.split(',').skip(1).map(|number| number.parse().unwrap()).collect())
        .collect()
}

fn seconds_of(path: &str) -> f64 {
    run("info --json --strict", &[path]).exits(0).json()["subsongs"][0]["seconds"].as_f64().unwrap()
}

fn loudness_score(samples: &[[f32; 2]], truth: &[Vec<f64>]) -> f64 {
    let blocks = samples.chunks_exact(LOUDNESS_BLOCK_SAMPLES).map(side_levels).zip(truth);
    let (ours, theirs): (Vec<_>, Vec<_>) =
        blocks.map(|(ours, theirs)| (ours[0].hypot(ours[1]), theirs[0].hypot(theirs[1]))).unzip();
    correlation(&ours, &theirs)
}

/// The power in each pitch class, from C.
fn chroma(samples: &[[f32; 2]]) -> [f64; 12] {
    let mut classes = [0.0; 12];
    for (bin, power) in spectrum(samples, samples.len() / 2).into_iter().enumerate() {
        let hz = (bin * RATE_HZ) as f64 / samples.len() as f64;
        if (80.0..=4000.0).contains(&hz) {
            classes[(69.0 + 12.0 * (hz / 440.0).log2()).round() as usize % 12] += power;
        }
    }
    classes
}

fn chroma_score(samples: &[[f32; 2]], truth: &[Vec<f64>]) -> f64 {
    let windows = samples.windows(2 * CHROMA_HOP_SAMPLES).step_by(CHROMA_HOP_SAMPLES).zip(truth);
    mean(
        &windows.filter_map(|(window, theirs)| cosine(&chroma(window), theirs)).collect::<Vec<_>>(),
    )
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_converted_tune_has_the_length_loudness_and_notes_that_libopenmpt_gives_it() {
    for entry in read_table(&corpus("index.csv")) {
        let (name, expected) = (&entry["file"], entry["duration_s"].parse::<f64>().unwrap());
        let path = corpus(&format!("converted/{name}"));
        let error_seconds = seconds_of(&path) - expected;
        let wav = Wav::of(&path, &format!("--format f32 --seconds {}", expected.min(60.0)));
        let loudness = loudness_score(&wav.samples, &truth(&format!("{name}.rms")));
        let chroma = chroma_score(&wav.samples, &truth(&format!("{name}.chroma")));
        let report = format!(
            "{name}: off by {error_seconds:.3} s, loudness {loudness:.4}, chroma {chroma:.4}"
        );
        println!("{report}");
        assert!(error_seconds.abs() <= 0.05 && loudness.min(chroma) >= MIN_SCORE, "{report}");
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_probe_gives_its_expected_value() {
    for entry in read_table(&corpus("probes.csv")) {
        let path = corpus(&format!("probes/{}", entry["file"]));
        let expected: f64 = entry["expected"].parse().unwrap();
        let samples = Wav::of(&path, "--format f32").samples;
        let between = |from_ms: usize, to_ms: usize| {
            &samples[from_ms * RATE_HZ / 1000..to_ms * RATE_HZ / 1000]
        };
        let level = |samples: &[[f32; 2]]| rms(samples.iter().map(|[left, right]| left + right));
        let (measured, tolerance) = match &entry["quantity"][..] {
            "seconds" => (samples.len() as f64 / RATE_HZ as f64, 1e-4),
            "hz" => (strongest_hz(between(1200, 1680), RATE_HZ as u32), 0.2),
            "level" => (level(between(1200, 1680)) / level(between(120, 360)), 0.002),
            "right_share" => {
                let [left, right] = side_levels(between(1200, 1680));
                (right / (left + right), 0.002)
            }
            other => panic!("unknown quantity {other}"),
        };
        assert!((measured - expected).abs() <= tolerance, "{measured} for {entry:?}");
    }
}
