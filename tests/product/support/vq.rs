//! POKEY VQ Tracker exports of our own, and the samples that their notes should give.

use super::Folder;
use std::fmt::Write;

const BANK_BYTES: usize = 0x4000;
const SILENCE: u8 = 0x10;

#[derive(Clone, Copy)]
pub enum Instrument {
    Vq { vectors: usize },
    Raw { pages: usize },
}

/// Rows, and the bytes of the events on them.
pub type Pattern<'a> = (u8, &'a [u8]);

#[derive(Clone, Copy)]
pub struct Vq<'a> {
    pub channels: usize,
    pub audf: u8,
    pub vector_samples: usize,
    pub is_packed: bool,
    pub has_volume: bool,
    pub loops: bool,
    /// Each instrument then starts a bank of its own.
    pub is_banked: bool,
    pub instruments: &'a [Instrument],
    /// A speed, then a pattern for each channel.
    pub songlines: &'a [[u8; 5]],
    /// Pattern 0 is an empty one of one row, and these follow it.
    pub patterns: &'a [Pattern<'a>],
}

/// Fixed bytes that look random.
fn scrambled(seed: usize, count: usize) -> impl Iterator<Item = u8> {
    (0..count).map(move |index| {
        ((index as u32 ^ 0x55AA)
            .wrapping_add(seed as u32 * 7919)
            .wrapping_pow(3)
            .wrapping_mul(0x9E37_79B1)
            >> 24) as u8
    })
}

fn levels(seed: usize, count: usize) -> Vec<u8> {
    scrambled(seed, count).map(|byte| SILENCE | byte >> 4).collect()
}

fn table<T: ToString>(label: &str, items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items
        .chunks(16)
        .fold(format!("{label}\n"), |text, line| text + " .byte " + &line.join(",") + "\n")
}

fn address_tables(stem: &str, addresses: &[String]) -> [String; 2] {
    [("LO", '<'), ("HI", '>')].map(|(half, sign)| {
        table(
            &format!("{stem}_{half}"),
            addresses.iter().map(|address| format!("{sign}({address})")),
        )
    })
}

impl Vq<'_> {
    /// One note on channel 1, in a song of four rows of six frames.
    pub const PLAIN: Vq<'static> = Vq {
        channels: 4,
        audf: 15,
        vector_samples: 8,
        is_packed: false,
        has_volume: false,
        loops: true,
        is_banked: false,
        instruments: &[Instrument::Vq { vectors: 30 }],
        songlines: &[[6, 1, 0, 0, 0]],
        patterns: &[(4, &[0, 0x80 + 25, 0x80, 15])],
    };

    /// A VQ bank starts with a codebook of its own.
    fn codebook(&self, bank: usize) -> Vec<u8> {
        levels(1000 + bank, 256 * self.vector_samples)
    }

    fn stream(&self, instrument: usize) -> Vec<u8> {
        match self.instruments[instrument] {
            Instrument::Vq { vectors } => scrambled(instrument, vectors).collect(),
            Instrument::Raw { pages } => levels(instrument, pages * 256),
        }
    }

    fn is_raw(&self, instrument: usize) -> bool {
        matches!(self.instruments[instrument], Instrument::Raw { .. })
    }

    /// For each bank its instrument, its codebook and its part of the stream.
    fn banks(&self) -> Vec<(usize, Vec<u8>, Vec<u8>)> {
        let mut banks = Vec::new();
        for instrument in 0..self.instruments.len() {
            let book_bytes = if self.is_raw(instrument) { 0 } else { 256 * self.vector_samples };
            for part in self.stream(instrument).chunks(BANK_BYTES - book_bytes) {
                banks.push((
                    instrument,
                    self.codebook(banks.len())[..book_bytes].to_vec(),
                    part.to_vec(),
                ));
            }
        }
        banks
    }

    /// The instrument as a flat list of AUDC values.
    fn flat(&self, instrument: usize) -> Vec<u8> {
        let mut parts = vec![(instrument, self.codebook(0), self.stream(instrument))];
        if self.is_raw(instrument) {
            return self.stream(instrument);
        } else if self.is_banked {
            parts = self.banks().into_iter().filter(|bank| bank.0 == instrument).collect();
        }
        let vectors = parts.iter().flat_map(|(_, book, indices)| {
            indices
                .iter()
                .flat_map(|&index| book.chunks(self.vector_samples).nth(index.into()).unwrap())
        });
        vectors.copied().collect()
    }

    /// What a note writes to AUDC if it plays to its end. `step` is in 256ths of a sample.
    pub fn note(&self, instrument: usize, step: usize, volume: u8) -> Vec<u8> {
        let flat = self.flat(instrument);
        let scaled = |value: u8| {
            if self.has_volume { SILENCE + ((value & 15) * volume + 7) / 15 } else { value }
        };
        let values = (0..).step_by(step).map_while(|position| flat.get(position >> 8).copied());
        values.map(scaled).chain([SILENCE]).collect()
    }

    fn song_data(&self) -> String {
        let patterns = [&[(1, &[][..])], self.patterns].concat();
        let mut text = format!(
            "; Title:  Test song\nSONG_LENGTH = {}\nPATTERN_COUNT = {}\n",
            self.songlines.len(),
            patterns.len()
        );
        for column in 0..=self.channels {
            let label = if column == 0 {
                "SONG_SPEED:".into()
            } else {
                format!("SONG_PTN_CH{}:", column - 1)
            };
            text += &table(&label, self.songlines.iter().map(|songline| songline[column]));
        }
        text += &table("PATTERN_LEN:", patterns.iter().map(|pattern| pattern.0));
        let labels: Vec<_> = (0..patterns.len()).map(|index| format!("PTN_{index}")).collect();
        text += &address_tables("PATTERN_PTR", &labels).concat();
        labels.iter().zip(patterns).fold(text, |text, (label, (_, events))| {
            text + &table(label, events.iter().chain(&[0xFF]))
        })
    }

    /// Returns each instrument's start and end.
    fn write_samples(&self, folder: &Folder) -> Vec<[String; 2]> {
        let book = self.codebook(0);
        let packed: Vec<_> = book.chunks(2).map(|pair| pair[0] & 15 | pair[1] << 4).collect();
        folder.write("VQ_BLOB.asm", table("VQ_BLOB", if self.is_packed { packed } else { book }));
        let (mut indices, mut raw) = (String::from("VQ_INDICES\n"), String::from(" .align $100\n"));
        for instrument in 0..self.instruments.len() {
            let file = if self.is_raw(instrument) { &mut raw } else { &mut indices };
            writeln!(
                file,
                "{}END_{instrument}",
                table(&format!("INST_{instrument}"), self.stream(instrument))
            )
            .unwrap();
        }
        folder.write("VQ_INDICES.asm", indices);
        if self.channels == 4 {
            folder.write("RAW_SAMPLES.asm", raw);
        }
        (0..self.instruments.len())
            .map(|index| [format!("INST_{index}"), format!("END_{index}")])
            .collect()
    }

    /// As [`Self::write_samples`].
    fn write_banks(&self, folder: &Folder) -> Vec<[String; 2]> {
        let banks = self.banks();
        for (bank, (_, book, part)) in banks.iter().enumerate() {
            folder.write(&format!("BANK_DATA_{bank}.asm"), table("", book.iter().chain(part)));
        }
        let port_b =
            |bank: usize| (0xE2 | (bank & 3) << 2) ^ (bank >> 2 & 7) << 5 ^ (bank >> 5) << 1;
        let spans: Vec<_> = (0..self.instruments.len())
            .map(|instrument| {
                banks.partition_point(|bank| bank.0 < instrument)
                    ..banks.partition_point(|bank| bank.0 <= instrument)
            })
            .collect();
        let start = |bank: usize| BANK_BYTES + banks[bank].1.len();
        let tables = [
            format!(".ifndef REQUIRED_BANKS\nREQUIRED_BANKS = {}\n.endif\n", banks.len()),
            table("SAMPLE_DATA_HI:", spans.iter().map(|span| start(span.start) >> 8)),
            table("SAMPLE_PORTB:", spans.iter().map(|span| port_b(span.start))),
            table("SAMPLE_N_BANKS:", spans.iter().map(|span| span.len())),
            table("SAMPLE_BANK_SEQ_OFF:", spans.iter().map(|span| span.start)),
            table("SAMPLE_BANK_SEQ:", (0..banks.len()).map(port_b)),
        ];
        folder.write("BANK_CFG.asm", tables.concat());
        folder.write("SONG_DATA_2.asm", "; No pattern overflows.");
        let bounds = spans
            .iter()
            .map(|span| [start(span.start), start(span.end - 1) + banks[span.end - 1].2.len()]);
        bounds.map(|bounds| bounds.map(|address| address.to_string())).collect()
    }

    pub fn export(&self) -> Folder {
        let folder = Folder::new();
        let Self { audf, vector_samples, .. } = self;
        folder.write(
            "VQ_CFG.asm",
            format!(
                "PLAY_RATE = {audf}\nAUDCTL_VAL = $00\nIRQ_MASK = 1\nMIN_VECTOR = {vector_samples}"
            ),
        );
        let [volume, keys, unpacked] = [self.has_volume, self.loops, !self.is_packed].map(u8::from);
        let extra = match (self.channels, self.is_banked) {
            (3, _) => format!("OPTIMIZE_SPEED = {unpacked}"),
            (_, true) => "USE_BANKING = 1".into(),
            _ => "START_ADDRESS = $1000".into(),
        };
        folder.write(
            "SONG_CFG.asm",
            format!("VOLUME_CONTROL = {volume}\nBLANK_SCREEN = 0\nKEY_CONTROL = {keys}\n{extra}"),
        );
        folder.write("SONG_DATA.asm", self.song_data());

        let (book, vector_bytes) = (
            if self.is_banked { "$4000" } else { "VQ_BLOB" },
            vector_samples >> u8::from(self.is_packed),
        );
        let vectors: Vec<_> =
            (0..256).map(|vector| format!("{book}+{}", vector * vector_bytes)).collect();
        let [low, high] = address_tables("VQ", &vectors);
        folder.write("VQ_LO.asm", low);
        folder.write("VQ_HI.asm", high);

        let bounds =
            if self.is_banked { self.write_banks(&folder) } else { self.write_samples(&folder) };
        let (starts, ends): (Vec<_>, Vec<_>) =
            bounds.into_iter().map(|[start, end]| (start, end)).unzip();
        let mut directory = format!("SAMPLE_COUNT = {}\n", self.instruments.len());
        directory +=
            &[address_tables("SAMPLE_START", &starts), address_tables("SAMPLE_END", &ends)]
                .concat()
                .concat();
        if self.channels == 4 {
            directory += &table(
                "SAMPLE_MODE",
                (0..self.instruments.len()).map(|index| 255 * u8::from(self.is_raw(index))),
            );
        }
        folder.write("SAMPLE_DIR.asm", directory);
        folder
    }
}
