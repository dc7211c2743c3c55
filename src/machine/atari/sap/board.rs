//! What the 6502 of a SAP player is wired to: RAM, POKEY, a few registers of ANTIC and GTIA, and any COVOX.

use super::pokeys::{LazyPort, starting_writes};
use crate::base::image::{ADDRESS_SPACE_BYTES, Image};
use crate::chip::RegisterWrite;
use crate::chip::pokey::Port;
use crate::cpu::m6502::{Bus, InterruptLines, InterruptTiming};
use crate::machine::Spec;
use crate::machine::atari::antic::{
    DISPLAYED_LINES, NMIST, NMIST_CYCLE, VBI, VCOUNT, WSYNC, vcount,
};
use crate::machine::atari::board::{ANTIC_PAGE, GTIA_PAGE, POKEY_PAGE, Wait};
use crate::machine::atari::dma::{BLANK_LINE_CPU_CYCLES, LINE_CYCLES, Pattern};
use crate::machine::atari::gtia::{CONSOL, Gtia, PAL};
use crate::machine::atari::memory::CHIP_ADDRESSES;
use crate::machine::atari::tracer::Traceable;

/// Where a routine returns to. It is POKEY's, so no program has code there.
pub(super) const RETURN_ADDRESS: u16 = 0xD200;
/// Where a routine that has broken in returns to. It is ASAP's, and programs count on its low byte.
pub(super) const RESUME_ADDRESS: u16 = 0xD209;
const IRQ_VECTOR: u16 = 0xFFFE;
const JMP_OPCODE: u8 = 0x4C;

#[derive(Clone)]
pub(super) struct Board {
    /// With a byte to spare, so that any address holds a word.
    pub(super) ram: [u8; ADDRESS_SPACE_BYTES + 1],
    machine: &'static Spec,
    refresh: Pattern,
    /// A single chip answers at the second one's addresses too. Only the first interrupts.
    pokeys: Vec<LazyPort>,
    pub(super) lines: InterruptLines,
    pub(super) writes: Vec<RegisterWrite>,
    wait: Option<Wait>,
    nmires_cycle: u64,
    gtia: Gtia,
    pub(super) covox_page: Option<u16>,
    pub(super) watched_address: Option<u16>,
    pub(super) arrivals: u64,
    /// Those of the CPU that were skipped.
    pub(super) idle_cycles: u64,
    pub(super) deadline_cpu_cycle: u64,
}

/// All but the chips' pages, and the last, in which an operand may wrap. One that runs on into the
/// chips' first two addresses finds RAM there.
static PLAIN_CODE_PAGES: [bool; 256] = {
    let (mut is_plain, mut page) = ([false; 256], 0);
    while page < 0xFF {
        is_plain[page] = page < CHIP_ADDRESSES.start >> 8 || page >= CHIP_ADDRESSES.end >> 8;
        page += 1;
    }
    is_plain
};

#[inline(always)]
fn may_be_chip(address: u16) -> bool {
    address & 0xF900 == 0xD000
}

impl Board {
    pub(super) fn new(
        machine: &'static Spec,
        blocks: &[Image],
        chips: usize,
        timing: InterruptTiming,
    ) -> Box<Self> {
        let mut board = Box::new(Self {
            ram: [0; ADDRESS_SPACE_BYTES + 1],
            machine,
            refresh: Pattern::new(0),
            pokeys: (0..chips).map(|_| LazyPort::default()).collect(),
            lines: InterruptLines::new(timing),
            writes: Vec::new(),
            wait: None,
            nmires_cycle: 0,
            gtia: Gtia::new(machine),
            covox_page: None,
            watched_address: None,
            arrivals: 0,
            idle_cycles: 0,
            deadline_cpu_cycle: 0,
        });
        blocks.iter().for_each(|block| board.ram[block.addresses()].copy_from_slice(block.bytes()));
        starting_writes(chips).into_iter().for_each(|write| board.write_pokey(write, 0));
        board
    }

    /// When a CPU cycle takes place. Refresh is the only DMA, so all lines are alike.
    pub(super) fn cycle_of(&self, cpu_cycle: u64) -> u64 {
        cpu_cycle / BLANK_LINE_CPU_CYCLES * LINE_CYCLES
            + self.refresh.line_cycle(cpu_cycle % BLANK_LINE_CPU_CYCLES)
    }

    /// The first CPU cycle on or after a cycle.
    pub(super) fn cpu_cycle_from(&self, cycle: u64) -> u64 {
        cycle / LINE_CYCLES * BLANK_LINE_CPU_CYCLES
            + self.refresh.cpu_cycles_before(cycle % LINE_CYCLES)
    }

    #[inline(always)]
    pub(super) fn bytes_at<const COUNT: usize>(&self, address: u16) -> [u8; COUNT] {
        std::array::from_fn(|offset| self.ram[usize::from(address.wrapping_add(offset as u16))])
    }

    pub(super) fn has_irq_handler(&self) -> bool {
        self.bytes_at(IRQ_VECTOR) != [0, 0]
    }

    #[inline(always)]
    pub(super) fn is_return(address: u16) -> bool {
        matches!(address, RETURN_ADDRESS | RESUME_ADDRESS)
    }

    /// Whether a CPU at the address does nothing until something breaks in.
    #[inline(always)]
    pub(super) fn is_idle_at(&self, address: u16) -> bool {
        Self::is_return(address)
            || self.ram[usize::from(address)] == JMP_OPCODE
                && self.bytes_at(address.wrapping_add(1)) == address.to_le_bytes()
    }

    /// POKEY moves /IRQ late in a cycle, so the CPU sees it on the next.
    fn drive_irq(&mut self, cpu_cycle: u64) {
        self.lines.drive_irq(self.pokeys[0].irq_is_low(), cpu_cycle + 1);
    }

    /// Brings the timers up to a CPU cycle, and says when that is.
    pub(super) fn catch_up(&mut self, cpu_cycle: u64) -> u64 {
        let cycle = self.cycle_of(cpu_cycle);
        if let Some(fall_cycle) = self.pokeys[0].run_until(cycle) {
            self.drive_irq(self.cpu_cycle_from(fall_cycle));
        }
        cycle
    }

    /// How far the CPU can run without a poll.
    pub(super) fn quiet_until(&self, cpu_cycle: u64, irq_is_masked: bool) -> u64 {
        let event_cpu_cycle = self.cpu_cycle_from(self.pokeys[0].next_event_cycle());
        self.lines.quiet_until(cpu_cycle, event_cpu_cycle, irq_is_masked)
    }

    /// The CPU cycle that follows any wait for WSYNC. The next opcode may be fetched before it.
    pub(super) fn after_wait(&mut self, cpu_cycle: u64) -> u64 {
        let Some(wait) = self.wait.take() else { return cpu_cycle };
        let fetches_first = self.cycle_of(cpu_cycle) < wait.start_cycle;
        let release_cpu_cycle = self.cpu_cycle_from(wait.release_cycle);
        cpu_cycle.max(release_cpu_cycle - u64::from(fetches_first))
    }

    /// No NMI is raised, but NMIST shows whether a vertical blank has begun since NMIRES.
    fn read_nmist(&self, cycle: u64) -> u8 {
        let frame_cycles = self.machine.cycles_per_frame();
        let lead_cycles = frame_cycles - DISPLAYED_LINES.end * LINE_CYCLES - NMIST_CYCLE;
        let blanks = |cycle: u64| (cycle + lead_cycles) / frame_cycles;
        if blanks(cycle) > blanks(self.nmires_cycle) { VBI | 0x1F } else { 0x1F }
    }

    fn chip_at(&self, address: u16) -> u8 {
        u8::from(address & 0x10 != 0 && self.pokeys.len() > 1)
    }

    #[inline(never)]
    fn read_chip(&mut self, address: u16, cpu_cycle: u64) -> u8 {
        let (cycle, lines) = (self.catch_up(cpu_cycle), self.machine.lines_per_frame);
        match (address >> 8, address as u8 & 0x0F, address as u8 & 0x1F) {
            (POKEY_PAGE, register, _) => {
                let chip = self.chip_at(address);
                self.pokeys[usize::from(chip)].read(register, cycle)
            }
            (ANTIC_PAGE, VCOUNT, _) => {
                vcount(cycle / LINE_CYCLES % lines, cycle % LINE_CYCLES, lines)
            }
            (ANTIC_PAGE, NMIST, _) => self.read_nmist(cycle),
            (GTIA_PAGE, _, register @ (PAL | CONSOL)) => self.gtia.read(register),
            _ => self.ram[usize::from(address)],
        }
    }

    fn write_pokey(&mut self, write: RegisterWrite, cpu_cycle: u64) {
        self.writes.push(write);
        if !(Port::obeys(write.register) && self.pokeys[usize::from(write.chip)].write(write)) {
            return;
        }
        self.drive_irq(cpu_cycle);
        let event_cpu_cycle = self.cpu_cycle_from(self.pokeys[0].next_event_cycle());
        self.deadline_cpu_cycle = self.deadline_cpu_cycle.min(event_cpu_cycle);
    }

    #[inline(never)]
    fn write_chip(&mut self, address: u16, value: u8, cpu_cycle: u64) {
        let cycle = self.catch_up(cpu_cycle);
        match (address >> 8, address as u8 & 0x0F, address as u8 & 0x1F) {
            (POKEY_PAGE, register, _) => {
                let chip = self.chip_at(address);
                self.write_pokey(RegisterWrite { cycle, chip, register, value }, cpu_cycle);
            }
            (ANTIC_PAGE, WSYNC, _) => {
                self.wait = Some(Wait::after_write(self.wait, cycle));
                self.deadline_cpu_cycle = 0;
            }
            // A vertical blank that begins on the cycle of the write is not cleared.
            (ANTIC_PAGE, NMIST, _) => self.nmires_cycle = cycle.saturating_sub(1),
            (GTIA_PAGE, _, CONSOL) => self.writes.extend(self.gtia.write_consol(value, cycle)),
            (page, ..) if Some(page) == self.covox_page => {
                self.writes.push(RegisterWrite::of_covox(cycle, address, value));
            }
            _ => self.ram[usize::from(address)] = value,
        }
    }
}

impl Bus for Board {
    #[inline(always)]
    fn read(&mut self, address: u16, cycle: u64) -> u8 {
        self.read_quickly(address, cycle).unwrap_or_else(|| self.read_chip(address, cycle))
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8, cycle: u64) {
        if !self.write_quickly(address, value, cycle) {
            self.write_chip(address, value, cycle);
        }
    }

    #[inline(always)]
    fn has_plain_code(&self, address: u16) -> bool {
        PLAIN_CODE_PAGES[usize::from(address >> 8)]
    }

    #[inline(always)]
    fn plain_word(&self, address: u16) -> u16 {
        self.ram[usize::from(address)..].first_chunk().map_or(0, |&bytes| u16::from_le_bytes(bytes))
    }

    #[inline(always)]
    fn plain_code(&self, address: u16) -> u8 {
        self.ram[usize::from(address)]
    }

    #[inline(always)]
    fn read_quickly(&self, address: u16, _cycle: u64) -> Option<u8> {
        (!may_be_chip(address)).then(|| self.ram[usize::from(address)])
    }

    #[inline(always)]
    fn write_quickly(&mut self, address: u16, value: u8, _cycle: u64) -> bool {
        (!may_be_chip(address)).then(|| self.ram[usize::from(address)] = value).is_some()
    }

    /// No register here changes by being read.
    #[inline(always)]
    fn dummy_read(&mut self, _address: u16, _cycle: u64) {}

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
        self.arrivals += u64::from(self.watched_address == Some(address));
        if self.is_idle_at(address) {
            self.deadline_cpu_cycle = 0;
        }
    }
}

impl Traceable for Board {
    #[inline(always)]
    fn instruction_at(&self, address: u16) -> [u8; 4] {
        self.bytes_at(address)
    }

    #[inline(always)]
    fn busy_cycles(&self, cpu_cycle: u64) -> u64 {
        cpu_cycle - self.idle_cycles
    }
}
