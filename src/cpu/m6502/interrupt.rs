//! When an interrupt is taken, and the seven cycles that enter its handler.

use super::{Bus, M6502, Pause};
use std::ops::Range;

/// The lines are polled on the last cycle but one of an instruction.
const POLL_LEAD_CYCLES: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    Irq,
    Nmi,
}

/// Whose account of two corner cases to follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum InterruptTiming {
    /// What a simulation of the die's transistors does.
    #[default]
    Nmos,
    /// What Altirra's CPU core does with NMI blocking off, for comparing traces with it.
    Altirra,
}

/// The recent past of the two inputs, in CPU cycles.
#[derive(Clone, Debug, Default)]
pub(crate) struct InterruptLines {
    timing: InterruptTiming,
    irq_low_cycles: Range<u64>,
    /// The start of a two-cycle pulse that has not been served.
    nmi_cycle: Option<u64>,
}

/// Traces of earlier instructions that only the polling can observe.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct History {
    /// Where the last taken branch that stayed in its page ended.
    pub(super) short_branch_end_cycle: u64,
    /// Where the last CLI, SEI or PLP ended, and the mask before it.
    mask_write: Option<(u64, bool)>,
}

impl InterruptLines {
    pub(crate) fn new(timing: InterruptTiming) -> Self {
        Self { timing, ..Self::default() }
    }

    /// Sets the level of /IRQ from `cycle` on.
    #[inline(always)]
    pub(crate) fn drive_irq(&mut self, is_low: bool, cycle: u64) {
        match (self.irq_low_cycles.end == u64::MAX, is_low) {
            (false, true) => self.irq_low_cycles = cycle..u64::MAX,
            (true, false) => self.irq_low_cycles.end = cycle,
            _ => {}
        }
    }

    pub(crate) fn pulse_nmi(&mut self, cycle: u64) {
        self.nmi_cycle.get_or_insert(cycle);
    }

    /// An NMI that comes before P is pushed, on `push_cycle`, takes over the entry of an IRQ or a
    /// BRK. A pulse that begins on that very cycle is over before the CPU looks again, and is lost.
    /// Altirra loses none, and lets one take over for two cycles more.
    fn take_over_by_nmi(&mut self, push_cycle: u64) -> bool {
        match self.timing {
            InterruptTiming::Nmos => self
                .nmi_cycle
                .take_if(|cycle| *cycle <= push_cycle)
                .is_some_and(|cycle| cycle < push_cycle),
            InterruptTiming::Altirra => {
                self.nmi_cycle.take_if(|cycle| *cycle <= push_cycle + 1).is_some()
            }
        }
    }

    /// The CPU needs no poll from `cycle` up to the result, if the mask stays as it is and the lines
    /// do until `change_cycle`.
    #[inline]
    pub(crate) fn quiet_until(&self, cycle: u64, change_cycle: u64, irq_is_masked: bool) -> u64 {
        let irq = &self.irq_low_cycles;
        let may_interrupt = !irq_is_masked && irq.end.saturating_add(POLL_LEAD_CYCLES) >= cycle;
        let irq_cycle = if may_interrupt { irq.start } else { u64::MAX };
        let first_cycle = irq_cycle.min(self.nmi_cycle.unwrap_or(u64::MAX)).min(change_cycle);
        first_cycle + if self.timing == InterruptTiming::Nmos { POLL_LEAD_CYCLES } else { 0 }
    }
}

impl M6502 {
    /// CLI, SEI and PLP change the mask after their own poll.
    #[inline(always)]
    pub(super) fn write_status_late(&mut self, status: u8) -> Pause {
        self.history.mask_write = Some((self.cycles, self.irq_is_masked));
        self.set_status(status);
        Pause::MaskWritten
    }

    /// The interrupt that takes the place of the next instruction, if any.
    pub(crate) fn poll(&mut self, lines: &mut InterruptLines) -> Option<Interrupt> {
        // A taken branch that stays in its page polls only as if it had not been taken.
        let follows_short_branch = self.history.short_branch_end_cycle == self.cycles;
        let polled_cycle =
            self.cycles.checked_sub(POLL_LEAD_CYCLES + u64::from(follows_short_branch))?;
        if lines.nmi_cycle.take_if(|cycle| *cycle <= polled_cycle).is_some() {
            return Some(Interrupt::Nmi);
        }
        let was_masked = match self.history.mask_write {
            Some((end_cycle, old_mask)) if end_cycle == self.cycles => old_mask,
            _ => self.irq_is_masked,
        };
        let irq = &mut lines.irq_low_cycles;
        let is_requested = match lines.timing {
            _ if was_masked => false,
            InterruptTiming::Nmos => irq.contains(&polled_cycle),
            // Altirra delays the request that follows such a branch, however long it then waits.
            InterruptTiming::Altirra if irq.start == self.history.short_branch_end_cycle + 1 => {
                irq.start += 1;
                false
            }
            InterruptTiming::Altirra => irq.contains(&(self.cycles - POLL_LEAD_CYCLES)),
        };
        is_requested.then_some(Interrupt::Irq)
    }

    /// Returns whose handler was entered. Its first instruction runs before the next poll.
    #[inline(always)]
    pub(crate) fn interrupt(&mut self, bus: &mut impl Bus, interrupt: Interrupt) -> Interrupt {
        self.dummy_read(bus, self.pc);
        self.dummy_read(bus, self.pc);
        let entered = self.enter_handler(bus, interrupt, 0);
        self.lowest_s = self.lowest_s.min(self.s);
        entered
    }

    #[inline(always)]
    pub(super) fn enter_handler(
        &mut self,
        bus: &mut impl Bus,
        mut interrupt: Interrupt,
        break_flag: u8,
    ) -> Interrupt {
        self.push_pc(bus);
        let push_cycle = self.cycles;
        self.push(bus, self.status() | break_flag);
        if bus.interrupt_lines(self.cycles).take_over_by_nmi(push_cycle) {
            interrupt = Interrupt::Nmi;
        }
        self.irq_is_masked = true;
        let vector = if interrupt == Interrupt::Nmi { 0xFFFA } else { 0xFFFE };
        self.pc = self.read_pointer(bus, vector);
        interrupt
    }
}
