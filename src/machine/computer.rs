//! A Z80 machine whose routines are called from outside.

use super::bus::{Board, SystemBus, Tap, TappedBus};
use super::free::peripherals::Peripherals;
use super::plain_tap::{ChainLimits, PlainTap};
use super::probe::Probe;
use crate::chip::RegisterWrite;
use crate::chip::ay::BusPort;
use crate::cpu::MAX_CHAIN_STEPS;
use crate::cpu::z80::Z80;
use dyn_clone::DynClone;

/// A subroutine call made from outside the machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) entry: u16,
    pub(crate) a: u8,
    pub(crate) hl: u16,
    /// `None` leaves BC as it is.
    pub(crate) bc: Option<u16>,
    /// The stack grows down from here. This is also the return address, as no code lives there.
    pub(crate) stack_top: u16,
    /// The time until then is skipped, not executed.
    pub(crate) start_cycle: u64,
    pub(crate) limit_cycles: u64,
}

/// Why a call does not return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Runaway {
    OutOfTime {
        pc: u16,
    },
    /// Only a probe finds this, and the next.
    Halted,
    /// It has come to memory that it may not run.
    Strayed {
        pc: u16,
    },
}

pub(crate) trait Computer: DynClone + Send {
    /// Copies bytes into RAM, as far as they fit.
    fn load(&mut self, address: u16, bytes: &[u8]);

    /// Returns the cycles from the first opcode to the end of the RET. No interrupt occurs.
    fn call(&mut self, call: Call) -> Result<u64, Runaway>;

    /// As [`Self::call`], but it ends at the return address whatever SP holds.
    fn probed_call(&mut self, call: Call, probe: &mut Probe) -> Result<u64, Runaway>;

    fn stack_pointer(&self) -> u16;

    /// That of PlayCity's chips, as the program has set it so far.
    fn expansion_clock_hz(&self) -> Option<f64>;

    /// The sound chip's register writes since this was last asked.
    fn take_writes(&mut self) -> Vec<RegisterWrite>;
}

dyn_clone::clone_trait_object!(Computer);

/// A tap that ends a chain of instructions at the limits of its call.
pub(super) trait CallTap: Tap {
    fn begin_chain<B: Board>(
        &mut self,
        bus: &SystemBus<B>,
        pc_and_sp: [u16; 2],
        limits: ChainLimits,
    );

    fn end_chain(&mut self) {}
}

impl CallTap for PlainTap {
    fn begin_chain<B: Board>(&mut self, bus: &SystemBus<B>, _: [u16; 2], limits: ChainLimits) {
        self.limits = limits.within(MAX_CHAIN_STEPS, bus.cycle);
    }
}

#[derive(Clone)]
pub(super) struct System<B> {
    cpu: Z80,
    bus: SystemBus<B>,
}

impl<B: Board> System<B> {
    pub(super) fn new(board: B, chip: BusPort) -> Self {
        Self { cpu: Z80::default(), bus: SystemBus::new(board, chip) }
    }

    /// That at which the next instruction begins.
    fn cycle(&self) -> u64 {
        self.bus.board.instruction_boundary(self.bus.cycle)
    }

    /// Also returns the cycle of the first opcode.
    fn begin(&mut self, call: Call) -> (u64, ChainLimits) {
        self.cpu.sp = call.stack_top.wrapping_sub(2);
        self.load(self.cpu.sp, &call.stack_top.to_le_bytes());
        (self.cpu.pc, self.cpu.a, self.cpu.hl) = (call.entry, call.a, call.hl);
        self.cpu.bc = call.bc.unwrap_or(self.cpu.bc);
        self.bus.cycle = self.bus.board.instruction_boundary(call.start_cycle);
        let deadline_cycle = self.bus.cycle + call.limit_cycles;
        (self.bus.cycle, ChainLimits { return_address: call.stack_top, deadline_cycle })
    }

    fn run_chain(&mut self, tap: &mut impl CallTap, limits: ChainLimits) -> Result<(), Runaway> {
        if self.cycle() >= limits.deadline_cycle {
            return Err(Runaway::OutOfTime { pc: self.cpu.pc });
        }
        tap.begin_chain(&self.bus, [self.cpu.pc, self.cpu.sp], limits);
        self.cpu.run(TappedBus { bus: &mut self.bus, tap });
        tap.end_chain();
        Ok(())
    }
}

impl<B: Board> Computer for System<B> {
    fn load(&mut self, address: u16, bytes: &[u8]) {
        self.bus.load(address, bytes);
    }

    fn call(&mut self, call: Call) -> Result<u64, Runaway> {
        let (start, limits) = self.begin(call);
        let mut tap = PlainTap { limits, peripherals: Peripherals::None };
        // SP tells a return from stray code that runs into the return address.
        while self.cpu.pc != call.stack_top || self.cpu.sp != call.stack_top {
            self.run_chain(&mut tap, limits)?;
        }
        Ok(self.cycle() - start)
    }

    fn probed_call(&mut self, call: Call, probe: &mut Probe) -> Result<u64, Runaway> {
        let (start, limits) = self.begin(call);
        probe.begin_call();
        while self.cpu.pc != call.stack_top {
            if !probe.may_execute(self.cpu.pc) {
                return Err(Runaway::Strayed { pc: self.cpu.pc });
            }
            self.run_chain(probe, limits)?;
            if self.cpu.is_halted() {
                return Err(Runaway::Halted);
            }
            if self.cpu.would_take_interrupt() {
                probe.note_interruptible(self.cpu.sp);
            }
        }
        Ok(self.cycle() - start)
    }

    fn stack_pointer(&self) -> u16 {
        self.cpu.sp
    }

    fn expansion_clock_hz(&self) -> Option<f64> {
        self.bus.board.expansion_clock_hz()
    }

    fn take_writes(&mut self) -> Vec<RegisterWrite> {
        self.bus.chip.take_writes()
    }
}
