//! `rastertime play`.

mod entry;
#[cfg(feature = "playback")]
mod jukebox;
#[cfg(feature = "playback")]
mod keys;
#[cfg(feature = "playback")]
mod live;
#[cfg(feature = "playback")]
mod plain;
#[cfg(feature = "playback")]
mod terminal;
#[cfg(feature = "playback")]
mod track;
#[cfg(feature = "playback")]
mod view;
mod watch;

use super::args::{RunArgs, SONG_HELP};
use super::failure::Failure;
use super::sound_args::SoundArgs;
use crate::audio::Sound;
use crate::profile::Budget;
use entry::Entry;
use std::path::PathBuf;

const AFTER_HELP: &str = "\
Examples:
  rastertime play song.akg
  rastertime play song.akg --watch --budget 25lines --player PlayerAkg.asm
  rastertime play *.ay --device headphones
  rastertime play song.gt2 --interpolation --mute 3,4

On a terminal it shows a live view, with its keys at the bottom.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[arg(value_name = "SONG", required = true, help = format!("{SONG_HELP}. Several play in turn"))]
    paths: Vec<PathBuf>,
    /// Repeat the song, and reload it in place when it, its player or an included file changes
    #[arg(long)]
    watch: bool,
    /// Show each frame's cost against this: 1600nops, 6400t, 25lines or 8%
    #[arg(long)]
    budget: Option<Budget>,
    /// A name that `rastertime devices` lists, or a part of one [default: the system's]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Print lines, and no live view, even on a terminal
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    sound: SoundArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    // Opening them all first reports a bad file before anyone has sat through the others.
    let entries: Result<Vec<_>, _> =
        args.paths.iter().map(|path| Entry::open(path, &args.run)).collect();
    let mut entries = entries?;
    let programs: Vec<_> = entries.iter().map(|entry| &entry.program).collect();
    let sound = args.sound.sound_for(&programs)?;
    if args.budget.is_some() && !programs.iter().any(|program| program.has_player()) {
        return Err(Failure::Input(
            "--budget is for a song that a CPU plays, and none runs here".into(),
        ));
    }
    let outcome = play(args, &mut entries, sound);
    entries.iter_mut().for_each(Entry::tell_new_findings);
    args.run.apply_strict(&entries.iter().map(|entry| &entry.program).collect::<Vec<_>>(), outcome)
}

fn no_sound(problem: &str, entries: &[Entry]) -> Failure {
    let song = entries.first().map_or("SONG", |entry| &entry.program.song_name);
    Failure::Environment(format!(
        "{problem}\nTo get a WAV file instead: rastertime render \"{song}\" -o song.wav"
    ))
}

#[cfg(not(feature = "playback"))]
fn play(_args: &Args, entries: &mut [Entry], _sound: Sound) -> Result<(), Failure> {
    Err(no_sound(super::devices::NO_PLAYBACK, entries))
}

#[cfg(feature = "playback")]
fn play(args: &Args, entries: &mut [Entry], sound: Sound) -> Result<(), Failure> {
    use super::output::tell;
    use crate::audio::live::{Device, NoDevice};
    use crate::text::counted;

    let device = Device::open(args.device.as_deref()).map_err(|error| match error {
        NoDevice::Unavailable(reason) => {
            no_sound(&format!("there is no sound device: {reason}"), entries)
        }
        NoDevice::Ambiguous(message) => Failure::Input(message),
    })?;
    let is_live = !args.plain && terminal::is_ours();
    let mut jukebox = jukebox::Jukebox::start(args, entries, device, sound, is_live)?;
    let outcome = if is_live { live::run(&mut jukebox) } else { plain::run(&mut jukebox) };
    let underruns = jukebox.playback.underruns();
    if underruns > 0 && outcome.is_ok() {
        tell(format_args!(
            "warning: the sound had {}; the computer may be too busy",
            counted(underruns, "gap")
        ));
    }
    outcome
}
