//! `rastertime diff`.

use super::args::{RunArgs, integer, prepare_program};
use super::failure::Failure;
use super::output::print;
use crate::diff::{Comparison, Side, check_is_for_ay, match_settings};
use crate::format::Format;
use crate::player::Settings;
use crate::song::Song;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The reference: a YM file, or an export for the AY, binary or source
    #[arg(value_name = "A")]
    path_a: PathBuf,
    /// The song to compare with it
    #[arg(value_name = "B")]
    path_b: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// B's player [default: as --player]
    #[arg(long, value_name = "FILE")]
    player_b: Option<PathBuf>,
    /// B's subsong [default: as --subsong]
    #[arg(long, value_name = "N", value_parser = integer::<usize>)]
    subsong_b: Option<usize>,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    /// A YM file refuses `--address`, which is then meant for the other side.
    fn load(&self, path: &Path) -> Result<Song, Failure> {
        let song = self.run.load(path).or_else(|failure| {
            Song::open(path).ok().filter(|song| song.format() == Format::Ym).ok_or(failure)
        })?;
        check_is_for_ay(&song)?;
        Ok(song)
    }

    /// A YM file ignores the flags that concern a player or its place in memory.
    fn shared_settings(&self, song: &Song) -> Settings {
        match self.run.settings() {
            Settings { machine, replay_hz, length, .. } if song.format() == Format::Ym => {
                Settings { machine, replay_hz, length, ..Settings::default() }
            }
            settings => settings,
        }
    }

    fn settings_of_b(&self, song: &Song) -> Result<Settings, Failure> {
        if song.format() == Format::Ym && self.player_b.is_some() {
            return Err(song.error("a YM file runs no player, so leave out --player-b").into());
        }
        let mut settings = self.shared_settings(song);
        settings.subsong = self.subsong_b.unwrap_or(settings.subsong);
        settings.player = self.player_b.clone().or(settings.player);
        Ok(settings)
    }
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let (song_a, song_b) = (args.load(&args.path_a)?, args.load(&args.path_b)?);
    let asked = [args.shared_settings(&song_a), args.settings_of_b(&song_b)?];
    let [settings_a, settings_b] = match_settings([&song_a, &song_b], &asked);
    let program_a = prepare_program(&song_a, &settings_a)?;
    let program_b = prepare_program(&song_b, &settings_b)?;
    let sides =
        [Side::new(&song_a, &program_a, &asked[0])?, Side::new(&song_b, &program_b, &asked[1])?];
    let mut runs = [program_a.frames()?, program_b.frames()?];
    let comparison = Comparison::run(sides, settings_a.length, &mut runs)?;
    if args.json { print(format_args!("{:#}\n", comparison.json())) } else { print(&comparison) }?;
    if comparison.sounds_the_same() { Ok(()) } else { Err(Failure::Check) }
}
