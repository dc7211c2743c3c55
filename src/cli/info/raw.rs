//! What `info` says of a RAW export alone.

use crate::format::raw::{ExportOption, Psg, Score};
use crate::text::{counted, megahertz};
use serde_json::{Value, json};
use std::fmt::{self, Formatter};

fn left_out(score: &Score) -> Vec<&'static str> {
    score.options.left_out().map(ExportOption::name).collect()
}

pub(super) fn add_json(info: &mut Value, score: &Score) {
    let (metadata, tables) = (score.metadata.as_ref(), &score.tables);
    let psg = |psg: &Psg| {
        json!({
            "clock_hz": psg.clock_hz,
            "reference_hz": psg.reference_hz,
            "sample_rate_hz": psg.sample_rate_hz,
        })
    };
    info["author"] = json!(metadata.map(|metadata| &metadata.author));
    info["composer"] = json!(metadata.map(|metadata| &metadata.composer));
    info["comment"] = json!(metadata.map(|metadata| &metadata.comment));
    info["subsong_title"] = json!(metadata.map(|metadata| &metadata.subsong_title));
    info["left_out"] = json!(left_out(score));
    info["psgs"] = score.psgs().iter().map(psg).collect();
    info["song"] = json!({
        "channels": score.channels(),
        "positions": score.positions.len(),
        "instruments": tables.instruments.iter().count(),
        "samples": tables.sample_count(),
        "arpeggios": tables.arpeggios.iter().count(),
        "pitch_tables": tables.pitch_tables.iter().count(),
    });
}

pub(super) fn describe(f: &mut Formatter<'_>, score: &Score) -> fmt::Result {
    if let Some(metadata) = &score.metadata {
        for (label, text) in [
            ("Subsong", &metadata.subsong_title),
            ("Author", &metadata.author),
            ("Composer", &metadata.composer),
            ("Comment", &metadata.comment),
        ] {
            text.iter().try_for_each(|text| writeln!(f, "{label:<10} {text}"))?;
        }
    }
    match &left_out(score)[..] {
        [] => writeln!(f, "Format     RAW")?,
        names => writeln!(f, "Format     RAW, without {}", names.join(", "))?,
    }
    let tables = &score.tables;
    writeln!(
        f,
        "Song       {}, {}, {} ({}), {}, {}",
        counted(score.channels(), "channel"),
        counted(score.positions.len(), "position"),
        counted(tables.instruments.iter().count(), "instrument"),
        counted(tables.sample_count(), "sample"),
        counted(tables.arpeggios.iter().count(), "arpeggio"),
        counted(tables.pitch_tables.iter().count(), "pitch table"),
    )?;
    for (index, Psg { clock_hz, reference_hz, sample_rate_hz }) in score.psgs().iter().enumerate() {
        let clock = megahertz((*clock_hz).into());
        writeln!(
            f,
            "Chip {index:<5} {clock}, A-4 at {reference_hz} Hz, samples at {sample_rate_hz} Hz"
        )?;
    }
    Ok(())
}
