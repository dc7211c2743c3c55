//! Telling of warnings, and failing on them.

use super::failure::Failure;
use super::output::tell;
use crate::player::Program;
use crate::text::counted;

pub(super) fn tell_all(program: &Program, warnings: &[String]) {
    let subsong = match program.subsong {
        0 => String::new(),
        number => format!("subsong {number}: "),
    };
    for warning in warnings {
        tell(format_args!("warning: {}: {subsong}{warning}", program.song_name));
    }
}

/// What `--strict` makes of a command that has otherwise gone well.
pub(super) fn refuse_any(warnings: usize) -> Result<(), Failure> {
    if warnings == 0 {
        return Ok(());
    }
    tell(format_args!("Failed on {}, because of --strict.", counted(warnings, "warning")));
    Err(Failure::Check)
}
