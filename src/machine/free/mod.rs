//! A Z80 machine that a program has to itself: it runs all the time, and interrupts reach it.

mod banks;
mod gate_array;
pub(super) mod peripherals;
mod system;
pub(crate) mod trial;

#[cfg(test)]
mod tests;

pub(crate) use super::crtc::{CYCLES_PER_CHARACTER, Crtc};

use super::cpc::Cpc;
use super::{Machine, Trace, direct_board};
use crate::chip::RegisterWrite;
use crate::chip::ay::{BusPort, Model};
use crate::cpu::z80::Registers;
use gate_array::GateArray;
use peripherals::{FramePulse, Peripherals};
use system::{FreeComputer, FreeSystem, Stop};

/// The longest that a program's silent start is skipped for: some unpack their music first.
const MAX_LEAD_IN_FRAMES: u64 = if cfg!(fuzzing) { 1 } else { 200 };

/// The state that a program starts from.
#[derive(Clone, Debug)]
pub(crate) struct Boot {
    pub(crate) registers: Registers,
    /// Whole banks of 64 KB, the base memory first.
    pub(crate) memory: Vec<u8>,
    pub(crate) surroundings: Surroundings,
}

impl Boot {
    pub(crate) fn cycles_per_frame(&self, machine: Machine) -> u64 {
        match self.surroundings {
            Surroundings::AyFile | Surroundings::Native => machine.cycles_per_frame(),
            Surroundings::Cpc(chips) => chips.crtc.cycles_per_frame(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Surroundings {
    /// The ideal machine of an AY file: one interrupt a frame, and no ULA to stop the CPU.
    AyFile,
    /// A CPC with its gate array.
    Cpc(CpcChips),
    /// A Spectrum or an MSX with its own waits and its interrupt, at the start of a frame.
    Native,
}

/// What a CPC's chips hold.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CpcChips {
    pub(crate) rom_configuration: u8,
    pub(crate) ram_configuration: u8,
    pub(crate) ppi_port_a: u8,
    pub(crate) ppi_port_c: u8,
    pub(crate) ppi_control: u8,
    pub(crate) psg_address: u8,
    pub(crate) psg_registers: [u8; 16],
    pub(crate) crtc: Crtc,
    pub(crate) raster: Raster,
}

/// Where in a frame a CPC is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Raster {
    /// Since VSYNC began.
    pub(crate) cycle: u64,
    /// What is left of a VSYNC that is said to be in progress.
    pub(crate) vsync_cycles_left: u64,
    /// The scanlines that the gate array has counted towards its next interrupt.
    pub(crate) interrupt_counter: u8,
    pub(crate) requests_interrupt: bool,
}

/// What one video frame has done. Its cycles count from the start of frame 0.
pub(crate) struct VideoFrame {
    /// An instruction belongs to the frame that it begins in, so this may be a little into the next.
    pub(crate) end_cycle: u64,
    /// Those in which the CPU was not halted.
    pub(crate) busy_cycles: u64,
    pub(crate) has_halted: bool,
    pub(crate) writes: Vec<RegisterWrite>,
}

#[derive(Clone)]
pub(crate) struct FreeRun {
    computer: Box<dyn FreeComputer>,
    cycles_per_frame: u64,
    /// When frame 0 begins, on the machine's clock. A snapshot may begin part of the way through it.
    origin_cycle: u64,
    /// When the next frame is due, on the machine's clock.
    frame_start_cycle: u64,
    /// They join the first frame's.
    lead_in_writes: Vec<RegisterWrite>,
    /// The work before frame 0.
    pub(crate) init_cycles: u64,
}

/// The sound chips that a machine is given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FittedChips {
    pub(crate) count: u8,
    /// `None` is the machine's usual one.
    pub(crate) model: Option<Model>,
}

impl FittedChips {
    pub(crate) const fn usual(count: u8) -> Self {
        Self { count, model: None }
    }
}

/// For an AY file, a machine that is not a CPC has the Spectrum's ports.
fn power_on(boot: &Boot, machine: Machine, chips: FittedChips) -> Box<dyn FreeComputer> {
    let spec = machine.spec();
    let model = chips.model.or(spec.z80().map(|z80| z80.chip)).unwrap_or(Model::Ay38910);
    let mut chip = BusPort::new(model, chips.count);
    let pulse = FramePulse::new(spec.cycles_per_frame());
    let ula = Peripherals::Ula { pulse: pulse.clone(), is_beeper_high: false };
    match (boot.surroundings, machine) {
        (Surroundings::Cpc(chips), _) => {
            let board = Cpc::restored(&chips, &mut chip);
            let gate_array = Peripherals::GateArray(GateArray::new(&chips, &boot.memory));
            let mut system = FreeSystem::new(boot, board, chip, gate_array);
            system.resume(&chips);
            Box::new(system)
        }
        (_, Machine::Cpc) => {
            let board = Cpc::new(&mut chip);
            Box::new(FreeSystem::new(boot, board, chip, Peripherals::Pulse(pulse)))
        }
        (Surroundings::Native, Machine::Msx | Machine::MsxNtsc) => {
            let video = Peripherals::Vdp(FramePulse::held(spec.cycles_per_frame()));
            Box::new(FreeSystem::new(boot, direct_board::MSX, chip, video))
        }
        (Surroundings::Native, Machine::Spectrum) => {
            Box::new(FreeSystem::new(boot, direct_board::SPECTRUM_128, chip, ula))
        }
        (Surroundings::Native, Machine::Spectrum48) => {
            Box::new(FreeSystem::new(boot, direct_board::SPECTRUM_48, chip, ula))
        }
        (Surroundings::Native, Machine::SpectrumPlus3) => {
            Box::new(FreeSystem::new(boot, direct_board::SPECTRUM_PLUS_3, chip, ula))
        }
        _ => Box::new(FreeSystem::new(boot, direct_board::PENTAGON, chip, ula)),
    }
}

impl FreeRun {
    /// Frame 0 is the one in which the program wakes from its first HALT, so that it holds the first
    /// call of a player. If that would skip any sound, it is the rest of the one in which the program starts.
    pub(crate) fn start(boot: &Boot, machine: Machine, chips: FittedChips) -> Self {
        let fresh = || {
            let computer = power_on(boot, machine, chips);
            Self {
                origin_cycle: computer.cycle(),
                computer,
                cycles_per_frame: boot.cycles_per_frame(machine),
                frame_start_cycle: 0,
                lead_in_writes: Vec::new(),
                init_cycles: 0,
            }
        };
        fresh().after_lead_in().unwrap_or_else(fresh)
    }

    fn after_lead_in(mut self) -> Option<Self> {
        let mut first_sound_cycle = None;
        for frames in 1..=MAX_LEAD_IN_FRAMES {
            let end_cycle = frames * self.cycles_per_frame;
            self.init_cycles += self.computer.run(end_cycle, Stop::AtHalt, None);
            let writes = self.computer.take_writes();
            let first_sound = writes.iter().find(|write| write.may_start_a_sound());
            first_sound_cycle = first_sound_cycle.or(first_sound.map(|write| write.cycle));
            self.lead_in_writes.extend(writes);
            let now = self.computer.cycle();
            if first_sound_cycle.is_some_and(|cycle| now - cycle > self.cycles_per_frame)
                || self.dead_at().is_some()
            {
                break;
            }
            if let Some(wake_cycle) = self.computer.wake_cycle() {
                self.origin_cycle = wake_cycle - wake_cycle % self.cycles_per_frame;
                self.frame_start_cycle = self.origin_cycle;
                self.computer.run(self.origin_cycle, Stop::AtEnd, None);
                return Some(self);
            }
        }
        None
    }

    /// Adds its instructions to `trace`.
    pub(crate) fn run_frame(&mut self, trace: Option<&mut Trace>) -> VideoFrame {
        self.frame_start_cycle += self.cycles_per_frame;
        let start_cycle = self.computer.cycle();
        let busy_cycles = self.computer.run(self.frame_start_cycle, Stop::AtEnd, trace);
        let has_halted = start_cycle + busy_cycles < self.computer.cycle();
        let mut writes = self.computer.take_writes();
        if !self.lead_in_writes.is_empty() {
            writes.splice(..0, self.lead_in_writes.drain(..));
        }
        for write in &mut writes {
            write.cycle = write.cycle.saturating_sub(self.origin_cycle);
        }
        VideoFrame {
            end_cycle: self.computer.cycle() - self.origin_cycle,
            busy_cycles,
            has_halted,
            writes,
        }
    }

    /// The address of the HALT, if the CPU has come to one with interrupts off.
    pub(crate) fn dead_at(&self) -> Option<u16> {
        let cpu = self.computer.cpu();
        (cpu.is_halted() && !cpu.has_interrupts_enabled()).then(|| cpu.pc.wrapping_sub(1))
    }

    /// Whether a CPC's ROM has been switched in at any time.
    pub(crate) fn has_wanted_rom(&self) -> bool {
        matches!(self.computer.peripherals(), Peripherals::GateArray(chip) if chip.has_enabled_rom)
    }
}
