//! A program's segments as a file that DOS can load.

use super::{assemble, setup_of};
use crate::build::Built;
use crate::format::vq::KeyReads;
use crate::image::Image;
use crate::machine::atari::MemorySize;
use crate::player::atari::Setup;
use crate::player::{Length, Program, Settings};
use crate::song::{Content, Song};
use crate::xex;
use std::ops::Range;

const MAKE_ROOM: &str = include_str!("../../../players/vq_make_room.asm");
const CHECK_BANKS: &str = include_str!("../../../players/vq_check_banks.asm");

/// A DOS stays in memory while it loads, and few reach higher.
const DOS: Range<usize> = 0x0700..0x2000;
/// BASIC's ROM, and the OS's screen with BASIC on or off.
const BASIC_AND_SCREEN: Range<usize> = 0x9C20..0xC000;

fn first_within(segments: &[Image], area: &Range<usize>) -> Option<usize> {
    let overlaps = segments.iter().map(Image::addresses);
    let overlaps = overlaps.map(|range| range.start.max(area.start)..range.end.min(area.end));
    overlaps.filter(|overlap| !overlap.is_empty()).map(|overlap| overlap.start).min()
}

/// What goes before an export's own segments. It leaves nothing that the player will see.
fn prelude(setup: &Setup) -> Result<Vec<Image>, String> {
    let player = setup.segments.iter().rfind(|segment| segment.holds(setup.loaded.run_address));
    let legend = setup.sequencer.as_ref().zip(player);
    let mut segments =
        Vec::from_iter(legend.and_then(|(sequencer, player)| sequencer.legend(player.address())));
    if let banks @ 1.. = setup.unchecked_banks {
        let values =
            (0..banks).map_while(MemorySize::port_b).map(|value| format!(" .byte {value}\n"));
        let after = values.collect::<String>() + " ini check_banks";
        segments.extend(assemble(&format!("BANKS = {banks}"), CHECK_BANKS, &after)?.segments);
    }
    if first_within(&setup.segments, &BASIC_AND_SCREEN).is_some() {
        segments.extend(assemble("", MAKE_ROOM, "")?.segments);
    }
    Ok(segments)
}

fn warnings(song: &Song, setup: &Setup, settings: &Settings) -> Vec<String> {
    let over_dos = first_within(&setup.segments, &DOS).map(|address| {
        format!(
            "it loads at {address:#06x}, over DOS. Start it from an emulator or a small boot loader, \
             or export it with a start address of ${:04X} or more",
            DOS.end
        )
    });
    let banks = match &song.content {
        Content::Export { export, .. } => export.banks,
        _ => None,
    };
    let memory = banks.map(|banks| {
        format!("it needs an Atari with {} KB", MemorySize::with_banks(banks).kilobytes())
    });
    let waits = setup.sequencer.as_ref().is_some_and(|sequencer| !sequencer.is_bundled())
        && !KeyReads::find(&setup.segments).is_empty();
    let key = waits.then(|| "its player waits for SPACE".into());
    let length = (settings.length != Length::default())
        .then(|| "a .xex stores no length, so it holds the whole song".into());
    [over_dos, memory, key, length].into_iter().flatten().collect()
}

/// `program` is that of `song` under `settings`, whose length is one pass unless the user gave one.
pub(crate) fn xex(song: &Song, program: &Program, settings: &Settings) -> Result<Built, String> {
    let setup = setup_of(song, program, "xex")?;
    let is_export = matches!(song.content, Content::Export { .. });
    let mut segments = if is_export { prelude(setup)? } else { Vec::new() };
    let run_vector = Image::new(xex::RUN_VECTOR, setup.loaded.run_address.to_le_bytes().into());
    let has_run_vector = setup.segments.iter().any(|segment| segment.holds(xex::RUN_VECTOR));
    segments.extend(setup.segments.iter().cloned().chain((!has_run_vector).then_some(run_vector)));
    Ok(Built { bytes: xex::encode(&segments), warnings: warnings(song, setup, settings) })
}
