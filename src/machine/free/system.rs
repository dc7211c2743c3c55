//! The loop that runs a CPU from one interrupt to the next, and skips the time that it is halted.

use super::peripherals::{InterruptLine, Peripherals};
use super::{Boot, CpcChips};
use crate::chip::RegisterWrite;
use crate::chip::ay::BusPort;
use crate::cpu::z80::{Bus, Z80};
use crate::machine::computer::{Board, SystemBus};
use crate::machine::{Context, Step, Trace};

/// A halted CPU goes on fetching.
const HALTED_FETCH_CYCLES: u64 = 4;
const HALT_BYTES: [u8; 4] = [0x76, 0, 0, 0];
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

pub(super) trait FreeComputer: Send {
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

struct FreeBus<B> {
    system: SystemBus<B>,
    peripherals: Peripherals,
}

impl<B: Board> Bus for FreeBus<B> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.system.fetch(address)
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.system.read(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.system.write(address, value);
    }

    fn input(&mut self, port: u16) -> u8 {
        self.system.input(port)
    }

    fn output(&mut self, port: u16, value: u8) {
        self.system.output(port, value);
        self.peripherals.output(&mut self.system, port, value);
    }

    #[inline(always)]
    fn idle(&mut self, address: u16, t_states: u8) {
        self.system.idle(address, t_states);
    }

    fn acknowledge_interrupt(&mut self, address: u16) -> u8 {
        self.peripherals.acknowledge();
        self.system.cycle += self.system.board.acknowledge_waits(self.system.cycle);
        self.system.acknowledge_interrupt(address)
    }
}

pub(super) struct FreeSystem<B> {
    cpu: Z80,
    bus: FreeBus<B>,
    /// SP at the start of the first traced step.
    stack_top: Option<u16>,
}

impl<B: Board> FreeSystem<B> {
    pub(super) fn new(boot: &Boot, board: B, chip: BusPort, peripherals: Peripherals) -> Self {
        let mut system = SystemBus::new(board, chip);
        system.load(0, &boot.memory);
        Self { cpu: boot.registers.into(), bus: FreeBus { system, peripherals }, stack_top: None }
    }

    /// Goes to the place in the frame, and the RAM configuration, of a snapshot.
    pub(super) fn resume(&mut self, chips: &CpcChips) {
        self.bus.system.cycle = chips.raster.cycle;
        if let Peripherals::GateArray(gate_array) = &mut self.bus.peripherals {
            gate_array.banks.configure(chips.ram_configuration, &mut self.bus.system.ram);
        }
    }

    /// The hot loop. /INT is known to stay high until the deadline, so nothing here looks at it.
    #[inline(never)]
    fn execute_until(&mut self, deadline: u64) {
        while self.bus.system.cycle < deadline && !self.cpu.is_halted() {
            self.cpu.step(&mut self.bus);
        }
    }

    fn execute_traced(&mut self, trace: &mut Trace) {
        let (address, start_cycle) = (self.cpu.pc, self.cycle());
        let bytes = self.bus.system.instruction_bytes(address);
        self.watch_stack(trace);
        self.execute_until(self.bus.system.cycle + 1);
        let cycles = (self.cycle() - start_cycle) as u16;
        trace.steps.push(Step { address, bytes, cycles, context: Context::Player });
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
        let is_taken = self.cpu.offer_interrupt(&mut self.bus);
        if let Some(trace) = trace.filter(|_| is_taken) {
            let (address, cycles) = (self.cpu.pc, (self.cycle() - start_cycle) as u16);
            let context = Context::InterruptEntry;
            trace.steps.push(Step { address, bytes: [0; 4], cycles, context });
        }
        is_taken
    }

    /// Returns the cycles slept.
    fn sleep_until(&mut self, deadline: u64, trace: Option<&mut Trace>) -> u64 {
        let fetches = (deadline - self.bus.system.cycle).div_ceil(HALTED_FETCH_CYCLES);
        let slept_cycles = fetches * HALTED_FETCH_CYCLES;
        self.cpu.skip_halted_fetches(fetches);
        self.bus.system.cycle += slept_cycles;
        if let Some(trace) = trace {
            let address = self.cpu.pc.wrapping_sub(1);
            for start in (0..slept_cycles).step_by(MAX_STEP_CYCLES as usize) {
                let cycles = (slept_cycles - start).min(MAX_STEP_CYCLES) as u16;
                trace.steps.push(Step {
                    address,
                    bytes: HALT_BYTES,
                    cycles,
                    context: Context::Main,
                });
            }
        }
        slept_cycles
    }
}

impl<B: Board> FreeComputer for FreeSystem<B> {
    fn run(&mut self, end_cycle: u64, stop: Stop, mut trace: Option<&mut Trace>) -> u64 {
        let (start_cycle, mut slept_cycles) = (self.cycle(), 0);
        while self.bus.system.cycle < end_cycle && !(stop == Stop::AtHalt && self.cpu.is_halted()) {
            let now = self.bus.system.cycle;
            let deadline = match self.bus.peripherals.interrupt_line(now) {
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
        self.bus.system.board.instruction_boundary(self.bus.system.cycle)
    }

    fn wake_cycle(&mut self) -> Option<u64> {
        let now = self.bus.system.cycle;
        self.cpu.is_halted().then(|| match self.bus.peripherals.interrupt_line(now) {
            InterruptLine::Low => now,
            InterruptLine::HighUntil(cycle) => cycle,
        })
    }

    fn cpu(&self) -> &Z80 {
        &self.cpu
    }

    fn peripherals(&self) -> &Peripherals {
        &self.bus.peripherals
    }

    fn expansion_clock_hz(&self) -> Option<f64> {
        self.bus.system.board.expansion_clock_hz()
    }

    fn take_writes(&mut self) -> Vec<RegisterWrite> {
        self.bus.system.chip.take_writes()
    }
}
