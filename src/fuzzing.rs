//! For the fuzzer in `.fuzz`: the parsers that the library's API reaches only through files, or not
//! at all.

use crate::asm::{self, Diagnostic, Files, Origin, SourceFile};
use crate::format::{Events, drums};
use crate::text;
use std::path::Path;

/// Whatever file a source names is that source.
struct Itself(SourceFile);

impl Files for Itself {
    fn include(&self, _including: &Path, _name: &str) -> Result<SourceFile, String> {
        Ok(self.0.clone())
    }

    fn binary(&self, _including: &Path, _name: &str) -> Result<Vec<u8>, String> {
        Ok(self.0.text().into())
    }
}

/// An error is worded too, since that cuts its line at byte offsets.
fn assemble<T>(
    bytes: &[u8],
    assembler: impl Fn(&dyn Files, &[SourceFile]) -> Result<T, Box<Diagnostic>>,
) -> Option<T> {
    let source = SourceFile::new("fuzz.asm", text::decode(bytes)?);
    assembler(&Itself(source.clone()), &[source]).map_err(|error| error.to_string()).ok()
}

/// As a song, and as a player.
pub fn assemble_rasm(bytes: &[u8]) {
    assemble(bytes, |files, source| asm::assemble_z80(files, source, Origin::Forced(0x4000)));
    assemble(bytes, |files, source| asm::assemble_z80_program(files, source, Origin::Default(0)));
}

/// As a player for the Atari.
pub fn assemble_mads(bytes: &[u8]) {
    assemble(bytes, asm::assemble_6502);
}

/// As `--symbols` does.
pub fn read_symbol_file(bytes: &[u8]) {
    drop(text::decode(bytes).map(|text| asm::parse_symbol_file(&text)));
}

/// As `--samples` and `--event-file` do, with a binary or a source.
pub fn read_drums_and_events(bytes: &[u8]) {
    let read_events = |bytes, address| {
        let events = Events::read(bytes, address, 384).into_iter().flat_map(Events::into_endless);
        assert!(events.take(1000).is_sorted_by_key(|event| event.frame));
    };
    drop(drums::read_indexed(bytes));
    read_events(bytes, None);
    let assembly =
        assemble(bytes, |files, text| asm::assemble_z80_program(files, text, Origin::Default(0)));
    if let Some(assembly) = &assembly
        && let Some(image) = assembly.segments.first()
    {
        drop(drums::read_labelled(image, &assembly.named_addresses));
        read_events(image.bytes(), Some(image.address()));
    }
}
