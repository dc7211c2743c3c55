//! Assembling a user's player after its flags and its configuration, in the syntax that it is in.

use super::arkos::{self, FAMILIES};
use super::effect_entries::is_start_label;
use crate::asm::{
    Assembly, AssemblyError, Misreading, Origin, Reading, SourceFile, Syntax, assemble_z80_program,
    choose_syntax,
};
use crate::base::Error;
use crate::base::setting::{DEFINE, EFFECTS, MACHINE, PLAYER_CONFIG, SYNTAX};
use crate::format::reading::{SourceReader, empty_file};
use crate::link::{Define, PlayerOptions};
use std::path::Path;

/// What is assembled before a player.
pub(in crate::link) struct Prelude {
    /// The flags that are set for the user, which a source that makes those choices itself may refuse.
    automatic: SourceFile,
    /// Those that turn sound effects on, which a source that has them on already may refuse.
    effect_flags: SourceFile,
    defines: SourceFile,
    /// Each with whether it is in RASM's syntax, as the tracker's are, and not in the player's.
    configs: Vec<(SourceFile, bool)>,
}

/// Of a C header only what is for the preprocessor counts, and not the headers that it includes.
fn without_c_code(header: &SourceFile) -> SourceFile {
    let mut is_continued = false;
    let lines = header.text().lines().map(|line| {
        let directive = line.trim_start().strip_prefix('#').map(str::trim_start);
        let kept = match directive {
            _ if is_continued => line.to_owned(),
            Some(directive) if !directive.starts_with("include") => format!("#{directive}"),
            _ => String::new(),
        };
        is_continued = kept.ends_with('\\');
        kept + "\n"
    });
    SourceFile::new(header.path(), lines.collect::<String>())
}

pub(super) fn read_config(reader: &SourceReader<'_>, path: &Path) -> Result<SourceFile, Error> {
    let config = reader.read(path)?;
    if config.text().trim().is_empty() {
        return Err(empty_file().in_file(path));
    }
    let is_header = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("h"));
    Ok(if is_header { without_c_code(&config) } else { config })
}

impl Prelude {
    /// The flags are the machine's, and any for sound effects. `buffer_address` gives a place for a ROM build's variables.
    pub(in crate::link) fn new(
        reader: &SourceReader<'_>,
        options: &PlayerOptions,
        [hardware_flags, effect_flags]: [String; 2],
        buffer_address: impl Fn() -> Result<u16, Error>,
    ) -> Result<Self, Error> {
        let defines = &options.defines;
        let is_given =
            |name: &str| defines.iter().any(|define| define.name.eq_ignore_ascii_case(name));
        let has_chosen = defines.iter().any(|define| arkos::is_hardware_flag(&define.name));
        let mut automatic = if has_chosen { String::new() } else { hardware_flags };
        for family in &FAMILIES {
            let buffer = format!("{}_ROM_Buffer", family.prefix);
            if is_given(&format!("{}_ROM", family.prefix)) && !is_given(&buffer) {
                let address = match options.ram.first() {
                    Some(ram) => ram.start,
                    None => buffer_address()?.into(),
                };
                automatic += &format!("{buffer} = {address}\n");
            }
        }
        let least = options.least_config.as_deref();
        let mut configs = Vec::from_iter(
            least.map(|text| (SourceFile::new(PLAYER_CONFIG.to_string(), text), true)),
        );
        for path in &options.configs {
            let config = read_config(reader, path)?;
            let alone =
                assemble_z80_program(reader, std::slice::from_ref(&config), Origin::Default(0));
            configs.push((config, alone.err().is_none_or(|error| !error.is_of_syntax())));
        }
        Ok(Self {
            automatic: SourceFile::new(MACHINE.to_string(), automatic),
            effect_flags: SourceFile::new(EFFECTS.to_string(), effect_flags),
            defines: SourceFile::new(
                DEFINE.to_string(),
                String::from_iter(defines.iter().map(Define::statement)),
            ),
            configs,
        })
    }

    fn before(&self, player: &SourceFile, syntax: Syntax) -> Vec<SourceFile> {
        let configs = (self.configs.iter()).map(|(config, is_rasm)| {
            if *is_rasm { config.clone() } else { config.in_syntax(syntax) }
        });
        let flags = [self.automatic.clone(), self.defines.clone()];
        flags.into_iter().chain(configs).chain([player.in_syntax(syntax)]).collect()
    }

    /// Assembles a player in the `given` syntax or the one that it fits, at the first of the origins
    /// from which it fits in memory.
    pub(in crate::link) fn assemble(
        &self,
        reader: &SourceReader<'_>,
        player: &SourceFile,
        given: Option<Syntax>,
        origins: &[Origin],
    ) -> Result<Reading, Error> {
        let at_first_origin = |sources: &[SourceFile]| {
            let (mut origin, mut lower) = (origins[0], origins[1..].iter());
            loop {
                match (assemble_z80_program(reader, sources, origin), lower.next()) {
                    (Err(error), Some(&next)) if error.is_past_memory() => origin = next,
                    (result, _) => return result,
                }
            }
        };
        let at_first_fit = |sources: &[SourceFile]| {
            if self.effect_flags.text().is_empty() {
                return at_first_origin(sources);
            }
            let has_effects =
                |it: &Assembly| it.named_addresses.iter().any(|(name, _)| is_start_label(name));
            at_first_origin(&[std::slice::from_ref(&self.effect_flags), sources].concat()).or_else(
                |error| {
                    let bare =
                        (!error.is_past_budget()).then(|| at_first_origin(sources).ok()).flatten();
                    bare.filter(has_effects).ok_or(error)
                },
            )
        };
        let mut errors_without_flags = Vec::new();
        let reading = choose_syntax(player, given, |syntax| {
            let sources = self.before(player, syntax);
            at_first_fit(&sources).or_else(|error| match error.is_past_budget() {
                true => Err(error),
                false => at_first_fit(&sources[1..]).map_err(|bare| {
                    errors_without_flags.push((syntax, bare));
                    error
                }),
            })
        });
        reading.map_err(|Misreading { syntax, error }| {
            let bare = errors_without_flags.into_iter().find(|(other, _)| *other == syntax);
            let choice = if given.is_some() {
                String::new()
            } else {
                format!("; if it is in another, give {SYNTAX}")
            };
            let error = either_error(error, bare.map(|(_, bare)| bare));
            error
                .reworded(|error| {
                    format!("the player does not assemble in {syntax}'s syntax{choice}\n{error}")
                })
                .in_file(player.path())
        })
    }
}

/// Which of them is the real fault depends on whether the source wants the automatic flags.
fn either_error(with_flags: Box<AssemblyError>, without: Option<Box<AssemblyError>>) -> Error {
    let with_flags = Error::from(with_flags);
    match without.map(Error::from) {
        Some(without) if without.diagnostic() != with_flags.diagnostic() => {
            with_flags.reworded(|with_flags| {
                format!("{with_flags}\nWithout the flags that {MACHINE} sets:\n{without}")
            })
        }
        _ => with_flags,
    }
}
