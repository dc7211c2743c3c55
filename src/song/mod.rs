//! Opening an export: binary or source, recognised by content, placed and checked.

mod arkos_source;
mod atari;
mod z80_binary;

use crate::disk::{error_in, read_file};
use crate::error::Error;
use crate::format::graoumf::{Likeness, Module};
use crate::format::vq::{self, Export, Score, Sequencer};
use crate::format::ym::Ym;
use crate::format::{ArkosFormat, Format, Subsong, Survey, export_address};
use crate::image::{ADDRESS_SPACE_BYTES, Image};
use crate::machine::Machine;
use crate::text::{self, counted, printable_path};
use crate::xex;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_FAULTS_LISTED: usize = 5;

/// A tracker export, loaded and walked from end to end.
#[derive(Clone, Debug)]
pub struct Song {
    /// Every file that was read, after the path that was asked for.
    pub(crate) paths: Vec<PathBuf>,
    /// That first path, for messages.
    pub(crate) name: String,
    pub(crate) title: Option<String>,
    pub(crate) content: Content,
    /// The whole file, if it holds a Z80 player too.
    pub(crate) container: Option<Image>,
    subsongs: Vec<Subsong>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Arkos {
        format: ArkosFormat,
        image: Image,
        /// Set if the song was placed elsewhere than its pointers suggest.
        overruled_address: Option<u16>,
    },
    Export {
        export: Export,
        folder: PathBuf,
    },
    Executable {
        segments: Vec<Image>,
        sequencer: Option<Sequencer>,
    },
    Ym(Ym),
    Module(Arc<Module>),
    /// In a format that only the user's player knows.
    Binary(Image),
}

/// What is known of the player, which decides what a file in no known format may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlayerHint {
    None,
    /// The user names its file.
    Separate,
    /// The user says where it is in memory, but names no other file.
    Within {
        address: Option<u16>,
    },
}

/// A song in memory, not yet walked.
struct Loaded {
    content: Content,
    title: Option<String>,
    other_paths: Vec<PathBuf>,
    container: Option<Image>,
}

impl From<Content> for Loaded {
    fn from(content: Content) -> Self {
        Self { content, title: None, other_paths: Vec::new(), container: None }
    }
}

fn load_binary(
    format: ArkosFormat,
    bytes: Vec<u8>,
    address: Option<u16>,
) -> Result<Loaded, String> {
    if bytes.len() > ADDRESS_SPACE_BYTES {
        let format = format.format();
        return Err(format!("it starts like an {format} export, but is larger than a Z80's 64 KB"));
    }
    let derived = export_address(format, &bytes);
    let overruled_address =
        derived.clone().ok().filter(|&derived| address.is_some_and(|given| given != derived));
    let image = Image::new(address.map_or(derived, Ok)?, bytes);
    Ok(Content::Arkos { format, image, overruled_address }.into())
}

/// A source, or data for a player of the user's, may begin with a module's letters by chance.
fn is_taken_for_module(bytes: &[u8], player: PlayerHint) -> bool {
    match Likeness::of(bytes) {
        Likeness::None => false,
        Likeness::Signature => player == PlayerHint::None && text::decode(bytes).is_none(),
        Likeness::Header => true,
    }
}

fn load_by_content(path: &Path, address: Option<u16>, player: PlayerHint) -> Result<Loaded, Error> {
    if path.is_dir() {
        return atari::load_folder(path);
    }
    let bytes = read_file(path)?;
    let in_file = |message| error_in(path, message);
    if let Some(format) = ArkosFormat::recognise(&bytes) {
        let loaded = load_binary(format, bytes, address).map_err(in_file)?;
        return Ok(z80_binary::with_player_after(loaded, player));
    }
    if bytes.starts_with(&xex::SIGNATURE) {
        return atari::load_executable(path, &bytes);
    }
    if let Some(ym) = Ym::load(&bytes) {
        let ym = ym.map_err(in_file)?;
        let title = ym.credits.title.clone();
        return Ok(Loaded { title, ..Content::Ym(ym).into() });
    }
    if is_taken_for_module(&bytes, player) {
        let module = Module::load(&bytes).map_err(in_file)?;
        let title = module.credits.title.clone();
        return Ok(Loaded { title, ..Content::Module(Arc::new(module)).into() });
    }
    match text::decode(&bytes) {
        Some(_) if bytes.is_empty() => Err(error_in(path, "the file is empty")),
        Some(text) if vq::is_song_file(&text) => atari::load_song_file(path, text),
        Some(text) if !text.trim().is_empty() => arkos_source::load(path, text, address, player)
            .map_err(|error| atari::point_to_export(path, error)),
        _ => match player {
            PlayerHint::None => Err(z80_binary::describe_unknown(&bytes)),
            PlayerHint::Separate => z80_binary::load_data(bytes, address),
            PlayerHint::Within { address: player_address } => {
                z80_binary::load_with_player(bytes, address, player_address)
            }
        }
        .map_err(in_file),
    }
}

impl Content {
    /// The song in a Z80's memory.
    pub(crate) fn image(&self) -> Option<&Image> {
        match self {
            Self::Arkos { image, .. } | Self::Binary(image) => Some(image),
            _ => None,
        }
    }

    /// The rows of a POKEY VQ Tracker song.
    pub(crate) fn score(&self) -> Option<&Score> {
        match self {
            Self::Arkos { .. } | Self::Ym(_) | Self::Module(_) | Self::Binary(_) => None,
            Self::Export { export, .. } => Some(&export.score),
            Self::Executable { sequencer, .. } => sequencer.as_ref().map(|found| &found.score),
        }
    }
}

impl Song {
    /// Opens a binary or a source export, the folder of one, an Atari executable, a YM file or a
    /// Graoumf Tracker module. A damaged AKG or AKL song opens too: see [`Subsong::is_damaged`].
    ///
    /// # Errors
    /// If the file cannot be read, does not assemble, is in no known format, or is a damaged module.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(path.as_ref(), None, PlayerHint::None)
    }

    /// As [`Song::open`], but puts the song at `address` whatever its pointers or its `ORG` say.
    ///
    /// # Errors
    /// As [`Song::open`], or if the song is for the Atari, where it cannot be moved, a YM file or
    /// a module.
    pub fn open_at(path: impl AsRef<Path>, address: u16) -> Result<Self, Error> {
        Self::load(path.as_ref(), Some(address), PlayerHint::None)
    }

    pub(crate) fn load(
        path: &Path,
        address: Option<u16>,
        player: PlayerHint,
    ) -> Result<Self, Error> {
        let Loaded { content, title, other_paths, container } =
            load_by_content(path, address, player)?;
        let Survey { subsongs, warnings } = match &content {
            Content::Arkos { format, image, .. } => format.survey(image),
            Content::Binary(_) => {
                Ok(Survey { subsongs: vec![Subsong::default()], warnings: Vec::new() })
            }
            Content::Ym(_) if address.is_some() => {
                Err("a YM file is not put in memory, so leave out --address".into())
            }
            Content::Ym(ym) => {
                Ok(Survey { subsongs: vec![ym.recording.subsong()], warnings: ym.warnings.clone() })
            }
            Content::Module(_) if address.is_some() => {
                Err("a module is not put in memory, so leave out --address".into())
            }
            Content::Module(module) => Ok(Survey {
                subsongs: vec![module.course.subsong()],
                warnings: module.warnings.clone(),
            }),
            _ if address.is_some() => {
                Err("an Atari song says where it goes, so leave out --address".into())
            }
            _ => {
                let subsong = content.score().map(Score::subsong).unwrap_or_default();
                Ok(Survey { subsongs: vec![subsong], warnings: Vec::new() })
            }
        }
        .map_err(|message| error_in(path, message))?;
        let paths = [vec![path.to_owned()], other_paths].concat();
        Ok(Self {
            paths,
            name: printable_path(path),
            title,
            content,
            container,
            subsongs,
            warnings,
        })
    }

    /// The kind of export.
    pub fn format(&self) -> Format {
        match self.content {
            Content::Arkos { format, .. } => format.format(),
            Content::Export { .. } => Format::Vq,
            Content::Executable { .. } => Format::Xex,
            Content::Ym(_) => Format::Ym,
            Content::Module(ref module) => module.format,
            Content::Binary(_) => Format::Binary,
        }
    }

    /// The machine that was asked for, if the song can run on it, or else the one that it implies.
    pub(crate) fn machine(&self, asked_for: Option<Machine>) -> Result<Machine, Error> {
        if asked_for.is_some() && matches!(self.content, Content::Module(_)) {
            return Err(self.error("a module runs on none of the machines, so leave out --machine"));
        }
        let needs_z80 =
            !matches!(self.content, Content::Export { .. } | Content::Executable { .. });
        let machine = asked_for.unwrap_or(if needs_z80 { Machine::Cpc } else { Machine::Atari });
        let suits = |machine: &Machine| machine.spec().z80.is_some() == needs_z80;
        if suits(&machine) {
            return Ok(machine);
        }
        let names: Vec<_> =
            Machine::ALL.into_iter().filter(suits).map(|machine| machine.spec().name).collect();
        Err(self.error(format_args!(
            "this {} file cannot run on the {machine}; --machine may be {}",
            self.format(),
            names.join(", ")
        )))
    }

    /// The pieces of music in the file; there is at least one.
    pub fn subsongs(&self) -> &[Subsong] {
        &self.subsongs
    }

    /// What is odd about the song but does not stop it from playing.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn subsong(&self, index: usize) -> Result<&Subsong, Error> {
        // In an unknown format, any number that fits the player's register may be one.
        let is_unknown = matches!(self.content, Content::Binary(_)) && u8::try_from(index).is_ok();
        self.subsongs.get(if is_unknown { 0 } else { index }).ok_or_else(|| {
            let count = counted(self.subsongs.len(), "subsong");
            self.error(format_args!(
                "there is no subsong {index}; the file has {count}, numbered from 0"
            ))
        })
    }

    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::about(&self.name, message)
    }

    /// One line for each fault of a subsong.
    pub(crate) fn faults(&self, index: usize) -> impl Iterator<Item = String> {
        let subsong =
            if self.subsongs.len() > 1 { format!("subsong {index}, ") } else { String::new() };
        let damage = self.subsongs.get(index).into_iter().flat_map(|subsong| &subsong.damage);
        damage.map(move |damage| format!("{subsong}{damage}"))
    }

    /// Refuses damaged subsongs, saying what is wrong and what to do about it.
    pub(crate) fn check(&self, subsongs: std::ops::Range<usize>) -> Result<(), Error> {
        let faults: Vec<_> = subsongs.flat_map(|index| self.faults(index)).collect();
        if faults.is_empty() {
            return Ok(());
        }
        if let Content::Arkos { image, overruled_address: Some(derived), .. } = &self.content {
            let given = image.address();
            return Err(self.error(format_args!(
                "the song makes no sense at {given:#06x}: its pointers are for {derived:#06x}, and a binary cannot be moved.\n\
                 Leave out --address, or export the song again for that address."
            )));
        }
        let mut message = format!("this {} export is damaged\n", self.format());
        for fault in faults.iter().take(MAX_FAULTS_LISTED) {
            let _ = writeln!(message, "  {fault}");
        }
        if faults.len() > MAX_FAULTS_LISTED {
            let _ = writeln!(message, "  and {} more", faults.len() - MAX_FAULTS_LISTED);
        }
        message += "Positions and lines count from 0, in decimal. A player would read stray memory there, and may hang.\n";
        message += match self.format() {
            Format::Akl => {
                "Arkos Tracker's AKL exporter often does this without a warning. Exporting the song as AKG avoids it.\n"
            }
            _ => "The file may be cut short or altered: export it again.\n",
        };
        Err(self.error(message + "--force runs it anyway."))
    }
}

const NOT_AN_EXPORT: &str = "this is not an AKG or AKL export, in binary or as source, nor a YM \
    file, a Graoumf Tracker module, an Atari executable or the SONG_DATA.asm of a POKEY VQ Tracker \
    export. In Arkos Tracker, use File > Export and choose the generic format (AKG)";
