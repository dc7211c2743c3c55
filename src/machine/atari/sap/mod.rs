//! The Atari as the SAP specification cuts it down: 64 KB of RAM, no OS, no NMI, and no DMA but
//! refresh. The host calls the program's routines, and time in which the CPU idles is skipped.

mod board;
mod pokeys;

#[cfg(test)]
mod tests;

pub(crate) use pokeys::{add_init_writes, keep_last, starting_writes};

use super::dma::{BLANK_LINE_CPU_CYCLES, LINE_CYCLES};
use super::tracer::{Traceable, TracedBus, Tracer};
use crate::base::image::Image;
use crate::chip::RegisterWrite;
use crate::cpu::m6502::{InterruptTiming, M6502, Pause};
use crate::machine::{Context, Spec, Trace};
use board::{Board, RESUME_ADDRESS, RETURN_ADDRESS};

const STACK_PAGE: u8 = 1;
const JMP_CYCLES: u64 = 3;

/// Why the program cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crash {
    Jam {
        address: u16,
        opcode: u8,
    },
    /// With no handler, as in memory where nothing is loaded.
    Brk {
        address: u16,
    },
}

#[derive(Clone)]
pub(crate) struct SapMachine {
    cpu: M6502,
    board: Box<Board>,
    /// S as each open call of [`Self::break_in`] found it.
    open_calls: Vec<u8>,
    tracer: Option<Tracer>,
}

impl SapMachine {
    /// Idle at cycle 0 of scanline 0, with IRQs allowed. `chips` is 1 or 2.
    pub(crate) fn new(
        machine: &'static Spec,
        blocks: &[Image],
        chips: usize,
        timing: InterruptTiming,
    ) -> Self {
        let mut cpu = M6502::starting_at(RETURN_ADDRESS);
        cpu.irq_is_masked = false;
        let board = Board::new(machine, blocks, chips, timing);
        Self { cpu, board, open_calls: Vec::new(), tracer: None }
    }

    pub(crate) fn dma_cycles_per_frame(machine: &Spec) -> u64 {
        machine.lines_per_frame * (LINE_CYCLES - BLANK_LINE_CPU_CYCLES)
    }

    pub(crate) fn pc(&self) -> u16 {
        self.cpu.pc
    }

    pub(crate) fn cycle(&self) -> u64 {
        self.board.cycle_of(self.cpu.cycles)
    }

    /// The CPU's cycles so far, with waits for WSYNC and without those in which it idled.
    pub(crate) fn busy_cycles(&self) -> u64 {
        self.board.busy_cycles(self.cpu.cycles)
    }

    pub(crate) fn idle_cycles(&self) -> u64 {
        self.board.idle_cycles
    }

    pub(crate) fn byte_mut(&mut self, address: u16) -> &mut u8 {
        &mut self.board.ram[usize::from(address)]
    }

    /// It answers throughout the page of that address.
    pub(crate) fn fit_covox(&mut self, address: u16) {
        self.board.covox_page = Some(address >> 8);
    }

    /// Counts in [`Self::arrivals`] each time that a `JMP` or an `RTS` leads to the address.
    pub(crate) fn watch(&mut self, address: u16) {
        self.board.watched_address = Some(address);
    }

    pub(crate) fn arrivals(&self) -> u64 {
        self.board.arrivals
    }

    pub(crate) fn take_writes(&mut self) -> Vec<RegisterWrite> {
        let room = Vec::with_capacity(self.board.writes.len());
        std::mem::replace(&mut self.board.writes, room)
    }

    pub(crate) fn start_tracing(&mut self) {
        self.tracer = Some(Tracer::default());
    }

    /// What has run since this was last asked, once tracing has started.
    pub(crate) fn take_trace(&mut self) -> Option<Trace> {
        let busy_cycles = self.busy_cycles();
        self.tracer.as_mut().map(|tracer| tracer.take(busy_cycles))
    }

    /// A, X and Y.
    pub(crate) fn set_registers(&mut self, registers: [u8; 3]) {
        self.cpu.set_registers(registers);
    }

    /// Points the CPU at a subroutine, with nothing else on the stack.
    pub(crate) fn begin_call(&mut self, entry: u16) {
        self.cpu.s = u8::MAX;
        self.enter(entry, RETURN_ADDRESS);
    }

    /// Leaves whatever runs, so that the CPU idles.
    pub(crate) fn abandon(&mut self) {
        (self.cpu.pc, self.cpu.s) = (RETURN_ADDRESS, u8::MAX);
        self.open_calls.clear();
    }

    /// Calls a subroutine in the middle of whatever runs, which then goes on with its registers
    /// as they are on the stack. It takes no time to get there and back, and the I flag stays as it is.
    pub(crate) fn break_in(&mut self, entry: u16) {
        // Otherwise an IRQ that its handler never acknowledges would starve the call.
        self.poll();
        // A call whose part of the stack is gone has left by another way.
        self.open_calls.retain(|&s| s > self.cpu.s);
        self.open_calls.push(self.cpu.s);
        self.cpu.stacked_registers().into_iter().for_each(|byte| self.push(byte));
        self.enter(entry, RESUME_ADDRESS);
        let entry_cycle = self.busy_cycles();
        if let Some(tracer) = &mut self.tracer {
            tracer.enter_interrupt(&self.cpu, entry_cycle);
        }
    }

    /// Whether a call of [`Self::break_in`] still has its part of the stack.
    pub(crate) fn is_in_open_call(&self) -> bool {
        self.open_calls.iter().any(|&s| s > self.cpu.s)
    }

    pub(crate) fn has_returned(&self) -> bool {
        self.cpu.pc == RETURN_ADDRESS
    }

    fn push(&mut self, byte: u8) {
        *self.byte_mut(u16::from_be_bytes([STACK_PAGE, self.cpu.s])) = byte;
        self.cpu.s = self.cpu.s.wrapping_sub(1);
    }

    fn enter(&mut self, entry: u16, return_address: u16) {
        (return_address - 1).to_be_bytes().into_iter().for_each(|byte| self.push(byte));
        self.cpu.pc = entry;
    }

    /// Ends a call of [`Self::break_in`].
    fn resume(&mut self) {
        let mut registers = self.cpu.stacked_registers();
        for byte in registers.iter_mut().rev() {
            self.cpu.s = self.cpu.s.wrapping_add(1);
            *byte = *self.byte_mut(u16::from_be_bytes([STACK_PAGE, self.cpu.s]));
        }
        self.cpu.restore_registers(registers);
        self.open_calls.retain(|&s| s > self.cpu.s);
    }

    /// Runs to the end of the instruction that reaches `end_cycle`.
    pub(crate) fn run_until(&mut self, end_cycle: u64) -> Result<(), Crash> {
        self.run_while(end_cycle, |_| true)
    }

    /// As [`Self::run_until`], but stops as soon as the program has returned.
    pub(crate) fn finish_call(&mut self, end_cycle: u64) -> Result<(), Crash> {
        self.run_while(end_cycle, |machine| !machine.has_returned())
    }

    fn run_while(&mut self, end_cycle: u64, goes_on: fn(&Self) -> bool) -> Result<(), Crash> {
        let end_cpu_cycle = self.board.cpu_cycle_from(end_cycle);
        while self.cpu.cycles < end_cpu_cycle && goes_on(self) {
            self.advance(end_cpu_cycle)?;
        }
        Ok(())
    }

    /// Takes an IRQ if one is due. Files enable timers that they have no handler for, and other
    /// players let that pass.
    fn poll(&mut self) -> bool {
        self.board.catch_up(self.cpu.cycles);
        let due = self.cpu.poll(&mut self.board.lines).filter(|_| self.board.has_irq_handler());
        let Some(interrupt) = due else { return false };
        let entry_cycle = self.busy_cycles();
        self.cpu.interrupt(&mut *self.board, interrupt);
        if let Some(tracer) = &mut self.tracer {
            tracer.enter_interrupt(&self.cpu, entry_cycle);
        }
        true
    }

    /// Runs the CPU to its next pause, or lets it idle until then.
    fn advance(&mut self, end_cpu_cycle: u64) -> Result<(), Crash> {
        let is_interrupted = self.poll();
        let (cpu, board) = (&mut self.cpu, &mut *self.board);
        let is_deaf = cpu.irq_is_masked || !board.has_irq_handler();
        board.deadline_cpu_cycle = board.quiet_until(cpu.cycles, is_deaf).min(end_cpu_cycle);
        if !is_interrupted && board.is_idle_at(cpu.pc) {
            // A program's own loop takes an interrupt only between two jumps.
            let step_cycles = if Board::is_return(cpu.pc) { 1 } else { JMP_CYCLES };
            let left_cycles = board.deadline_cpu_cycle.saturating_sub(cpu.cycles);
            let idle_cycles = left_cycles.max(1).next_multiple_of(step_cycles);
            board.idle_cycles += idle_cycles;
            cpu.cycles += idle_cycles;
            return Ok(());
        }
        let pause = match &mut self.tracer {
            None => cpu.run(board),
            Some(tracer) => cpu.run(&mut TracedBus { board, tracer, context: Context::Player }),
        };
        cpu.cycles = board.after_wait(cpu.cycles);
        self.check(pause)?;
        if self.cpu.pc == RESUME_ADDRESS {
            self.resume();
        }
        Ok(())
    }

    fn check(&mut self, pause: Pause) -> Result<(), Crash> {
        let M6502 { pc, s, .. } = self.cpu;
        match pause {
            Pause::Jammed => Err(Crash::Jam { address: pc, opcode: *self.byte_mut(pc) }),
            Pause::MaskWritten if pc == 0 && !self.board.has_irq_handler() => {
                // Under P is the address two bytes on from the BRK.
                let stacked = [2, 3].map(|depth| [STACK_PAGE, s.wrapping_add(depth)]);
                let after = stacked.map(|address| *self.byte_mut(u16::from_be_bytes(address)));
                Err(Crash::Brk { address: u16::from_le_bytes(after).wrapping_sub(2) })
            }
            _ => Ok(()),
        }
    }
}

impl Crash {
    /// `locate` puts an address into words.
    pub(crate) fn describe(self, locate: impl Fn(u16) -> String) -> String {
        match self {
            Self::Jam { address, opcode } => {
                format!("opcode {opcode:#04x} at {} jams the CPU", locate(address))
            }
            Self::Brk { address } => {
                format!("it runs into a BRK at {}, and has no handler for one", locate(address))
            }
        }
    }
}
