//! What all Z80 machines share: a CPU, 64 KB of RAM, a clock and a sound chip.

use super::probe::{Probe, ProbedBus};
use crate::chip::RegisterWrite;
use crate::chip::ay::BusPort;
use crate::cpu::z80::{Bus, Z80};
use crate::image::ADDRESS_SPACE_BYTES;

/// What sets one machine apart. A `*_waits` method gives the T-states added to a machine cycle
/// that would begin at `cycle`.
pub(super) trait Board: Send {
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

    /// The first cycle from `cycle` on at which an instruction can begin.
    fn instruction_boundary(&self, cycle: u64) -> u64 {
        cycle
    }

    /// That of the sound chips that do not run on the machine's own.
    fn expansion_clock_hz(&self) -> Option<f64> {
        None
    }

    fn input(&mut self, chip: &BusPort, cycle: u64, port: u16) -> u8;

    fn output(&mut self, chip: &mut BusPort, cycle: u64, port: u16, value: u8);
}

/// A subroutine call made from outside the machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) entry: u16,
    pub(crate) a: u8,
    pub(crate) hl: u16,
    /// The stack grows down from here. This is also the return address, as no code lives there.
    pub(crate) stack_top: u16,
    /// The time until then is skipped, not executed.
    pub(crate) start_cycle: u64,
    pub(crate) limit_cycles: u64,
}

/// Why a call does not return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Runaway {
    OutOfTime {
        pc: u16,
    },
    /// Only a probe finds this, and the next.
    Halted,
    /// It has come to memory that it may not run.
    Strayed {
        pc: u16,
    },
}

pub(crate) trait Computer: Send {
    /// Copies bytes into RAM, as far as they fit.
    fn load(&mut self, address: u16, bytes: &[u8]);

    /// Returns the cycles from the first opcode to the end of the RET. No interrupt occurs.
    fn call(&mut self, call: Call) -> Result<u64, Runaway>;

    /// As [`Self::call`], but it ends at the return address whatever SP holds.
    fn probed_call(&mut self, call: Call, probe: &mut Probe) -> Result<u64, Runaway>;

    fn stack_pointer(&self) -> u16;

    /// That of PlayCity's chips, as the program has set it so far.
    fn expansion_clock_hz(&self) -> Option<f64>;

    /// The sound chip's register writes since this was last asked.
    fn take_writes(&mut self) -> Vec<RegisterWrite>;
}

pub(super) struct SystemBus<B> {
    cycle: u64,
    board: B,
    pub(super) chip: BusPort,
    ram: [u8; ADDRESS_SPACE_BYTES],
}

impl<B: Board> Bus for SystemBus<B> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.cycle += self.board.fetch_waits(self.cycle, address) + 4;
        self.ram[usize::from(address)]
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.cycle += self.board.memory_waits(self.cycle, address) + 3;
        self.ram[usize::from(address)]
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.cycle += self.board.memory_waits(self.cycle, address) + 3;
        self.ram[usize::from(address)] = value;
    }

    fn input(&mut self, port: u16) -> u8 {
        self.cycle += self.board.port_waits(self.cycle, port) + 4;
        self.board.input(&self.chip, self.cycle, port)
    }

    fn output(&mut self, port: u16, value: u8) {
        self.cycle += self.board.port_waits(self.cycle, port) + 4;
        self.board.output(&mut self.chip, self.cycle, port, value);
    }

    #[inline(always)]
    fn idle(&mut self, address: u16, t_states: u8) {
        self.cycle += self.board.idle_waits(self.cycle, address, t_states) + u64::from(t_states);
    }
}

pub(super) struct System<B> {
    cpu: Z80,
    bus: SystemBus<B>,
}

impl<B: Board> System<B> {
    pub(super) fn new(board: B, chip: BusPort) -> Self {
        let bus = SystemBus { cycle: 0, board, chip, ram: [0; ADDRESS_SPACE_BYTES] };
        Self { cpu: Z80::default(), bus }
    }

    /// Tells a return from stray code that runs into the return address. If inlined, this merges
    /// with the test of PC into one wide load, which stalls on every instruction.
    #[cold]
    #[inline(never)]
    fn has_unwound_to(&self, stack_top: u16) -> bool {
        self.cpu.sp == stack_top
    }

    /// Returns the cycle of the first opcode.
    fn begin(&mut self, call: Call) -> u64 {
        self.cpu.sp = call.stack_top.wrapping_sub(2);
        self.load(self.cpu.sp, &call.stack_top.to_le_bytes());
        (self.cpu.pc, self.cpu.a, self.cpu.hl) = (call.entry, call.a, call.hl);
        self.bus.cycle = self.bus.board.instruction_boundary(call.start_cycle);
        self.bus.cycle
    }

    #[inline(always)]
    fn instruction_bytes(&self) -> [u8; 4] {
        let byte =
            |offset: usize| self.bus.ram[usize::from(self.cpu.pc.wrapping_add(offset as u16))];
        let whole = self.bus.ram[usize::from(self.cpu.pc)..].first_chunk().copied();
        whole.unwrap_or_else(|| std::array::from_fn(byte))
    }
}

impl<B: Board> Computer for System<B> {
    fn load(&mut self, address: u16, bytes: &[u8]) {
        for (cell, byte) in self.bus.ram[usize::from(address)..].iter_mut().zip(bytes) {
            *cell = *byte;
        }
    }

    fn call(&mut self, call: Call) -> Result<u64, Runaway> {
        let start = self.begin(call);
        let deadline = start + call.limit_cycles;
        while self.cpu.pc != call.stack_top || !self.has_unwound_to(call.stack_top) {
            if self.bus.cycle >= deadline {
                return Err(Runaway::OutOfTime { pc: self.cpu.pc });
            }
            self.cpu.step(&mut self.bus);
        }
        Ok(self.bus.board.instruction_boundary(self.bus.cycle) - start)
    }

    fn probed_call(&mut self, call: Call, probe: &mut Probe) -> Result<u64, Runaway> {
        let start = self.begin(call);
        let mut step_start = start;
        probe.begin_call();
        while self.cpu.pc != call.stack_top {
            let (pc, bytes) = (self.cpu.pc, self.instruction_bytes());
            if !probe.may_execute(pc) {
                return Err(Runaway::Strayed { pc });
            }
            if step_start - start >= call.limit_cycles {
                return Err(Runaway::OutOfTime { pc });
            }
            probe.begin_step(pc, call.stack_top.wrapping_sub(self.cpu.sp));
            self.cpu.step(&mut ProbedBus { bus: &mut self.bus, probe });
            let step_end = self.bus.board.instruction_boundary(self.bus.cycle);
            probe.end_step(bytes, (step_end - step_start) as u16);
            step_start = step_end;
            if self.cpu.is_halted() {
                return Err(Runaway::Halted);
            }
        }
        Ok(step_start - start)
    }

    fn stack_pointer(&self) -> u16 {
        self.cpu.sp
    }

    fn expansion_clock_hz(&self) -> Option<f64> {
        self.bus.board.expansion_clock_hz()
    }

    fn take_writes(&mut self) -> Vec<RegisterWrite> {
        self.bus.chip.take_writes()
    }
}
