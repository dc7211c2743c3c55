//! Playing a recording: its registers go straight to the chip, at no cost.

use super::frames::{Frame, Source};
use super::{AyChip, Engine, Player, Prepared, Settings};
use crate::chip::RegisterWrite;
use crate::chip::ay::Model;
use crate::format::{Recording, Subsong};
use crate::machine::{Machine, Stereo};
use crate::text::megahertz;

/// What a recording plays on if no machine has its clock, and its clock if it names none.
const ATARI_ST_CHIP: AyChip =
    AyChip { model: Model::Ym2149, clock_hz: 2e6, cycles_per_clock: 1, stereo: Stereo::Mono };

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    recording: Recording,
    /// With no CPU to count by, a write's cycle counts the chip's own clock.
    pub(super) chip: AyChip,
    pub(super) replay_hz: f64,
    frames: u64,
    pub(super) seconds: f64,
}

/// The machine whose AY has a recording's clock. The rate tells the two kinds of MSX apart.
pub(crate) fn implied_machine(recording: &Recording) -> Option<Machine> {
    let clock_hz = f64::from(recording.clock_hz?);
    Machine::ALL
        .into_iter()
        .filter(|machine| AyChip::of(machine.spec()).is_some_and(|chip| chip.has_clock(clock_hz)))
        .min_by_key(|machine| Some(machine.spec().nominal_frame_hz) != recording.replay_hz)
}

/// A machine lends its kind of chip and its stereo layout, and its clock only if the file has none.
pub(super) fn prepare(
    recording: &Recording,
    subsong: &Subsong,
    settings: &Settings,
) -> Result<Prepared, String> {
    settings.refuse_settings_for_recording()?;
    let machine = settings.machine.or_else(|| implied_machine(recording));
    let lent = machine.and_then(|machine| AyChip::of(machine.spec())).unwrap_or(ATARI_ST_CHIP);
    let clock_hz = recording.clock_hz.map_or(lent.clock_hz, f64::from);
    let warning = machine.filter(|_| !lent.has_clock(clock_hz)).map(|machine| {
        format!(
            "it keeps its own clock of {}; the {machine}'s is {}",
            megahertz(clock_hz),
            megahertz(lent.clock_hz)
        )
    });
    let replay_hz = settings.replay_hz_of(subsong)?;
    let (frames, seconds) =
        settings.length.measure(subsong, 1.0 / replay_hz, "it has no frames")?;
    let chip = AyChip { clock_hz, cycles_per_clock: 1, ..lent };
    let setup = Setup { recording: recording.clone(), chip, replay_hz, frames, seconds };
    Ok(Prepared {
        engine: Engine::Recording(Box::new(setup)),
        player: Player::Absent,
        player_paths: Vec::new(),
        warnings: warning.into_iter().collect(),
    })
}

impl Source for Setup {
    fn run_frame(&mut self, index: u64) -> Result<Option<Frame>, String> {
        Ok((index < self.frames).then(|| {
            let cycle = (index as f64 * self.chip.clock_hz / self.replay_hz).round() as u64;
            let write = |(register, value)| RegisterWrite { cycle, chip: 0, register, value };
            let writes = self.recording.writes(index).map(write).collect();
            Frame {
                index,
                end_cycle: cycle,
                cycles: 0,
                has_cost: false,
                writes,
                video: None,
                trace: None,
            }
        }))
    }
}
