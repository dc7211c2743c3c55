//! A Z80 program that has the machine to itself, one video frame at a time.

use super::frame::Cost;
use super::{Purpose, refuse_calls};
use crate::base::{Code, Diagnostic, Error, Findings};
use crate::chip::RegisterWrite;
use crate::chip::ay::{CHANNELS, ENVELOPE_SHAPE, FIRST_VOLUME};
use crate::machine::free::{Boot, FittedChips, FreeRun, Surroundings, VideoFrame};
use crate::machine::{Machine, Trace};
use crate::run::{Call, Frame, Part, Plan, Run};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct FreeZ80Program {
    pub(crate) boot: Arc<Boot>,
    pub(crate) machine: Machine,
    pub(crate) chips: FittedChips,
    pub(crate) frames: u64,
    /// They follow `frames`, and only in the sound.
    pub(crate) fade_frames: u64,
    /// Whether the frame after the last holds the call that loops, which is often the dearest.
    pub(crate) ends_at_loop: bool,
}

impl Plan for FreeZ80Program {
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        let has_looping_frame = purpose != Purpose::Listen && self.ends_at_loop;
        Ok(Box::new(FreeZ80Run {
            plan: Self { frames: self.frames + u64::from(has_looping_frame), ..self.clone() },
            machine: FreeRun::start(&self.boot, self.machine, self.chips),
            trace: purpose.is_traced().then(Trace::default),
            findings: Findings::new(),
            has_told_of_rom: false,
        }))
    }

    fn with_fade(&self) -> Option<(Arc<dyn Plan>, f64)> {
        let longer =
            Self { frames: self.frames + self.fade_frames, fade_frames: 0, ..self.clone() };
        let seconds = self.fade_frames as f64 * self.machine.spec().seconds_per_frame();
        (self.fade_frames > 0).then(|| (Arc::new(longer) as _, seconds))
    }
}

#[derive(Clone)]
struct FreeZ80Run {
    plan: FreeZ80Program,
    machine: FreeRun,
    trace: Option<Trace>,
    findings: Findings,
    has_told_of_rom: bool,
}

/// Every volume set to 0. A chip that is left to itself holds its last note for ever.
fn muting_writes(psg_count: u8, cycle: u64) -> impl Iterator<Item = RegisterWrite> {
    (0..psg_count).flat_map(move |chip| {
        let registers = (FIRST_VOLUME as u8..).take(CHANNELS);
        registers.map(move |register| RegisterWrite { cycle, chip, register, value: 0 })
    })
}

impl Run for FreeZ80Run {
    fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    fn init_cycles(&self) -> u64 {
        self.machine.init_cycles
    }

    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error> {
        refuse_calls(calls)?;
        let plan = &self.plan;
        if index == plan.frames || self.machine.dead_at().is_some() {
            return Ok(None);
        }
        let VideoFrame { end_cycle, busy_cycles, has_halted, mut writes } =
            self.machine.run_frame(self.trace.as_mut());
        // A snapshot's run begins with a write to each register, of what the file holds.
        let is_restored = index == 0 && matches!(plan.boot.surroundings, Surroundings::Cpc(_));
        let mut host_writes = if is_restored { usize::from(ENVELOPE_SHAPE) + 1 } else { 0 };
        if self.machine.has_wanted_rom() && !std::mem::replace(&mut self.has_told_of_rom, true) {
            let message = format!(
                "it has a ROM switched in by frame {index}, and finds RAM there: the firmware is not emulated"
            );
            self.findings.push(Code::NotEmulated.warning(message).at_frame(index));
        }
        if let Some(address) = self.machine.dead_at() {
            let message = format!(
                "it stops for good in frame {index}, at a HALT with interrupts off at {address:#06x}; the rest is silence"
            );
            self.findings
                .push(Code::ProgramStops.warning(message).at_frame(index).at_address(address));
            writes.extend(muting_writes(plan.chips.count, end_cycle));
            host_writes += usize::from(plan.chips.count) * CHANNELS;
        }
        let trace = self.trace.as_mut().map(|trace| Box::new(trace.take()));
        Ok(Some(Frame {
            trace,
            host_writes,
            is_never_idle: !has_halted,
            ..Frame::new(index, end_cycle, Cost::of(Part::Music, busy_cycles), writes)
        }))
    }
}
