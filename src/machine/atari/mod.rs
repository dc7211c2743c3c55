//! The Atari XL and XE. A program runs freely here, and is measured a video frame at a time.

mod antic;
mod board;
mod calls;
mod display_list;
mod dma;
mod dos;
mod gtia;
mod handover;
mod input;
mod ledger;
mod memory;
mod pia;
pub(crate) mod sap;
mod screen;
mod tally;
mod tracer;

#[cfg(test)]
mod tests;

pub(crate) use dos::{INIT_VECTOR, Loading, RUN_VECTOR};
pub(crate) use handover::Handover;
pub(crate) use input::{HeldInput, Input};
pub(crate) use ledger::Load;
pub(crate) use memory::{Bank, CHIP_ADDRESSES, Memory, MemorySize, ROM_ADDRESS, WINDOW, is_chip};
pub(crate) use screen::FIRST_PICTURE_LINE;
pub use screen::Screen;
pub(crate) use tracer::Access;

use super::{Context, CostUnit, Cpu, Spec, Trace};
use crate::chip::RegisterWrite;
use crate::cpu::m6502::{Bus, InterruptTiming, M6502, Pause};
use board::Board;
use ledger::Time;
use std::ops::Range;
use tally::Tally;
use tracer::{TracedBus, Tracer};

pub(super) const ATARI_PAL: Spec = Spec {
    name: "atari",
    title: "Atari XL/XE (PAL)",
    cpu_hz: 1_773_447.5,
    lines_per_frame: 312,
    cycles_per_line: dma::LINE_CYCLES,
    nominal_frame_hz: 50.0,
    cpu: Cpu::M6502,
    cost_unit: CostUnit::CYCLES,
};

pub(super) const ATARI_NTSC: Spec = Spec {
    name: "atari-ntsc",
    title: "Atari XL/XE (NTSC)",
    cpu_hz: 1_789_772.5,
    lines_per_frame: 262,
    nominal_frame_hz: 60.0,
    ..ATARI_PAL
};

/// The opcode at the CPU's address has locked it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Jam;

#[derive(Clone)]
pub(crate) struct Atari {
    cpu: M6502,
    board: Box<Board>,
    now: Time,
    tracer: Option<Tracer>,
    /// What the instructions outside any handler count as.
    main_context: Context,
    /// Set while an INIT routine runs.
    loading: Option<Loading>,
    /// The address that is watched once loading is over.
    counted_address: Option<u16>,
    /// The stretches of the log of writes that the main program has made.
    main_writes: Vec<Range<usize>>,
}

impl Atari {
    /// At cycle 0 of scanline 0, with IRQs masked, NMIs and DMA off, and POKEY fresh from reset.
    pub(crate) fn new(machine: &'static Spec, memory: Memory, timing: InterruptTiming) -> Self {
        let board = Box::new(Board::new(machine, memory, timing));
        Self {
            cpu: M6502::starting_at(0),
            board,
            now: Time { cycle: 0, cpu_cycle: 0 },
            tracer: None,
            main_context: Context::Main,
            loading: None,
            counted_address: None,
            main_writes: Vec::new(),
        }
    }

    pub(crate) fn memory(&self) -> &Memory {
        &self.board.memory
    }

    pub(crate) fn into_memory(self) -> Memory {
        self.board.memory
    }

    pub(crate) fn pc(&self) -> u16 {
        self.cpu.pc
    }

    /// A byte on the stack. The last one pushed has depth 0.
    pub(crate) fn stacked(&self, depth: u8) -> u8 {
        self.memory().read(u16::from_be_bytes([1, self.cpu.s.wrapping_add(1 + depth)]))
    }

    /// Writes as the CPU would, but in no time.
    pub(crate) fn store(&mut self, address: u16, value: u8) {
        self.board.write(address, value, self.cpu.cycles);
    }

    pub(crate) fn press(&mut self, held: &[HeldInput]) {
        self.board.press(held);
    }

    /// Counts in [`Load::arrivals`] each time that a `JMP` or an `RTS` leads to the address.
    pub(crate) fn watch(&mut self, address: u16) {
        self.counted_address = Some(address);
        if !self.is_loading() {
            self.board.watched_address = Some(address);
        }
    }

    pub(crate) fn start_tracing(&mut self) {
        self.tracer.get_or_insert_default();
        self.board.tally = None;
    }

    /// As [`Self::start_tracing`], but the traces have no steps until that is called.
    pub(crate) fn start_tallying(&mut self) {
        (self.tracer, self.board.tally) = (Some(Tracer::default()), Some(Tally::new()));
        self.cpu.lowest_s = self.cpu.s;
    }

    /// The handlers' cycles so far, by the address of their instruction.
    pub(crate) fn tallied_cycles(&self) -> Option<&[u64]> {
        self.board.tally.as_ref().map(|tally| &tally.cycles[..])
    }

    /// What has run since this was last asked, once tracing has started.
    pub(crate) fn take_trace(&mut self) -> Option<Trace> {
        let tracer = self.tracer.as_mut()?;
        if self.board.tally.is_some() {
            tracer.note_stack(self.cpu.lowest_s);
        }
        Some(tracer.take(self.cpu.cycles))
    }

    /// Points the CPU at a subroutine, with nothing else on the stack.
    pub(crate) fn begin_call(&mut self, entry: u16, return_address: u16) {
        let [low, high] = return_address.wrapping_sub(1).to_le_bytes();
        self.store(0x01FF, high);
        self.store(0x01FE, low);
        (self.cpu.pc, self.cpu.s) = (entry, 0xFD);
    }

    pub(crate) fn cycle(&self) -> u64 {
        self.now.cycle
    }

    /// Runs to the end of the frame, and on through a handler that has begun in it.
    pub(crate) fn run_frame(&mut self) -> Result<(Vec<RegisterWrite>, Load), Jam> {
        let (frame, frame_cycles) =
            (self.board.ledger.frame, self.board.machine.cycles_per_frame());
        let end_cycle = (frame + 1) * frame_cycles;
        while self.now.cycle < end_cycle {
            self.advance()?;
        }
        self.board.ledger.unwind(self.cpu.s, self.now);
        while self.board.ledger.has_open_handler(frame)
            && self.now.cycle < end_cycle + frame_cycles / 2
        {
            self.advance()?;
        }
        let writes = &mut self.board.writes;
        let mut later = Vec::with_capacity(writes.capacity());
        later.extend(writes.drain(writes.partition_point(|write| write.cycle < end_cycle)..));
        let writes = std::mem::replace(writes, later);
        let main_writes = self.take_main_writes(writes.len());
        Ok((writes, Load { main_writes, ..self.board.ledger.take_previous(self.now) }))
    }

    /// The main program's stretches among the first `count` writes, which have left the log.
    fn take_main_writes(&mut self, count: usize) -> Vec<Range<usize>> {
        let all = std::mem::take(&mut self.main_writes).into_iter();
        let later = all.clone().filter(|stretch| stretch.end > count);
        self.main_writes =
            later.map(|stretch| stretch.start.saturating_sub(count)..stretch.end - count).collect();
        all.filter(|stretch| stretch.start < count)
            .map(|stretch| stretch.start..stretch.end.min(count))
            .collect()
    }

    /// Takes an interrupt if one is due, and runs the CPU to its next pause.
    #[inline(always)]
    fn advance(&mut self) -> Result<(), Jam> {
        let wait = self.board.wait.take();
        // The opcode after a write to WSYNC may be fetched, or an interrupt begun, before the wait.
        let fetches_first = wait.is_none_or(|wait| self.now.cycle < wait.start_cycle);
        let mut interrupt = if fetches_first { self.cpu.poll(&mut self.board.lines) } else { None };
        if let Some(wait) = wait {
            let end_cpu_cycle = self.board.sit_out(wait) - u64::from(fetches_first);
            let waited_cycles = end_cpu_cycle.saturating_sub(self.cpu.cycles);
            self.cpu.cycles += waited_cycles;
            self.board.tally.iter_mut().for_each(|tally| tally.add_wait(waited_cycles));
            self.now = self.board.catch_up(self.cpu.cycles);
            if !fetches_first {
                interrupt = self.cpu.poll(&mut self.board.lines);
            }
        }
        if let Some(interrupt) = interrupt {
            self.board.ledger.enter(interrupt, self.cpu.s, self.now);
            let entry_cycle = self.cpu.cycles;
            if self.cpu.interrupt(&mut *self.board, interrupt) != interrupt {
                self.board.ledger.divert_to_nmi();
            }
            if let Some(tally) = &mut self.board.tally {
                tally.add(self.cpu.pc, self.cpu.cycles - entry_cycle);
            } else if let Some(tracer) = &mut self.tracer {
                tracer.enter_interrupt(&self.cpu, entry_cycle);
            }
            self.follow_mask();
        } else if self.board.watched_address == Some(self.cpu.pc) {
            self.arrive();
        }
        self.board.has_begun_frame = false;
        self.board.set_deadline(self.cpu.cycles);
        // A handler begins and ends only at a pause.
        let (is_in_handler, earlier_writes) =
            (self.board.ledger.is_in_handler(), self.board.writes.len());
        self.board.tally.iter_mut().for_each(|tally| tally.is_counting = is_in_handler);
        let pause = match self.tracer.as_mut().filter(|_| self.board.tally.is_none()) {
            None => self.cpu.run(&mut *self.board),
            Some(tracer) => {
                let context = if is_in_handler { Context::Player } else { self.main_context };
                self.cpu.run(&mut TracedBus { board: &mut *self.board, tracer, context })
            }
        };
        if !is_in_handler && self.board.writes.len() > earlier_writes {
            self.main_writes.push(earlier_writes..self.board.writes.len());
        }
        self.now = self.board.catch_up(self.cpu.cycles);
        if pause == Pause::Returned {
            self.board.ledger.unwind(self.cpu.s, self.now);
        }
        self.follow_mask();
        if pause == Pause::Jammed { Err(Jam) } else { Ok(()) }
    }

    fn follow_mask(&mut self) {
        if self.board.irq_is_masked != self.cpu.irq_is_masked {
            self.board.irq_is_masked = self.cpu.irq_is_masked;
            self.board.ledger.set_mask(self.cpu.irq_is_masked, self.now.cycle);
        }
    }
}
