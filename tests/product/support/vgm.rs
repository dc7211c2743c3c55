//! A VGM file, read back.

use super::{Folder, run};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Write {
    /// Where its command is in the file.
    pub offset: usize,
    pub sample: u32,
    pub command: u8,
    pub register: u8,
    pub value: u8,
}

pub struct Vgm {
    pub bytes: Vec<u8>,
    pub writes: Vec<Write>,
    /// The sum of the waits, and of those after the loop point.
    pub samples: u32,
    pub loop_samples: Option<u32>,
}

impl Vgm {
    /// Checks that the header agrees with what follows it.
    pub fn of(path: &str, flags: &str) -> Self {
        let folder = Folder::new();
        run(&format!("dump {flags} -o"), &[&folder.path("a.vgm"), path]).exits(0);
        let bytes = std::fs::read(folder.path("a.vgm")).unwrap();
        let mut vgm = Self { bytes, writes: Vec::new(), samples: 0, loop_samples: None };
        assert_eq!(vgm.read_commands(), vgm.target(0x14));
        assert!(vgm.bytes.starts_with(b"Vgm "));
        assert_eq!(vgm.target(0x04), vgm.bytes.len());
        assert_eq!(
            [vgm.field(0x18), vgm.field(0x20)],
            [vgm.samples, vgm.loop_samples.unwrap_or(0)]
        );
        vgm
    }

    /// Returns the offset after the last.
    fn read_commands(&mut self) -> usize {
        let mut offset = self.target(0x34);
        loop {
            if offset == self.target(0x1C) {
                self.loop_samples = Some(0);
            }
            let (length, wait) = match self.bytes[offset..] {
                [0x66, ..] => return offset + 1,
                [0x61, low, high, ..] => (3, u16::from_le_bytes([low, high]).into()),
                [short @ 0x70..=0x7F, ..] => (1, u32::from(short - 0x6F)),
                [command @ (0xA0 | 0xBB), register, value, ..] => {
                    self.writes.push(Write {
                        offset,
                        sample: self.samples,
                        command,
                        register,
                        value,
                    });
                    (3, 0)
                }
                _ => panic!("unknown command at {offset:#x}"),
            };
            offset += length;
            self.samples += wait;
            self.loop_samples = self.loop_samples.map(|samples| samples + wait);
        }
    }

    pub fn field(&self, offset: usize) -> u32 {
        u32::from_le_bytes(*self.bytes[offset..].first_chunk().unwrap())
    }

    /// Where a field points.
    pub fn target(&self, offset: usize) -> usize {
        offset + self.field(offset) as usize
    }

    /// The texts of the GD3 block.
    pub fn tags(&self) -> Vec<String> {
        let start = self.target(0x14);
        let body = self.bytes[start..].strip_prefix(b"Gd3 \0\x01\0\0").unwrap()[4..].as_chunks().0;
        assert_eq!(self.field(start + 8) as usize, 2 * body.len());
        let units: Vec<_> = body.iter().copied().map(u16::from_le_bytes).collect();
        String::from_utf16(&units).unwrap().split_terminator('\0').map(String::from).collect()
    }
}
