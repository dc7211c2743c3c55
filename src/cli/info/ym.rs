//! What `info` says of a YM file alone.

use crate::format::ym::Ym;
use crate::machine::Machine;
use crate::player::AyChip;
use serde_json::{Value, json};
use std::fmt::{self, Formatter};

pub(super) fn add_json(info: &mut Value, ym: &Ym, chip: AyChip) {
    info["author"] = json!(ym.credits.author);
    info["comment"] = json!(ym.credits.comment);
    info["version"] = json!(ym.version());
    info["packing"] = json!(ym.packing());
    info["clock_hz"] = json!(chip.clock_hz.round() as u32);
}

pub(super) fn describe(
    f: &mut Formatter<'_>,
    ym: &Ym,
    chip: AyChip,
    implied: Option<Machine>,
) -> fmt::Result {
    for (label, text) in [("Author", &ym.credits.author), ("Comment", &ym.credits.comment)] {
        text.iter().try_for_each(|text| writeln!(f, "{label:<10} {text}"))?;
    }
    let packing = ym.packing().map(|name| format!(", packed with {name}")).unwrap_or_default();
    writeln!(f, "Format     {}{packing}", ym.version())?;
    let note = match implied {
        Some(machine) => format!(", the clock of the {machine}"),
        None if ym.recording.clock_hz.is_none() => "; the file names no clock".into(),
        None => String::new(),
    };
    writeln!(f, "Chip       {chip}{note}")
}
