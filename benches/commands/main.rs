//! CPU time and peak memory of whole `rastertime` processes.
//!
//! `cargo bench` measures the demos, every sound export and module in `RASTERTIME_CORPUS` and every
//! executable in `RASTERTIME_VQ_BUILDS`, if those are set. `cargo bench -- modules` measures only
//! Graoumf Tracker modules.

mod modules;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use rastertime::Song;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/lantern-akg.asm");
const VQ_DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ember-vq");
const SONG_SECONDS: u32 = 300;
/// The best run counts, since other work on the computer only ever adds time.
const RUNS: usize = 3;
const MAX_RSS_UNIT_BYTES: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };

/// What is in a part of the folder that a variable names.
fn entries(variable: &str, part: &str) -> impl Iterator<Item = PathBuf> {
    let root = std::env::var_os(variable).filter(|root| !root.is_empty());
    let entries = root.map(|root| std::fs::read_dir(Path::new(&root).join(part)).expect(variable));
    entries.into_iter().flatten().flatten().map(|entry| entry.path())
}

fn folders(variable: &str, part: &str) -> impl Iterator<Item = PathBuf> {
    entries(variable, part).filter(|path| path.is_dir())
}

fn arkos_songs() -> Vec<PathBuf> {
    let exports = folders("RASTERTIME_CORPUS", "arkos")
        .flat_map(|folder| ["song.akg", "song.akl"].map(|name| folder.join(name)));
    let is_sound =
        |path: &PathBuf| Song::open(path).is_ok_and(|song| !song.subsongs()[0].is_damaged());
    exports.filter(is_sound).chain([DEMO.into()]).collect()
}

fn children_cpu_seconds() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
}

fn cpu_seconds(words: &str, song: &Path) -> f64 {
    let before = children_cpu_seconds();
    let mut command = Command::new(env!("CARGO_BIN_EXE_rastertime"));
    command.args(words.split(' ')).arg(song).env_remove("RASTERTIME_PLAYERS");
    let output = command.stdout(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    children_cpu_seconds() - before
}

/// Prints the median and the slowest song, each as `figure` words its CPU seconds.
fn time_songs(words: &str, songs: &[PathBuf], figure: fn(f64) -> String) {
    let timed_words = format!("{words} --seconds {SONG_SECONDS}");
    let mut times: Vec<_> = songs.iter().map(|song| (f64::MAX, song)).collect();
    // A song's runs are spread out, so that one busy moment does not spoil them all.
    for _ in 0..RUNS {
        for (best, song) in &mut times {
            *best = best.min(cpu_seconds(&timed_words, song));
        }
    }
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (median, (slowest, song)) = (times[times.len() / 2].0, times[times.len() - 1]);
    let name: PathBuf = song.iter().skip(song.iter().count() - 2).collect();
    println!(
        "{words:<34} median {}, slowest {} ({})",
        figure(median),
        figure(slowest),
        name.display()
    );
}

fn speed(cpu_seconds: f64) -> String {
    format!("{:.0} x real time", f64::from(SONG_SECONDS) / cpu_seconds)
}

fn announce(kind: &str, songs: &[PathBuf]) {
    println!("\n{SONG_SECONDS} seconds of each of {} {kind}, best of {RUNS} runs:", songs.len());
}

fn time_modules() {
    let folder = tempfile::tempdir().unwrap();
    let corpus = entries("RASTERTIME_CORPUS", "graoumf/converted").collect();
    for (kind, songs) in modules::sets(folder.path(), corpus) {
        announce(kind, &songs);
        for mode in ["none", "linear", "sinc"] {
            time_songs(&format!("render -o - --interpolation={mode}"), &songs, speed);
        }
    }
}

fn main() {
    if !std::env::args().any(|word| word == "modules") {
        time_chip_songs();
    }
    time_modules();
}

fn time_chip_songs() {
    // The peak is over all children so far, so these come first and grow in length.
    for minutes in [5, 50, 300] {
        for (words, song) in [
            ("render -o -", DEMO),
            ("profile", DEMO),
            ("dump", DEMO),
            ("render -o -", VQ_DEMO),
            ("profile", VQ_DEMO),
        ] {
            cpu_seconds(&format!("{words} --seconds {}", minutes * 60), Path::new(song));
        }
        let peak = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() as f64;
        println!(
            "Peak memory up to {minutes:>3} minutes: {:.1} MB",
            peak * MAX_RSS_UNIT_BYTES / 1e6
        );
    }
    let duration = |seconds: f64| format!("{:.0} ms", seconds * 1e3);
    let exports = folders("RASTERTIME_CORPUS", "atari").chain([VQ_DEMO.into()]);
    let executables = folders("RASTERTIME_VQ_BUILDS", "").map(|folder| folder.join("song.xex"));
    for (kind, songs, machines) in [
        ("Arkos exports", arkos_songs(), &["cpc", "spectrum", "pentagon", "msx"][..]),
        ("VQ exports", exports.collect(), &["atari"]),
        ("VQ executables", executables.collect(), &["atari"]),
    ] {
        if songs.is_empty() {
            continue;
        }
        announce(kind, &songs);
        for machine in machines {
            time_songs(&format!("render -o - --machine {machine}"), &songs, speed);
        }
        time_songs("profile", &songs, duration);
    }
}
