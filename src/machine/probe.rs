//! A probe on a Z80's bus. It logs each instruction, each output, and each access to memory that
//! the program has no business with.

use super::computer::{Board, SystemBus};
use super::trace::{Context, Step, Trace};
use crate::cpu::z80::Bus;
use crate::image::ADDRESS_SPACE_BYTES;
use std::ops::Range;

/// What a program may do with a byte of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rights(u8);

impl Rights {
    const READ: u8 = 1;
    const WRITE: u8 = 2;
    const EXECUTE: u8 = 4;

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

pub(crate) struct Probe {
    rights: Box<[Rights; ADDRESS_SPACE_BYTES]>,
    stack_bytes: u16,
    /// That of the instruction in progress.
    address: u16,
    /// Those of the last call, each after the address of its instruction.
    pub(crate) accesses: Vec<(u16, Access)>,
    /// That of the last call.
    pub(crate) trace: Trace,
}

impl Probe {
    /// No rights at all but to the stack.
    pub(crate) fn new(stack: Range<usize>) -> Self {
        let mut probe = Self {
            rights: Box::new([Rights::NONE; ADDRESS_SPACE_BYTES]),
            stack_bytes: stack.len() as u16,
            address: 0,
            accesses: Vec::new(),
            trace: Trace::default(),
        };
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

    pub(super) fn begin_call(&mut self) {
        self.accesses.clear();
        self.trace.steps.clear();
    }

    /// `stack_bytes` is how far SP is below the top of the stack.
    #[inline(always)]
    pub(super) fn begin_step(&mut self, address: u16, stack_bytes: u16) {
        self.address = address;
        if stack_bytes <= self.stack_bytes {
            self.trace.stack.bytes = self.trace.stack.bytes.max(stack_bytes);
        } else {
            self.trace.stack.is_left = true;
        }
    }

    #[inline(always)]
    pub(super) fn end_step(&mut self, bytes: [u8; 4], cycles: u16) {
        let address = self.address;
        self.trace.steps.push(Step { address, bytes, cycles, context: Context::Player });
    }

    #[cold]
    #[inline(never)]
    fn log_trespass(&mut self, access: Access) {
        self.accesses.push((self.address, access));
    }
}

pub(super) struct ProbedBus<'a, B> {
    pub(super) bus: &'a mut SystemBus<B>,
    pub(super) probe: &'a mut Probe,
}

impl<B: Board> Bus for ProbedBus<'_, B> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.bus.fetch(address)
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        if !self.probe.allows(address, Rights::READ) {
            self.probe.log_trespass(Access::Read(address));
        }
        self.bus.read(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        if !self.probe.allows(address, Rights::WRITE) {
            self.probe.log_trespass(Access::Write(address));
        }
        self.probe.rights[usize::from(address)].0 |= Rights::FIXED_CODE.0;
        self.bus.write(address, value);
    }

    fn input(&mut self, port: u16) -> u8 {
        self.bus.input(port)
    }

    fn output(&mut self, port: u16, value: u8) {
        let earlier_writes = self.bus.chip.writes().len();
        self.bus.output(port, value);
        let write =
            self.bus.chip.writes().get(earlier_writes).map(|write| [write.register, write.value]);
        self.probe.accesses.push((self.probe.address, Access::Output(port, write)));
    }

    #[inline(always)]
    fn idle(&mut self, address: u16, t_states: u8) {
        self.bus.idle(address, t_states);
    }
}
