//! A multi-pass macro assembler, for source exports and for placing players.
//!
//! One core serves two dialects: a subset of RASM for the Z80, with the data directives of the
//! other assemblers that Arkos Tracker exports for, and a subset of MADS for the 6502.

mod block;
mod cursor;
mod diagnostic;
mod expression;
mod m6502;
mod macros;
mod mads;
mod operators;
mod output;
mod pass;
mod rasm;
mod source;
mod symbols;
mod z80;

pub(crate) use diagnostic::Diagnostic;
pub(crate) use source::{Files, NoFiles, SourceFile};

use crate::image::Image;
use output::Output;
use pass::Pass;
use std::collections::HashMap;
use symbols::{Kind, Symbols};

/// Two passes are usual; each link in a chain of forward `EQU`s takes one more.
const MAX_PASSES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dialect {
    Rasm,
    Mads,
}

/// What a MADS source gives.
#[derive(Debug)]
pub(crate) struct Assembly {
    /// In the order written. `INI` and `RUN` each give one, as in an Atari executable.
    pub(crate) segments: Vec<Image>,
    /// Global ones, by their names in lower case.
    pub(crate) labels: HashMap<String, usize>,
    constants: HashMap<String, i64>,
}

impl Assembly {
    pub(crate) fn label(&self, name: &str) -> Option<usize> {
        self.labels.get(&name.to_ascii_lowercase()).copied()
    }

    pub(crate) fn constant(&self, name: &str) -> Option<i64> {
        self.constants.get(&name.to_ascii_lowercase()).copied()
    }
}

/// Assembles the sources as if they were one file.
fn assemble(
    dialect: Dialect,
    files: &dyn Files,
    sources: &[SourceFile],
    empty: &Output,
) -> Result<(Output, Symbols), Box<Diagnostic>> {
    let mut symbols = Symbols::new(dialect);
    let mut passes = 0;
    loop {
        let mut pass = Pass::new(dialect, files, &mut symbols, empty.clone());
        for source in sources {
            pass.run_file(source)?;
        }
        passes += 1;
        match pass.unsettled.take() {
            None => return Ok((pass.finish()?, symbols)),
            Some(unsettled) if passes == MAX_PASSES => return Err(unsettled),
            Some(_) => symbols.begin_next_pass(),
        }
    }
}

/// Where a Z80 source goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// Here, unless it starts with an `ORG`.
    Default(u16),
    Forced(u16),
}

pub(crate) fn assemble_z80(
    files: &dyn Files,
    sources: &[SourceFile],
    origin: Origin,
) -> Result<Image, Box<Diagnostic>> {
    let (output, _) = assemble(Dialect::Rasm, files, sources, &Output::at(origin))?;
    Ok(output.into_image())
}

pub(crate) fn assemble_6502(
    files: &dyn Files,
    sources: &[SourceFile],
) -> Result<Assembly, Box<Diagnostic>> {
    let (output, symbols) = assemble(Dialect::Mads, files, sources, &Output::default())?;
    Ok(Assembly {
        segments: output.into_segments(),
        labels: symbols.globals(Kind::Label).map(|(key, value)| (key, value as usize)).collect(),
        constants: symbols
            .globals(Kind::Constant)
            .map(|(key, value)| (key, value as i64))
            .collect(),
    })
}
