//! Saying why a call of the player does not return.

use super::Setup;
use super::calls::Moment;
use crate::asm::disassemble_z80;
use crate::machine::{Call, Runaway, Step};

/// `last_step` is known only if a probe was on.
pub(super) fn explain(
    setup: &Setup,
    moment: Moment,
    call: Call,
    runaway: Runaway,
    last_step: Option<&Step>,
    stack_pointer: u16,
) -> String {
    let labels = &setup.routine.labels;
    let last_address = labels.locate(last_step.map_or(call.entry, |step| step.address));
    let pc = match runaway {
        Runaway::OutOfTime { pc } => {
            return format!(
                "the player hangs in {moment}: after the limit of {} cycles, a second of machine time, \
                 it was at address {}",
                call.limit_cycles,
                labels.locate(pc)
            );
        }
        Runaway::Halted => {
            return format!(
                "the player hangs in {moment}: the HALT at address {last_address} waits for an \
                 interrupt, and none comes during a call"
            );
        }
        Runaway::Strayed { pc } => pc,
    };
    let disassembled = last_step.map(|step| disassemble_z80(step.bytes, step.address, &|_| None));
    let (instruction, length_bytes) = disassembled.unwrap_or_default();
    let place = if setup.song_holds(pc) { "in the song" } else { "where nothing is loaded" };
    let mut message = format!(
        "the player never returns from {moment}: `{instruction}` at {last_address} leads to {pc:#06x}, {place}"
    );
    // A return or a jump whose condition fails is not at fault.
    if last_step.is_some_and(|step| step.address.wrapping_add(length_bytes as u16) == pc) {
        return message + ". The code runs off its end";
    }
    let (popped_from, expected) = (stack_pointer.wrapping_sub(2), call.stack_top.wrapping_sub(2));
    let is_stray_return = instruction.starts_with("ret") && popped_from != expected;
    if is_stray_return && setup.routine.holds(popped_from) {
        message += &format!(
            ". It took that from {}: either the song asks for a routine that the player lacks, or the \
             stack pointer is not restored",
            labels.locate(popped_from)
        );
    } else if is_stray_return {
        message += &format!(
            ". The stack pointer is not restored: it is {popped_from:#06x}, and the call left it at {expected:#06x}"
        );
    } else if instruction.contains('#')
        && ["call", "jp", "rst"].iter().any(|jump| instruction.starts_with(jump))
    {
        message += ". No firmware is emulated, and a binary runs only at the address that it was built for";
    }
    message
}
