//! Finding room for a player and its stack around a song.

use crate::image::{ADDRESS_SPACE_BYTES, Image};

/// Players align their tables to pages, so their size is the same at the start of any page.
const PAGE_BYTES: usize = 0x100;
const STACK_BYTES: usize = 0x40;
/// RAM on every machine, and uncontended on a Spectrum.
const PREFERRED_ADDRESS: usize = 0x8000;

#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub(crate) player: Image,
    pub(super) stack_top: u16,
}

impl Placement {
    /// Takes the first free pages from 0x8000 up, or else the first from 0 up.
    pub(super) fn beside(
        song: &Image,
        assemble_at: impl Fn(u16) -> Result<Image, String>,
    ) -> Result<Self, String> {
        let mut player = assemble_at(PREFERRED_ADDRESS as u16)?;
        let needed_bytes = player.bytes().len() + STACK_BYTES;
        let song = song.addresses();
        let is_free = |&start: &usize| {
            let end = start + needed_bytes;
            end < ADDRESS_SPACE_BYTES && (end < song.start || start >= song.end)
        };
        let mut pages = (PREFERRED_ADDRESS..ADDRESS_SPACE_BYTES)
            .chain(0..PREFERRED_ADDRESS)
            .step_by(PAGE_BYTES);
        let start = pages.find(is_free).ok_or_else(|| {
            format!("the song fills {:#06x} to {:#06x}, which leaves no {needed_bytes} bytes for the player", song.start, song.end - 1)
        })?;
        if start != PREFERRED_ADDRESS {
            player = assemble_at(start as u16)?;
        }
        Ok(Self { player, stack_top: (start + needed_bytes) as u16 })
    }
}
