//! What `info` says of a Graoumf Tracker module alone.

use crate::format::graoumf::{Course, Module};
use crate::text::{clock_time, counted};
use serde_json::{Value, json};
use std::fmt::{self, Formatter};

/// The tracker saves empty slots too, and they are not counted.
fn sample_count(module: &Module) -> usize {
    module.samples.values().filter(|sample| sample.frames() > 0).count()
}

fn instrument_count(module: &Module) -> usize {
    let has_data = |number| module.sample(number).frames() > 0;
    module.instruments.values().filter(|instrument| instrument.samples().any(has_data)).count()
}

pub(super) fn add_json(info: &mut Value, module: &Module) {
    let Module { credits, course, .. } = module;
    let lines = &credits.comment_lines;
    info["comment"] = json!((!lines.is_empty()).then(|| lines.join("\n")));
    info["version"] = json!(module.version);
    info["tracker"] = json!(credits.tracker);
    info["date"] = json!(credits.date);
    info["speed"] = json!(module.speed);
    info["tempo"] = json!(module.tempo);
    info["song"] = json!({
        "tracks": module.tracks.len(),
        "orders": module.orders.len(),
        "patterns": module.pattern_count(),
        "instruments": instrument_count(module),
        "samples": sample_count(module),
        "envelopes": module.envelopes.len(),
    });
    info["instrument_names"] =
        module.instruments.values().filter_map(|instrument| instrument.name.as_deref()).collect();
    info["subsongs"][0]["seconds"] = json!(course.pass.time.seconds());
    info["subsongs"][0]["loop_seconds"] = json!(course.intro.time.seconds());
}

pub(super) fn describe(f: &mut Formatter<'_>, module: &Module) -> fmt::Result {
    let Module { credits, format, version, speed, tempo, .. } = module;
    for (index, line) in credits.comment_lines.iter().enumerate() {
        writeln!(f, "{:<10} {line}", if index == 0 { "Comment" } else { "" })?;
    }
    writeln!(f, "Format     Graoumf Tracker module, {format} version {version}")?;
    let saved: Vec<_> = [("by", &credits.tracker), ("on", &credits.date)]
        .iter()
        .filter_map(|(word, text)| Some(format!("{word} {}", text.as_ref()?)))
        .collect();
    if !saved.is_empty() {
        writeln!(f, "Saved      {}", saved.join(" "))?;
    }
    writeln!(
        f,
        "Song       {}, {}, {}; it starts at speed {speed}, tempo {tempo}",
        counted(module.tracks.len(), "track"),
        counted(module.orders.len(), "order"),
        counted(module.pattern_count(), "pattern"),
    )?;
    writeln!(
        f,
        "Sounds     {}, {}, {}",
        counted(instrument_count(module), "instrument"),
        counted(sample_count(module), "sample"),
        counted(module.envelopes.len(), "envelope"),
    )?;
    let Course { pass, intro, loop_position } = module.course;
    write!(f, "Length     {}, {}", clock_time(pass.time.seconds()), counted(pass.ticks, "tick"))?;
    if let Some(position) = loop_position {
        let (time, order, row) = (clock_time(intro.time.seconds()), position.order, position.row);
        write!(f, "; loops to tick {} ({time}, order {order}, row {row})", intro.ticks)?;
    }
    writeln!(f)
}
