//! A probe on a Z80's bus. It logs each instruction, each output, and each access to memory that
//! the program has no business with.

use super::bus::{Board, SystemBus, Tap};
use super::call_tracer::CallTracer;
use super::computer::CallTap;
use super::plain_tap::ChainLimits;
use super::trace::Trace;
use crate::base::image::ADDRESS_SPACE_BYTES;
use crate::cpu::mark_as_rare;
use crate::cpu::z80::StepEnd;
use std::ops::Range;

/// What a program may do with a byte of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rights(u8);

impl Rights {
    const READ: u8 = 1;
    const WRITE: u8 = 2;
    const EXECUTE: u8 = 4;
    // No rights, but what the program has done with the word that starts at the byte.
    const PUSHED: u8 = 8;
    const POPPED: u8 = 16;

    pub(crate) const NONE: Self = Self(0);
    pub(crate) const DATA: Self = Self(Self::READ);
    pub(crate) const FIXED_CODE: Self = Self(Self::READ | Self::EXECUTE);
    pub(crate) const UNREAD_CODE: Self = Self(Self::EXECUTE);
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
    /// The call has enabled interrupts, and one could come now, with SP outside its stack.
    Interruptible {
        sp: u16,
        /// Whether the word below SP has been popped and never pushed, and so is a table's.
        is_above_data: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LoggedAccess {
    /// That of its instruction.
    pub(crate) address: u16,
    /// Its instruction's, in the trace of the call.
    pub(crate) step_index: usize,
    pub(crate) access: Access,
}

/// More than one instruction makes.
const MAX_STEP_ACCESSES: usize = 8;

/// Like its tracer, it calls no function on each instruction. So a trespass is put by in an array, and
/// ends the chain.
#[derive(Clone)]
pub(crate) struct Probe {
    rights: [Rights; ADDRESS_SPACE_BYTES],
    logs_outputs: bool,
    stack: Range<usize>,
    /// Whether the call in progress has run an `EI`. From there on a chain is one instruction.
    has_enabled_interrupts: bool,
    tracer: CallTracer,
    /// Those of the instruction in progress.
    trespasses: [Access; MAX_STEP_ACCESSES],
    trespass_count: usize,
    /// Those of the last call.
    pub(crate) accesses: Vec<LoggedAccess>,
}

impl Probe {
    /// No rights at all but to the stack.
    pub(crate) fn new(stack: Range<usize>, logs_outputs: bool) -> Self {
        let mut probe = Self {
            rights: [Rights::NONE; ADDRESS_SPACE_BYTES],
            logs_outputs,
            stack: stack.clone(),
            has_enabled_interrupts: false,
            tracer: CallTracer::new(&stack),
            trespasses: [Access::Read(0); MAX_STEP_ACCESSES],
            trespass_count: 0,
            accesses: Vec::new(),
        };
        probe.grant(stack.end - 2..stack.end, Rights::ALL);
        probe.grant(stack.start..stack.end - 2, Rights::BLANK_RAM);
        probe
    }

    /// Replaces the rights that there were.
    pub(crate) fn grant(&mut self, addresses: Range<usize>, rights: Rights) {
        self.rights[addresses].fill(rights);
    }

    pub(crate) fn allow_reading(&mut self, addresses: Range<usize>) {
        self.rights[addresses].iter_mut().for_each(|rights| rights.0 |= Rights::READ);
    }

    #[inline(always)]
    fn allows(&self, address: u16, right: u8) -> bool {
        self.rights[usize::from(address)].0 & right != 0
    }

    #[inline(always)]
    pub(super) fn may_execute(&self, address: u16) -> bool {
        self.allows(address, Rights::EXECUTE)
    }

    /// That of the last call.
    pub(crate) fn trace(&mut self) -> &mut Trace {
        &mut self.tracer.trace
    }

    pub(super) fn begin_call(&mut self) {
        self.has_enabled_interrupts = false;
        self.accesses.clear();
        self.tracer.trace.steps.clear();
    }

    /// Logs where SP is, at a moment when the CPU would take an interrupt. Whether interrupts are on
    /// as a call begins is the caller's choice, so only the call's own `EI` counts.
    pub(super) fn note_interruptible(&mut self, sp: u16) {
        let is_in_stack = self.stack.contains(&sp.wrapping_sub(1).into());
        if let Some(last) = self.tracer.trace.steps.last()
            && self.has_enabled_interrupts
            && !is_in_stack
        {
            let below = sp.wrapping_sub(2);
            let is_above_data =
                self.allows(below, Rights::POPPED) && !self.allows(below, Rights::PUSHED);
            let (address, step_index) = (last.address, self.tracer.trace.steps.len() - 1);
            let access = Access::Interruptible { sp, is_above_data };
            self.accesses.push(LoggedAccess { address, step_index, access });
        }
    }

    #[inline(always)]
    fn check(&mut self, address: u16, right: u8, access: Access) {
        if !self.allows(address, right) {
            mark_as_rare();
            self.trespasses[self.trespass_count % MAX_STEP_ACCESSES] = access;
            self.trespass_count += 1;
            self.tracer.cut_chain();
        }
    }

    fn file_trespasses(&mut self, address: u16, step_index: usize) {
        let trespasses = self.trespasses.iter().take(std::mem::take(&mut self.trespass_count));
        self.accesses.extend(trespasses.map(|&access| LoggedAccess {
            address,
            step_index,
            access,
        }));
    }

    #[inline(never)]
    fn log_output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        let (address, earlier_writes) = (self.tracer.step().address, bus.chip.writes().len());
        let step_index = self.tracer.steps_ended();
        self.file_trespasses(address, step_index);
        bus.output(port, value);
        let write = bus.chip.writes().get(earlier_writes);
        let write = write.map(|write| [write.register, write.value]);
        self.accesses.push(LoggedAccess {
            address,
            step_index,
            access: Access::Output(port, write),
        });
    }
}

impl Tap for Probe {
    #[inline(always)]
    fn end_step<B: Board>(&mut self, bus: &SystemBus<B>, end: StepEnd) -> bool {
        self.tracer.end_step(bus, end) && self.may_execute(end.pc)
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

    #[inline(always)]
    fn pushed(&mut self, address: u16) {
        self.rights[usize::from(address)].0 |= Rights::PUSHED;
    }

    #[inline(always)]
    fn popped(&mut self, address: u16) {
        self.rights[usize::from(address)].0 |= Rights::POPPED;
    }

    #[inline(always)]
    fn enabling_interrupts(&mut self) {
        self.has_enabled_interrupts = true;
        self.tracer.cut_chain();
    }

    #[inline(never)]
    fn output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        if self.logs_outputs { self.log_output(bus, port, value) } else { bus.output(port, value) }
    }
}

impl CallTap for Probe {
    fn begin_chain<B: Board>(
        &mut self,
        bus: &SystemBus<B>,
        pc_and_sp: [u16; 2],
        limits: ChainLimits,
    ) {
        self.tracer.begin_chain(bus, pc_and_sp, limits);
        if self.has_enabled_interrupts {
            self.tracer.cut_chain();
        }
    }

    fn end_chain(&mut self) {
        self.tracer.end_chain();
        if let Some(last) = self.tracer.trace.steps.last() {
            self.file_trespasses(last.address, self.tracer.trace.steps.len() - 1);
        }
    }
}
