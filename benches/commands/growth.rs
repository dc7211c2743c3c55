//! How time and memory grow with the length of a run.

use crate::RUNS;
use crate::support::aks::Aks;
use crate::support::{DEMO_AKG, DEMO_EFFECTS, DEMO_VQ, Folder};
use crate::timing::{OneCore, cpu_seconds, rastertime};
use std::path::Path;

/// The passes of the VQ demo that last about five minutes. Only a run shows how long they are.
const VQ_PASSES_IN_5_MINUTES: u32 = 11;

fn print_best(name: &str, words: &str, song: &str, more: &[&str]) {
    let mut command = rastertime(words, Path::new(song));
    command.args(more);
    let seconds = (0..RUNS).map(|_| cpu_seconds(&mut command).unwrap()).fold(f64::MAX, f64::min);
    println!("{name:<34} {:.0} ms", seconds * 1e3);
}

pub fn measure() {
    let (_one_core, folder) = (OneCore::hold(), Folder::new());
    let [project, snapshot, wav] =
        [Aks::OF_3.save(&folder), folder.path("x.sna"), folder.path("x.wav")];
    cpu_seconds(rastertime("build", Path::new(DEMO_AKG)).args(["-o", &snapshot])).unwrap();
    for times in [1, 10] {
        println!("\n{} minutes of a demo, best of {RUNS} runs:", 5 * times);
        for (name, words, song, more) in [
            ("render, AKG", "render -o -", DEMO_AKG, &[][..]),
            ("profile, AKG", "profile", DEMO_AKG, &[]),
            ("profile, AKG with effects", "profile", DEMO_AKG, &["--effects", DEMO_EFFECTS]),
            ("dump, AKG", "dump", DEMO_AKG, &[]),
            ("render, a project", "render -o -", &project, &[]),
            ("profile, a snapshot's routine", "profile --routine 0x8003", &snapshot, &[]),
            ("render, VQ", "render -o -", DEMO_VQ, &[]),
            ("profile, VQ", "profile", DEMO_VQ, &[]),
        ] {
            print_best(name, &format!("{words} --seconds {}", 300 * times), song, more);
        }
        for (name, more) in [
            ("passes of VQ, to a file", &["-o", &wav][..]),
            ("passes of VQ, to a pipe", &["-o", "-"]),
            ("passes of VQ, faded to a file", &["-o", &wav, "--fade", "8"]),
        ] {
            print_best(
                name,
                &format!("render --loops {}", VQ_PASSES_IN_5_MINUTES * times),
                DEMO_VQ,
                more,
            );
        }
        print_peak();
    }
}

#[cfg(not(unix))]
pub fn print_peak() {
    println!("Memory is measured only on Unix.");
}

#[cfg(unix)]
pub fn print_peak() {
    use nix::sys::resource::{UsageWho, getrusage};
    const MAX_RSS_UNIT_BYTES: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let peak_bytes =
        getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() as f64 * MAX_RSS_UNIT_BYTES;
    println!("{:<34} {:.1} MB", "Highest peak of memory so far", peak_bytes / 1e6);
}
