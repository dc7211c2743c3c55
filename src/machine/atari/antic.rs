//! ANTIC as a clock: the beam, the cycles that it leaves the CPU, and its two NMIs.
//!
//! Timing follows Altirra. No picture is drawn. HSCROL acts from the next scanline, so the runaway
//! fetches that a change in mid-line can cause are left out.

use super::display_list::{DisplayList, PLAYFIELD_WIDTH};
use super::dma::{self, LINE_CYCLES, Pattern};
use super::memory::Memory;
use std::collections::HashMap;
use std::ops::Range;

const DISPLAYED_LINES: Range<u64> = 8..248;

// Cycles of a scanline.
const NMIST_CYCLE: u64 = 7;
const FIRST_PLAYFIELD_CYCLE: u64 = 10;
const WSYNC_RELEASE_CYCLE: u64 = 105;
const VCOUNT_STEP_CYCLE: u64 = 111;

/// RDY falls this long after a write to WSYNC.
pub(super) const WSYNC_DELAY_CYCLES: u64 = 2;

const DMACTL: u8 = 0;
const DLISTL: u8 = 2;
const DLISTH: u8 = 3;
const HSCROL: u8 = 4;
const VSCROL: u8 = 5;
pub(super) const WSYNC: u8 = 10;
const VCOUNT: u8 = 11;
const NMIEN: u8 = 14;
/// Writing it is NMIRES.
const NMIST: u8 = 15;

const DLI: u8 = 0x80;
const VBI: u8 = 0x40;

/// Far more than one screen uses.
const MAX_PATTERNS_KEPT: usize = 1024;

pub(super) struct Antic {
    lines_per_frame: u64,
    pub(super) line: u64,
    line_start_cycle: u64,
    pub(super) line_start_cpu_cycle: u64,
    pub(super) line_end_cpu_cycle: u64,
    pattern: Pattern,
    patterns: HashMap<u128, Pattern>,
    list: DisplayList,
    nmien: u8,
    nmist: u8,
    /// The bit of the interrupt that this line raises, or 0.
    line_interrupt: u8,
    interrupt_is_ahead: bool,
}

impl Antic {
    /// At the start of line 0, with DMA and NMIs off.
    pub(super) fn new(lines_per_frame: u64) -> Self {
        let pattern = Pattern::new(0);
        Self {
            lines_per_frame,
            line: 0,
            line_start_cycle: 0,
            line_start_cpu_cycle: 0,
            line_end_cpu_cycle: pattern.cpu_cycles_before(LINE_CYCLES),
            pattern,
            patterns: HashMap::new(),
            list: DisplayList::default(),
            nmien: 0,
            nmist: 0,
            line_interrupt: 0,
            interrupt_is_ahead: false,
        }
    }

    #[inline]
    pub(super) fn line_end_cycle(&self) -> u64 {
        self.line_start_cycle + LINE_CYCLES
    }

    /// When a CPU cycle of this line takes place.
    #[inline]
    pub(super) fn cycle_of(&self, cpu_cycle: u64) -> u64 {
        self.line_start_cycle + self.pattern.line_cycle(cpu_cycle - self.line_start_cpu_cycle)
    }

    /// The first CPU cycle on or after a cycle of this line, or else the line's end.
    #[inline]
    pub(super) fn cpu_cycle_from(&self, cycle: u64) -> u64 {
        let line_cycle = cycle.saturating_sub(self.line_start_cycle).min(LINE_CYCLES);
        self.line_start_cpu_cycle + self.pattern.cpu_cycles_before(line_cycle)
    }

    #[inline]
    pub(super) fn next_line(&mut self, memory: &Memory) {
        self.line_start_cycle += LINE_CYCLES;
        self.line_start_cpu_cycle = self.line_end_cpu_cycle;
        self.line = if self.line + 1 == self.lines_per_frame { 0 } else { self.line + 1 };
        let fetches;
        (fetches, self.line_interrupt) = if DISPLAYED_LINES.contains(&self.line) {
            let fetches = self.list.begin_line(self.line == DISPLAYED_LINES.start, memory);
            (fetches, if self.list.raises_dli() { DLI } else { 0 })
        } else {
            (0, if self.line == DISPLAYED_LINES.end { VBI } else { 0 })
        };
        self.interrupt_is_ahead = self.line_interrupt != 0;
        self.set_fetches(fetches);
    }

    #[inline]
    fn set_fetches(&mut self, fetches: u128) {
        if fetches != self.pattern.fetches {
            self.change_pattern(fetches);
        }
        self.line_end_cpu_cycle = self.cpu_cycle_from(self.line_end_cycle());
    }

    fn change_pattern(&mut self, fetches: u128) {
        if self.patterns.len() == MAX_PATTERNS_KEPT {
            self.patterns.clear();
        }
        self.pattern = *self.patterns.entry(fetches).or_insert_with(|| Pattern::new(fetches));
    }

    #[inline]
    pub(super) fn next_event_cycle(&self) -> u64 {
        if self.interrupt_is_ahead { self.line_start_cycle + NMIST_CYCLE } else { u64::MAX }
    }

    /// Runs up to and including a cycle of this line. Returns the cycle of an NMI that is now sure.
    #[inline]
    pub(super) fn run_until(&mut self, cycle: u64) -> Option<u64> {
        if cycle < self.next_event_cycle() {
            return None;
        }
        self.interrupt_is_ahead = false;
        self.nmist = self.line_interrupt;
        (self.nmien & self.line_interrupt != 0).then_some(self.line_start_cycle + NMIST_CYCLE + 1)
    }

    #[inline]
    pub(super) fn read(&self, register: u8, cycle: u64) -> u8 {
        match register {
            VCOUNT => {
                let line_cycle = cycle - self.line_start_cycle;
                let line = self.line + u64::from(line_cycle >= VCOUNT_STEP_CYCLE);
                // The counter passes its limit for one cycle before it is cleared.
                let is_cleared = line == self.lines_per_frame && line_cycle > VCOUNT_STEP_CYCLE;
                if is_cleared { 0 } else { (line / 2) as u8 }
            }
            NMIST => self.nmist | 0x1F,
            _ => 0xFF,
        }
    }

    /// Returns the cycle of an NMI that the write enables just in time, and so a cycle late.
    pub(super) fn write(&mut self, register: u8, value: u8, cycle: u64) -> Option<u64> {
        let line_cycle = cycle - self.line_start_cycle;
        let arriving = if line_cycle == NMIST_CYCLE { self.line_interrupt } else { 0 };
        match register {
            DMACTL => self.write_dmactl(value, line_cycle),
            DLISTL => self.list.address = self.list.address & 0xFF00 | u16::from(value),
            DLISTH => self.list.address = self.list.address & 0x00FF | u16::from(value) << 8,
            HSCROL => self.list.hscrol = value & 0x0F,
            VSCROL => self.list.vscrol = value & 0x0F,
            NMIST => self.nmist = arriving,
            NMIEN => {
                let newly_enabled = value & !std::mem::replace(&mut self.nmien, value);
                return (newly_enabled & arriving != 0).then_some(cycle + 2);
            }
            _ => {}
        }
        None
    }

    /// The playfield can stop anywhere in a line, but can start or change only before its edge.
    fn write_dmactl(&mut self, value: u8, line_cycle: u64) {
        self.list.dmactl = value;
        let acts_now = line_cycle < FIRST_PLAYFIELD_CYCLE || value & PLAYFIELD_WIDTH == 0;
        if acts_now && DISPLAYED_LINES.contains(&self.line) {
            let kept = dma::cycles_before(line_cycle.max(FIRST_PLAYFIELD_CYCLE));
            self.set_fetches(self.pattern.fetches & kept | self.list.playfield_fetches());
        }
    }

    /// When the CPU goes on after a write to WSYNC on a cycle of this line.
    pub(super) fn wsync_release_cycle(&self, write_cycle: u64) -> u64 {
        let release_cycle = self.line_start_cycle + WSYNC_RELEASE_CYCLE;
        let is_too_late = write_cycle + WSYNC_DELAY_CYCLES > release_cycle;
        release_cycle + if is_too_late { LINE_CYCLES } else { 0 }
    }
}
