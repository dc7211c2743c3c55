//! A 6502 player that is called at a steady rate on an XL, with nothing running in between.

use super::Firmware;
use super::watch::Watch;
use crate::base::image::Image;
use crate::base::labels::Labels;
use crate::base::{Code, Diagnostic, Error, Findings};
use crate::chip::RegisterWrite;
use crate::cpu::m6502::InterruptTiming;
use crate::machine::atari::sap::add_init_writes;
use crate::machine::atari::{Atari, Memory, MemorySize, Screen};
use crate::machine::{Spec, Trace};
use crate::run::audit::Doubts;
use crate::run::called::{Entries, Occasion, Schedule};
use crate::run::frame::Cost;
use crate::run::{Call, Frame, Part, Plan, Purpose, Run, overrun, refuse_calls};
use std::ops::Range;
use std::sync::Arc;

/// No chip answers there, and no program has code there.
const RETURN_ADDRESS: u16 = 0xD100;
const CALL_LIMIT_SECONDS: f64 = 1.0;
const BRK_OPCODE: u8 = 0x00;

// What a program finds, or does for itself, before it calls a player.
const RUN_POKEY: (u16, u8) = (0xD20F, 3);
const SWITCH_ROM_OFF: (u16, u8) = (0xD301, 0xFE);

/// A song and its player, as they are to be in memory.
#[derive(Clone, Debug)]
pub(crate) struct CalledAtari {
    pub(crate) machine: &'static Spec,
    pub(crate) memory_size: MemorySize,
    /// False if anything lies under it.
    pub(crate) has_rom: bool,
    pub(crate) interrupt_timing: InterruptTiming,
    pub(crate) screen: Screen,
    pub(crate) schedule: Schedule,
    pub(crate) segments: Vec<Image>,
    pub(crate) labels: Labels,
    /// The room that its source reserves, and fills with nothing.
    pub(crate) variables: Vec<Range<usize>>,
    /// What the user's program clears for it.
    pub(crate) cleared: Vec<Range<usize>>,
    pub(crate) entries: Entries,
    /// `None` if it cannot be told from its player. Init gets its address in X and Y, low byte first.
    pub(crate) song: Option<Image>,
    /// What init gets in A.
    pub(crate) number: u8,
    /// Where the subsong's list of songlines begins, in a known format.
    pub(crate) first_link: Option<u16>,
}

#[derive(Clone)]
struct Calls {
    plan: Arc<CalledAtari>,
    atari: Atari,
    firmware: Firmware,
    watch: Watch,
    is_traced: bool,
    end_index: u64,
    /// The machine's cycle at which the first video frame after init begins.
    origin_cycle: u64,
    init_cycles: u64,
    /// The last to each register. They join the first frame's writes, at cycle 0.
    init_writes: Vec<RegisterWrite>,
    has_overrun: bool,
}

impl Plan for CalledAtari {
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        let (firmware, rom) = Firmware::with_rom()?;
        let mut atari =
            Atari::new(self.machine, Memory::new(self.memory_size, rom), self.interrupt_timing);
        let set_up = [RUN_POKEY].into_iter().chain((!self.has_rom).then_some(SWITCH_ROM_OFF));
        let loaded = self.song.iter().chain(&self.segments).flat_map(|image| {
            image.addresses().map(|address| address as u16).zip(image.bytes().iter().copied())
        });
        set_up.chain(loaded).for_each(|(address, value)| atari.store(address, value));
        atari.show(self.screen);
        atari.start_probing(Watch::free_accesses(self));
        let has_looping_call = purpose != Purpose::Listen && self.schedule.ends_at_loop;
        let mut calls = Calls {
            plan: Arc::new(self.clone()),
            atari,
            firmware,
            watch: Watch::default(),
            is_traced: purpose.is_traced(),
            end_index: self.schedule.frames + u64::from(has_looping_call),
            origin_cycle: 0,
            init_cycles: 0,
            init_writes: Vec::new(),
            has_overrun: false,
        };
        calls.init().map_err(|error| error.with_findings(Findings::from(calls.findings())))?;
        Ok(Box::new(calls))
    }
}

impl Calls {
    fn init(&mut self) -> Result<(), Error> {
        (self.init_cycles, _) = self.call(Occasion::Init, self.plan.entries.init)?;
        add_init_writes(&mut self.init_writes, self.atari.take_writes());
        self.origin_cycle =
            self.atari.cycle().next_multiple_of(self.plan.machine.cycles_per_frame());
        Ok(())
    }

    /// Both routines get the song and the subsong. Gives the CPU's cycles, and what it has done.
    fn call(&mut self, occasion: Occasion, entry: u16) -> Result<(u64, Trace), Error> {
        let (plan, atari) = (&*self.plan, &mut self.atari);
        let [low, high] = plan.song.as_ref().map_or(0, Image::address).to_le_bytes();
        atari.set_registers([plan.number, low, high]);
        atari.begin_call(entry, RETURN_ADDRESS);
        let start_cpu_cycle = atari.cpu_cycles();
        let limit_cycle = atari.cycle() + (CALL_LIMIT_SECONDS * plan.machine.cpu_hz) as u64;
        let outcome = atari.run_call(RETURN_ADDRESS, limit_cycle);
        let trace = atari.take_trace().unwrap_or_default();
        let brk = trace.steps.iter().find(|step| step.bytes[0] == BRK_OPCODE);
        self.watch.review_accesses(plan, occasion, &atari.take_accesses());
        let locate = |address| plan.labels.locate(address);
        let fault = match (outcome, brk) {
            (Ok(true), _) => {
                self.watch.review_return(plan, occasion, atari, &trace);
                return Ok((atari.cpu_cycles() - start_cpu_cycle, trace));
            }
            (_, Some(brk)) => Code::PlayerCrashes
                .warning(format!("the player crashes in {occasion}: it runs into a BRK at {}", locate(brk.address)))
                .at_address(brk.address),
            (Ok(false), None) => Code::PlayerHangs
                .warning(format!(
                    "the player hangs in {occasion}: after the limit of {CALL_LIMIT_SECONDS} second of machine time, it was at address {}",
                    locate(atari.pc())
                ))
                .at_address(atari.pc()),
            (Err(_), None) => {
                let jam = self.firmware.explain_jam(atari).into_warning();
                jam.reworded(|jam| format!("in {occasion}, {jam}"))
            }
        };
        Err(fault.at_frame(occasion.frame()).into_error())
    }
}

impl Run for Calls {
    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error> {
        refuse_calls(calls)?;
        if index == self.end_index {
            return Ok(None);
        }
        let (schedule, origin_cycle) = (self.plan.schedule, self.origin_cycle);
        let start_cycle = (origin_cycle + schedule.due_cycle(index)).max(self.atari.cycle());
        self.atari.sleep_until(start_cycle);
        let (cycles, trace) = self.call(Occasion::Frame(index), self.plan.entries.play)?;
        let (end_cycle, span_cycles) =
            (self.atari.cycle() - origin_cycle, self.atari.cycle() - start_cycle);
        let late_cycles = end_cycle.saturating_sub(schedule.due_cycle(index + 1));
        if late_cycles > 0 && !std::mem::replace(&mut self.has_overrun, true) {
            let [span, period] = [span_cycles, schedule.period_cycles()]
                .map(|cycles| self.plan.machine.cost_unit.describe(cycles));
            self.watch.findings.push(overrun(index, &span, &period));
        }
        let mut writes = self.atari.take_writes();
        writes.iter_mut().for_each(|write| write.cycle -= origin_cycle);
        self.watch.has_play_written |= writes.iter().any(RegisterWrite::shapes_atari_sound);
        writes.splice(..0, self.init_writes.drain(..));
        Ok(Some(Frame {
            trace: self.is_traced.then(|| Box::new(trace)),
            late_cycles,
            span_cycles: Some(span_cycles),
            ..Frame::new(index, end_cycle, Cost::of(Part::Music, cycles), writes)
        }))
    }

    fn findings(&self) -> &[Diagnostic] {
        &self.watch.findings
    }

    fn init_cycles(&self) -> u64 {
        self.init_cycles
    }

    fn doubts(&self) -> Doubts {
        self.watch.doubts(&self.plan)
    }
}
