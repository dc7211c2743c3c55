//! Patterns: rows with a cell for each track.

use super::command::{Command, Dialect};
use super::instrument::NOTES;
use super::reader::{Damage, Reader};

/// Note, instrument, two of command, and volume.
pub(super) const CELL_BYTES: usize = 5;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    /// Below 128.
    pub(crate) note: Option<u8>,
    pub(crate) instrument: Option<u8>,
    pub(crate) volume: Option<u8>,
    pub(crate) command: Command,
}

impl Cell {
    fn decode(bytes: &[u8], dialect: Dialect) -> Self {
        let given = |index: usize| bytes.get(index).copied().filter(|&byte| byte != 0);
        Self {
            note: given(0).filter(|&note| usize::from(note) < NOTES),
            instrument: given(1),
            volume: given(4),
            command: Command::decode(bytes[2], bytes[3], dialect),
        }
    }

    /// The tick of its row on which the note, the instrument and the volume take effect.
    pub(crate) fn tick(&self) -> u32 {
        if let Command::Delay { ticks } = self.command { ticks.into() } else { 0 }
    }

    /// Its note, unless that is only somewhere to slide to.
    pub(crate) fn struck_note(&self) -> Option<u8> {
        self.note.filter(|_| !self.command.glides())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    /// At least 1.
    pub(super) rows: usize,
    cells: Vec<Cell>,
}

impl Pattern {
    pub(super) const EMPTY: &Self = &Self { rows: 1, cells: Vec::new() };

    pub(super) fn read(
        reader: &mut Reader<'_>,
        rows: u16,
        tracks: usize,
        cell_bytes: usize,
        dialect: Dialect,
    ) -> Result<Self, Damage> {
        let bytes = reader.bytes(usize::from(rows) * tracks * cell_bytes)?;
        let cells = bytes.chunks_exact(cell_bytes).map(|cell| Cell::decode(cell, dialect));
        Ok(Self { rows: rows.max(1).into(), cells: cells.collect() })
    }

    /// An empty pattern's row has no cells.
    pub(super) fn row(&self, row: usize, tracks: usize) -> &[Cell] {
        self.cells.get(row * tracks..(row + 1) * tracks).unwrap_or_default()
    }
}
