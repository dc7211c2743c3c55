//! What a Z80 is wired to on every machine: 64 KB of RAM, a clock and a sound chip.

use crate::base::image::ADDRESS_SPACE_BYTES;
use crate::chip::ay::BusPort;
use crate::cpu::mark_as_rare;
use crate::cpu::z80::{Bus, StepEnd};

/// What sets one machine apart. A `*_waits` method gives the T-states added to a machine cycle
/// that would begin at `cycle`.
pub(super) trait Board: Clone + Send {
    fn memory_waits(&self, _cycle: u64, _address: u16) -> u64 {
        0
    }

    fn fetch_waits(&self, cycle: u64, address: u16) -> u64 {
        self.memory_waits(cycle, address)
    }

    fn idle_waits(&self, _cycle: u64, _address: u16, _t_states: u8) -> u64 {
        0
    }

    fn port_waits(&self, _cycle: u64, _port: u16) -> u64 {
        0
    }

    fn acknowledge_waits(&self, _cycle: u64) -> u64 {
        0
    }

    /// Those of each fetch of a halted CPU, in memory that is not contended.
    fn halted_fetch_waits(&self) -> u64 {
        0
    }

    /// The first cycle from `cycle` on at which an instruction can begin.
    fn instruction_boundary(&self, cycle: u64) -> u64 {
        cycle
    }

    /// That of the sound chips that do not run on the machine's own.
    fn expansion_clock_hz(&self) -> Option<f64> {
        None
    }

    fn input(&mut self, chip: &mut BusPort, cycle: u64, port: u16) -> u8;

    fn output(&mut self, chip: &mut BusPort, cycle: u64, port: u16, value: u8);
}

#[derive(Clone)]
pub(super) struct SystemBus<B> {
    pub(super) cycle: u64,
    pub(super) board: B,
    pub(super) chip: BusPort,
    pub(super) ram: [u8; ADDRESS_SPACE_BYTES],
}

impl<B> SystemBus<B> {
    pub(super) fn new(board: B, chip: BusPort) -> Self {
        Self { cycle: 0, board, chip, ram: [0; ADDRESS_SPACE_BYTES] }
    }

    /// Copies bytes into RAM, as far as they fit.
    pub(super) fn load(&mut self, address: u16, bytes: &[u8]) {
        for (cell, byte) in self.ram[usize::from(address)..].iter_mut().zip(bytes) {
            *cell = *byte;
        }
    }

    #[inline(always)]
    pub(super) fn instruction_bytes(&self, address: u16) -> [u8; 4] {
        let word_at = |start: usize| self.ram[start..].first_chunk().copied();
        word_at(address.into()).unwrap_or_else(|| {
            // Two words take fewer of the host's registers than four bytes.
            mark_as_rare();
            let start = ADDRESS_SPACE_BYTES - 4;
            let [last, first] =
                [start, 0].map(|start| u64::from(word_at(start).map_or(0, u32::from_le_bytes)));
            (((first << 32 | last) >> (8 * (address % 4))) as u32).to_le_bytes()
        })
    }
}

impl<B: Board> SystemBus<B> {
    #[inline]
    pub(super) fn input(&mut self, port: u16) -> u8 {
        self.cycle += self.board.port_waits(self.cycle, port) + 4;
        self.board.input(&mut self.chip, self.cycle, port)
    }

    #[inline]
    pub(super) fn output(&mut self, port: u16, value: u8) {
        self.cycle += self.board.port_waits(self.cycle, port) + 4;
        self.board.output(&mut self.chip, self.cycle, port, value);
    }
}

/// What follows a CPU's traffic during one kind of run, and ends that run.
pub(super) trait Tap {
    /// As [`Bus::end_step`].
    fn end_step<B: Board>(&mut self, bus: &SystemBus<B>, end: StepEnd) -> bool;

    fn reading(&mut self, _address: u16) {}

    fn writing(&mut self, _address: u16) {}

    fn acknowledging(&mut self) {}

    /// As [`Bus::pushed`].
    fn pushed(&mut self, _address: u16) {}

    /// As [`Bus::popped`].
    fn popped(&mut self, _address: u16) {}

    /// As [`Bus::enabling_interrupts`].
    fn enabling_interrupts(&mut self) {}

    /// Neither this nor [`Self::output`] is inlined into each of the many instructions that use it.
    #[inline(never)]
    fn input<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16) -> u8 {
        bus.input(port)
    }

    #[inline(never)]
    fn output<B: Board>(&mut self, bus: &mut SystemBus<B>, port: u16, value: u8) {
        bus.output(port, value);
    }
}

/// Just two references, so that it is passed in the host's registers.
pub(super) struct TappedBus<'a, B, T> {
    pub(super) bus: &'a mut SystemBus<B>,
    pub(super) tap: &'a mut T,
}

impl<B: Board, T: Tap> Bus for TappedBus<'_, B, T> {
    #[inline(always)]
    fn peek(&self, address: u16) -> u8 {
        self.bus.ram[usize::from(address)]
    }

    #[inline(always)]
    fn fetch(&mut self, address: u16) {
        self.bus.cycle += self.bus.board.fetch_waits(self.bus.cycle, address) + 4;
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.tap.reading(address);
        self.bus.cycle += self.bus.board.memory_waits(self.bus.cycle, address) + 3;
        self.peek(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.tap.writing(address);
        self.bus.cycle += self.bus.board.memory_waits(self.bus.cycle, address) + 3;
        self.bus.ram[usize::from(address)] = value;
    }

    #[inline(always)]
    fn input(&mut self, port: u16) -> u8 {
        self.tap.input(self.bus, port)
    }

    #[inline(always)]
    fn output(&mut self, port: u16, value: u8) {
        self.tap.output(self.bus, port, value);
    }

    #[inline(always)]
    fn idle(&mut self, address: u16, t_states: u8) {
        let waits = self.bus.board.idle_waits(self.bus.cycle, address, t_states);
        self.bus.cycle += waits + u64::from(t_states);
    }

    #[inline(always)]
    fn pushed(&mut self, address: u16) {
        self.tap.pushed(address);
    }

    #[inline(always)]
    fn popped(&mut self, address: u16) {
        self.tap.popped(address);
    }

    #[inline(always)]
    fn enabling_interrupts(&mut self) {
        self.tap.enabling_interrupts();
    }

    /// Nothing drives the data bus, so it reads 0xFF.
    fn acknowledge_interrupt(&mut self, address: u16) -> u8 {
        self.tap.acknowledging();
        self.bus.cycle += self.bus.board.acknowledge_waits(self.bus.cycle);
        self.idle(address, 6);
        0xFF
    }

    #[inline(always)]
    fn end_step(&mut self, end: StepEnd) -> bool {
        self.tap.end_step(self.bus, end)
    }

    #[inline(always)]
    fn replace_cycle(&mut self, cycle: u64) -> u64 {
        std::mem::replace(&mut self.bus.cycle, cycle)
    }
}
