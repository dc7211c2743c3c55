//! How to find, build and call a player that the user supplies.

use crate::asm::{SymbolFile, parse_symbol_file};
use crate::base::setting::{
    ARKOS, DEFINE, INIT, PLAY, PLAYER_ADDRESS, PLAYER_CONFIG, PLAYER_FOLDERS, PLAYER_RAM, SYMBOLS,
    first_given,
};
use crate::base::text::parse_integer;
use crate::base::{Code, Error, Setting};
use crate::format::Format;
use crate::format::reading::SourceReader;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

/// A flag for a player's source, or a macro of C's preprocessor. It is parsed from `NAME`, `NAME=VALUE`
/// or `NAME(a,b)=TEXT`.
#[derive(Clone, Debug)]
pub struct Define {
    /// With the parameters of a macro.
    pub(super) name: String,
    /// An expression, or a macro's text.
    value: String,
}

impl FromStr for Define {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        let (name, value) = (name.trim(), value.trim());
        let is_name = |name: &str| {
            name.starts_with(|first: char| !first.is_ascii_digit())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        };
        let is_sound = match name.strip_suffix(')').and_then(|head| head.split_once('(')) {
            Some((name, parameters)) => {
                is_name(name) && parameters.split(',').map(str::trim).all(is_name)
            }
            None => is_name(name),
        };
        if !is_sound || value.is_empty() || text.trim().contains(char::is_control) {
            return Err(
                "write NAME or NAME=VALUE, as PLY_AKG_ROM_Buffer=0xC000, or a macro as 'ADDR(a)=a+0x1000'",
            );
        }
        Ok(Self { name: name.into(), value: value.into() })
    }
}

/// Whether it is one of the flags of Arkos Tracker's player configurations.
pub(super) fn is_configuration_flag(name: &str) -> bool {
    name.to_ascii_uppercase().starts_with("PLY_CFG_") && !name.ends_with(')')
}

impl Define {
    /// The flag that builds the tracker's player of a format for ROM.
    pub(crate) fn for_rom(format: Format) -> Option<Self> {
        Some(Self { name: super::z80::rom_flag(format)?, value: "1".into() })
    }

    /// As a line of a source.
    pub(super) fn statement(&self) -> String {
        let Self { name, value } = self;
        if name.ends_with(')') {
            format!("#define {name} {value}\n")
        } else {
            format!("{name} = {value}\n")
        }
    }
}

/// Where one of a player's routines begins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum EntryPoint {
    /// At this address.
    Address(u16),
    /// At a label of its source or its symbols, in any case.
    Label(String),
}

impl FromStr for EntryPoint {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match parse_integer(text).map(u16::try_from) {
            Some(address) => address.map(Self::Address).map_err(|_| "it is too large"),
            None => Ok(Self::Label(text.into())),
        }
    }
}

/// How to find, build and call a player. Start from the default, and change what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlayerOptions {
    /// The folders to look in for the tracker's own player, if no player is named.
    pub folders: Vec<PathBuf>,
    /// The folder of Arkos Tracker itself, which comes before those, and has its exporters too.
    pub(crate) installation: Option<PathBuf>,
    /// Runs the bundled player, whatever those folders or the song's own may hold.
    pub wants_bundled: bool,
    /// Sources to assemble before the player, such as Arkos Tracker's player configuration.
    pub configs: Vec<PathBuf>,
    /// Gives the player the least configuration with which it plays the song's file and its sound effects.
    pub wants_least_config: bool,
    /// The source of that configuration, once it is known.
    pub(crate) least_config: Option<Arc<str>>,
    /// Flags for the player's source.
    pub defines: Vec<Define>,
    /// Where the player is. With no player named, the song's file holds it too.
    pub address: Option<u16>,
    /// The routine that starts a song: by default the labelled one, or the player's address.
    pub init: Option<EntryPoint>,
    /// The routine for each frame: by default the labelled one, or 3 bytes into the player.
    pub play: Option<EntryPoint>,
    /// Memory that the player is given besides itself, cleared.
    pub ram: Vec<Range<usize>>,
    /// A file of names for a binary's addresses.
    pub symbols: Option<PathBuf>,
}

impl PlayerOptions {
    /// Where to look for the tracker's own player, each with the setting that names it.
    pub(super) fn places(&self) -> impl Iterator<Item = (Setting, &PathBuf)> {
        let own = self.folders.iter().map(|folder| (PLAYER_FOLDERS, folder));
        self.installation.iter().map(|folder| (ARKOS, folder)).chain(own)
    }

    /// One that is given, of the settings that only a source can obey.
    pub(super) fn source_setting(&self) -> Option<Setting> {
        let has_config =
            !self.configs.is_empty() || self.wants_least_config || self.least_config.is_some();
        first_given([(PLAYER_CONFIG, has_config), (DEFINE, !self.defines.is_empty())])
    }

    /// One that is given, of the settings that say where a routine is.
    pub(super) fn entry_setting(&self) -> Option<Setting> {
        first_given([
            (PLAYER_ADDRESS, self.address.is_some()),
            (INIT, self.init.is_some()),
            (PLAY, self.play.is_some()),
        ])
    }

    /// One that is given, of the settings for a player of the user's that is called.
    pub(super) fn calling_setting(&self) -> Option<Setting> {
        let ram_setting = first_given([(PLAYER_RAM, !self.ram.is_empty())]);
        self.source_setting().or(self.entry_setting()).or(ram_setting)
    }

    /// As [`Self::calling_setting`], for any program.
    pub(super) fn any_setting(&self) -> Option<Setting> {
        self.calling_setting().or(first_given([(SYMBOLS, self.symbols.is_some())]))
    }

    /// The same with no configuration, and none of its flags among the defines.
    pub(super) fn unconfigured(&self) -> Self {
        let mut defines = self.defines.clone();
        defines.retain(|define| !is_configuration_flag(&define.name));
        Self {
            configs: Vec::new(),
            wants_least_config: false,
            least_config: None,
            defines,
            ..self.clone()
        }
    }

    /// The symbols of a module, which no linker has placed, count from `code_address`.
    pub(super) fn read_symbols(
        &self,
        reader: &SourceReader<'_>,
        code_address: Option<u16>,
    ) -> Result<SymbolFile, Error> {
        let Some(path) = &self.symbols else { return Ok(SymbolFile::default()) };
        let is_of_module =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sym"));
        let mut file = parse_symbol_file(reader.read(path)?.text(), is_of_module)
            .map_err(|error| error.in_file(path))?;
        for (name, offset) in std::mem::take(&mut file.offsets) {
            let start = code_address.ok_or_else(|| {
                let reason = "its addresses count from the start of one module; give the linker's .noi or .map";
                Code::SettingNeeded.error(reason).in_file(path)
            })?;
            file.places.extend(start.checked_add(offset).map(|address| (name, address)));
        }
        Ok(file)
    }
}
