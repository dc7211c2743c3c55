//! Files that people give in place of a song's export. Each gets its name, and the cure.

mod big_endian;
mod effects;
mod project;
mod source;

pub(crate) use big_endian::describe as of_big_endian;
pub(crate) use project::{by_extension as of_project_name, describe as of_project};
pub(crate) use source::describe as of_source;

use super::{Events, drums, padding};

const EXPORT_AS_AKG: &str = "use File > Export and choose the generic format (AKG)";

const SOUND_EFFECTS: &str = "this is a bank of sound effects (AKX), which a game starts one at a \
    time; it holds no song. Give the music's own export: in Arkos Tracker, use File > Export and choose \
    the generic format (AKG)";
const EVENTS: &str = "these are the events of a song, and not the song. Give its export, and this \
    file with --event-file";
const SAMPLES: &str = "these are the samples of a song, and not the song. Give its export, and this \
    file with --samples";

/// For bytes that are no sound export.
pub(crate) fn of_binary(bytes: &[u8]) -> Option<String> {
    let of_old_tracker = |tracker: &str, extension: &str| {
        format!(
            "this is a binary of {tracker}, which only that tracker's player can read. Open the \
             song's {extension} in Arkos Tracker 2 or 3, {EXPORT_AS_AKG}"
        )
    };
    match bytes.first_chunk()? {
        b"AT10" => Some(of_old_tracker("Arkos Tracker 1", ".aks")),
        b"SK10" => Some(of_old_tracker("STarKos", ".sks")),
        _ if effects::is_bank(bytes) => Some(SOUND_EFFECTS.into()),
        _ => of_big_endian(bytes),
    }
}

/// For bytes that are nothing else, since these have little to be known by.
pub(crate) fn of_drum_export(bytes: &[u8]) -> Option<String> {
    let mut events = bytes.to_vec();
    padding::trim_events(&mut events);
    let samples = drums::read_indexed(bytes).is_ok().then_some(SAMPLES);
    samples.or_else(|| Events::read(&events, None, 0).is_ok().then_some(EVENTS)).map(Into::into)
}
