//! A multi-pass macro assembler, for source exports and for placing players.
//!
//! One core serves the Z80 and the 6502. A syntax is a table of rules in `syntax/`, apart from the
//! instruction sets in `z80/` and `m6502/`. The way back is here too: disassemblers, and a reader of
//! other assemblers' symbol files.

mod arithmetic;
mod assembly;
mod block;
mod budget;
mod choice;
mod cursor;
mod defines;
mod directive;
mod error;
mod expression;
mod fault;
mod m6502;
mod macros;
mod mads;
mod number;
pub(crate) mod output;
mod pass;
mod portability;
mod rules;
mod scope;
mod screen_code;
mod sections;
mod source;
mod statement;
mod strings;
mod symbol_file;
mod symbols;
mod syntax;
mod z80;

#[cfg(test)]
mod properties;
#[cfg(test)]
mod tests;

pub(crate) use assembly::Assembly;
pub(crate) use choice::{Misreading, Reading, choose_syntax};
pub(crate) use error::AssemblyError;
pub(crate) use m6502::disassemble_6502;
pub(crate) use output::Origin;
pub(crate) use source::{Includes, NoIncludes, SourceFile};
pub(crate) use symbol_file::{SymbolFile, parse_symbol_file};
pub use syntax::Syntax;
pub(crate) use z80::disassemble_z80;

use budget::Budget;
use output::Output;
use pass::{Grammar, MAX_PASSES, Pass, Strictness};
use symbols::Symbols;

/// Assembles the sources as if they were one file, but each in its own syntax.
fn assemble(
    grammar: &'static Grammar,
    strictness: Strictness,
    files: &dyn Includes,
    sources: &[SourceFile],
    mut empty: Output,
) -> Result<Assembly, Box<AssemblyError>> {
    let rules_of = grammar.rules_of;
    let mut symbols = Symbols::new(sources.first().map_or(Syntax::Rasm.rules(), rules_of));
    let (mut passes, mut budget) = (0, Budget::default());
    loop {
        let mut pass = Pass::new(grammar, strictness, files, &mut symbols, empty.clone(), budget);
        let ran = sources.iter().try_for_each(|source| pass.run_source(source, rules_of(source)));
        ran.map_err(|mut error| {
            error.is_of_syntax = true;
            pass.with_progress(error)
        })?;
        passes += 1;
        budget = pass.values.budget.for_next_pass();
        let moved =
            empty.plan_after(&pass.output).then(|| pass.unsettled_sections.take()).flatten();
        match (pass.unsettled.take().or(moved), pass.deferred.take()) {
            (Some(_), _) if passes < MAX_PASSES => symbols.begin_next_pass(),
            (Some(error), _) | (None, Some(error)) => return Err(pass.with_progress(error)),
            (None, None) => {
                let (output, portability) = (pass.output, pass.values.portability);
                let text_names = pass.values.defines.into_names();
                let work_bytes = budget.spent_bytes();
                return Ok(Assembly::new(output, symbols, text_names, portability, work_bytes));
            }
        }
    }
}

/// Gives one block of bytes: an `ORG` after the first byte fills the gap before it.
pub(crate) fn assemble_z80_data(
    files: &dyn Includes,
    sources: &[SourceFile],
    origin: Origin,
) -> Result<Assembly, Box<AssemblyError>> {
    assemble(&statement::GRAMMAR, Strictness::Strict, files, sources, Output::at(origin))
}

#[cfg(test)]
pub(crate) fn assemble_z80(
    files: &dyn Includes,
    sources: &[SourceFile],
    origin: Origin,
) -> Result<crate::base::image::Image, Box<AssemblyError>> {
    assemble_z80_data(files, sources, origin).map(|data| data.into_image(origin.address()))
}

/// Each `ORG` begins a segment, and no two segments overlap.
pub(crate) fn assemble_z80_program(
    files: &dyn Includes,
    sources: &[SourceFile],
    origin: Origin,
) -> Result<Assembly, Box<AssemblyError>> {
    assemble(&statement::GRAMMAR, Strictness::Lenient, files, sources, Output::in_segments(origin))
}

pub(crate) fn assemble_6502(
    files: &dyn Includes,
    sources: &[SourceFile],
) -> Result<Assembly, Box<AssemblyError>> {
    assemble(&mads::GRAMMAR, Strictness::Strict, files, sources, Output::default())
}
