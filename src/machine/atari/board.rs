//! What the 6502 is wired to: memory, ANTIC, two POKEYs, the PIA, GTIA and a COVOX.
//!
//! The CPU runs ahead on its own count of cycles. The chips catch up when it touches one of them,
//! and when it reaches the deadline of their next event.

use super::antic::{Antic, WSYNC, WSYNC_DELAY_CYCLES, wsync_release_cycle};
use super::gtia::{CONSOL, Gtia};
use super::input::{HeldInput, Input};
use super::ledger::{Ledger, Time};
use super::memory::{Memory, WINDOW, is_chip};
use super::tally::Tally;
use super::tracer::Traceable;
use crate::chip::RegisterWrite;
use crate::chip::pokey::{IRQEN, Port};
use crate::cpu::m6502::{Bus, InterruptLines, InterruptTiming};
use crate::machine::Spec;
use std::ops::Range;

// Each chip answers in a page of its own, at every address that has its register's low bits.
pub(super) const GTIA_PAGE: u16 = 0xD0;
pub(super) const POKEY_PAGE: u16 = 0xD2;
const PIA_PAGE: u16 = 0xD3;
pub(super) const ANTIC_PAGE: u16 = 0xD4;
/// The rest of its page is left to other upgrades, which programs probe for.
pub(super) const COVOX_ADDRESSES: Range<u16> = 0xD600..0xD640;

/// A write to WSYNC that has not stopped the CPU yet.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) start_cycle: u64,
    pub(super) release_cycle: u64,
}

impl Wait {
    /// An instruction that writes twice stops the CPU from its first write, unless the wait for that
    /// one is over by the second.
    #[inline(always)]
    pub(super) fn after_write(earlier: Option<Self>, cycle: u64) -> Self {
        let release_cycle = wsync_release_cycle(cycle);
        let same_wait = earlier.filter(|wait| wait.release_cycle == release_cycle);
        same_wait.unwrap_or(Self { start_cycle: cycle + WSYNC_DELAY_CYCLES, release_cycle })
    }
}

#[derive(Clone)]
pub(super) struct Board {
    pub(super) memory: Memory,
    pub(super) machine: &'static Spec,
    pub(super) antic: Antic,
    gtia: Gtia,
    /// The usual stereo upgrade decodes address bit 4. Only the first chip interrupts.
    pokeys: [Port; 2],
    pub(super) lines: InterruptLines,
    pub(super) ledger: Ledger,
    pub(super) writes: Vec<RegisterWrite>,
    pub(super) wait: Option<Wait>,
    pub(super) tally: Option<Box<Tally>>,
    /// Cycles, each with an input and whether that goes down. The next is last.
    key_changes: Vec<(u64, Input, bool)>,
    pub(super) watched_address: Option<u16>,
    /// The CPU's I flag, which cannot change between two pauses.
    pub(super) irq_is_masked: bool,
    /// Since the CPU last paused. One that polls a chip moves its own deadline on, and might never pause.
    pub(super) has_begun_frame: bool,
    next_event_cpu_cycle: u64,
    deadline_cpu_cycle: u64,
}

impl Board {
    pub(super) fn new(machine: &'static Spec, memory: Memory, timing: InterruptTiming) -> Self {
        Self {
            memory,
            machine,
            antic: Antic::new(machine.lines_per_frame),
            gtia: Gtia::new(machine),
            pokeys: Default::default(),
            lines: InterruptLines::new(timing),
            ledger: Ledger::default(),
            writes: Vec::new(),
            wait: None,
            tally: None,
            key_changes: Vec::new(),
            watched_address: None,
            irq_is_masked: true,
            has_begun_frame: false,
            next_event_cpu_cycle: 0,
            deadline_cpu_cycle: 0,
        }
    }

    /// Brings the chips up to a CPU cycle, and says when that is.
    #[inline(always)]
    pub(super) fn catch_up(&mut self, cpu_cycle: u64) -> Time {
        if cpu_cycle >= self.next_event_cpu_cycle {
            self.run_events(cpu_cycle);
        }
        Time { cycle: self.antic.cycle_of(cpu_cycle), cpu_cycle }
    }

    pub(super) fn press(&mut self, held: &[HeldInput]) {
        for HeldInput { input, cycles } in held {
            self.key_changes.extend([(cycles.start, *input, true), (cycles.end, *input, false)]);
        }
        self.key_changes.sort_by_key(|&(cycle, _, is_down)| std::cmp::Reverse((cycle, is_down)));
        self.find_next_event();
    }

    pub(super) fn has_timer_interrupt(&self) -> bool {
        self.pokeys[0].tick_period_cycles().is_some()
    }

    #[cold]
    fn move_input(&mut self, (cycle, input, is_down): (u64, Input, bool)) {
        match input {
            Input::Key(code) => self.pokeys[0].move_key(code, is_down),
            Input::Console(bit) if is_down => self.gtia.buttons |= bit,
            Input::Console(bit) => self.gtia.buttons &= !bit,
            Input::Fire => self.gtia.is_fire_down = is_down,
        }
        self.drive_irq(self.antic.cpu_cycle_from(cycle));
    }

    #[inline(never)]
    fn run_events(&mut self, cpu_cycle: u64) {
        while cpu_cycle >= self.antic.cpu_cycles.end {
            self.run_chips_until(self.antic.cycles.end - 1);
            self.next_span();
        }
        self.run_chips_until(self.antic.cycle_of(cpu_cycle));
        self.plan_ahead(cpu_cycle);
    }

    #[inline(always)]
    fn run_chips_until(&mut self, cycle: u64) {
        if let Some(fall_cycle) = self.pokeys[0].run_until(cycle) {
            self.drive_irq(self.antic.cpu_cycle_from(fall_cycle));
        }
        if let Some(nmi_cycle) = self.antic.run_until(cycle) {
            self.lines.pulse_nmi(self.antic.cpu_cycle_from(nmi_cycle));
        }
        while let Some(change) = self.key_changes.pop_if(|change| change.0 <= cycle) {
            self.move_input(change);
        }
    }

    /// POKEY moves /IRQ late in a cycle, so the CPU sees it on the next.
    #[inline(always)]
    fn drive_irq(&mut self, cpu_cycle: u64) {
        self.lines.drive_irq(self.pokeys[0].irq_is_low(), cpu_cycle + 1);
    }

    #[inline(never)]
    fn next_span(&mut self) {
        self.antic.next_span(&self.memory);
        if self.antic.lines.start == 0 {
            let load = self.ledger.current();
            load.ticks = self.pokeys[0].take_ticks();
            load.tick_period_cycles = self.pokeys[0].tick_period_cycles();
            let now =
                Time { cycle: self.antic.cycles.start, cpu_cycle: self.antic.cpu_cycles.start };
            self.ledger.begin_frame(now, self.machine.cycles_per_frame());
            self.has_begun_frame = true;
        }
    }

    #[inline(always)]
    fn find_next_event(&mut self) {
        let key_cycle = self.key_changes.last().map_or(u64::MAX, |change| change.0);
        let cycle =
            self.pokeys[0].next_event_cycle().min(self.antic.next_event_cycle()).min(key_cycle);
        self.next_event_cpu_cycle = self.antic.cpu_cycle_from(cycle);
    }

    /// Finds how far the CPU can run without a poll.
    #[inline(always)]
    pub(super) fn set_deadline(&mut self, cpu_cycle: u64) {
        let quiet_until =
            self.lines.quiet_until(cpu_cycle, self.next_event_cpu_cycle, self.irq_is_masked);
        let must_pause = self.wait.is_some() || self.has_begun_frame;
        self.deadline_cpu_cycle = if must_pause { 0 } else { quiet_until };
    }

    /// Runs the chips through a wait, and gives the CPU cycle that follows it.
    pub(super) fn sit_out(&mut self, wait: Wait) -> u64 {
        while self.antic.cycles.end <= wait.release_cycle {
            self.catch_up(self.antic.cpu_cycles.end);
        }
        self.antic.cpu_cycle_from(wait.release_cycle)
    }

    #[inline(never)]
    fn read_chip(&mut self, address: u16, cpu_cycle: u64) -> u8 {
        let (cycle, register) = (self.catch_up(cpu_cycle).cycle, address as u8 & 0x0F);
        match address >> 8 {
            ANTIC_PAGE => self.antic.read(register, cpu_cycle),
            POKEY_PAGE if address & 0x10 == 0 => self.pokeys[0].read(register, cycle),
            POKEY_PAGE => {
                self.pokeys[1].run_until(cycle);
                self.pokeys[1].read(register, cycle)
            }
            PIA_PAGE => self.memory.read_pia(address),
            GTIA_PAGE => self.gtia.read(address as u8 & 0x1F),
            _ => 0xFF,
        }
    }

    #[inline(never)]
    fn write_chip(&mut self, address: u16, value: u8, cpu_cycle: u64) {
        let (cycle, register) = (self.catch_up(cpu_cycle).cycle, address as u8 & 0x0F);
        match address >> 8 {
            POKEY_PAGE => {
                let chip = address as u8 >> 4 & 1;
                self.writes.push(RegisterWrite { cycle, chip, register, value });
                if !Port::obeys(register) {
                    return;
                }
                let pokey = &mut self.pokeys[usize::from(chip)];
                pokey.run_until(cycle);
                pokey.write(register, value, cycle);
                self.drive_irq(cpu_cycle);
            }
            PIA_PAGE => return self.memory.write_pia(address, value),
            ANTIC_PAGE if register == WSYNC => {
                self.wait = Some(Wait::after_write(self.wait, cycle))
            }
            ANTIC_PAGE => {
                if let Some(nmi_cycle) = self.antic.write(register, value, cpu_cycle) {
                    self.lines.pulse_nmi(self.antic.cpu_cycle_from(nmi_cycle));
                }
            }
            GTIA_PAGE if address as u8 & 0x1F == CONSOL => {
                return self.writes.extend(self.gtia.write_consol(value, cycle));
            }
            _ if COVOX_ADDRESSES.contains(&address) => {
                return self.writes.push(RegisterWrite::of_covox(cycle, address, value));
            }
            _ => return,
        }
        self.plan_ahead(cpu_cycle);
    }

    /// What a sample player's handler writes on every tick: a bank, the volumes, and IRQEN. With IRQs
    /// masked, no deadline depends on that.
    #[inline(always)]
    fn write_chip_quickly(&mut self, address: u16, value: u8, cpu_cycle: u64) -> bool {
        if cpu_cycle >= self.next_event_cpu_cycle {
            return false;
        }
        if address >> 8 == PIA_PAGE {
            self.memory.write_pia(address, value);
            return true;
        }
        let (chip, register) = (address as u8 >> 4 & 1, address as u8 & 0x0F);
        if address >> 8 != POKEY_PAGE || self.writes.len() == self.writes.capacity() {
            return false;
        }
        let acknowledges = (chip, register) == (0, IRQEN) && self.irq_is_masked;
        if Port::obeys(register) && !(acknowledges && self.pokeys[0].acknowledge(value)) {
            return false;
        }
        let cycle = self.antic.cycle_of(cpu_cycle);
        self.writes.push(RegisterWrite { cycle, chip, register, value });
        if acknowledges {
            self.drive_irq(cpu_cycle);
        }
        true
    }

    #[inline(always)]
    fn plan_ahead(&mut self, cpu_cycle: u64) {
        self.find_next_event();
        self.set_deadline(cpu_cycle);
    }
}

impl Bus for Board {
    const MAY_TALLY: bool = true;

    #[inline(always)]
    fn is_tallying(&self) -> bool {
        self.tally.as_ref().is_some_and(|tally| tally.is_counting)
    }

    #[inline(always)]
    fn tally(&mut self, address: u16, cycles: u64) {
        self.tally.iter_mut().for_each(|tally| tally.add(address, cycles));
    }

    #[inline(always)]
    fn read(&mut self, address: u16, cycle: u64) -> u8 {
        if is_chip(address) { self.read_chip(address, cycle) } else { self.memory.read(address) }
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8, cycle: u64) {
        if is_chip(address) {
            self.write_chip(address, value, cycle);
        } else {
            self.memory.write(address, value);
        }
    }

    #[inline(always)]
    fn has_plain_code(&self, address: u16) -> bool {
        usize::from(address) + 2 < WINDOW.start
    }

    #[inline(always)]
    fn plain_code(&self, address: u16) -> u8 {
        self.memory.read_first_bank(address)
    }

    /// A player's main loop polls ANTIC.
    #[inline(always)]
    fn read_quickly(&self, address: u16, cycle: u64) -> Option<u8> {
        if !is_chip(address) {
            return Some(self.memory.read(address));
        }
        let is_quick = address >> 8 == ANTIC_PAGE && cycle < self.next_event_cpu_cycle;
        is_quick.then(|| self.antic.read(address as u8 & 0x0F, cycle))
    }

    #[inline(always)]
    fn write_quickly(&mut self, address: u16, value: u8, cycle: u64) -> bool {
        if is_chip(address) {
            return self.write_chip_quickly(address, value, cycle);
        }
        self.memory.write(address, value);
        true
    }

    /// No register here changes by being read.
    #[inline(always)]
    fn dummy_read(&mut self, _address: u16, _cycle: u64) {}

    #[inline]
    fn interrupt_lines(&mut self, cycle: u64) -> &mut InterruptLines {
        self.catch_up(cycle);
        &mut self.lines
    }

    #[inline(always)]
    fn deadline_cycle(&self) -> u64 {
        self.deadline_cpu_cycle
    }

    #[inline(always)]
    fn jumping_to(&mut self, address: u16) {
        if self.watched_address == Some(address) {
            self.deadline_cpu_cycle = 0;
        }
    }
}

impl Traceable for Board {
    #[inline(always)]
    fn instruction_at(&self, address: u16) -> [u8; 4] {
        self.memory.read_instruction(address)
    }
}
