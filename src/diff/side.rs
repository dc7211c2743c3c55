//! One of the two songs, and the settings under which the two can be compared.

use crate::error::Error;
use crate::format::Subsong;
use crate::player::graoumf::NO_CHIP;
use crate::player::{AyChip, Engine, Program, Settings, recording};
use crate::song::{Content, Song};

pub(crate) struct Side<'a> {
    pub(super) song: &'a Song,
    pub(super) subsong: &'a Subsong,
    pub(super) program: &'a Program,
    pub(super) chip: AyChip,
    /// Whether its rate is the other side's, for want of its own.
    pub(super) borrows_rate: bool,
}

const NOT_AY: &str = "diff compares songs for the AY, and this one is for the Atari's POKEY";

pub(crate) fn check_is_for_ay(song: &Song) -> Result<(), Error> {
    if matches!(song.content, Content::Module(_)) {
        return Err(song.error(format_args!("diff compares the registers of an AY, and {NO_CHIP}")));
    }
    song.machine(None)?.spec().z80.map(drop).ok_or_else(|| song.error(NOT_AY))
}

/// What a file and the flags both leave open is taken from the other side: the machine from a YM
/// file's clock, and the replay rate.
pub(crate) fn match_settings(songs: [&Song; 2], asked: &[Settings; 2]) -> [Settings; 2] {
    let stored_rate =
        |side: usize| songs[side].subsongs().get(asked[side].subsong)?.stored_replay_hz;
    let has_clock = |side: usize| matches!(&songs[side].content, Content::Ym(ym) if ym.recording.clock_hz.is_some());
    let machine = |side: usize| match &songs[side].content {
        Content::Ym(ym) => recording::implied_machine(&ym.recording),
        _ => songs[side].machine(None).ok(),
    };
    [(0, 1), (1, 0)].map(|(side, other)| {
        let mut settings = asked[side].clone();
        if !has_clock(side) {
            settings.machine = settings.machine.or(machine(other));
        }
        if stored_rate(side).is_none() {
            settings.replay_hz = settings.replay_hz.or(stored_rate(other));
        }
        settings
    })
}

impl<'a> Side<'a> {
    /// `asked` are its settings from before [`match_settings`].
    pub(crate) fn new(
        song: &'a Song,
        program: &'a Program,
        asked: &Settings,
    ) -> Result<Self, Error> {
        let subsong = song.subsong(asked.subsong)?;
        let chip = program.ay_chip().ok_or_else(|| song.error(NOT_AY))?;
        let borrows_rate = asked.replay_hz.is_none() && program.replay_hz() != subsong.replay_hz();
        Ok(Self { song, subsong, program, chip, borrows_rate })
    }

    pub(super) fn is_recording(&self) -> bool {
        matches!(self.program.engine, Engine::Recording(_))
    }
}
