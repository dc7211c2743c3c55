//! Assembling a user's player for a machine, where there is room for it.

use super::arkos::{self, FAMILIES, ROM_BUFFER_BYTES};
use super::placement::FreeMemory;
use super::prelude::Prelude;
use super::{Job, buffer, chips, configuration};
use crate::asm::{Assembly, Origin, Reading, SourceFile};
use crate::base::image::{Image, total_bytes};
use crate::base::{Code, Diagnostic, Error};
use crate::format::Format;
use crate::format::reading::SourceReader;
use crate::machine::Machine;
use std::ops::Range;

/// A first try at a gap of this size saves a second for any player known.
const ROOMY_BYTES: usize = 0x2000;

fn hardware_flags(job: &Job<'_>) -> String {
    let Job { machine, subsong, .. } = *job;
    let has_board = job.format != Format::Raw && subsong.psg_count > 1;
    match machine
        .spec()
        .z80()
        .filter(|_| has_board)
        .and_then(|z80| z80.with_chips(subsong.psg_count))
    {
        Some(hardware) => {
            arkos::with_board_flag(&chips::source(machine, hardware, subsong), hardware)
        }
        None => arkos::hardware_source(machine),
    }
}

/// Where a build for ROM keeps its variables. `None` for the usual build, which patches itself.
pub(super) fn rom_buffer(assembly: &Assembly) -> Option<Range<usize>> {
    FAMILIES.iter().find_map(|family| family.rom_buffer(assembly)).or_else(|| {
        let names = assembly.other_addresses();
        buffer::by_names(
            names.iter().chain(&assembly.named_addresses),
            &assembly.segments,
            &assembly.cleared,
        )
    })
}

/// Assembles a player that is apart from its song, in memory that is `free`.
pub(super) fn build(
    reader: &SourceReader<'_>,
    player: &SourceFile,
    job: &Job<'_>,
    free: &FreeMemory,
) -> Result<Reading, Error> {
    let options = &job.settings.player_options;
    let prelude = Prelude::new(
        reader,
        options,
        [hardware_flags(job), arkos::effect_flags(job.settings)],
        || free.find(ROM_BUFFER_BYTES),
    )?;
    let first_try = free.find(ROOMY_BYTES).or_else(|_| free.find(ROOMY_BYTES / 2)).unwrap_or(0);
    let origin = options.address.map_or(Origin::Default(first_try), Origin::Forced);
    let reading = prelude.assemble(reader, player, job.settings.syntax, &[origin])?;
    let Assembly { segments, cleared, .. } = &reading.assembly;
    let mut free = free.clone();
    free.take(rom_buffer(&reading.assembly).filter(|buffer| !cleared.contains(buffer)));
    let fits = |free: &FreeMemory| {
        segments.iter().map(Image::addresses).chain(cleared.clone()).all(|part| free.has(&part))
    };
    let had_room = fits(&free);
    // A buffer that the player has been put over looks like part of it, until the player moves.
    let constants = span_of_constants(&reading.assembly);
    free.take(constants.clone());
    let start = segments.first().map(Image::address);
    if fits(&free) || options.address.is_some() || start != Some(first_try) {
        return Ok(reading);
    }
    let address =
        free.find(total_bytes(segments) + cleared.iter().map(Range::len).sum::<usize>())?;
    let moved =
        prelude.assemble(reader, player, Some(reading.syntax), &[Origin::Default(address)])?;
    if had_room && span_of_constants(&moved.assembly) != constants {
        return Ok(reading);
    }
    Ok(Reading { doubt: reading.doubt, ..moved })
}

/// Where the player's constants point, if they could be the variables of a build for ROM.
fn span_of_constants(assembly: &Assembly) -> Option<Range<usize>> {
    buffer::by_names(assembly.other_addresses().iter(), &[], &[])
}

/// What a source shows of being built for another machine or another song.
pub(super) fn mismatches(assembly: &Assembly, job: &Job<'_>) -> Vec<Diagnostic> {
    (other_hardware(assembly, job.machine).into_iter())
        .chain(arkos::other_channel_count(assembly, job.subsong))
        .chain(configuration::omissions(assembly, job.subsong, job.bank))
        .collect()
}

/// Machines with the same ports can differ in their note periods, which no run would show.
fn other_hardware(assembly: &Assembly, machine: Machine) -> Option<Diagnostic> {
    let flag_of =
        |machine| arkos::hardware_flags(machine).into_iter().find(|flag| assembly.has_flag(flag));
    if flag_of(machine).is_some() {
        return None;
    }
    let flag = Machine::ALL.into_iter().find_map(flag_of)?;
    Some(
        Code::WrongPlayer
            .warning(format!("the player is built with {flag}, and so not for the {machine}")),
    )
}
