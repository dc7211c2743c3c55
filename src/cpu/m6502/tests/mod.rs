mod behaviour;
mod vectors;

use super::{Bus, InterruptLines};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
enum Direction {
    Read,
    Write,
}

/// 64 KB of RAM that records every cycle, and has the CPU pause after each instruction.
struct RecordingBus {
    memory: Vec<u8>,
    cycles: Vec<(u16, u8, Direction)>,
    lines: InterruptLines,
    /// Memory below this is plain, and its cycles are not recorded.
    plain_bytes: usize,
}

impl RecordingBus {
    fn new() -> Self {
        Self {
            memory: vec![0; 0x1_0000],
            cycles: Vec::new(),
            lines: InterruptLines::default(),
            plain_bytes: 0,
        }
    }
}

impl Bus for RecordingBus {
    fn read(&mut self, address: u16, _cycle: u64) -> u8 {
        let value = self.memory[usize::from(address)];
        self.cycles.push((address, value, Direction::Read));
        value
    }

    fn write(&mut self, address: u16, value: u8, _cycle: u64) {
        self.memory[usize::from(address)] = value;
        self.cycles.push((address, value, Direction::Write));
    }

    fn interrupt_lines(&mut self, _cycle: u64) -> &mut InterruptLines {
        &mut self.lines
    }

    fn deadline_cycle(&self) -> u64 {
        0
    }

    fn has_plain_code(&self, address: u16) -> bool {
        usize::from(address) + 2 < self.plain_bytes
    }

    fn plain_code(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn read_quickly(&self, address: u16, _cycle: u64) -> Option<u8> {
        self.memory[..self.plain_bytes].get(usize::from(address)).copied()
    }

    fn write_quickly(&mut self, address: u16, value: u8, _cycle: u64) -> bool {
        self.memory[..self.plain_bytes]
            .get_mut(usize::from(address))
            .map(|cell| *cell = value)
            .is_some()
    }
}
