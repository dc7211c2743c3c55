//! Calling a Z80 player: init once, then play on schedule.

use super::occasion::Occasion;
use super::schedule::Schedule;
use super::watch::Watch;
use super::{CalledPlayer, Effects, runaway};
use crate::base::text::megahertz;
use crate::base::{Code, Diagnostic, Error, Findings};
use crate::chip::RegisterWrite;
use crate::machine::{self, Computer, Probe};
use crate::run::audit::{Doubts, Reach};
use crate::run::frame::Cost;
use crate::run::{Call, Frame, Part, Plan, Purpose, Run, overrun};
use std::sync::Arc;

/// An hour at 50 Hz.
const MAX_TRIAL_FRAMES: u64 = 180_000;

#[derive(Clone)]
pub(super) struct Calls {
    pub(super) plan: Arc<CalledPlayer>,
    pub(super) computer: Box<dyn Computer>,
    /// Set for the calls of a frame that a fork inspects.
    pub(super) inspector: Option<Box<Probe>>,
    watch: Option<Box<Watch>>,
    findings: Findings,
    is_traced: bool,
    end_index: u64,
    has_changed_clock: bool,
    has_overrun: bool,
    /// A call that is due while the last still runs starts late.
    idle_from_cycle: u64,
    init_cycles: u64,
    /// They join the first frame's writes, at cycle 0.
    init_writes: Vec<RegisterWrite>,
}

impl Plan for CalledPlayer {
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        Ok(Box::new(self.clone().call_init(purpose)?))
    }
}

impl CalledPlayer {
    pub(super) fn machine_call(
        &self,
        Call { entry, number, pointer, pair, .. }: Call,
        start_cycle: u64,
    ) -> machine::Call {
        machine::Call {
            entry,
            a: number,
            hl: pointer,
            bc: pair,
            stack_top: self.routine.stack.end as u16,
            start_cycle,
            limit_cycles: self.machine.spec().cpu_hz as u64,
        }
    }

    /// That of init or of play. Both get the song and the subsong.
    pub(super) fn player_call(&self, entry: u16) -> Call {
        Call { number: self.subsong, pointer: self.song_address, ..Call::of(Part::Music, entry) }
    }

    pub(super) fn call_init(self, purpose: Purpose) -> Result<Calls, Error> {
        let mut computer = self.hardware.power_on();
        for image in self.images() {
            computer.load(image.address(), image.bytes());
        }
        let is_traced = purpose.is_traced();
        let has_looping_call = purpose != Purpose::Listen && self.schedule.ends_at_loop;
        let start_cycle = self.schedule.due_cycle(0);
        let mut calls = Calls {
            computer,
            inspector: None,
            watch: (is_traced || !self.is_trusted).then(|| Box::new(Watch::new(&self))),
            findings: Findings::new(),
            is_traced,
            end_index: self.schedule.frames + u64::from(has_looping_call),
            has_changed_clock: false,
            has_overrun: false,
            idle_from_cycle: 0,
            init_cycles: 0,
            init_writes: Vec::new(),
            plan: Arc::new(self),
        };
        calls.init(start_cycle).map_err(|error| error.with_findings(calls.findings.clone()))?;
        calls.init_writes = calls.computer.take_writes();
        calls.init_writes.iter_mut().for_each(|write| write.cycle = 0);
        Ok(calls)
    }

    /// The clock that init leaves PlayCity's chips with. `None` if init fails.
    pub(crate) fn expansion_clock_hz_after_init(&self) -> Option<f64> {
        self.clone().call_init(Purpose::Listen).ok()?.computer.expansion_clock_hz()
    }

    /// The cost of each frame, with its `calls`, in the first pass and one repeat: in all that can
    /// differ, whatever length is asked for. It stops short where a call fails.
    pub(crate) fn pass_cycles(&self, calls: &[Call]) -> impl Iterator<Item = u64> {
        let frames = match self.timeline.first_pass_frames() + self.timeline.repeat_frames() {
            0 => self.schedule.frames,
            frames => frames,
        };
        let schedule = Schedule { frames: frames.min(MAX_TRIAL_FRAMES), ..self.schedule };
        let mut trial = Self { schedule, ..self.clone() }.call_init(Purpose::Listen).ok();
        (0..).map_while(move |index| {
            Some(trial.as_mut()?.next(index, calls).ok()??.cost.total_cycles())
        })
    }
}

impl Calls {
    /// The song comes first, since its init may stop any sound effects.
    fn init(&mut self, start_cycle: u64) -> Result<(), Error> {
        let init = self.plan.player_call(self.plan.routine.entries.init);
        self.init_cycles = self.call_player(Occasion::Init, init, start_cycle)?;
        if let Some(call) = self.plan.effects.as_ref().map(Effects::init_call) {
            self.call_player(Occasion::Init, call, start_cycle + self.init_cycles)?;
        }
        Ok(())
    }

    /// Starts and stops the effects that are due, in the time before the frame's call.
    fn make_triggers(&mut self, index: u64, calls: &[Call]) -> Result<Cost, Error> {
        let Some(effects) = &self.plan.effects else { return Ok(Cost::default()) };
        let asked_for = calls.iter().copied().filter(|call| call.part == Part::Triggers);
        let mut cost = Cost::default();
        for call in effects.calls_before(index).chain(asked_for).collect::<Vec<_>>() {
            let cycles = self.call_player(Occasion::Frame(index), call, self.idle_from_cycle)?;
            self.idle_from_cycle += cycles;
            cost = cost.with(Part::Triggers, cycles);
        }
        Ok(cost)
    }

    fn check_expansion_clock(&mut self, index: u64) {
        let heard_hz = self.plan.chips[0].clock_hz;
        if let Some(clock_hz) =
            self.computer.expansion_clock_hz().filter(|&clock_hz| clock_hz != heard_hz)
            && !std::mem::replace(&mut self.has_changed_clock, true)
        {
            let message = format!(
                "in frame {index}, the player sets PlayCity's clock to {}; here it stays at {}, as init left it",
                megahertz(clock_hz),
                megahertz(heard_hz)
            );
            self.findings.push(Code::NotEmulated.warning(message).at_frame(index));
        }
    }

    /// How long after its time the next call starts. The first to be late is a finding.
    fn check_time(&mut self, index: u64, cycles: u64) -> u64 {
        let schedule = self.plan.schedule;
        let late_cycles = self.idle_from_cycle.saturating_sub(schedule.due_cycle(index + 1));
        if late_cycles > 0 && !std::mem::replace(&mut self.has_overrun, true) {
            let unit = self.plan.machine.spec().cost_unit;
            let period_cycles = schedule.period_cycles() / unit.cycles * unit.cycles;
            let [cost, period] = [cycles, period_cycles].map(|cycles| unit.describe(cycles));
            self.findings.push(overrun(index, &cost, &period));
        }
        late_cycles
    }

    /// Calls one of the player's routines, and returns the cost.
    fn call_player(
        &mut self,
        occasion: Occasion,
        call: Call,
        start_cycle: u64,
    ) -> Result<u64, Error> {
        let plan = &*self.plan;
        let call = plan.machine_call(call, start_cycle);
        let outcome = match self
            .watch
            .as_mut()
            .map(|watch| &mut watch.probe)
            .or(self.inspector.as_deref_mut())
        {
            Some(probe) => self.computer.probed_call(call, probe),
            None => self.computer.call(call),
        };
        let stack_pointer = self.computer.stack_pointer();
        if let Some(watch) = &mut self.watch {
            watch.review(plan, occasion, outcome.ok().map(|_| stack_pointer));
            self.findings.append(&mut watch.new_findings);
        }
        outcome.map_err(|runaway| {
            let last_step = self.watch.as_mut().and_then(|watch| watch.probe.trace().steps.last());
            runaway::explain(plan, occasion, call, runaway, last_step, stack_pointer)
        })
    }
}

impl Run for Calls {
    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error> {
        if index == self.end_index {
            return Ok(None);
        }
        let of_triggers = self.make_triggers(index, calls)?;
        let start_cycle = self.plan.schedule.due_cycle(index).max(self.idle_from_cycle);
        let play = self.plan.player_call(self.plan.routine.entries.play);
        let mut busy_cycles = self.call_player(Occasion::Frame(index), play, start_cycle)?;
        let mut cost = of_triggers.with(Part::Music, busy_cycles);
        for &call in calls.iter().filter(|call| call.part != Part::Triggers) {
            let machine_call = self.plan.machine_call(call, start_cycle + busy_cycles);
            let cycles = self.computer.call(machine_call).map_err(|_| {
                let message = format!(
                    "in frame {index}, {} hangs, as the player has overwritten it",
                    call.part
                );
                Code::PlayerHangs
                    .warning(message)
                    .at_frame(index)
                    .at_address(call.entry)
                    .into_error()
            })?;
            (cost, busy_cycles) = (cost.with(call.part, cycles), busy_cycles + cycles);
        }
        self.idle_from_cycle = start_cycle + busy_cycles;
        let late_cycles = self.check_time(index, busy_cycles);
        if self.plan.chips.len() > 1 {
            self.check_expansion_clock(index);
        }
        let mut writes = self.computer.take_writes();
        writes.splice(..0, self.init_writes.drain(..));
        let traced = self.watch.as_mut().filter(|_| self.is_traced);
        let trace = traced.map(|watch| Box::new(watch.probe.trace().take()));
        Ok(Some(Frame {
            trace,
            late_cycles,
            ..Frame::new(index, self.idle_from_cycle, cost, writes)
        }))
    }

    fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    fn init_cycles(&self) -> u64 {
        self.init_cycles
    }

    fn doubts(&self) -> Doubts {
        match self.watch.as_ref().filter(|_| !self.plan.is_trusted) {
            Some(watch) => watch.doubts(&self.plan),
            None => Doubts { song: Reach::Reached, ..Doubts::default() },
        }
    }
}
