//! Logging each instruction that the 6502 runs.

use super::board::{COVOX_ADDRESSES, GTIA_PAGE, POKEY_PAGE};
use super::gtia::{CONSOL, SPEAKER};
use super::memory::is_chip;
use crate::chip::pokey;
use crate::cpu::m6502::{Bus, InterruptLines, M6502};
use crate::machine::{Context, Step, Trace};

/// The registers repeat through the page, for one chip or two.
const POKEY_REGISTERS: u8 = 16;

/// A read or a write that a probe has logged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub(crate) instruction_address: u16,
    pub(crate) address: u16,
    pub(crate) is_write: bool,
}

#[derive(Clone, Default)]
pub(super) struct Tracer {
    trace: Trace,
    step_start_cycle: u64,
    /// Whether each address may be read, and written, without a word. It is empty unless probing.
    is_free: Vec<[bool; 2]>,
    accesses: Vec<Access>,
}

/// Setting the speaker's bit is how programs prepare to read the console buttons.
fn shapes_sound(address: u16, value: u8) -> bool {
    match address >> 8 {
        POKEY_PAGE => pokey::shapes_sound(address as u8 % POKEY_REGISTERS),
        GTIA_PAGE => address as u8 & 0x1F == CONSOL && value & SPEAKER == 0,
        _ => COVOX_ADDRESSES.contains(&address),
    }
}

impl Tracer {
    pub(super) fn start_probing(&mut self, is_free: Vec<[bool; 2]>) {
        self.is_free = is_free;
    }

    pub(super) fn take_accesses(&mut self) -> Vec<Access> {
        std::mem::take(&mut self.accesses)
    }

    #[inline(always)]
    fn probe(&mut self, address: u16, is_write: bool) {
        let Some(is_free) = self.is_free.get_mut(usize::from(address)) else { return };
        if !std::mem::replace(&mut is_free[usize::from(is_write)], true) {
            self.log(address, is_write);
        }
        self.is_free[usize::from(address)][0] = true;
    }

    #[cold]
    fn log(&mut self, address: u16, is_write: bool) {
        let instruction_address = self.trace.steps.last().map_or(address, |step| step.address);
        self.accesses.push(Access { instruction_address, address, is_write });
    }

    /// A step lasts until the next begins, so a wait for WSYNC belongs to the write that asked for it.
    #[inline(always)]
    fn end_step(&mut self, cpu_cycle: u64) {
        if let Some(step) = self.trace.steps.last_mut() {
            step.cycles = (cpu_cycle - self.step_start_cycle) as u16;
        }
        self.step_start_cycle = cpu_cycle;
    }

    #[inline(always)]
    fn begin_step(&mut self, step: Step, cpu_cycle: u64) {
        self.end_step(cpu_cycle);
        self.trace.steps.push(step);
    }

    /// The CPU is at the handler's first instruction, and began its way there at `cpu_cycle`.
    pub(super) fn enter_interrupt(&mut self, cpu: &M6502, cpu_cycle: u64) {
        self.begin_step(
            Step::new(cpu.pc, [0; 4], Context::InterruptEntry, cpu.s.into()),
            cpu_cycle,
        );
    }

    #[inline(always)]
    pub(super) fn note_stack(&mut self, stack_pointer: u8) {
        let stack = &mut self.trace.stack;
        stack.bytes = stack.bytes.max((u8::MAX - stack_pointer).into());
    }

    pub(super) fn take(&mut self, cpu_cycle: u64) -> Trace {
        self.end_step(cpu_cycle);
        self.trace.take()
    }
}

/// A board whose code can be looked at without a bus cycle.
pub(super) trait Traceable: Bus {
    /// The longest instruction, and a byte more.
    fn instruction_at(&self, address: u16) -> [u8; 4];

    /// The clock that steps are timed by.
    #[inline(always)]
    fn busy_cycles(&self, cpu_cycle: u64) -> u64 {
        cpu_cycle
    }
}

pub(super) struct TracedBus<'a, Board> {
    pub(super) board: &'a mut Board,
    pub(super) tracer: &'a mut Tracer,
    /// It cannot change between two pauses of the CPU.
    pub(super) context: Context,
}

impl<Board: Traceable> Bus for TracedBus<'_, Board> {
    const MAY_HAVE_PLAIN_CODE: bool = false;

    #[inline(always)]
    fn read(&mut self, address: u16, cycle: u64) -> u8 {
        self.tracer.probe(address, false);
        self.board.read(address, cycle)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8, cycle: u64) {
        self.board.write(address, value, cycle);
        self.tracer.probe(address, true);
        if is_chip(address)
            && let Some(step) = self.tracer.trace.steps.last_mut()
        {
            step.writes_chip |= shapes_sound(address, value);
        }
    }

    #[inline(always)]
    fn dummy_read(&mut self, address: u16, cycle: u64) {
        self.board.dummy_read(address, cycle);
    }

    #[inline]
    fn interrupt_lines(&mut self, cycle: u64) -> &mut InterruptLines {
        self.board.interrupt_lines(cycle)
    }

    #[inline(always)]
    fn deadline_cycle(&self) -> u64 {
        self.board.deadline_cycle()
    }

    #[inline(always)]
    fn jumping_to(&mut self, address: u16) {
        self.board.jumping_to(address);
    }

    #[inline(always)]
    fn executing(&mut self, address: u16, stack_pointer: u8, cycle: u64) {
        let bytes = self.board.instruction_at(address);
        let step = Step::new(address, bytes, self.context, stack_pointer.into());
        self.tracer.begin_step(step, self.board.busy_cycles(cycle));
        self.tracer.note_stack(stack_pointer);
    }
}
