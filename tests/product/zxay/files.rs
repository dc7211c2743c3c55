//! AY files and snapshots of our own.

use super::code::RET;
use crate::support::Folder;

pub const INIT: u16 = 0x8000;
pub const PLAY: u16 = 0x9000;
/// Free RAM, which starts as 0.
pub const VARIABLE: u16 = 0xA000;

/// A file, and the folder that it lives in.
pub struct Saved {
    pub folder: Folder,
    pub path: String,
}

impl Saved {
    pub fn new(bytes: &[u8]) -> Self {
        let folder = Folder::new();
        Self { path: folder.write("song", bytes), folder }
    }
}

#[derive(Clone, Default)]
pub struct Tune {
    pub title: &'static str,
    pub length_frames: u16,
    pub fade_frames: u16,
    pub registers: u16,
    pub stack: u16,
    pub init: u16,
    pub play: u16,
    pub blocks: Vec<(u16, Vec<u8>)>,
}

impl Tune {
    /// One of 50 frames, from two routines that lack their RET.
    pub fn new(init: &[u8], play: &[u8]) -> Self {
        let blocks = vec![(INIT, [init, &[RET]].concat()), (PLAY, [play, &[RET]].concat())];
        Self { title: "Tune", length_frames: 50, init: INIT, play: PLAY, blocks, ..Self::default() }
    }

    pub fn save(self) -> Saved {
        Saved::new(&ay_file(&[self], 0))
    }
}

/// Makes the pointer at `offset` lead to the end of the file, and adds `bytes` there.
fn append(file: &mut Vec<u8>, offset: usize, bytes: &[u8]) -> usize {
    let position = file.len();
    file[offset..][..2].copy_from_slice(&((position - offset) as u16).to_be_bytes());
    file.extend(bytes);
    position
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// The last block of the last song ends the file.
pub fn ay_file(tunes: &[Tune], first_song: u8) -> Vec<u8> {
    let counts = [tunes.len() as u8 - 1, first_song];
    let mut file = [&b"ZXAYEMUL\0\x03"[..], &[0; 6], &counts, &[0; 2]].concat();
    append(&mut file, 12, b"An Author\0");
    append(&mut file, 14, b"A \x1B[1mremark\0");
    let list = append(&mut file, 18, &vec![0; 4 * tunes.len()]);
    for (tune, entry) in tunes.iter().zip((list..).step_by(4)) {
        append(&mut file, entry, &[tune.title.as_bytes(), &[0]].concat());
        let fields = [0x0001, 0x0203, tune.length_frames, tune.fade_frames, tune.registers, 0, 0];
        let song = append(&mut file, entry + 2, &words(&fields));
        append(&mut file, song + 10, &words(&[tune.stack, tune.init, tune.play]));
        let rows =
            tune.blocks.iter().flat_map(|(address, bytes)| [*address, bytes.len() as u16, 0]);
        let table = append(&mut file, song + 12, &words(&rows.chain([0]).collect::<Vec<_>>()));
        for (index, (_, bytes)) in tune.blocks.iter().enumerate() {
            append(&mut file, table + 6 * index + 4, bytes);
        }
    }
    file
}

pub struct Snapshot {
    pub header: [u8; 0x100],
    pub memory: Vec<u8>,
}

impl Snapshot {
    /// Version 3 with 64 KB, in interrupt mode 1 with an empty handler and interrupts off. The
    /// picture has just begun, 72 lines after VSYNC.
    pub fn new(code: &[u8]) -> Self {
        let mut snapshot = Self { header: [0; 0x100], memory: vec![0; 0x1_0000] };
        snapshot.set(0, b"MV - SNA");
        snapshot.set(0x10, &[3]);
        snapshot.set(0x21, &[0x00, 0xBF, 0x00, 0x80, 1]);
        snapshot.set(0x40, &[0x8D]);
        snapshot.set(0x43, &[63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7]);
        snapshot.set(0x59, &[0x82]);
        snapshot.memory[0x38..0x3A].copy_from_slice(&[super::code::EI, RET]);
        snapshot.memory[INIT.into()..][..code.len()].copy_from_slice(code);
        snapshot
    }

    pub fn set(&mut self, offset: usize, bytes: &[u8]) {
        self.header[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    /// The layout that released builds have written, byte for byte.
    pub fn with_legend(mut self) -> Self {
        let legend = b"RASTERTIME 1\x1E\0\0\0\x0A\0\0\0F\xC3\xBCnf";
        self.memory[0x40..][..legend.len()].copy_from_slice(legend);
        self
    }

    pub fn plain(&self) -> Vec<u8> {
        let mut header = self.header;
        header[0x6B..0x6D].copy_from_slice(&((self.memory.len() / 1024) as u16).to_le_bytes());
        [&header[..], &self.memory].concat()
    }

    /// With a run-length chunk for each bank, and no dump.
    pub fn packed(&self) -> Vec<u8> {
        let banks = self.memory.chunks(0x1_0000).zip(b'0'..);
        let chunks = banks.flat_map(|(bank, digit)| chunk(&[b'M', b'E', b'M', digit], &pack(bank)));
        self.header.into_iter().chain(chunks).collect()
    }

    pub fn save(&self) -> Saved {
        Saved::new(&self.plain())
    }
}

fn pack(bytes: &[u8]) -> Vec<u8> {
    let runs = bytes.chunk_by(PartialEq::eq).flat_map(|run| run.chunks(255));
    runs.flat_map(|run| match run {
        [0xE5] => vec![0xE5, 0],
        [byte] => vec![*byte],
        _ => vec![0xE5, run.len() as u8, run[0]],
    })
    .collect()
}

pub fn chunk(tag: &[u8; 4], data: &[u8]) -> Vec<u8> {
    [tag, &(data.len() as u32).to_le_bytes(), data].concat()
}
