//! The player configuration that a bundled player is given. Only its `PLY_CFG_` flags reach the player.

use super::prelude::read_config;
use crate::asm::{Origin, assemble_z80_program, choose_syntax};
use crate::base::setting::{PLAYER, PLAYER_CONFIG};
use crate::base::{Code, Error};
use crate::format::reading::SourceReader;
use crate::link::options::{PlayerOptions, is_configuration_flag};
use std::path::Path;

/// Any other flag of the tracker's, such as one for ROM, shows that the user means another player.
fn flags_in(reader: &SourceReader<'_>, path: &Path) -> Result<Vec<String>, Error> {
    let config = read_config(reader, path)?;
    let assemble =
        |syntax| assemble_z80_program(reader, &[config.in_syntax(syntax)], Origin::Default(0));
    let assembly =
        choose_syntax(&config, None, assemble).map_err(|it| Error::from(it.error))?.assembly;
    let names = assembly.names().chain(assembly.text_names.iter().map(String::as_str));
    let (flags, others): (Vec<_>, Vec<_>) =
        names.map(str::to_ascii_uppercase).partition(|name| is_configuration_flag(name));
    let objection = match others.into_iter().filter(|name| name.starts_with("PLY_")).min() {
        Some(name) => format!("it sets {name}"),
        None if !assembly.segments.is_empty() => "it gives bytes".into(),
        None if flags.is_empty() => "it sets none".into(),
        None => return Ok(flags),
    };
    let reason = format!(
        "a bundled player takes only PLY_CFG_ flags from {PLAYER_CONFIG}, and {objection}; name your own player with {PLAYER}"
    );
    Err(Code::SettingNotApplicable.error(reason).in_file(path))
}

/// A source that sets the flags of the options' configurations and defines.
pub(super) fn source(reader: &SourceReader<'_>, options: &PlayerOptions) -> Result<String, Error> {
    let mut source = options.least_config.as_deref().unwrap_or_default().to_owned();
    source.extend(options.defines.iter().map(|define| define.statement()));
    for path in &options.configs {
        source.extend(flags_in(reader, path)?.into_iter().map(|flag| flag + " = 1\n"));
    }
    Ok(source)
}
