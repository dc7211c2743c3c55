//! Type R: stored registers, written at the start of each frame.

use crate::chip::RegisterWrite;
use crate::format::sap::RECORDED_REGISTERS;
use crate::machine::atari::sap::starting_writes;
use crate::player::frames::{Frame, Purpose, Source};
use crate::player::standalone::Launch;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Recording {
    pub(super) registers: Arc<[u8]>,
    pub(super) chips: usize,
    pub(super) period_cycles: u64,
    /// Of the run, which may be longer than the recording.
    pub(super) frames: u64,
    /// Otherwise silence follows it.
    pub(super) loops: bool,
}

impl Launch for Recording {
    fn start(&self, _purpose: Purpose) -> Result<(Box<dyn Source>, u64), String> {
        Ok((Box::new(self.clone()), 0))
    }
}

impl Source for Recording {
    fn run_frame(&mut self, index: u64) -> Result<Option<Frame>, String> {
        if index == self.frames {
            return Ok(None);
        }
        let frame_bytes = self.chips * RECORDED_REGISTERS;
        let mut stored = self.registers.chunks_exact(frame_bytes);
        let place = if self.loops { index % stored.len() as u64 } else { index };
        let values = stored.nth(place as usize);
        let cycle = index * self.period_cycles;
        let mut writes = if index == 0 { starting_writes(self.chips) } else { Vec::new() };
        writes.extend((0..frame_bytes).map(|offset| RegisterWrite {
            cycle,
            chip: (offset / RECORDED_REGISTERS) as u8,
            register: (offset % RECORDED_REGISTERS) as u8,
            value: values.map_or(0, |values| values[offset]),
        }));
        Ok(Some(Frame::new(index, cycle + self.period_cycles, None, writes)))
    }
}
