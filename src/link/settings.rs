//! What to run, and for how long.

use super::z80::as_source;
use super::{DrumOptions, EffectOptions, EntryPoint, PlayerOptions, Press, Program};
use crate::asm::Syntax;
use crate::base::setting::{
    AS, FRAMES, INTERRUPT_TIMING, MEMORY, PLAYER, PRESS, REPLAY_HZ, SCANLINE, SCREEN, SECONDS,
    START, first_given, leave_out, only_for,
};
use crate::base::{Code, Error, FileKind, Files, Setting};
use crate::chip::ay::Model;
use crate::cpu::m6502::InterruptTiming;
use crate::format::atari::xex;
use crate::format::reading::read_payload;
use crate::format::{Format, MAX_HOURS, PlayerHint, Song, Subsong};
use crate::machine::{Machine, Screen};
use crate::run::atari::EntryState;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const REPLAY_RATES_HZ: RangeInclusive<f64> = 1.0..=1000.0;

/// How much of a song to run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// This many passes: the whole song, then its loop for the rest.
    Loops(u32),
    /// This long on the machine's clock.
    Seconds(f64),
    /// This many calls of the player or, on the Atari, video frames. In a module, ticks.
    Frames(u64),
}

impl Default for Length {
    fn default() -> Self {
        Self::Loops(1)
    }
}

impl Length {
    /// In whole frames, and in seconds. `unknown` says why a song of no frames has no length.
    pub(super) fn measure(
        self,
        subsong: &Subsong,
        seconds_per_frame: f64,
        unknown: &str,
    ) -> Result<(u64, f64), Error> {
        let frames = match self {
            Self::Loops(_) if subsong.frames() == 0 => {
                return Err(
                    Code::NoLength.error(format!("{unknown}; give one with {SECONDS} or {FRAMES}"))
                );
            }
            Self::Loops(0) => 0.0,
            Self::Loops(loops) => {
                subsong.frames() as f64
                    + f64::from(loops - 1) * subsong.timeline.repeat_frames() as f64
            }
            Self::Seconds(seconds) => seconds / seconds_per_frame,
            Self::Frames(frames) => frames as f64,
        };
        let seconds = frames * seconds_per_frame;
        check_seconds(seconds)?;
        Ok((frames.ceil() as u64, seconds))
    }
}

pub(super) fn check_seconds(seconds: f64) -> Result<(), Error> {
    if !(seconds > 0.0 && seconds <= MAX_HOURS * 3600.0) {
        return Err(Code::SettingOutOfRange
            .error(format!("the length must be above 0 and at most {MAX_HOURS} hours")));
    }
    Ok(())
}

/// How the host has Arkos Tracker's tools export a project.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exporter {
    /// `None` plays the project as the tracker does.
    pub(crate) format: Option<Format>,
    /// For each run of a tool.
    pub(crate) time_limit_seconds: f64,
}

/// How to run a song. Start from `Settings::default()` and change what you need.
///
/// ```
/// use rastertime::{Length, Machine, Program, Settings, Song};
///
/// let mut settings = Settings::default();
/// settings.machine = Some(Machine::AtariNtsc);
/// settings.length = Length::Frames(60);
/// let program = Program::new(&Song::open("examples/ember-vq")?, &settings)?;
/// assert_eq!(program.frames()?.count(), 60);
/// # Ok::<(), rastertime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// By default the machine that the file implies, or else the CPC.
    pub machine: Option<Machine>,
    /// From 0.
    pub subsong: usize,
    /// Overrides the song's own replay rate.
    pub replay_hz: Option<f64>,
    /// One pass by default.
    pub length: Length,
    /// The scanline of the first call, counted from the frame interrupt or, on the Atari, from the top
    /// of the picture.
    pub scanline: u32,
    /// Runs a damaged song.
    pub force: bool,
    /// The source of the player to run instead of the bundled one, or a folder that holds it.
    pub player: Option<PathBuf>,
    /// An Atari's RAM: 64, 128, 192, 320, 576 or, by default, 1088.
    pub memory_kilobytes: Option<u32>,
    /// Where [`Song::load`](crate::Song::load) puts the song, whatever its pointers or its `ORG` say.
    pub address: Option<u16>,
    /// Which of the songs inside a cartridge, a disk, a tape, a snapshot, a binary or a source
    /// [`Song::load`](crate::Song::load) takes, from 0. By default it is the first, but a CPC's snapshot runs whole.
    pub song: Option<usize>,
    /// The assembler that the player's source is written for or, if the player is none, the song's. By
    /// default it is told from the text.
    pub syntax: Option<Syntax>,
    /// The one AY to play, of a song for several, from 0.
    pub chip: Option<u8>,
    /// The kind of AY, in place of the one that the machine usually has.
    pub psg: Option<Model>,
    pub(crate) interrupt_timing: Option<InterruptTiming>,
    pub(crate) start: Option<EntryState>,
    pub(crate) exporter: Exporter,
    /// How to build and call the player.
    pub player_options: PlayerOptions,
    /// The song's events and digidrums.
    pub drums: DrumOptions,
    /// The sound effects that play over the song.
    pub effects: EffectOptions,
    /// In a program that holds its own player, the routine whose cycles are the cost, with all that it
    /// calls. By default a profile looks for one only where the program's own cost will not do.
    pub routine: Option<EntryPoint>,
    /// The keys and buttons that an Atari executable is given.
    pub presses: Vec<Press>,
    /// What an Atari shows while a player of the user's is called. By default it is text.
    pub screen: Option<Screen>,
}

impl Settings {
    pub(super) fn player_hint(&self, files: &dyn Files, song: &Path) -> PlayerHint {
        let within = PlayerHint::Within { address: self.player_options.address };
        match &self.player {
            Some(player) if files.is_same_file(player, song) => within,
            Some(player) if !files.is_folder(player) => PlayerHint::Separate,
            None if self.player_options.entry_setting().is_some() => within,
            _ => PlayerHint::None,
        }
    }

    /// The syntax that is given, unless it is for a player's source that is apart from the song.
    pub(super) fn syntax_of_song(&self, files: &dyn Files, song: &Path) -> Option<Syntax> {
        let is_other_source = |player: &PathBuf| {
            let is_source = || {
                read_payload(files, player, |_| true)
                    .is_ok_and(|file| as_source(player, &file.bytes).is_some())
            };
            !files.is_same_file(player, song) && (files.is_folder(player) || is_source())
        };
        self.syntax.filter(|_| !self.player.iter().any(is_other_source))
    }

    /// Every file that is named or was read, even for a song that has failed.
    pub(crate) fn inputs<'a>(
        &self,
        songs: &[PathBuf],
        programs: impl IntoIterator<Item = &'a Program>,
    ) -> Vec<PathBuf> {
        let options = &self.player_options;
        let named = [songs, self.player.as_slice(), &options.configs, options.symbols.as_slice()];
        let read = programs.into_iter().flat_map(|program| program.paths.iter().cloned());
        named
            .concat()
            .into_iter()
            .chain(self.effects.paths())
            .chain(read)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Whether any setting speaks of a player of the user's.
    pub(crate) fn has_own_player(&self) -> bool {
        self.player.is_some() || self.player_options.any_setting().is_some()
    }

    /// Whether the machine, or else the player's file, shows that the player is for an Atari.
    pub(super) fn has_6502_player(&self, files: &dyn Files) -> bool {
        let is_for_6502 = |path: &PathBuf| {
            let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
            let is_executable = || files.read(path, 2).is_ok_and(|start| start == xex::SIGNATURE);
            ending == "a65"
                || ending == "asx"
                || files.kind(path) == Some(FileKind::File) && is_executable()
        };
        self.machine
            .map_or(self.player.iter().any(is_for_6502), |machine| machine.spec().z80().is_none())
    }

    /// Whether the player that the song's file holds is the one to run.
    pub(crate) fn runs_player_in(&self, song: &Song) -> bool {
        let is_song = |player: &PathBuf| {
            song.paths.first().is_some_and(|path| song.files.is_same_file(player, path))
        };
        let is_displaced = self.player_options.wants_bundled || !self.player.iter().all(is_song);
        song.own_player.is_some() && (!is_displaced || song.format() == Format::Binary)
    }

    /// Whether a player is asked for, be it the bundled one.
    pub(super) fn names_player(&self) -> bool {
        self.player.is_some() || self.player_options.wants_bundled
    }

    /// Of the settings for a player of the user's, a bundled one takes at most a configuration.
    pub(super) fn refuse_settings_for_bundled(
        &self,
        takes_configuration: bool,
    ) -> Result<(), Error> {
        let refusal =
            |setting| only_for(setting, &format!("a player of your own; name one with {PLAYER}"));
        let refused = match takes_configuration {
            true => self.player_options.unconfigured().any_setting(),
            false => self.player_options.any_setting(),
        };
        refused.map(refusal).map_or(Ok(()), Err)
    }

    /// One that is given, of the settings for a program that has an Atari to itself.
    pub(super) fn executable_setting(&self) -> Option<Setting> {
        first_given([(START, self.start.is_some()), (PRESS, !self.presses.is_empty())])
    }

    pub(crate) fn check_atari_program(&self, song: &Song) -> Result<(), Error> {
        let is_executable = matches!(song.format(), Format::Xex | Format::Vq);
        let refusal =
            |setting| only_for(setting, "an Atari executable or a POKEY VQ Tracker export");
        self.executable_setting().filter(|_| !is_executable).map(refusal).map_or(Ok(()), Err)
    }

    /// One that is given, of the settings for an Atari.
    fn atari_setting(&self) -> Option<Setting> {
        first_given([
            (MEMORY, self.memory_kilobytes.is_some()),
            (INTERRUPT_TIMING, self.interrupt_timing.is_some()),
            (SCREEN, self.screen.is_some()),
        ])
    }

    /// One that is given, of the settings that say when a player is called.
    pub(super) fn timing_setting(&self) -> Option<Setting> {
        first_given([(REPLAY_HZ, self.replay_hz.is_some()), (SCANLINE, self.scanline > 0)])
    }

    pub(crate) fn refuse_atari_settings(&self) -> Result<(), Error> {
        self.atari_setting().map_or(Ok(()), |setting| Err(only_for(setting, "the Atari")))
    }

    /// For an Atari program that is not called.
    pub(super) fn refuse_settings_for_calls(&self) -> Result<(), Error> {
        let of_time = self
            .timing_setting()
            .map(|setting| leave_out(setting, "an Atari program keeps its own time"));
        let of_player = || {
            let setting =
                self.player_options.calling_setting().or(self.screen.and(Some(SCREEN)))?;
            Some(only_for(setting, "a player that rastertime calls"))
        };
        of_time.or_else(of_player).map_or(Ok(()), Err)
    }

    /// Refuses the settings for a player or for the CPU that runs it, where none runs for that reason.
    fn refuse_player_settings(&self, reason: &str) -> Result<(), Error> {
        let given = first_given([(PLAYER, self.names_player()), (SCANLINE, self.scanline > 0)]);
        let given = given.or(self.atari_setting()).or(self.player_options.any_setting());
        given.map_or(Ok(()), |setting| Err(leave_out(setting, reason)))
    }

    pub(super) fn refuse_settings_for_recording(&self) -> Result<(), Error> {
        self.refuse_player_settings("it holds the sound chip's registers and runs no player")
    }

    pub(crate) fn refuse_settings_for_sequencer(&self) -> Result<(), Error> {
        self.refuse_atari_settings()?;
        if self.player_options.wants_bundled {
            return Err(Code::SettingNotApplicable.error(format!(
                "no bundled player takes a RAW export; leave out {PLAYER}, or name a routine"
            )));
        }
        self.refuse_player_settings(&format!(
            "no CPU plays a RAW export unless {PLAYER} names a routine"
        ))
    }

    pub(super) fn refuse_settings_for_project(&self) -> Result<(), Error> {
        self.refuse_atari_settings()?;
        self.refuse_player_settings(&format!("no CPU plays a project unless {AS} exports it"))
    }

    pub(super) fn chip_among(&self, chips: usize) -> Result<Option<u8>, Error> {
        match self.chip {
            Some(chip) if usize::from(chip) >= chips => Err(Code::SettingOutOfRange
                .error(format!("there is no chip {chip}; the song has {chips}, numbered from 0"))),
            chip => Ok(chip),
        }
    }

    pub(super) fn refuse_settings_for_module(&self) -> Result<(), Error> {
        const REASON: &str = "a module keeps its own tempo and runs no player";
        self.refuse_player_settings(REASON)?;
        self.replay_hz.map_or(Ok(()), |_| Err(leave_out(REPLAY_HZ, REASON)))
    }

    pub(crate) fn replay_hz_of(&self, subsong: &Subsong) -> Result<f64, Error> {
        let frame_hz = self.machine.unwrap_or(Machine::Atari).spec().nominal_frame_hz;
        let by_frames = subsong.calls_per_video_frame.map(|calls| f64::from(calls) * frame_hz);
        let replay_hz = self.replay_hz.or(by_frames).unwrap_or(subsong.replay_hz());
        if !REPLAY_RATES_HZ.contains(&replay_hz) {
            let (slowest, fastest) = REPLAY_RATES_HZ.into_inner();
            return Err(Code::SettingOutOfRange
                .error(format!("the replay rate must be from {slowest} to {fastest} Hz")));
        }
        Ok(replay_hz)
    }
}
