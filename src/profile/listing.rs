//! One frame, instruction by instruction.

use super::explanation::steps;
use crate::asm::{disassemble_6502, disassemble_z80};
use crate::chip::RegisterWrite;
use crate::machine::{Context, Step};
use crate::player::{Frame, Program};

pub(super) struct Line {
    pub(super) step: Step,
    /// The CPU's cycles in the frame before it.
    pub(super) start_cycle: u64,
    pub(super) instruction: String,
    length_bytes: usize,
    /// On a Z80, where the instruction does not show which register it reaches.
    pub(super) write: Option<RegisterWrite>,
}

impl Line {
    /// "21 00 40".
    pub(super) fn hex(&self) -> String {
        let bytes = self.step.bytes.iter().take(self.length_bytes);
        bytes.map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
    }
}

pub(super) fn lines<'a>(program: &'a Program, frame: &'a Frame) -> impl Iterator<Item = Line> + 'a {
    let is_z80 = program.machine().spec().z80.is_some();
    let name_of = |address| program.labels().operand_name(address);
    let traced_cycles: u64 = steps(frame).iter().map(|step| u64::from(step.cycles)).sum();
    let call_cycle = frame.end_cycle.saturating_sub(traced_cycles + frame.drum_cycles.unwrap_or(0));
    let mut writes =
        frame.writes.iter().filter(move |write| is_z80 && write.cycle > call_cycle).peekable();
    let mut end_cycle = 0;
    steps(frame).iter().map(move |&step| {
        let [opcode, low, high, _] = step.bytes;
        let (instruction, length_bytes) = match step.context {
            Context::InterruptEntry => ("(interrupt)".into(), 0),
            Context::Main if is_z80 => ("(halted)".into(), 0),
            _ if is_z80 => disassemble_z80(step.bytes, step.address, &name_of),
            _ => disassemble_6502([opcode, low, high], step.address, &name_of),
        };
        let start_cycle = end_cycle;
        end_cycle += u64::from(step.cycles);
        let write = writes.next_if(|write| write.cycle <= call_cycle + end_cycle).copied();
        Line { step, start_cycle, instruction, length_bytes, write }
    })
}
