//! How soon `play` is heard, on a private PulseAudio server.

use crate::RUNS;
use crate::support::studio::{Studio, trim_silence};
use crate::support::{DEMO_AKG, DEMO_VQ, Wav};
use crate::timing::median;
use std::process::Command;
use std::time::Instant;

const RATE_HZ: u32 = 48_000;

/// From starting the process until the recorder has its first sound, less the song's own silence.
fn seconds_to_sound(flags: &str, song: &str) -> f64 {
    let rendered = Wav::of(song, &format!("--seconds 1 --format f32 {flags}")).samples;
    let silent_samples = rendered.iter().take_while(|&&sample| sample == [0.0; 2]).count();
    let (studio, start) = (Studio::open("float32le", RATE_HZ), Instant::now());
    let mut child = studio.play(flags, &[song]);
    while trim_silence(&studio.capture()).is_empty() {
        assert!(child.try_wait().unwrap().is_none(), "play has ended in silence");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let seconds = start.elapsed().as_secs_f64() - silent_samples as f64 / f64::from(RATE_HZ);
    child.kill().and_then(|()| child.wait()).unwrap();
    seconds
}

pub fn measure() {
    if Command::new("pulseaudio").arg("--version").output().is_err() {
        return println!("\nThe start of play is not measured: it needs pulseaudio and parec.");
    }
    let players =
        std::env::var("RASTERTIME_OFFICIAL_PLAYERS").ok().filter(|folder| !folder.is_empty());
    let official =
        players.map(|folder| ("AKG, official player", format!("--player {folder}"), DEMO_AKG));
    let bundled =
        [("AKG", DEMO_AKG), ("VQ", DEMO_VQ)].map(|(name, song)| (name, String::new(), song));
    println!("\nUntil a demo is heard, median of {RUNS} runs:");
    for (name, flags, song) in bundled.into_iter().chain(official) {
        let seconds = median((0..RUNS).map(|_| seconds_to_sound(&flags, song)));
        println!("{:<34} {:.0} ms", format!("play ({name})"), seconds * 1e3);
    }
}
