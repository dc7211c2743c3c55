//! A probe on a Z80's bus. It logs each instruction, each output, and each access to memory that
//! the program has no business with.

use super::bus::{Board, SystemBus, Tap, TappedBus};
use super::trace::{Context, Step, Trace};
use crate::cpu::MAX_CHAIN_STEPS;
use crate::cpu::z80::Z80;
use crate::image::ADDRESS_SPACE_BYTES;
use std::ops::Range;

/// What a program may do with a byte of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rights(u8);

impl Rights {
    const READ: u8 = 1;
    const WRITE: u8 = 2;
    const EXECUTE: u8 = 4;
    /// Not a right: no chain runs on to this address.
    const ENDS_CHAIN: u8 = 8;

    pub(crate) const NONE: Self = Self(0);
    pub(crate) const DATA: Self = Self(Self::READ);
    pub(crate) const FIXED_CODE: Self = Self(Self::READ | Self::EXECUTE);
    /// Like any byte, it can be read and run once it has been written.
    pub(crate) const BLANK_RAM: Self = Self(Self::WRITE);
    pub(crate) const ALL: Self = Self(Self::READ | Self::WRITE | Self::EXECUTE);
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Access {
    /// Without the right to.
    Read(u16),
    /// Without the right to.
    Write(u16),
    /// With the register of the sound chip that it wrote, and the value.
    Output(u16, Option<[u8; 2]>),
}

/// More than one instruction makes.
const MAX_STEP_ACCESSES: usize = 8;

/// What it does on each instruction calls no function, as that would slow every one. So the CPU logs
/// to arrays, and its chain ends after a trespass.
pub(crate) struct Probe {
    rights: [Rights; ADDRESS_SPACE_BYTES],
    stack_top: u16,
    stack_bytes: u16,
    logs_outputs: bool,
    deadline_cycle: u64,
    /// Those of the chain in progress. The one at `step_index` has begun.
    steps: [Step; 256],
    step_index: u8,
    step_start_cycle: u64,
    /// Those of the instruction in progress.
    trespasses: [Access; MAX_STEP_ACCESSES],
    trespass_count: usize,
    /// Those of the last call, each after the address of its instruction.
    pub(crate) accesses: Vec<(u16, Access)>,
    /// That of the last call.
    pub(crate) trace: Trace,
}

impl Probe {
    /// No rights at all but to the stack.
    pub(crate) fn new(stack: Range<usize>, logs_outputs: bool) -> Box<Self> {
        let blank = Step { address: 0, bytes: [0; 4], cycles: 0, context: Context::Player };
        let mut probe = Box::new(Self {
            rights: [Rights::NONE; ADDRESS_SPACE_BYTES],
            stack_top: stack.end as u16,
            stack_bytes: stack.len() as u16,
            logs_outputs,
            deadline_cycle: 0,
            steps: [blank; 256],
            step_index: 0,
            step_start_cycle: 0,
            trespasses: [Access::Read(0); MAX_STEP_ACCESSES],
            trespass_count: 0,
            accesses: Vec::new(),
            trace: Trace::default(),
        });
        probe.grant(stack.end - 2..stack.end, Rights::ALL);
        probe.grant(stack.start..stack.end - 2, Rights::BLANK_RAM);
        probe
    }

    /// Replaces the rights that there were.
    pub(crate) fn grant(&mut self, addresses: Range<usize>, rights: Rights) {
        self.rights[addresses].fill(rights);
    }

    #[inline(always)]
    fn allows(&self, address: u16, right: u8) -> bool {
        self.rights[usize::from(address)].0 & right != 0
    }

    #[inline(always)]
    pub(super) fn may_execute(&self, address: u16) -> bool {
        self.allows(address, Rights::EXECUTE)
    }

    pub(super) fn begin_call(&mut self, return_address: u16) {
        self.rights[usize::from(return_address)].0 |= Rights::ENDS_CHAIN;
        self.accesses.clear();
        self.trace.steps.clear();
    }

    /// Runs one chain of instructions.
    pub(super) fn run<B: Board>(
        &mut self,
        cpu: &mut Z80,
        bus: &mut SystemBus<B>,
        deadline_cycle: u64,
    ) {
        const { assert!(MAX_CHAIN_STEPS <= u8::MAX as usize) };
        (self.deadline_cycle, self.step_index) = (deadline_cycle, 0);
        self.step_start_cycle = bus.board.instruction_boundary(bus.cycle);
        self.begin_step(bus, cpu.pc, Some(cpu.sp));
        cpu.run(TappedBus { bus, tap: self });
        self.trace.steps.extend_from_slice(&self.steps[..self.step_index.into()]);
        self.file_trespasses(self.steps[usize::from(self.step_index - 1)].address);
    }

    #[inline(always)]
    fn step(&mut self) -> &mut Step {
        &mut self.steps[usize::from(self.step_index)]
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

    #[inline(always)]
    fn check(&mut self, address: u16, right: u8, access: Access) {
        if !self.allows(address, right) {
            crate::cpu::mark_as_rare();
            self.trespasses[self.trespass_count % MAX_STEP_ACCESSES] = access;
            self.trespass_count += 1;
            self.deadline_cycle = 0;
        }
    }

    fn file_trespasses(&mut self, address: u16) {
        let trespasses = self.trespasses.iter().take(std::mem::take(&mut self.trespass_count));
        self.accesses.extend(trespasses.map(|&access| (address, access)));
    }

    #[inline(never)]
    fn log_output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        let (address, earlier_writes) = (self.step().address, bus.chip.writes().len());
        self.file_trespasses(address);
        bus.output(port, value);
        let write = bus.chip.writes().get(earlier_writes);
        let write = write.map(|write| [write.register, write.value]);
        self.accesses.push((address, Access::Output(port, write)));
    }
}

impl Tap for Probe {
    #[inline(always)]
    fn end_step<B: Board>(&mut self, bus: &SystemBus<B>, pc: u16, moved_sp: Option<u16>) -> bool {
        let cycle = bus.board.instruction_boundary(bus.cycle);
        self.step().cycles = (cycle - std::mem::replace(&mut self.step_start_cycle, cycle)) as u16;
        self.step_index += 1;
        let goes_on = cycle < self.deadline_cycle
            && self.rights[usize::from(pc)].0 & (Rights::EXECUTE | Rights::ENDS_CHAIN)
                == Rights::EXECUTE;
        if goes_on {
            self.begin_step(bus, pc, moved_sp);
        }
        goes_on
    }

    #[inline(always)]
    fn reading(&mut self, address: u16) {
        self.check(address, Rights::READ, Access::Read(address));
    }

    #[inline(always)]
    fn writing(&mut self, address: u16) {
        self.check(address, Rights::WRITE, Access::Write(address));
        self.rights[usize::from(address)].0 |= Rights::FIXED_CODE.0;
    }

    #[inline(never)]
    fn output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        if self.logs_outputs { self.log_output(bus, port, value) } else { bus.output(port, value) }
    }
}
