//! The sound chips that a program's writes go to, and the clocks that time them.

use super::{Engine, Program};
use crate::chip::ay::Model;
use crate::machine::{Expansion, Machine, Spec, Stereo, playcity};
use crate::song::Song;
use crate::text::{counted, megahertz};
use std::fmt;

/// Files round a machine's clock in different ways. This share of it is under 2 cents.
const CLOCK_TOLERANCE: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
pub(crate) struct AyChip {
    pub(crate) model: Model,
    pub(crate) clock_hz: f64,
    /// How many of the cycles that writes are timed in make one of the chip's.
    pub(crate) cycles_per_clock: u64,
    pub(crate) stereo: Stereo,
    /// Set if all three channels go to one speaker, unless a layout is asked for.
    pub(crate) speaker: Option<Speaker>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Speaker {
    Left,
    Right,
}

impl AyChip {
    /// `None` for an Atari.
    pub(crate) fn of(machine: &Spec) -> Option<Self> {
        machine.z80.map(|z80| Self {
            model: z80.chip,
            clock_hz: machine.cpu_hz / z80.cycles_per_chip_clock as f64,
            cycles_per_clock: z80.cycles_per_chip_clock,
            stereo: z80.stereo,
            speaker: None,
        })
    }

    /// Those of a machine that has so many. `playcity_clock_hz` is set if PlayCity is fitted.
    pub(crate) fn all_of(machine: &Spec, chips: u8, playcity_clock_hz: Option<f64>) -> Vec<Self> {
        let chip = |index| {
            let own = Self::of(machine)?;
            let Some(clock_hz) = playcity_clock_hz.filter(|_| index != playcity::INTERNAL_CHIP)
            else {
                return Some(own);
            };
            let speaker =
                Some(if index == playcity::LEFT_CHIP { Speaker::Left } else { Speaker::Right });
            Some(Self { model: Model::Ym2149, clock_hz, cycles_per_clock: 1, speaker, ..own })
        };
        (0..chips).filter_map(chip).collect()
    }

    pub(crate) fn cycle_hz(&self) -> f64 {
        self.clock_hz * self.cycles_per_clock as f64
    }

    pub(crate) fn has_clock(&self, clock_hz: f64) -> bool {
        (clock_hz / self.clock_hz - 1.0).abs() <= CLOCK_TOLERANCE
    }
}

/// The machine whose AY has the clock that a song states. The rate tells the two kinds of MSX apart.
pub(crate) fn implied_machine(song: &Song) -> Option<Machine> {
    let clock_hz = f64::from(song.content.clock_hz()?);
    let subsong = song.subsongs().first()?;
    let replay_hz = subsong.stored_replay_hz;
    // With PlayCity it is the second chip that has the machine's clock, whatever the others are set to.
    let has_cpc_clock = |&clock_hz: &u32| {
        AyChip::of(Machine::Cpc.spec()).is_some_and(|chip| chip.has_clock(clock_hz.into()))
    };
    if subsong.psg_clocks_hz.get(usize::from(playcity::INTERNAL_CHIP)).is_some_and(has_cpc_clock) {
        return Some(Machine::Cpc);
    }
    Machine::ALL
        .into_iter()
        .filter(|machine| AyChip::of(machine.spec()).is_some_and(|chip| chip.has_clock(clock_hz)))
        .min_by_key(|machine| Some(machine.spec().nominal_frame_hz) != replay_hz)
}

/// As it reads in a sentence.
impl fmt::Display for AyChip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = match self.model {
            Model::Ay38910 => "an AY-3-8910",
            Model::Ym2149 => "a YM2149",
        };
        write!(formatter, "{model} at {}", megahertz(self.clock_hz))
    }
}

impl Program {
    /// Those that are heard. There are none on the Atari, or for a module.
    pub(crate) fn ay_chips(&self) -> Vec<AyChip> {
        let chips = match &self.engine {
            Engine::Z80(setup) => &setup.chips[..],
            Engine::Direct(setup) => &setup.chips,
            Engine::Standalone(setup) => &setup.ay_chips,
            Engine::Atari(_) | Engine::Module(_) => &[],
        };
        match self.solo_chip.and_then(|solo| chips.get(usize::from(solo))) {
            Some(&chip) => vec![AyChip { speaker: None, ..chip }],
            None => chips.to_vec(),
        }
    }

    /// The rate of the cycles that writes are timed in.
    pub(crate) fn cycle_hz(&self) -> f64 {
        match &self.engine {
            Engine::Direct(setup) => setup.cycle_hz,
            _ => self.machine.spec().cpu_hz,
        }
    }

    /// "Amstrad CPC with PlayCity".
    pub(crate) fn machine_title(&self) -> String {
        let hardware = match &self.engine {
            Engine::Z80(setup) => Some(setup.hardware),
            Engine::Standalone(setup) => {
                self.machine.spec().z80.and_then(|z80| z80.with_chips(setup.ay_chips.len()))
            }
            _ => None,
        };
        let expansion = hardware.map_or("", |z80| match (z80.fitted_expansion(), z80.chips) {
            (None, _) => "",
            (Some(Expansion::PlayCity), _) => " with PlayCity",
            (Some(Expansion::TurboSound), 2) => " with TurboSound",
            (Some(Expansion::TurboSound), _) => " with a ZX Spectrum Next's three-chip TurboSound",
        });
        format!("{}{expansion}", self.machine)
    }

    pub(crate) fn seconds_per_frame(&self) -> f64 {
        match &self.engine {
            Engine::Direct(setup) => 1.0 / setup.replay_hz,
            Engine::Standalone(setup) => setup.seconds_per_frame,
            _ => self.machine.spec().seconds_per_call(self.replay_hz()),
        }
    }

    /// "on the Amstrad CPC, with the bundled AKG player".
    pub(crate) fn describe(&self) -> String {
        match &self.engine {
            Engine::Direct(setup) => {
                let chips = match &self.ay_chips()[..] {
                    [chip] => chip.to_string(),
                    several => counted(several.len(), "chip"),
                };
                let how =
                    if setup.is_recording() { "as recorded" } else { "as the tracker plays it" };
                format!("on {chips}, {how}")
            }
            Engine::Module(setup) => format!(
                "from {}, mixed as on the Atari Falcon",
                counted(setup.module.tracks.len(), "track")
            ),
            _ => format!("on the {}, with {}", self.machine_title(), self.player),
        }
    }
}
