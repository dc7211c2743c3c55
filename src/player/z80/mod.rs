//! An Arkos Tracker song and its player on a Z80 machine.

mod calls;
mod placement;
mod schedule;

#[cfg(test)]
mod tests;

use super::bundled::Embedded;
use super::{Engine, Player, Prepared, Settings};
use crate::asm::{Origin, SourceFile, assemble_z80};
use crate::format::{ArkosFormat, Format, Subsong, Timeline};
use crate::image::Image;
use crate::machine::{Machine, Z80Hardware};
use placement::Placement;
use schedule::Schedule;

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) timeline: Timeline,
    pub(crate) schedule: Schedule,
    pub(crate) placement: Placement,
    hardware: Z80Hardware,
    limit_cycles: u64,
    song: Image,
    subsong: u8,
}

fn assemble_bundled(format: Format, machine: Machine, address: u16) -> Result<Image, String> {
    let name = machine.spec().name;
    let family = name.strip_suffix("-ntsc").unwrap_or(name);
    let text = format!("MACHINE_{family} = 1\n include \"{}.asm\"", format.name());
    let assembled =
        assemble_z80(&Embedded, &[SourceFile::new("player", text)], Origin::Default(address));
    assembled.map_err(|error| error.to_string())
}

/// Puts the bundled player in memory that the song leaves free.
pub(super) fn prepare(
    format: ArkosFormat,
    song: &Image,
    subsong: &Subsong,
    machine: Machine,
    hardware: Z80Hardware,
    settings: &Settings,
) -> Result<Prepared, String> {
    let format = format.format();
    settings.refuse_atari_settings(format)?;
    if subsong.psg_count > 1 {
        return Err(format!(
            "it is written for {} PSGs, and the bundled player drives one; export it for one PSG",
            subsong.psg_count
        ));
    }
    let setup = Setup {
        timeline: subsong.timeline.clone(),
        schedule: Schedule::new(settings, subsong, machine.spec())?,
        placement: Placement::beside(song, |address| assemble_bundled(format, machine, address))?,
        hardware,
        limit_cycles: machine.spec().cpu_hz as u64,
        song: song.clone(),
        subsong: settings.subsong as u8,
    };
    Ok(Prepared {
        engine: Engine::Z80(Box::new(setup)),
        player: Player::Bundled(format),
        player_paths: Vec::new(),
        warnings: Vec::new(),
    })
}
