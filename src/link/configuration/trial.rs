//! Running a player with a configuration, to hear whether it sounds as it does with none.

use super::{Configuration, Need};
use crate::base::Error;
use crate::chip::ay::{CHANNELS, Snapshot, Voice};
use crate::format::Song;
use crate::format::arkos::bank::Bank;
use crate::format::triggers::Script;
use crate::link::{DrumOptions, Length, Program, Settings};
use crate::run::Purpose;

/// The repeat of a loop begins in another state than the first pass.
const PASSES: u32 = 2;
/// Bounds the memory: 55 minutes at 50 Hz.
const MAX_FRAMES: usize = 165_000;

/// What can be heard of each channel.
type Sound = Vec<Option<Voice>>;

struct Trial<'a> {
    song: &'a Song,
    settings: Settings,
    /// On each frame, with every feature on.
    wanted: Vec<Sound>,
}

#[derive(Default)]
pub(super) struct Trials<'a>(Vec<Trial<'a>>);

fn sounds(program: &Program) -> Result<impl Iterator<Item = Result<Sound, Error>>, Error> {
    let mut chips = vec![Snapshot::default(); program.layout.chips.ays().len()];
    let frames = program.start_frames(Purpose::Measure)?.take(MAX_FRAMES);
    Ok(frames.map(move |frame| {
        let writes = frame?.writes;
        chips.iter_mut().zip(0..).for_each(|(chip, index)| chip.advance(&writes, index));
        let voices = |chip| (0..CHANNELS).map(move |channel| Voice::of(chip, channel));
        Ok(chips.iter().flat_map(voices).collect())
    }))
}

impl Trial<'_> {
    /// `None` if the player does not assemble, hangs or sounds different.
    fn player_bytes(&self, configuration: &Configuration) -> Option<usize> {
        let program =
            Program::new(self.song, &self.settings.with_configuration(configuration)).ok()?;
        let mut sounds = sounds(&program).ok()?;
        let is_heard =
            |wanted: &Sound| sounds.next().is_some_and(|it| it.is_ok_and(|it| it == *wanted));
        self.wanted.iter().all(is_heard).then_some(program.layout.sizes.player_bytes)
    }
}

impl<'a> Trials<'a> {
    /// Each subsong is run, and then each sound effect over the first. Returns false if no player has been
    /// asked for that takes a configuration: the user may then mean it for the tracker's.
    pub(super) fn add(&mut self, need: &Need<'a>, bank: Option<&Bank>) -> Result<bool, Error> {
        let mut plain =
            Settings { chip: None, drums: DrumOptions::silent(), ..need.settings.unconfigured() };
        plain.effects.triggers = None;
        let of_subsong =
            |&subsong: &usize| Settings { subsong, length: Length::Loops(PASSES), ..plain.clone() };
        let mut runs: Vec<_> = need.subsongs.iter().map(of_subsong).collect();
        if let Some(bank) = bank.filter(|_| need.song.bank().is_none()) {
            let mut settings = runs[0].clone();
            settings.length = Length::Frames(Script::audition(bank, None).subsong().frames());
            settings.effects.plays_each = true;
            runs.push(settings);
        }
        for settings in runs {
            let program = Program::new(need.song, &settings)?;
            let (player, options) = (&program.layout.player, &need.settings.player_options);
            let is_meant = player.takes_configuration()
                && (options.wants_bundled || options.wants_least_config);
            if player.is_bundled() && !is_meant {
                return Ok(false);
            }
            let wanted = sounds(&program)?.collect::<Result<_, _>>()?;
            self.0.push(Trial { song: need.song, settings, wanted });
        }
        Ok(true)
    }

    /// Of all the players together. `None` unless each sounds as it should.
    pub(super) fn player_bytes(&self, configuration: &Configuration) -> Option<usize> {
        self.0.iter().map(|trial| trial.player_bytes(configuration)).sum()
    }
}
