//! Songs that no CPU plays: their registers go straight to the chips, at no cost.

use super::frames::{Frame, Source};
use super::raw::Sequencer;
use super::{AyChip, Engine, Kit, Player, Prepared, Settings};
use crate::chip::RegisterWrite;
use crate::chip::ay::Model;
use crate::format::raw::{Psg, Raw, Score};
use crate::format::{Recording, Subsong, Timeline};
use crate::machine::{Machine, Stereo};
use crate::text::megahertz;
use std::sync::Arc;

/// What a song plays on if no machine has its clock, and a recording's clock if it names none.
const ATARI_ST_CHIP: AyChip = AyChip {
    model: Model::Ym2149,
    clock_hz: 2e6,
    cycles_per_clock: 1,
    stereo: Stereo::Mono,
    speaker: None,
};

#[derive(Clone, Debug)]
enum Music {
    Recording(Recording),
    /// With a PSG for every three channels.
    Score(Arc<Score>, Vec<Psg>, Kit),
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    music: Music,
    pub(super) chips: Vec<AyChip>,
    /// With no CPU to count by, a write's cycle counts the clock of the first chip that is heard.
    pub(super) cycle_hz: f64,
    pub(super) timeline: Timeline,
    pub(super) replay_hz: f64,
    frames: u64,
    pub(super) seconds: f64,
}

/// A machine lends its kind of chip and its stereo layout, and its clock only if the file has none.
fn lent_chip(machine: Option<Machine>) -> AyChip {
    let chip = machine.and_then(|machine| AyChip::of(machine.spec())).unwrap_or(ATARI_ST_CHIP);
    AyChip { cycles_per_clock: 1, ..chip }
}

/// `machine` is the one that was asked for or implied, if any.
pub(super) fn prepare_recording(
    recording: &Recording,
    subsong: &Subsong,
    machine: Option<Machine>,
    settings: &Settings,
) -> Result<Prepared, String> {
    settings.refuse_settings_for_recording()?;
    let clock_hz = recording.clock_hz.map_or(lent_chip(machine).clock_hz, f64::from);
    prepare(Music::Recording(recording.clone()), &[clock_hz], subsong, machine, settings)
}

/// As [`prepare_recording`].
pub(super) fn prepare_raw(
    raw: &Raw,
    kit: &Kit,
    machine: Option<Machine>,
    settings: &Settings,
) -> Result<Prepared, String> {
    settings.refuse_settings_for_sequencer()?;
    raw.refusal().map_or(Ok(()), Err)?;
    let stated = raw.score.psgs();
    let machine = machine.or(stated.is_empty().then_some(Machine::Cpc));
    let lent = Psg { clock_hz: lent_chip(machine).clock_hz.round() as u32, ..Psg::default() };
    let psg = |index| stated.get(index).or(stated.last()).copied().unwrap_or(lent);
    let psgs: Vec<_> = (0..raw.subsong.psg_count)
        .map(psg)
        .map(|psg| Psg { sample_rate_hz: kit.rate_hz.unwrap_or(psg.sample_rate_hz), ..psg })
        .collect();
    let clocks_hz: Vec<_> = psgs.iter().map(|psg| psg.clock_hz.into()).collect();
    let music = Music::Score(raw.score.clone(), psgs, kit.clone());
    let mut prepared = prepare(music, &clocks_hz, &raw.subsong, machine, settings)?;
    prepared.warnings.extend(raw.omission_warning());
    Ok(prepared)
}

fn prepare(
    music: Music,
    clocks_hz: &[f64],
    subsong: &Subsong,
    machine: Option<Machine>,
    settings: &Settings,
) -> Result<Prepared, String> {
    let lent = lent_chip(machine);
    let warning = machine.filter(|_| !lent.has_clock(clocks_hz[0])).map(|machine| {
        format!(
            "it keeps its own clock of {}; the {machine}'s is {}",
            megahertz(clocks_hz[0]),
            megahertz(lent.clock_hz)
        )
    });
    let replay_hz = settings.replay_hz_of(subsong)?;
    let (frames, seconds) =
        settings.length.measure(subsong, 1.0 / replay_hz, "it has no frames")?;
    let cycle_hz = clocks_hz[usize::from(settings.chip_among(clocks_hz.len())?.unwrap_or(0))];
    let chips = clocks_hz.iter().map(|&clock_hz| AyChip { clock_hz, ..lent }).collect();
    let timeline = subsong.timeline.clone();
    let setup = Setup { music, chips, cycle_hz, timeline, replay_hz, frames, seconds };
    Ok(Prepared {
        engine: Engine::Direct(Box::new(setup)),
        player: Player::Absent,
        player_paths: Vec::new(),
        warnings: warning.into_iter().collect(),
    })
}

#[derive(Clone)]
enum Playing {
    Recording(Recording),
    Score(Sequencer),
}

#[derive(Clone)]
pub(super) struct Run {
    playing: Playing,
    cycle_hz: f64,
    replay_hz: f64,
    frames: u64,
}

impl Setup {
    pub(crate) fn is_recording(&self) -> bool {
        matches!(self.music, Music::Recording(_))
    }

    pub(super) fn start(&self) -> Run {
        let Self { cycle_hz, frames, replay_hz, .. } = *self;
        let playing = match &self.music {
            Music::Recording(recording) => Playing::Recording(recording.clone()),
            Music::Score(score, psgs, kit) => {
                Playing::Score(Sequencer::new(score.clone(), psgs, kit, cycle_hz))
            }
        };
        Run { playing, cycle_hz, replay_hz, frames }
    }
}

impl Source for Run {
    fn run_frame(&mut self, index: u64) -> Result<Option<Frame>, String> {
        if index >= self.frames {
            return Ok(None);
        }
        let [cycle, next_cycle] = [index, index + 1]
            .map(|index| (index as f64 * self.cycle_hz / self.replay_hz).round() as u64);
        let writes = match &mut self.playing {
            Playing::Recording(recording) => {
                let write = |(register, value)| RegisterWrite { cycle, chip: 0, register, value };
                recording.writes(index).map(write).collect()
            }
            Playing::Score(sequencer) => {
                sequencer.play_frame(index, cycle..next_cycle).map_err(|flaw| flaw.to_string())?
            }
        };
        Ok(Some(Frame::new(index, cycle, None, writes)))
    }
}
