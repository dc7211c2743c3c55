//! Logging each instruction of a call on a Z80.

use super::bus::{Board, SystemBus, Tap};
use super::computer::CallTap;
use super::plain_tap::ChainLimits;
use super::trace::{Context, Step, Trace};
use crate::cpu::MAX_CHAIN_STEPS;
use crate::cpu::z80::StepEnd;
use std::ops::Range;

/// What it does on each instruction calls no function, as that would slow every one. So a chain is
/// logged to an array first.
#[derive(Clone)]
pub(super) struct CallTracer {
    stack_top: u16,
    stack_bytes: u16,
    limits: ChainLimits,
    /// Those of the chain in progress. The one at `step_index` has begun.
    steps: [Step; 256],
    step_index: u8,
    step_start_cycle: u64,
    /// That of the last call.
    pub(super) trace: Trace,
}

impl CallTracer {
    pub(super) fn new(stack: &Range<usize>) -> Self {
        Self {
            stack_top: stack.end as u16,
            stack_bytes: stack.len() as u16,
            limits: ChainLimits::default(),
            steps: [Step::new(0, [0; 4], Context::Player, 0); 256],
            step_index: 0,
            step_start_cycle: 0,
            trace: Trace::default(),
        }
    }

    /// The one in progress.
    #[inline(always)]
    pub(super) fn step(&mut self) -> &mut Step {
        &mut self.steps[usize::from(self.step_index)]
    }

    /// Those of the call that came before the one in progress.
    pub(super) fn steps_ended(&self) -> usize {
        self.trace.steps.len() + usize::from(self.step_index)
    }

    /// The chain ends with the step in progress.
    #[inline(always)]
    pub(super) fn cut_chain(&mut self) {
        self.limits.deadline_cycle = 0;
    }

    #[inline(always)]
    fn begin_step<B>(&mut self, bus: &SystemBus<B>, pc: u16, moved_sp: Option<u16>) {
        let step = self.step();
        (step.address, step.bytes) = (pc, bus.instruction_bytes(pc));
        if let Some(depth_bytes) = moved_sp.map(|sp| self.stack_top.wrapping_sub(sp)) {
            let stack = &mut self.trace.stack;
            if depth_bytes <= self.stack_bytes {
                stack.bytes = stack.bytes.max(depth_bytes);
            } else {
                stack.is_left = true;
            }
        }
    }
}

impl Tap for CallTracer {
    #[inline(always)]
    fn end_step<B: Board>(&mut self, bus: &SystemBus<B>, end: StepEnd) -> bool {
        let cycle = bus.board.instruction_boundary(bus.cycle);
        self.step().cycles = (cycle - std::mem::replace(&mut self.step_start_cycle, cycle)) as u16;
        self.step_index += 1;
        let goes_on = end.pc != self.limits.return_address && cycle < self.limits.deadline_cycle;
        if goes_on {
            self.begin_step(bus, end.pc, end.moved_sp);
        }
        goes_on
    }
}

impl CallTap for CallTracer {
    fn begin_chain<B: Board>(
        &mut self,
        bus: &SystemBus<B>,
        [pc, sp]: [u16; 2],
        limits: ChainLimits,
    ) {
        (self.step_start_cycle, self.step_index) = (bus.board.instruction_boundary(bus.cycle), 0);
        self.limits = limits.within(MAX_CHAIN_STEPS.min(u8::MAX.into()), self.step_start_cycle);
        self.begin_step(bus, pc, Some(sp));
    }

    fn end_chain(&mut self) {
        self.trace.steps.extend_from_slice(&self.steps[..self.step_index.into()]);
    }
}
