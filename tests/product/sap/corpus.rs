//! Other people's SAP files, and builds of real POKEY VQ Tracker exports.

use super::build::build;
use crate::support::atari::{Writes, parse_csv};
use crate::support::corpus::root;
use crate::support::spectrum::side_levels;
use crate::support::{Folder, Wav, run};
use std::collections::HashMap;
use std::path::PathBuf;

fn entries(folder: &str, is_wanted: fn(&PathBuf) -> bool) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(is_wanted).map(|path| path.display().to_string()).collect();
    assert!(!paths.is_empty());
    paths
}

fn sap_files() -> Vec<String> {
    entries(&format!("{}/programs", root()), |path| {
        path.extension().is_some_and(|end| end == "sap")
    })
}

/// Of the left side, in tenths of a second.
fn loudness(wav: &Wav) -> Vec<f64> {
    wav.samples
        .chunks_exact(wav.spec.sample_rate as usize / 10)
        .map(|part| side_levels(part)[0])
        .collect()
}

#[track_caller]
fn assert_same_loudness(path: &str, other: &str, flags: &str) {
    let [one, other] = [(path, ""), (other, flags)]
        .map(|(path, flags)| loudness(&Wav::of(path, &format!("--seconds 6 {flags}"))));
    let error: f64 = one.iter().zip(&other).map(|(one, other)| (one - other).abs()).sum();
    assert!(error < 0.05 * other.iter().sum::<f64>(), "{path}: {one:?} and {other:?}");
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_subsong_sounds_in_as_many_channels_as_it_says_and_runs_to_its_end() {
    for path in sap_files() {
        let info = run("info --json --strict", &[&path]).exits(0).json();
        for index in 0..info["subsongs"].as_array().unwrap().len() {
            let wav = Wav::of(&path, &format!("--subsong {index} --seconds 6"));
            let levels = side_levels(&wav.samples);
            assert!(levels.iter().all(|level| (0.005..0.5).contains(level)), "{path}: {levels:?}");
            assert_eq!(
                wav.samples.iter().any(|[left, right]| left != right),
                info["song"]["stereo"]
            );
            let dump = run(&format!("dump --strict --subsong {index}"), &[&path]).exits(0);
            let chips = if info["song"]["stereo"] == true { 2 } else { 1 };
            assert_eq!(
                (dump.text().lines().count() - 1) / chips,
                info["subsongs"][index]["frames"]
            );
        }
    }
}

/// The TIME tags were found by another player, which looks for the silence or the repeat.
#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn a_song_falls_silent_at_its_time_unless_that_says_loop() {
    for path in sap_files() {
        let info = run("info --json", &[&path]).exits(0).json();
        let subsong = &info["subsongs"][0];
        let frames = subsong["frames"].as_u64().unwrap();
        // A sample loop's level is not a note.
        if info["song"]["type"] == "D" {
            continue;
        }
        let dump = run(&format!("dump --frames {}", frames + 50), &[&path]).exits(0);
        let rows: Vec<HashMap<String, u64>> = parse_csv(&dump.stdout);
        let is_loud =
            |row: &&HashMap<_, _>| (1..=4).any(|channel| row[&format!("audc{channel}")] % 16 != 0);
        let last_frame = rows.iter().rfind(is_loud).unwrap()["frame"];
        if subsong["loop_frame"] == frames {
            assert!(last_frame.abs_diff(frames) <= 1, "{path}: {last_frame} of {frames}");
        } else {
            assert!(last_frame > frames + 1, "{path}: {last_frame} of {frames}");
        }
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn each_export_builds_to_a_xex_with_its_writes_and_its_length() {
    let folder = Folder::new();
    for export in entries(&format!("{}/atari", root()), |path| path.is_dir()) {
        let (xex, _) = build(&export, "--frames 1", &folder, "song.xex");
        let [built, source] = [&xex, &export].map(|path| Writes::of(path, "--frames 100").0);
        assert!(built == source, "{export}");
        let [built, source] = [&xex, &export].map(|path| run("info --json", &[path]).json());
        assert_eq!(built["subsongs"], source["subsongs"]);
    }
}

#[test]
#[cfg_attr(not(vq_builds), ignore = "RASTERTIME_VQ_BUILDS is not set")]
fn the_trackers_player_builds_to_the_xex_of_mads_and_to_a_sap_that_needs_no_key() {
    let (builds, folder) = (std::env::var("RASTERTIME_VQ_BUILDS").unwrap(), Folder::new());
    for export in entries(&builds, |path| path.is_dir()) {
        let (xex, _) = build(&export, "--frames 1", &folder, "song.xex");
        let [ours, of_mads] =
            [xex, format!("{export}/song.xex")].map(|path| std::fs::read(path).unwrap());
        assert!(ours == of_mads, "{export}");
    }
    // These keep time, so the lack of a display changes little.
    for name in ["v3-popcorn-speed", "v4-brain-raw", "v4-edge"] {
        let export = format!("{builds}/{name}");
        for flags in ["", "--player bundled"] {
            let (sap, _) = build(&export, &format!("--seconds 6 {flags}"), &folder, "song.sap");
            assert_same_loudness(&sap, &export, flags);
        }
    }
}
