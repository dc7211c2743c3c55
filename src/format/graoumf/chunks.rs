//! Cutting a GT2 file into its chunks, and finding where the module ends.

use super::reader::{Damage, Reader};

/// A chunk's size counts its id and the size itself.
pub(super) const HEAD_BYTES: usize = 8;
/// From this version on, a module must end with an ENDC chunk.
const FIRST_VERSION_WITH_END: u8 = 3;

pub(super) type Id = &'static [u8; 4];

/// ENDC is first, as the likeliest to be meant by a last, lone E.
const IDS: [Id; 13] = [
    b"ENDC", b"SONG", b"PATS", b"PATD", b"ORCH", b"INST", b"SAMP", b"VENV", b"TENV", b"PENV",
    b"TVOL", b"XCOM", b"TCN1",
];

pub(super) struct Chunk<'a> {
    pub(super) id: Id,
    pub(super) body: Reader<'a>,
}

/// How the list of chunks stops.
pub(super) enum Ending {
    /// With ENDC.
    Marked,
    /// Without ENDC, as an early version may.
    Unmarked,
    /// Before or within ENDC.
    Early,
    /// Within the last chunk, which is a sample.
    InSample(Damage),
}

pub(super) struct Chunks<'a> {
    /// The known ones, in the file's order.
    pub(super) list: Vec<Chunk<'a>>,
    pub(super) ending: Ending,
    pub(super) end_offset: usize,
    /// Whether known chunks lie beyond an unmarked end.
    pub(super) has_strays: bool,
}

/// The id that some bytes are, or are the start of. Some files have the first two letters swapped.
fn known_id(bytes: &[u8]) -> Option<Id> {
    let letters = &bytes[..bytes.len().min(4)];
    IDS.into_iter().find(|&&[a, b, c, d]| {
        [a, b, c, d].starts_with(letters) || [b, a, c, d].starts_with(letters)
    })
}

/// Reads a chunk's id and size, and returns the size of its body.
pub(super) fn read_head(file: &mut Reader<'_>) -> Result<usize, Damage> {
    file.bytes(4)?;
    let (offset, size) = (file.offset(), file.size()?);
    size.checked_sub(HEAD_BYTES).ok_or_else(|| {
        Damage::at(
            offset,
            format_args!("a chunk's size is {size}, and must be at least {HEAD_BYTES}"),
        )
    })
}

impl<'a> Chunks<'a> {
    pub(super) fn split(mut file: Reader<'a>, version: u8) -> Result<Self, Damage> {
        let may_lack_end = version < FIRST_VERSION_WITH_END;
        let ending = if may_lack_end { Ending::Unmarked } else { Ending::Early };
        let mut chunks = Self {
            list: Vec::new(),
            ending,
            has_strays: false,
            end_offset: file.offset() + file.rest().len(),
        };
        // Without ENDC, what follows the first unknown id after a whole song is not the module's.
        let mut ids_awaited = vec![b"SONG", b"PATS", b"PATD", b"SAMP"];
        let mut unmarked_end = None;
        while !file.rest().is_empty() {
            let (offset, id) = (file.offset(), known_id(file.rest()));
            if id == Some(b"ENDC") {
                let is_whole = file.rest().len() >= HEAD_BYTES + 4;
                chunks.ending = if is_whole { Ending::Marked } else { Ending::Early };
                return Ok(chunks);
            }
            if id.is_none() && may_lack_end && ids_awaited.is_empty() {
                unmarked_end.get_or_insert((chunks.list.len(), offset));
            }
            ids_awaited.retain(|&awaited| Some(awaited) != id);
            match chunks.read_chunk(&mut file, id) {
                Ok(()) => {}
                Err(_) if unmarked_end.is_some() => break,
                Err(_) if id.is_none() && may_lack_end => {
                    chunks.end_offset = offset;
                    break;
                }
                Err(damage) => return Err(damage),
            }
        }
        if let Some((count, end_offset)) = unmarked_end {
            chunks.has_strays = !chunks.list.split_off(count).is_empty();
            (chunks.ending, chunks.end_offset) = (Ending::Unmarked, end_offset);
        }
        Ok(chunks)
    }

    fn read_chunk(&mut self, file: &mut Reader<'a>, id: Option<Id>) -> Result<(), Damage> {
        let name =
            id.filter(|_| file.rest().len() >= 4).map(|id| format!("{} ", id.escape_ascii()));
        let part = format!(
            "the {}chunk that starts at offset {}",
            name.unwrap_or_default(),
            file.offset()
        );
        file.begin(&part);
        let body_bytes = read_head(file)?;
        if body_bytes > file.rest().len() {
            let damage = file.cut_short(body_bytes);
            if id != Some(b"SAMP") {
                return Err(damage);
            }
            self.ending = Ending::InSample(damage);
        }
        let offset = file.offset();
        let body = Reader::new(file.bytes_up_to(body_bytes), offset, part);
        self.list.extend(id.map(|id| Chunk { id, body }));
        Ok(())
    }

    pub(super) fn count(&self, id: Id) -> usize {
        self.list.iter().filter(|chunk| chunk.id == id).count()
    }

    pub(super) fn first(&self, id: Id) -> Option<Reader<'a>> {
        self.list.iter().find(|chunk| chunk.id == id).map(|chunk| chunk.body.clone())
    }

    pub(super) fn required(&self, id: Id) -> Result<Reader<'a>, Damage> {
        self.first(id).ok_or_else(|| self.ends_without(&format!("a {} chunk", id.escape_ascii())))
    }

    pub(super) fn ends_without(&self, lacking: &str) -> Damage {
        Damage::at(self.end_offset, format_args!("the module ends without {lacking}"))
    }
}
