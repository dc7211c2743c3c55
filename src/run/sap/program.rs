//! Types B, C, D and S: a program that is started once, and prompted every FASTPLAY scanlines.

use crate::base::image::Image;
use crate::base::labels::Labels;
use crate::base::text::counted;
use crate::base::{Code, Diagnostic, Error, Findings};
use crate::chip::RegisterWrite;
use crate::cpu::m6502::InterruptTiming;
use crate::format::atari::sap::Routines;
use crate::machine::Spec;
use crate::machine::atari::sap::{Crash, SapMachine, add_init_writes};
use crate::run::audit::Doubts;
use crate::run::frame::Cost;
use crate::run::{Call, ChannelUse, Frame, Part, Plan, Purpose, Run, overrun, refuse_calls};

// Chaos Music Composer's entry points, from PLAYER, and the commands that the first takes in A.
pub(crate) const CMC_INIT_OFFSET: u16 = 3;
const CMC_PLAY_OFFSET: u16 = 6;
const CMC_SET_MUSIC: u8 = 0x70;
const CMC_START_SONG: u8 = 0x00;

// SoftSynth's second variable goes up each time that the first is counted down to 0.
const SOFTSYNTH_COUNTDOWN: u16 = 0x45;
const SOFTSYNTH_BEATS: u16 = 0xB07B;

const INIT_LIMIT_SECONDS: u64 = 10;
const CALL_LIMIT_SECONDS: u64 = 1;
/// A player that has failed must sound within this time for the run to go on.
const TRIAL_SECONDS: u64 = if cfg!(fuzzing) { 0 } else { 10 };

#[derive(Clone, Debug)]
pub(crate) struct SapProgram {
    pub(crate) machine: &'static Spec,
    pub(crate) routines: Routines,
    pub(crate) blocks: Vec<Image>,
    pub(crate) chips: usize,
    pub(crate) covox_address: Option<u16>,
    pub(crate) subsong: u8,
    pub(crate) interrupt_timing: InterruptTiming,
    pub(crate) period_cycles: u64,
    pub(crate) frames: u64,
    pub(crate) ends_at_loop: bool,
    pub(crate) labels: Labels,
}

enum Failure {
    Crash(Crash),
    Hang { limit_seconds: u64 },
}

impl From<Crash> for Failure {
    fn from(crash: Crash) -> Self {
        Self::Crash(crash)
    }
}

#[derive(Clone)]
struct SapRun {
    plan: SapProgram,
    atari: SapMachine,
    end_index: u64,
    /// The machine's cycle at which frame 0 begins.
    origin_cycle: u64,
    /// The last to each register. They join the first frame's writes, at cycle 0.
    init_writes: Vec<RegisterWrite>,
    init_cycles: u64,
    findings: Findings,
    has_overrun: bool,
    /// How long the last call has run on after the next was due.
    late_cycles: u64,
    heard: ChannelUse,
    /// Set once the player has failed. From then on, a call that runs when the next is due is dropped.
    first_failure: Option<String>,
}

impl SapProgram {
    /// Whether its player is called and returns, so that the machine is idle between two frames.
    pub(crate) fn is_called(&self) -> bool {
        matches!(self.routines, Routines::B { .. } | Routines::C { .. })
    }
}

impl Plan for SapProgram {
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        let has_looping_call = purpose != Purpose::Listen && self.ends_at_loop && self.is_called();
        let mut run = SapRun {
            plan: self.clone(),
            atari: SapMachine::new(self.machine, &self.blocks, self.chips, self.interrupt_timing),
            end_index: self.frames + u64::from(has_looping_call),
            origin_cycle: 0,
            init_writes: Vec::new(),
            init_cycles: 0,
            findings: Findings::new(),
            has_overrun: false,
            late_cycles: 0,
            heard: ChannelUse::default(),
            first_failure: None,
        };
        self.covox_address.into_iter().for_each(|address| run.atari.fit_covox(address));
        run.init_cycles = run.init().map_err(|failure| run.explain(&failure, None))?;
        if purpose.is_traced() {
            run.atari.start_tracing();
        }
        Ok(Box::new(run))
    }
}

impl SapRun {
    /// `frame` is `None` in init.
    fn explain(&self, failure: &Failure, frame: Option<u64>) -> Error {
        let locate = |address| self.plan.labels.locate(address);
        let (pc, occasion) =
            (self.atari.pc(), frame.map_or("init".into(), |index| format!("frame {index}")));
        let hang = |cause: String| {
            Code::PlayerHangs.warning(format_args!(
                "the player hangs in {occasion}: {cause}, it was at address {}",
                locate(pc)
            ))
        };
        let fault = match *failure {
            Failure::Crash(crash) => Code::PlayerCrashes.warning(format_args!(
                "the player crashes in {occasion}: {}",
                crash.describe(locate)
            )),
            Failure::Hang { limit_seconds } => hang(format!(
                "after the limit of {} of machine time",
                counted(limit_seconds, "second")
            )),
        };
        let address = match *failure {
            Failure::Crash(Crash::Jam { address, .. } | Crash::Brk { address }) => address,
            Failure::Hang { .. } => pc,
        };
        fault.at_frame(frame).at_address(address).into_error()
    }

    fn finish_call(&mut self, limit_seconds: u64) -> Result<(), Failure> {
        let limit_cycles = limit_seconds * self.plan.machine.cpu_hz as u64;
        self.atari.finish_call(self.atari.cycle() + limit_cycles)?;
        if self.atari.has_returned() { Ok(()) } else { Err(Failure::Hang { limit_seconds }) }
    }

    /// Returns the cost. An INIT that returns is not heard, and frame 0 is the next video frame.
    fn init(&mut self) -> Result<u64, Failure> {
        let subsong = self.plan.subsong;
        let calls = match self.plan.routines {
            Routines::B { init, .. } => vec![(init, [subsong, 0, 0])],
            Routines::C { music, player } => {
                let (entry, [low, high]) =
                    (player.wrapping_add(CMC_INIT_OFFSET), music.to_le_bytes());
                vec![(entry, [CMC_SET_MUSIC, low, high]), (entry, [CMC_START_SONG, subsong, 0])]
            }
            Routines::D { init, .. } | Routines::S { init } => {
                self.atari.set_registers([subsong, 0, 0]);
                self.atari.begin_call(init);
                return Ok(0);
            }
        };
        for (entry, registers) in calls {
            self.atari.set_registers(registers);
            self.atari.begin_call(entry);
            self.finish_call(INIT_LIMIT_SECONDS)?;
        }
        let init_cycles = self.atari.busy_cycles();
        self.origin_cycle =
            self.atari.cycle().next_multiple_of(self.plan.machine.cycles_per_frame());
        self.idle_until(self.origin_cycle)?;
        add_init_writes(&mut self.init_writes, self.atari.take_writes());
        Ok(init_cycles)
    }

    /// Timers may interrupt meanwhile, and the last handler is let finish.
    fn idle_until(&mut self, end_cycle: u64) -> Result<(), Failure> {
        self.atari.run_until(end_cycle)?;
        self.finish_call(CALL_LIMIT_SECONDS)
    }

    /// If the call never returns, the machine is left as it was when the next was due.
    fn finish_player(&mut self, end_cycle: u64) -> Result<(), Failure> {
        self.atari.finish_call(end_cycle)?;
        if self.atari.has_returned() {
            return Ok(());
        }
        let on_time = self.atari.clone();
        let outcome = self.finish_call(CALL_LIMIT_SECONDS);
        if outcome.is_err() {
            self.atari = on_time;
        }
        outcome
    }

    /// Other players go on with the next call whatever the last has done, and files count on that. So a
    /// failure is an error only if the program is never heard.
    fn forgive(&mut self, failure: &Failure, index: u64, end_cycle: u64) -> Result<(), Error> {
        let error = self.first_failure.is_none().then(|| self.explain(failure, Some(index)));
        self.atari.abandon();
        while self.atari.run_until(end_cycle).is_err() {
            self.atari.abandon();
        }
        let Some(error) = error else { return Ok(()) };
        self.first_failure = Some(error.diagnostic().message().into());
        if !self.heard.has_sounded() && !self.clone().sounds_soon(index) {
            return Err(error);
        }
        let warning = error.into_warning().with_code(Code::CallDropped);
        self.findings.push(warning.reworded(|failure| {
            format!("{failure}. As in other SAP players, what ran is dropped and any later calls are made")
        }));
        Ok(())
    }

    /// `index` is that of the frame that has just run.
    fn sounds_soon(mut self, index: u64) -> bool {
        let frames = TRIAL_SECONDS * self.plan.machine.cpu_hz as u64 / self.plan.period_cycles;
        self.end_index = u64::MAX;
        (index + 1..=index + 1 + frames)
            .any(|index| self.next(index, &[]).is_ok() && self.heard.has_sounded())
    }

    /// Calls the player and then `calls`, and returns what those cost. A frame that overruns goes on to
    /// its end, and those after it are late until they catch up.
    fn call(
        &mut self,
        entry: u16,
        calls: &[Call],
        index: u64,
        end_cycle: u64,
    ) -> Result<Cost, Failure> {
        let (start_cycle, mut cost) = (self.atari.cycle(), Cost::default());
        self.atari.begin_call(entry);
        if self.first_failure.is_some() {
            return self.atari.run_until(end_cycle).map(|()| cost).map_err(Failure::from);
        }
        self.finish_player(end_cycle)?;
        for call in calls {
            let (busy_cycles, [low, high]) = (self.atari.busy_cycles(), call.pointer.to_le_bytes());
            self.atari.set_registers([call.number, low, high]);
            self.atari.begin_call(call.entry);
            self.finish_call(CALL_LIMIT_SECONDS)?;
            cost = cost.with(call.part, self.atari.busy_cycles() - busy_cycles);
        }
        self.late_cycles = self.atari.cycle().saturating_sub(end_cycle);
        if self.late_cycles > 0 && !std::mem::replace(&mut self.has_overrun, true) {
            let [cost, period] = [self.atari.cycle() - start_cycle, self.plan.period_cycles]
                .map(|cycles| self.plan.machine.cost_unit.describe(cycles));
            self.findings.push(overrun(index, &cost, &period));
        }
        self.idle_until(end_cycle).map(|()| cost)
    }

    /// Type D's PLAYER is called on time whatever runs, its own last call included.
    fn check_for_open_call(&mut self, index: u64) {
        if self.atari.is_in_open_call() && !std::mem::replace(&mut self.has_overrun, true) {
            let frame = index.saturating_sub(1);
            let message = format!(
                "the call in frame {frame} overruns its period: it is still running when the next is due, \
                 which then breaks into it"
            );
            self.findings.push(Code::CallOverrun.warning(message).at_frame(frame));
        }
    }

    fn count_softsynth_down(&mut self) {
        let countdown = self.atari.byte_mut(SOFTSYNTH_COUNTDOWN);
        *countdown = countdown.wrapping_sub(1);
        if *countdown == 0 {
            let beats = self.atari.byte_mut(SOFTSYNTH_BEATS);
            *beats = beats.wrapping_add(1);
        }
    }

    /// As in other players, type D's first call of PLAYER comes before INIT's first instruction.
    /// Returns the cost of `calls`.
    fn play(&mut self, calls: &[Call], index: u64, end_cycle: u64) -> Result<Cost, Failure> {
        match self.plan.routines {
            Routines::B { player, .. } => return self.call(player, calls, index, end_cycle),
            Routines::C { player, .. } => {
                return self.call(player.wrapping_add(CMC_PLAY_OFFSET), calls, index, end_cycle);
            }
            Routines::D { player: Some(player), .. } => {
                self.check_for_open_call(index);
                self.atari.break_in(player);
            }
            Routines::D { player: None, .. } => {}
            Routines::S { .. } => self.count_softsynth_down(),
        }
        self.atari.run_until(end_cycle)?;
        Ok(Cost::default())
    }
}

impl Run for SapRun {
    fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    fn init_cycles(&self) -> u64 {
        self.init_cycles
    }

    fn doubts(&self) -> Doubts {
        Doubts { uncounted: self.first_failure.clone(), ..Doubts::default() }
    }

    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error> {
        if index == self.end_index {
            return Ok(None);
        }
        let (busy_cycles, idle_cycles) = (self.atari.busy_cycles(), self.atari.idle_cycles());
        if !self.plan.is_called() {
            refuse_calls(calls)?;
        }
        let due_cycle = self.origin_cycle + (index + 1) * self.plan.period_cycles;
        let of_calls = self.play(calls, index, due_cycle).or_else(|failure| {
            self.forgive(&failure, index, due_cycle).map(|()| Cost::default())
        })?;
        let mut writes = self.atari.take_writes();
        writes.iter_mut().for_each(|write| write.cycle -= self.origin_cycle);
        if !self.init_writes.is_empty() {
            writes.splice(..0, self.init_writes.drain(..));
        }
        if !self.heard.has_sounded() {
            self.heard.note_atari_writes(&writes);
        }
        let end_cycle = self.atari.cycle() - self.origin_cycle;
        let music_cycles = self.atari.busy_cycles() - busy_cycles - of_calls.total_cycles();
        let frame = Frame::new(index, end_cycle, of_calls.with(Part::Music, music_cycles), writes);
        let trace = self.atari.take_trace().map(Box::new);
        Ok(Some(Frame {
            trace,
            late_cycles: self.late_cycles,
            is_never_idle: self.atari.idle_cycles() == idle_cycles,
            ..frame
        }))
    }
}
