//! `rastertime play`.

use super::args::{RunArgs, SONG_HELP};
use super::failure::Failure;
use super::sound_args::SoundArgs;
use crate::audio::Sound;
use crate::player::Program;
use crate::song::Song;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_name = "SONG", required = true, help = format!("{SONG_HELP}. Several play in turn"))]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    sound: SoundArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    // Opening them all first reports a bad file before anyone has sat through the others.
    let songs: Result<Vec<_>, _> = args.paths.iter().map(|path| args.run.prepare(path)).collect();
    let songs = songs?;
    let programs: Vec<_> = songs.iter().map(|(_, program)| program).collect();
    let sound = args.sound.sound_for(&programs)?;
    args.run.conclude(&programs, play(&songs, &sound))
}

fn no_sound(problem: &str, song: &Song) -> Failure {
    Failure::Environment(format!(
        "{problem}\nTo get a WAV file instead: rastertime render \"{}\" -o song.wav",
        song.name
    ))
}

#[cfg(not(feature = "playback"))]
fn play(songs: &[(Song, Program)], _sound: &Sound) -> Result<(), Failure> {
    songs.first().map_or(Ok(()), |(song, _)| {
        Err(no_sound("this build has no sound device: it lacks the playback feature", song))
    })
}

#[cfg(feature = "playback")]
fn play(songs: &[(Song, Program)], sound: &Sound) -> Result<(), Failure> {
    use super::interrupt;
    use super::output::tell;
    use crate::audio::device::{Device, PlaybackError};
    use crate::text::{clock_time, counted};

    for (song, program) in songs {
        let device = Device::open()
            .map_err(|reason| no_sound(&format!("there is no sound device: {reason}"), song))?;
        let samples =
            program.open_ended_samples(&Sound { rate_hz: device.rate_hz(), ..sound.clone() })?;
        interrupt::catch();
        tell(format_args!(
            "Playing {}: {} {}. Ctrl-C stops.",
            song.title.as_ref().unwrap_or(&song.name),
            clock_time(program.planned_seconds()),
            program.describe(),
        ));
        match device.play(samples, || !interrupt::is_requested()) {
            Ok(0) => {}
            Ok(underruns) => tell(format_args!(
                "warning: the sound had {}; the computer may be too busy",
                counted(underruns, "gap")
            )),
            Err(PlaybackError::Song(error)) => return Err(error.into()),
            Err(PlaybackError::Device(reason)) => {
                return Err(no_sound(&format!("the sound device failed: {reason}"), song));
            }
        }
        if interrupt::is_requested() {
            break;
        }
    }
    Ok(())
}
