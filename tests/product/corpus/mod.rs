//! Real exports, against what the official players do with them.

pub mod tracker_3;

use crate::support::corpus::{read_gzipped, read_table, root};
use crate::support::{Trace, run};
use rastertime::Code;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::Path;

/// A path within the Arkos corpus.
pub fn corpus(path: &str) -> String {
    format!("{}/arkos/{path}", root())
}

/// A row of `index.csv`.
pub struct Entry(HashMap<String, String>);

impl Entry {
    pub fn all() -> Vec<Self> {
        read_table(&corpus("index.csv")).into_iter().map(Self).collect()
    }

    fn with_akl(state: &str) -> Vec<Self> {
        let entries: Vec<_> =
            Self::all().into_iter().filter(|entry| entry.0["akl"] == state).collect();
        assert_eq!(entries.len(), if state == "sound" { 23 } else { 17 });
        entries
    }

    pub fn file(&self, name: &str) -> String {
        corpus(&format!("{}/{name}", self.0["song"]))
    }

    pub fn number(&self, column: &str) -> u64 {
        let text = &self.0[column];
        text.strip_prefix("0x").map_or(text.parse(), |hex| u64::from_str_radix(hex, 16)).unwrap()
    }

    pub fn info(&self, name: &str) -> Value {
        run("info --json --force", &[&self.file(name)]).exits(0).json()
    }
}

fn official_trace(path: &str) -> Trace {
    Trace::parse(&read_gzipped(path))
}

pub fn assert_follows(song: &str, flags: &str, trace_path: &str) {
    let official = official_trace(trace_path);
    let ours = Trace::of(song, &format!("--frames {} {flags}", official.0.len()));
    ours.assert_sounds_like(&official, &format!("{song} {flags}"));
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_akg_sounds_as_the_official_player_makes_it() {
    let mut compared = 0;
    for entry in Entry::all() {
        for machine in ["cpc", "spectrum", "pentagon", "msx"] {
            let trace = entry.file(&format!("akg.{machine}.csv.gz"));
            if machine == "cpc" || Path::new(&trace).exists() {
                assert_follows(&entry.file("song.akg"), &format!("--machine {machine}"), &trace);
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 49);
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_sound_akl_sounds_as_the_official_player_makes_it() {
    for entry in Entry::with_akl("sound") {
        assert_follows(&entry.file("song.akl"), "", &entry.file("akl.cpc.csv.gz"));
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_damaged_akl_is_diagnosed() {
    for entry in Entry::with_akl("damaged") {
        let outcome = run("profile", &[&entry.file("song.akl")]);
        outcome
            .exits(2)
            .reports(Code::DamagedSong, &["position ", ", channel ", ", line ", "as AKG"]);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn address_length_loop_and_rate_equal_the_index() {
    for entry in Entry::all() {
        let (info, song) = (entry.info("song.akg"), &entry.0["song"]);
        for key in ["frames", "loop_frame", "replay_hz"] {
            let ours = info["subsongs"][0][key].as_f64();
            assert_eq!(ours, Some(entry.number(key) as f64), "{song}: {key}");
        }
        run("info --strict", &[&entry.file("song.akg")]).exits(0);
        assert_eq!(info["address"], entry.number("address"), "{song}");
        assert_eq!(entry.info("song.akl")["address"], entry.number("address"), "{song}");
    }
}

/// The index has the tracker's length. AKL drops changes of speed within a position, so an export
/// can be shorter or longer than that, and then the official player must loop where we say.
#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn an_akl_is_as_long_as_the_index_says_or_as_the_official_player_plays_it() {
    // Notes from before the loop point ring on for a moment.
    const SETTLING_FRAMES: usize = 100;
    const FRAMES_COMPARED: usize = 100;
    let mut of_another_length = 0;
    for entry in Entry::with_akl("sound") {
        let subsong = &entry.info("song.akl")["subsongs"][0];
        let ours = ["frames", "loop_frame"].map(|key| subsong[key].as_u64().unwrap());
        if ours != ["frames", "loop_frame"].map(|key| entry.number(key)) {
            let official = official_trace(&entry.file("akl.cpc.csv.gz"));
            let after = |frame| official.excerpt(frame as usize + SETTLING_FRAMES, FRAMES_COMPARED);
            after(ours[0]).assert_sounds_like(&after(ours[1]), &entry.0["song"]);
            of_another_length += 1;
        }
    }
    assert_eq!(of_another_length, 4);
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_source_export_runs_as_its_binary_does() {
    let mut sources = 0;
    for entry in Entry::all() {
        for file in std::fs::read_dir(entry.file("more")).into_iter().flatten() {
            let name = file.unwrap().file_name().into_string().unwrap();
            let binary = match name.as_str() {
                "akl.asm" => "song.akl",
                "split.asm" => "more/two-subsongs.akg",
                _ if name.starts_with("akg") && name.ends_with(".asm") => "song.akg",
                _ => continue,
            };
            // At one address, a damaged song's stray reads are the same too.
            let words = format!("dump --force --address {}", entry.info(binary)["address"]);
            let [source, binary] =
                [&format!("more/{name}"), binary].map(|name| run(&words, &[&entry.file(name)]));
            assert!(binary.text().lines().count() > 100, "{}", binary.stderr);
            assert!(source.stdout == binary.stdout, "{}: {name}", entry.0["song"]);
            sources += 1;
        }
    }
    assert_eq!(sources, 10);
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn a_second_subsong_sounds_as_the_official_player_makes_it() {
    let more = |name| corpus(&format!("totta-mellow/more/{name}"));
    for song in ["two-subsongs.akg", "split.asm"] {
        assert_follows(&more(song), "--subsong 1", &more("subsong1.akg.cpc.csv.gz"));
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn diff_finds_where_an_akl_leaves_the_tracker_and_that_its_akg_does_not() {
    let file = |name| corpus(&format!("fenyxkell-kellyon/{name}"));
    for (export, status, first) in [("song.akg", 0, json!(null)), ("song.akl", 1, json!(100))] {
        let outcome = run("diff --json", &[&file("tracker.ym.gz"), &file(export)]);
        assert_eq!(outcome.exits(status).json()["first_different_frame"], first);
    }
}

/// The index's shares overlook the envelope's shape, which `diff` compares. That shows only where
/// an AKL has a falling sawtooth for a rising one, which the format lacks.
#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn diff_gives_the_share_of_frames_like_the_tracker_that_the_index_does() {
    for (format, entries) in [("akg", Entry::all()), ("akl", Entry::with_akl("sound"))] {
        for entry in entries {
            let files = [entry.file("tracker.ym.gz"), entry.file(&format!("song.{format}"))];
            let report = run("diff --json --machine cpc", &[&files[0], &files[1]]).json();
            assert_eq!(report["frames"], entry.number("frames"));
            let different = &report["frames_different"];
            let is_overlooked = format == "akl"
                && report["frames_by_kind"] == json!({ "envelope_shape": different });
            let different = if is_overlooked { 0.0 } else { different.as_f64().unwrap() };
            let ours = 1.0 - different / entry.number("frames") as f64;
            let listed: f64 = entry.0[&format!("{format}_like_tracker")].parse().unwrap();
            assert!((ours - listed).abs() <= 0.0005, "{}: {ours} for {listed}", files[1]);
        }
    }
}
