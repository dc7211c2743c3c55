//! The tap of every run that has no probe. Called players and programs that run freely share it, and so
//! share the opcodes' handlers.

use super::bus::{Board, SystemBus, Tap};
use super::free::peripherals::Peripherals;
use crate::cpu::z80::{MIN_STEP_CYCLES, StepEnd};

/// Where and when a chain of instructions ends.
#[derive(Clone, Copy, Default)]
pub(super) struct ChainLimits {
    pub(super) return_address: u16,
    pub(super) deadline_cycle: u64,
}

impl ChainLimits {
    /// For a chain that begins on `cycle`, and has no more than so many steps.
    pub(super) fn within(self, steps: usize, cycle: u64) -> Self {
        let deadline_cycle = self.deadline_cycle.min(cycle + MIN_STEP_CYCLES * steps as u64);
        Self { deadline_cycle, ..self }
    }
}

#[derive(Clone)]
pub(super) struct PlainTap {
    pub(super) limits: ChainLimits,
    pub(super) peripherals: Peripherals,
}

impl Tap for PlainTap {
    #[inline(always)]
    fn end_step<B: Board>(&mut self, bus: &SystemBus<B>, end: StepEnd) -> bool {
        let has_returned = end.may_have_jumped && end.pc == self.limits.return_address;
        !has_returned && bus.cycle < self.limits.deadline_cycle
    }

    fn acknowledging(&mut self) {
        self.peripherals.acknowledge();
    }

    #[inline(never)]
    fn input<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16) -> u8 {
        self.peripherals.input(bus.cycle, port);
        bus.input(port)
    }

    #[inline(never)]
    fn output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        bus.output(port, value);
        if !matches!(self.peripherals, Peripherals::None) {
            self.peripherals.output(bus, port, value);
        }
    }
}
