//! The end of a YM file, a module, an Atari executable, or a file that holds its own player.

use super::{Padded, RECORD_BYTES};
use crate::format::graoumf::{Likeness, Module};
use crate::format::sap::RECORDED_REGISTERS;
use crate::format::standalone::Standalone;
use crate::xex;

const YM_TAG_BYTES: usize = 4;
const YM_END_MARK: &[u8] = b"End!";
/// Before YM5: R0 to R13, each for all the frames in turn.
const YM3_FRAME_BYTES: usize = 14;
const YM_SHAPE_NOT_WRITTEN: u8 = 0xFF;
const MODULE_END_MARK: &[u8] = b"ENDC";

/// A packed one ends itself.
pub(super) fn end_of_ym(file: Padded<'_>) -> Option<usize> {
    match file.bytes.first_chunk::<YM_TAG_BYTES>()? {
        b"YM5!" | b"YM6!" => file.ends().find(|&end| file.bytes[..end].ends_with(YM_END_MARK)),
        b"YM2!" | b"YM3!" => end_of_ym3(file, 0),
        b"YM3b" => end_of_ym3(file, size_of::<u32>()),
        _ => None,
    }
}

/// Only the length says where each register starts, so the last must then look like R13.
fn end_of_ym3(file: Padded<'_>, loop_bytes: usize) -> Option<usize> {
    let table_bytes = file.filler_offset.checked_sub(YM_TAG_BYTES + loop_bytes)?;
    let frames = table_bytes.div_ceil(YM3_FRAME_BYTES);
    let table_end = YM_TAG_BYTES + frames * YM3_FRAME_BYTES;
    let shapes = file.bytes.get(table_end - frames..table_end)?;
    let are_shapes = shapes.contains(&YM_SHAPE_NOT_WRITTEN)
        && shapes.iter().all(|&shape| shape < 16 || shape == YM_SHAPE_NOT_WRITTEN);
    are_shapes.then_some(table_end + loop_bytes)
}

pub(super) fn end_of_module(file: Padded<'_>) -> Option<usize> {
    if !matches!(Likeness::of(file.bytes), Likeness::Header) {
        return None;
    }
    // Without its end mark, a module that lacks a whole chunk would still load.
    let marked = file.ends().rfind(|&end| file.bytes[..end].ends_with(MODULE_END_MARK));
    let earliest =
        Some(marked.unwrap_or(file.filler_offset)).filter(|&end| end < file.bytes.len())?;
    let warnings = |bytes: &[u8]| Module::load(bytes).ok().map(|module| module.warnings);
    let allowed = warnings(file.bytes)?;
    Some(file.shortest(earliest..file.bytes.len(), |bytes| {
        warnings(bytes).is_some_and(|found| found.iter().all(|warning| allowed.contains(warning)))
    }))
}

/// Of the lengths about the start of the filler, the first that leaves least to warn of.
pub(super) fn end_of_standalone(file: Padded<'_>) -> Option<usize> {
    const STEREO_SAP_FRAME_BYTES: usize = 2 * RECORDED_REGISTERS;
    let warning_count = |length: usize| {
        let loaded = Standalone::load(&file.bytes[..length])?;
        Some(loaded.map_or(usize::MAX, |loaded| loaded.warnings.len()))
    };
    let length = Some(file.bytes.len()).filter(|_| file.filler_bytes() > 0)?;
    let of_whole = warning_count(length).filter(|&count| count > 0 || !file.ends_in_zero())?;
    let ends = (file.filler_offset..length).take(STEREO_SAP_FRAME_BYTES);
    let (count, end) = ends.filter_map(|end| Some((warning_count(end)?, end))).min()?;
    (count < usize::MAX && count + usize::from(file.ends_in_zero()) <= of_whole).then_some(end)
}

/// Filler is no fault to its reader. Leftovers are, and are cut off after the address to run.
pub(super) fn end_of_executable(file: Padded<'_>) -> Option<usize> {
    if !file.bytes.starts_with(&xex::SIGNATURE) || xex::parse(file.bytes).is_ok() {
        return None;
    }
    let run_header = [xex::RUN_VECTOR, xex::RUN_VECTOR + 1].map(u16::to_le_bytes).concat();
    let follows_run = |&end: &usize| file.bytes[..end.saturating_sub(2)].ends_with(&run_header);
    let end = file.ends().find(follows_run).filter(|end| file.bytes.len() - end < RECORD_BYTES)?;
    xex::parse(&file.bytes[..end]).is_ok().then_some(end)
}
