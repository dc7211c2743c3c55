//! The sound chip that a program's writes go to, and the clocks that time them.

use super::{Engine, Program};
use crate::chip::ay::Model;
use crate::machine::{Spec, Stereo};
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
}

impl AyChip {
    /// `None` for an Atari.
    pub(crate) fn of(machine: &Spec) -> Option<Self> {
        machine.z80.map(|z80| Self {
            model: z80.chip,
            clock_hz: machine.cpu_hz / z80.cycles_per_chip_clock as f64,
            cycles_per_clock: z80.cycles_per_chip_clock,
            stereo: z80.stereo,
        })
    }

    pub(crate) fn has_clock(&self, clock_hz: f64) -> bool {
        (clock_hz / self.clock_hz - 1.0).abs() <= CLOCK_TOLERANCE
    }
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
    /// `None` on the Atari, and for a module.
    pub(crate) fn ay_chip(&self) -> Option<AyChip> {
        match &self.engine {
            Engine::Recording(setup) => Some(setup.chip),
            Engine::Module(_) => None,
            _ => AyChip::of(self.machine.spec()),
        }
    }

    /// The rate of the cycles that writes are timed in.
    pub(crate) fn cycle_hz(&self) -> f64 {
        let of_chip = |chip: AyChip| chip.clock_hz * chip.cycles_per_clock as f64;
        self.ay_chip().map_or(self.machine.spec().cpu_hz, of_chip)
    }

    pub(crate) fn seconds_per_frame(&self) -> f64 {
        match &self.engine {
            Engine::Recording(setup) => 1.0 / setup.replay_hz,
            _ => self.machine.spec().seconds_per_call(self.replay_hz()),
        }
    }

    /// "on the Amstrad CPC, with the bundled AKG player".
    pub(crate) fn describe(&self) -> String {
        match &self.engine {
            Engine::Recording(setup) => format!("on {}, as recorded", setup.chip),
            Engine::Module(setup) => format!(
                "from {}, mixed as on the Atari Falcon",
                counted(setup.module.tracks.len(), "track")
            ),
            _ => format!("on the {}, with {}", self.machine, self.player),
        }
    }
}
