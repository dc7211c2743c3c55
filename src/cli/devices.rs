//! `rastertime devices`.

use super::failure::Failure;

#[cfg(not(feature = "playback"))]
pub(super) const NO_PLAYBACK: &str =
    "this build has no sound device: it lacks the playback feature";

#[cfg(not(feature = "playback"))]
pub(super) fn run() -> Result<(), Failure> {
    Err(Failure::Environment(NO_PLAYBACK.into()))
}

#[cfg(feature = "playback")]
pub(super) fn run() -> Result<(), Failure> {
    let absent = |reason| Failure::Environment(format!("there is no sound device: {reason}"));
    let devices = crate::audio::live::list_devices().map_err(absent)?;
    let width = devices.iter().map(|device| device.id.chars().count()).max();
    let width = width.ok_or_else(|| absent("none is installed".into()))?;
    let lines = devices.iter().map(|device| {
        let mark = if device.is_default { " (default)" } else { "" };
        format!("{:<width$}  {}{mark}\n", device.id, device.description)
    });
    super::output::print(lines.collect::<String>())
}
