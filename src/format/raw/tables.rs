//! The index tables of arpeggios, pitch tables and instruments, and what they lead to.

use super::flaw::{File, Flaw, Placement};
use super::header::Header;
use super::linker::Linker;
use super::options::ExportOption;
use super::sample::Sample;
use super::sequence::{self, Sequence, Step};
use crate::format::damage::{Fault, Part};
use crate::format::drums::Samples;
use crate::format::reader::Reader;

const END_OF_TABLE: u16 = 0xFFFF;
/// A track names an entry in a byte.
const MAX_ENTRIES: usize = 256;

#[derive(Clone, Debug)]
pub(crate) enum Instrument {
    Psg { steps: Sequence<Step>, retriggers: bool },
    Sample(Sample),
}

/// The exporter leaves a gap for each number that the song does not use.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    entries: Vec<Option<T>>,
    /// `None` if it was not exported.
    offset: Option<u16>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub(crate) arpeggios: Table<Sequence<i16>>,
    pub(crate) pitch_tables: Table<Sequence<i16>>,
    pub(crate) instruments: Table<Instrument>,
}

impl<T> Table<T> {
    pub(crate) fn get(&self, number: u8) -> Option<&T> {
        self.entries.get(usize::from(number))?.as_ref()
    }

    pub(super) fn is_gap(&self, number: u8) -> bool {
        matches!(self.entries.get(usize::from(number)), Some(None))
    }

    /// Without number 0, which is the tracker's own empty one.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().skip(1).flatten()
    }
}

struct Finder<'a> {
    file: &'a File,
    header: &'a Header,
    placement: Placement,
    /// No table that is yet to be read begins before this.
    search_offset: u16,
}

impl Finder<'_> {
    /// The offset of each entry, and that of the first byte after the table.
    fn read_index(&self, offset: u16) -> Result<(Vec<Option<u16>>, u16), Flaw> {
        let (mut reader, mut entries) =
            (self.file.at(offset, "whole of an index table"), Vec::new());
        loop {
            match (reader.address(), reader.word()?) {
                (_, END_OF_TABLE) => return Ok((entries, reader.address())),
                _ if entries.len() == MAX_ENTRIES => {
                    return Err(Flaw::new(
                        offset,
                        Fault::Endless("index table".into(), MAX_ENTRIES),
                    ));
                }
                (_, 0) => entries.push(None),
                (pointer_offset, pointer) => {
                    entries.push(Some(self.placement.offset_of(pointer, pointer_offset)?));
                }
            }
        }
    }

    /// An export with no reference table still has these index tables. Each is known by its first
    /// entry, which leads to the byte after it.
    fn search(&self) -> Option<u16> {
        (self.search_offset..self.file.end_offset()).find(|&offset| {
            let first = self.file.at(offset, "").word().ok();
            let bytes = first
                .and_then(|first| first.checked_sub(self.placement.address)?.checked_sub(offset));
            bytes.is_some_and(|bytes| {
                usize::from(bytes) <= 2 * (MAX_ENTRIES + 1)
                    && self
                        .read_index(offset)
                        .is_ok_and(|(_, end_offset)| end_offset == offset + bytes)
            })
        })
    }

    fn table<T>(
        &mut self,
        option: ExportOption,
        noun: &'static str,
        read_entry: impl Fn(&mut Reader<'_>) -> Result<T, Flaw>,
    ) -> Result<Table<T>, Flaw> {
        if !self.header.options.has(option) {
            return Ok(Table { entries: Vec::new(), offset: None });
        }
        let offset = match self.header.references.and_then(|found| found.index_table(option)) {
            Some((pointer, pointer_offset)) => self.placement.offset_of(pointer, pointer_offset)?,
            None => self.search().ok_or_else(|| {
                Flaw::new(
                    self.file.end_offset(),
                    format_args!("the file ends without the index table of its {noun}s"),
                )
            })?,
        };
        let (index, end_offset) = self.read_index(offset)?;
        self.search_offset = end_offset;
        let read = |(number, offset): (usize, Option<u16>)| {
            let part = Part { noun, number: Some(number) };
            offset.map(|offset| read_entry(&mut self.file.at(offset, part))).transpose()
        };
        let entries = index.into_iter().enumerate().map(read).collect::<Result<_, _>>()?;
        Ok(Table { entries, offset: Some(offset) })
    }
}

fn read_instrument(reader: &mut Reader<'_>, address: u16) -> Result<Instrument, Flaw> {
    match (reader.address(), reader.byte()?) {
        (_, 0) => sequence::read_psg_instrument(reader)
            .map(|(steps, retriggers)| Instrument::Psg { steps, retriggers }),
        (_, 1) => Sample::read(reader, address).map(Instrument::Sample),
        (offset, kind) => {
            let part = reader.part();
            Err(Flaw::new(offset, format_args!("{part} is of type {kind}, which is not known")))
        }
    }
}

impl Tables {
    pub(super) fn read(file: &File, header: &Header, linker: &Linker) -> Result<Self, Flaw> {
        use ExportOption::{Arpeggios, Instruments, Pitches};
        let placement = linker.placement;
        let search_offset = linker.track_offsets().max().unwrap_or(0);
        let mut finder = Finder { file, header, placement, search_offset };
        // The exporter writes them in this order.
        Ok(Self {
            arpeggios: finder.table(Arpeggios, "arpeggio", sequence::read_arpeggio)?,
            pitch_tables: finder.table(Pitches, "pitch table", sequence::read_pitch_table)?,
            instruments: finder.table(Instruments, "instrument", |reader| {
                read_instrument(reader, placement.address)
            })?,
        })
    }

    pub(super) fn offsets(&self) -> impl Iterator<Item = u16> {
        [self.arpeggios.offset, self.pitch_tables.offset, self.instruments.offset]
            .into_iter()
            .flatten()
    }

    pub(super) fn samples(&self) -> Samples {
        let sample = |number| match self.instruments.get(number)? {
            Instrument::Sample(sample) => Some((number, sample.clone())),
            Instrument::Psg { .. } => None,
        };
        (1..=u8::MAX).filter_map(sample).collect()
    }

    pub(crate) fn sample_count(&self) -> usize {
        self.instruments.iter().filter(|entry| matches!(entry, Instrument::Sample(_))).count()
    }
}
