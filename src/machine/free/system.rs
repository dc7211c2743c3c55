//! The loop that runs a CPU from one interrupt to the next, and skips the time that it is halted.

use super::peripherals::{InterruptLine, Peripherals};
use super::{Boot, CpcChips};
use crate::chip::RegisterWrite;
use crate::chip::ay::BusPort;
use crate::cpu::MAX_CHAIN_STEPS;
use crate::cpu::z80::{HALT_OPCODE, Z80};
use crate::machine::bus::{Board, SystemBus, TappedBus};
use crate::machine::plain_tap::{ChainLimits, PlainTap};
use crate::machine::{Context, Step, Trace};
use dyn_clone::DynClone;

/// A halted CPU goes on fetching.
const HALTED_FETCH_CYCLES: u64 = 4;
const HALT_BYTES: [u8; 4] = [HALT_OPCODE, 0, 0, 0];
/// The most that one step of a trace holds, in whole NOPs.
const MAX_STEP_CYCLES: u64 = 0xFFFC;
/// SP further than this below where it began is taken to point at something else.
const MAX_STACK_BYTES: u16 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    AtEnd,
    /// Or at the end, if that comes first.
    AtHalt,
}

dyn_clone::clone_trait_object!(FreeComputer);

pub(super) trait FreeComputer: DynClone + Send {
    /// Returns the cycles in which the CPU was not halted.
    fn run(&mut self, end_cycle: u64, stop: Stop, trace: Option<&mut Trace>) -> u64;

    /// That at which the next instruction begins.
    fn cycle(&self) -> u64;

    /// When the next interrupt comes, if the CPU is halted.
    fn wake_cycle(&mut self) -> Option<u64>;

    fn cpu(&self) -> &Z80;

    fn peripherals(&self) -> &Peripherals;

    /// That of PlayCity's chips, as the program has set it so far.
    fn expansion_clock_hz(&self) -> Option<f64>;

    /// Those to the sound chips and the beeper since this was last asked.
    fn take_writes(&mut self) -> Vec<RegisterWrite>;
}

#[derive(Clone)]
pub(super) struct FreeSystem<B> {
    cpu: Z80,
    bus: SystemBus<B>,
    tap: PlainTap,
    /// SP at the start of the first traced step.
    stack_top: Option<u16>,
}

impl<B: Board> FreeSystem<B> {
    pub(super) fn new(boot: &Boot, board: B, chip: BusPort, peripherals: Peripherals) -> Self {
        let mut bus = SystemBus::new(board, chip);
        bus.load(0, &boot.memory);
        let tap = PlainTap { limits: ChainLimits::default(), peripherals };
        Self { cpu: boot.registers.into(), bus, tap, stack_top: None }
    }

    /// Goes to the place in the frame, and the RAM configuration, of a snapshot.
    pub(super) fn resume(&mut self, chips: &CpcChips) {
        self.bus.cycle = chips.raster.cycle;
        if let Peripherals::GateArray(gate_array) = &mut self.tap.peripherals {
            gate_array.banks.configure(chips.ram_configuration, &mut self.bus.ram);
        }
    }

    /// /INT is known to stay high until the deadline, so nothing here looks at it.
    fn execute_until(&mut self, deadline: u64) {
        // No call is in progress, so the return address only ends a chain early.
        let limits = ChainLimits { deadline_cycle: deadline, ..self.tap.limits };
        while self.bus.cycle < deadline && !self.cpu.is_halted() {
            self.tap.limits = limits.within(MAX_CHAIN_STEPS, self.bus.cycle);
            self.cpu.run(TappedBus { bus: &mut self.bus, tap: &mut self.tap });
        }
    }

    fn execute_traced(&mut self, trace: &mut Trace) {
        let (address, start_cycle) = (self.cpu.pc, self.cycle());
        let bytes = self.bus.instruction_bytes(address);
        let (step, earlier_writes) =
            (Step::new(address, bytes, Context::Player, self.cpu.sp), self.bus.chip.writes().len());
        self.watch_stack(trace);
        self.execute_until(self.bus.cycle + 1);
        let cycles = (self.cycle() - start_cycle) as u16;
        let writes = &self.bus.chip.writes()[earlier_writes..];
        let writes_chip = writes.iter().any(RegisterWrite::shapes_z80_sound);
        trace.steps.push(Step { cycles, writes_chip, ..step });
    }

    fn watch_stack(&mut self, trace: &mut Trace) {
        let top = self.stack_top.get_or_insert(self.cpu.sp);
        let (depth, height) = (top.wrapping_sub(self.cpu.sp), self.cpu.sp.wrapping_sub(*top));
        if depth <= MAX_STACK_BYTES {
            trace.stack.bytes = trace.stack.bytes.max(depth);
        } else if height <= MAX_STACK_BYTES - trace.stack.bytes {
            // The trace began within a call.
            (*top, trace.stack.bytes) = (self.cpu.sp, trace.stack.bytes + height);
        } else {
            trace.stack.is_left = true;
        }
    }

    /// Says whether the CPU has taken it.
    fn offer_interrupt(&mut self, trace: Option<&mut Trace>) -> bool {
        let start_cycle = self.cycle();
        let is_taken =
            self.cpu.offer_interrupt(&mut TappedBus { bus: &mut self.bus, tap: &mut self.tap });
        if let Some(trace) = trace.filter(|_| is_taken) {
            let (address, cycles) = (self.cpu.pc, (self.cycle() - start_cycle) as u16);
            trace.steps.push(Step {
                cycles,
                ..Step::new(address, [0; 4], Context::InterruptEntry, self.cpu.sp)
            });
        }
        is_taken
    }

    /// Returns the cycles slept.
    fn sleep_until(&mut self, deadline: u64, trace: Option<&mut Trace>) -> u64 {
        let fetch_cycles = HALTED_FETCH_CYCLES + self.bus.board.halted_fetch_waits();
        let fetches = (deadline - self.bus.cycle).div_ceil(fetch_cycles);
        let slept_cycles = fetches * fetch_cycles;
        self.cpu.skip_halted_fetches(fetches);
        self.bus.cycle += slept_cycles;
        if let Some(trace) = trace {
            let address = self.cpu.pc.wrapping_sub(1);
            for start in (0..slept_cycles).step_by(MAX_STEP_CYCLES as usize) {
                let cycles = (slept_cycles - start).min(MAX_STEP_CYCLES) as u16;
                trace.steps.push(Step {
                    cycles,
                    ..Step::new(address, HALT_BYTES, Context::Main, self.cpu.sp)
                });
            }
        }
        slept_cycles
    }
}

impl<B: Board> FreeComputer for FreeSystem<B> {
    fn run(&mut self, end_cycle: u64, stop: Stop, mut trace: Option<&mut Trace>) -> u64 {
        let (start_cycle, mut slept_cycles) = (self.cycle(), 0);
        while self.bus.cycle < end_cycle && !(stop == Stop::AtHalt && self.cpu.is_halted()) {
            let now = self.bus.cycle;
            let deadline = match self.tap.peripherals.interrupt_line(now) {
                InterruptLine::HighUntil(cycle) => cycle.min(end_cycle),
                InterruptLine::Low if self.offer_interrupt(trace.as_deref_mut()) => continue,
                InterruptLine::Low if self.cpu.is_halted() => end_cycle,
                InterruptLine::Low => now + 1,
            };
            match trace.as_deref_mut() {
                trace if self.cpu.is_halted() => slept_cycles += self.sleep_until(deadline, trace),
                Some(trace) => self.execute_traced(trace),
                None => self.execute_until(deadline),
            }
        }
        self.cycle() - start_cycle - slept_cycles
    }

    fn cycle(&self) -> u64 {
        self.bus.board.instruction_boundary(self.bus.cycle)
    }

    fn wake_cycle(&mut self) -> Option<u64> {
        let now = self.bus.cycle;
        self.cpu.is_halted().then(|| match self.tap.peripherals.interrupt_line(now) {
            InterruptLine::Low => now,
            InterruptLine::HighUntil(cycle) => cycle,
        })
    }

    fn cpu(&self) -> &Z80 {
        &self.cpu
    }

    fn peripherals(&self) -> &Peripherals {
        &self.tap.peripherals
    }

    fn expansion_clock_hz(&self) -> Option<f64> {
        self.bus.board.expansion_clock_hz()
    }

    fn take_writes(&mut self) -> Vec<RegisterWrite> {
        self.bus.chip.take_writes()
    }
}
