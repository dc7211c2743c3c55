//! The least player configuration for some songs: the `PLY_CFG_` flags of Arkos Tracker's players.

mod trial;

use super::z80::flags_of_bank;
use super::{Program, Settings};
use crate::base::setting::{ARKOS, PLAYER, PLAYER_CONFIG};
use crate::base::{Code, Diagnostic, Error};
use crate::format::Song;
use crate::format::arkos::bank::Bank;
use crate::format::arkos::features::every_flag;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use trial::Trials;

/// A player has every feature of music, or of sound effects, unless this is set.
const OF_MUSIC: &str = "PLY_CFG_ConfigurationIsPresent";
const OF_EFFECTS: &str = "PLY_CFG_SFX_ConfigurationIsPresent";
/// Without it a player never writes the envelope's registers, even for a sound effect.
const ENVELOPE: &str = "PLY_CFG_UseHardwareSounds";

/// `Display` gives it as a source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Configuration {
    pub(crate) flags: BTreeSet<String>,
    /// Those that no song uses, and without which the player was found to go wrong.
    pub(crate) found_by_running: BTreeSet<String>,
}

/// A song, the subsongs of it that are to play, and its player.
#[derive(Clone, Copy)]
pub(crate) struct Need<'a> {
    pub(crate) song: &'a Song,
    pub(crate) subsongs: &'a [usize],
    pub(crate) settings: &'a Settings,
}

impl Need<'_> {
    fn bank(&self) -> Result<Option<Bank>, Error> {
        let named = self.settings.read_bank(self.song)?.map(|file| file.bank);
        let beside_player = || {
            let settings = Settings { subsong: self.subsongs[0], ..self.settings.unconfigured() };
            let effects = Program::new(self.song, &settings).ok()?.layout.effects.clone()?;
            Some(Bank::clone(&effects.bank))
        };
        Ok(named.or_else(|| self.song.bank().map(|bank| Bank::clone(bank))).or_else(beside_player))
    }

    /// Any one flag of each list will do.
    fn alternatives(&self, bank: Option<&Bank>) -> Result<Vec<Vec<String>>, Error> {
        let song = self.song;
        let mut lists = Vec::new();
        if song.bank().is_none() {
            if song.arkos_export().is_none() {
                let reason = format!(
                    "a player configuration is for an AKG, AKL, AKM or AKY export or a bank of sound \
                     effects, and its format is {}",
                    song.format()
                );
                return Err(song.error(Code::SettingNotApplicable, reason));
            }
            lists.push(vec![OF_MUSIC.into()]);
        }
        for &index in self.subsongs {
            let features = song.subsong(index)?.features();
            if !self.settings.force {
                song.check(index..index + 1)?;
            }
            lists.extend(features.into_iter().map(|used| used.flags));
        }
        if let Some(bank) = bank {
            lists.push(vec![OF_EFFECTS.into()]);
            lists.extend(flags_of_bank(bank).into_keys());
            let mut cells = bank.effects().flat_map(|(_, effect)| &effect.cells);
            lists.extend(cells.any(|cell| cell.shape().is_some()).then(|| vec![ENVELOPE.into()]));
        }
        Ok(lists)
    }
}

impl Configuration {
    /// Also gives a warning for each song that could not be run with it.
    pub(crate) fn least_for(needs: &[Need<'_>]) -> Result<(Self, Vec<Diagnostic>), Error> {
        let (mut lists, mut trials, mut warnings) = (Vec::new(), Trials::default(), Vec::new());
        for need in needs {
            let bank = need.bank()?;
            lists.extend(need.alternatives(bank.as_ref())?);
            if !trials.add(need, bank.as_ref())? {
                let message = format!(
                    "the configuration has not been tried on the tracker's player; to have it \
                     checked, give that player with {ARKOS} or {PLAYER}"
                );
                warnings.push(Code::PlayerNotFound.warning(message).about(&need.song.name));
            }
        }
        lists.sort_by_key(Vec::len);
        let mut used = Self::default();
        for list in lists {
            if !list.iter().any(|flag| used.flags.contains(flag)) {
                used.flags.extend(list.into_iter().next());
            }
        }
        Ok((used.mended(&trials)?, warnings))
    }

    fn with<'a>(&self, more: impl IntoIterator<Item = &'a String>) -> Self {
        let found_by_running: BTreeSet<_> = more.into_iter().cloned().collect();
        Self { flags: &self.flags | &found_by_running, found_by_running }
    }

    /// With what the players need besides. That is the one flag which gives the smallest players or, if
    /// no one flag will do, a set from which none can be dropped.
    fn mended(self, trials: &Trials<'_>) -> Result<Self, Error> {
        if trials.player_bytes(&self).is_some() {
            return Ok(self);
        }
        let mut others = every_flag();
        others.retain(|flag| !self.flags.contains(flag));
        let singles = others.iter().map(|flag| self.with([flag]));
        let working = singles.filter_map(|tried| Some((trials.player_bytes(&tried)?, tried)));
        if let Some((_, smallest)) = working.min_by_key(|&(bytes, _)| bytes) {
            return Ok(smallest);
        }
        if trials.player_bytes(&self.with(&others)).is_none() {
            return Err(Code::WrongPlayer.error(format!(
                "the player sounds different with any configuration, so give it none: leave out {PLAYER_CONFIG}"
            )));
        }
        for flag in others.clone() {
            others.remove(&flag);
            if trials.player_bytes(&self.with(&others)).is_none() {
                others.insert(flag);
            }
        }
        Ok(self.with(&others))
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.flags.iter().try_for_each(|flag| match self.found_by_running.contains(flag) {
            true => writeln!(f, "{flag} = 1 ; Unused, but the player goes wrong without it."),
            false => writeln!(f, "{flag} = 1"),
        })
    }
}

impl Settings {
    /// For a player with every feature.
    fn unconfigured(&self) -> Self {
        Self { player_options: self.player_options.unconfigured(), ..self.clone() }
    }

    pub(crate) fn with_configuration(&self, configuration: &Configuration) -> Self {
        let mut settings = self.clone();
        settings.player_options.wants_least_config = false;
        settings.player_options.least_config = Some(configuration.to_string().into());
        settings
    }

    /// With the least configuration worked out, if it is asked for. One player serves every subsong of
    /// a file, so it is for all that can be played.
    pub(super) fn configured_for(&self, song: &Song) -> Result<Cow<'_, Self>, Error> {
        if !self.player_options.wants_least_config || song.image().is_none() {
            return Ok(Cow::Borrowed(self));
        }
        let plays = |&index: &usize| index == self.subsong || !song.subsongs()[index].is_damaged();
        let subsongs: Vec<_> = (0..song.subsongs().len()).filter(plays).collect();
        song.subsong(self.subsong)?;
        let need = Need { song, subsongs: &subsongs, settings: self };
        Ok(Cow::Owned(self.with_configuration(&Configuration::least_for(&[need])?.0)))
    }
}
