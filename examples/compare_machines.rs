//! Prints what a song costs, and how loud it peaks, on each machine that can play it.
//!
//! `cargo run --release --example compare_machines -- [SONG]`

use rastertime::{Error, Format, Machine, Program, Settings, Song, Sound};
use std::process::ExitCode;

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/lantern-akg.asm");

fn peak_decibels(program: &Program) -> Result<f32, Error> {
    let mut samples = program.samples(&Sound::default())?;
    let mut peak: f32 = 0.0;
    while let Some(block) = samples.next_block()? {
        peak = block.as_flattened().iter().fold(peak, |peak, side| peak.max(side.abs()));
    }
    Ok(20.0 * peak.log10())
}

fn compare(song: &Song) -> Result<(), Error> {
    let machines: &[Machine] = match song.format() {
        Format::Vq | Format::Xex => &[Machine::Atari, Machine::AtariNtsc],
        _ => &[Machine::Cpc, Machine::Spectrum, Machine::Pentagon, Machine::Msx],
    };
    for &machine in machines {
        let mut settings = Settings::default();
        settings.machine = Some(machine);
        let program = Program::new(song, &settings)?;
        let profile = program.profile()?;
        println!(
            "{machine:<18} worst call {:>5} cycles, {:.1} % of a frame, on frame {}; peak {:.1} dB",
            profile.max_cycles(),
            100.0 * profile.max_cycles() as f64 / machine.cycles_per_frame() as f64,
            profile.worst_frame(),
            peak_decibels(&program)?,
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1).unwrap_or(DEMO.into());
    match Song::open(path).and_then(|song| compare(&song)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
