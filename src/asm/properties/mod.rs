//! What holds for any source, in both dialects.

mod expressions;
mod programs;

use super::{Assembly, Dialect, NoFiles, Origin, SourceFile, assemble_6502, assemble_z80_program};
use proptest::prelude::*;

fn any_dialect() -> impl Strategy<Value = Dialect> {
    prop::sample::select(&[Dialect::Rasm, Dialect::Mads][..])
}

fn assemble(dialect: Dialect, text: &str) -> Result<Assembly, String> {
    let source = [SourceFile::new("test.asm", text)];
    let assembly = match dialect {
        Dialect::Rasm => assemble_z80_program(&NoFiles, &source, Origin::Default(0)),
        Dialect::Mads => assemble_6502(&NoFiles, &source),
    };
    assembly.map_err(|error| error.to_string())
}
