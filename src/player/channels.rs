//! The channels that can be muted, shown or rendered by themselves.

use super::{Engine, Program};
use crate::chip::{ay, pokey};
use crate::format::vq::Melody;
use crate::machine::Machine;
use crate::text::parse_integer;
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Channel {
    /// From 0, through each chip in turn. In a module, a track.
    Index(usize),
    Beeper,
}

pub(crate) type Mutes = BTreeSet<Channel>;

impl FromStr for Channel {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_lowercase();
        let letter = ["a", "b", "c"].iter().position(|&letter| letter == text);
        let number = || usize::try_from(parse_integer(&text)?.checked_sub(1)?).ok();
        match letter.or_else(number) {
            Some(index) => Ok(Self::Index(index)),
            None if text == "beeper" => Ok(Self::Beeper),
            None => Err("write channels from 1, as 1,3; or A, B, C or beeper"),
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => (index + 1).fmt(formatter),
            Self::Beeper => "beeper".fmt(formatter),
        }
    }
}

impl Program {
    /// The beeper is among them wherever it could sound.
    pub(crate) fn channels(&self) -> Vec<Channel> {
        let ays = self.ay_chips().len();
        let count = match &self.engine {
            Engine::Module(setup) => setup.module.tracks.len(),
            Engine::Standalone(setup) if setup.has_two_pokeys => 2 * pokey::CHANNELS,
            _ if ays == 0 => pokey::CHANNELS,
            _ => ays * ay::CHANNELS,
        };
        let has_beeper = matches!(self.engine, Engine::Standalone(_))
            && matches!(self.machine, Machine::Spectrum | Machine::Pentagon);
        (0..count).map(Channel::Index).chain(has_beeper.then_some(Channel::Beeper)).collect()
    }

    /// False for a beeper that no run so far has sounded.
    pub(crate) fn is_in_use(&self, channel: Channel) -> bool {
        channel != Channel::Beeper || self.has_sounded_beeper()
    }

    /// The notes of a song whose player mixes samples, so that the chip does not show them.
    pub(crate) fn melody(&self) -> Option<&Melody> {
        let Engine::Atari(setup) = &self.engine else { return None };
        setup.sequencer.as_ref()?.melody.as_deref()
    }

    pub(crate) fn all_but(&self, solo: Channel) -> Mutes {
        self.channels().into_iter().filter(|&channel| channel != solo).collect()
    }
}
