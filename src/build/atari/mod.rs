//! Atari executables and SAP files.

mod executable;
mod sap;

pub(crate) use executable::xex;
pub(crate) use sap::sap;

use crate::asm::{Assembly, NoFiles, SourceFile, assemble_6502};
use crate::format::Format;
use crate::player::atari::Setup;
use crate::player::{Engine, Program};
use crate::song::Song;

/// The Atari program that a song is, or why it is none.
fn setup_of<'a>(song: &Song, program: &'a Program, extension: &str) -> Result<&'a Setup, String> {
    let advice = match (&program.engine, song.format()) {
        (Engine::Atari(setup), _) => return Ok(setup),
        (_, Format::Sap) if extension == "sap" => return Err("it is a SAP file already".into()),
        (_, Format::Sap) => {
            return Err(
                "a SAP file counts on its host to call its routines, and may load over DOS \
                and the OS, so it cannot be made a .xex here. ASAP's asapconv converts most"
                    .into(),
            );
        }
        (_, Format::Ym) => "A YM file has no player; render writes its sound",
        _ if program.is_module() => "A module has no player; render writes its sound",
        _ => "For a Z80 song, write a .sna or a .ay",
    };
    Err(format!("a .{extension} is for the Atari, and takes a POKEY VQ Tracker song. {advice}"))
}

/// One of our small routines, between the lines that it asks for.
fn assemble(before: &str, source: &str, after: &str) -> Result<Assembly, String> {
    let sources = [before, source, after].map(|text| SourceFile::new("driver", text));
    assemble_6502(&NoFiles, &sources).map_err(|error| error.to_string())
}
