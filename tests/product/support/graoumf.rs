//! Graoumf Tracker modules of our own. The sequencer's unit tests and the benchmark use this too.
//!
//! A pattern's rows end with `;` and its cells with `|`. A cell's words are a note in decimal, as
//! `n48`, an instrument, as `i1`, and in hexadecimal a volume, as `v80`, and a command, as `0F03`.

use std::f64::consts::TAU;

/// A sample at this rate gives the mix one frame for each of its own, on note 48.
pub const MIX_RATE_HZ: u16 = 49_170;
pub const CENTRE: u16 = 0x800;

pub type Chunk = ([u8; 4], Vec<u8>);

pub fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn padded(text: &[u8], length: usize) -> Vec<u8> {
    text.iter().copied().chain(std::iter::repeat(b' ')).take(length).collect()
}

pub fn join(chunks: &[Chunk]) -> Vec<u8> {
    let whole =
        |(id, body): &Chunk| [&id[..], &(body.len() as u32 + 8).to_be_bytes(), body].concat();
    chunks.iter().flat_map(whole).collect()
}

/// `code` is in hexadecimal, with a `/` before the release part.
pub fn envelope(id: &[u8; 4], number: u16, code: &str) -> Chunk {
    let bytes = |text: &str| {
        let digits: Vec<_> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
        digits.chunks(2).map(|pair| (16 * pair[0] + pair[1]) as u8).collect::<Vec<_>>()
    };
    let release_offset = bytes(code.split('/').next().unwrap()).len() as u16;
    (*id, [words(&[number]), padded(b"", 20), words(&[release_offset]), bytes(code)].concat())
}

#[derive(Clone)]
pub struct Sample {
    /// An 8-bit sample keeps the high bytes.
    pub values: Vec<i16>,
    pub bits: u16,
    /// 1 for stereo, 2 for ping-pong.
    pub flags: u16,
    pub rate_hz: u16,
    /// Start and length.
    pub loop_bytes: [u32; 2],
    pub volume: u16,
    pub finetune: i16,
    pub pan: i16,
}

impl Sample {
    pub fn once(values: impl IntoIterator<Item = i16>) -> Self {
        Self {
            values: values.into_iter().collect(),
            bits: 8,
            flags: 0,
            rate_hz: MIX_RATE_HZ,
            loop_bytes: [0, 2],
            volume: 0x100,
            finetune: 0,
            pan: -1,
        }
    }

    /// 2,000 frames at half of full scale, looped: 1,000 Hz on note 48.
    pub fn sine() -> Self {
        let values =
            (0..2000).map(|frame| (16_384.0 * (TAU * f64::from(frame) / 8.0).sin()).round() as i16);
        Self { rate_hz: 8000, loop_bytes: [0, 2000], ..Self::once(values) }
    }

    pub fn in_16_bits(self) -> Self {
        let loop_bytes =
            if self.loop_bytes == [0, 2] { [0, 2] } else { self.loop_bytes.map(|bytes| 2 * bytes) };
        Self { bits: 16, loop_bytes, ..self }
    }

    fn data(&self) -> Vec<u8> {
        let bytes = |value: &i16| value.to_be_bytes().into_iter().take(usize::from(self.bits / 8));
        self.values.iter().flat_map(bytes).collect()
    }

    /// The five fields that every format has.
    fn sizes_and_tuning(&self) -> Vec<u8> {
        let sizes = [self.data().len() as u32, self.loop_bytes[0], self.loop_bytes[1]];
        [sizes.map(u32::to_be_bytes).concat(), words(&[self.volume, self.finetune as u16])].concat()
    }

    fn chunk(&self, number: u16) -> Chunk {
        let layout = words(&[self.flags, self.pan as u16, self.bits, self.rate_hz]);
        let parts = [
            words(&[number]),
            padded(b"", 28),
            layout,
            self.sizes_and_tuning(),
            words(&[0]),
            self.data(),
        ];
        (*b"SAMP", parts.concat())
    }

    fn record(&self, version: u8) -> Vec<u8> {
        let width_and_rate = words(&[self.bits / 8, self.rate_hz]);
        let start = match version {
            1 => padded(b"Reed", 32),
            2 => [padded(b"Reed", 28), width_and_rate].concat(),
            _ => [padded(b"Reed", 28), vec![0; 14], words(&[self.pan as u16]), width_and_rate]
                .concat(),
        };
        [start, self.sizes_and_tuning()].concat()
    }
}

#[derive(Clone)]
pub struct Instrument {
    pub volume: u16,
    pub pan: i16,
    /// Volume, tone and pan.
    pub envelopes: [u16; 3],
    /// A sample and a transposition for each note.
    pub keys: [(u8, i8); 128],
}

impl Instrument {
    pub fn of(sample: u8) -> Self {
        Self { volume: 0x100, pan: -1, envelopes: [0; 3], keys: [(sample, 0); 128] }
    }

    fn chunk(&self, number: u16) -> Chunk {
        let keys = self.keys.map(|(sample, transposition)| [sample, transposition as u8]).concat();
        let settings = words(&[0, self.volume, self.pan as u16]);
        let parts = [
            words(&[number]),
            padded(b"Reed", 28),
            settings,
            words(&self.envelopes),
            vec![0; 10],
            keys,
        ];
        (*b"INST", parts.concat())
    }
}

#[derive(Clone)]
pub struct Module {
    pub title: &'static [u8],
    pub speed: u16,
    pub tempo: u16,
    pub master_volume: u16,
    pub pans: Vec<u16>,
    pub orders: Vec<u16>,
    pub repeat_order: u16,
    pub patterns: Vec<String>,
    /// Numbered from 1, as the samples are.
    pub instruments: Vec<Instrument>,
    pub samples: Vec<Sample>,
    pub other_chunks: Vec<Chunk>,
}

impl Module {
    /// Plays each pattern once, on centred tracks at half volume. Instrument 1 is the sine.
    pub fn of(patterns: &[&str]) -> Self {
        let mut module = Self {
            title: b"Moth",
            speed: 6,
            tempo: 125,
            master_volume: 0x800,
            pans: Vec::new(),
            orders: (0..patterns.len() as u16).collect(),
            repeat_order: 0,
            patterns: patterns.iter().map(|&pattern| pattern.into()).collect(),
            instruments: Vec::new(),
            samples: Vec::new(),
            other_chunks: Vec::new(),
        };
        module.pans = vec![CENTRE; module.tracks()];
        module.with_samples([Sample::sine()])
    }

    /// Each has an instrument of its number.
    pub fn with_samples(mut self, samples: impl IntoIterator<Item = Sample>) -> Self {
        self.samples = samples.into_iter().collect();
        self.instruments = (1..=self.samples.len() as u8).map(Instrument::of).collect();
        self
    }

    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn tracks(&self) -> usize {
        let rows = self.patterns.iter().flat_map(|pattern| pattern.split(';'));
        rows.map(|row| row.split('|').count()).max().unwrap()
    }

    fn cells(&self, pattern: &str, cell_bytes: usize) -> Vec<u8> {
        let cell = |text: &str| {
            let mut bytes = [0; 5];
            for word in text.split_whitespace() {
                match word.split_at(1) {
                    ("n", note) => bytes[0] = note.parse().unwrap(),
                    ("i", instrument) => bytes[1] = instrument.parse().unwrap(),
                    ("v", volume) => bytes[4] = u8::from_str_radix(volume, 16).unwrap(),
                    _ => {
                        [bytes[2], bytes[3]] = u16::from_str_radix(word, 16).unwrap().to_be_bytes()
                    }
                }
            }
            bytes.into_iter().take(cell_bytes)
        };
        let tracks = self.tracks();
        let texts = pattern
            .split(';')
            .flat_map(|row| row.split('|').chain(std::iter::repeat("")).take(tracks));
        texts.flat_map(cell).collect()
    }

    fn title_and_comment(&self) -> Vec<u8> {
        [padded(self.title, 32), padded(b"For the tests", 160)].concat()
    }

    /// The header is the first.
    pub fn chunks(&self, version: u8) -> Vec<Chunk> {
        let tracks = self.tracks() as u16;
        let header = [
            self.title_and_comment(),
            vec![29, 2],
            words(&[1996]),
            padded(b"Our builder", 24),
            words(&[self.speed, self.tempo, self.master_volume, self.pans.len() as u16]),
            words(&self.pans),
        ];
        let song = [words(&[self.orders.len() as u16, self.repeat_order]), words(&self.orders)];
        let mut chunks =
            vec![([b'G', b'T', b'2', version], header.concat()), (*b"SONG", song.concat())];
        chunks.push((*b"PATS", words(&[tracks, self.patterns.len() as u16])));
        for (number, pattern) in (0..).zip(&self.patterns) {
            let size = words(&[0, pattern.split(';').count() as u16, tracks]);
            chunks.push((
                *b"PATD",
                [words(&[number]), padded(b"", 16), size, self.cells(pattern, 5)].concat(),
            ));
        }
        chunks.push((*b"ORCH", words(&[self.instruments.len() as u16])));
        chunks.extend(
            (1..).zip(&self.instruments).map(|(number, instrument)| instrument.chunk(number)),
        );
        chunks.extend(self.other_chunks.clone());
        chunks.extend((1..).zip(&self.samples).map(|(number, sample)| sample.chunk(number)));
        chunks.extend((version >= 3).then(|| (*b"ENDC", vec![0; 4])));
        chunks
    }

    pub fn gt2(&self, version: u8) -> Vec<u8> {
        join(&self.chunks(version))
    }

    /// The patterns must all have the same length.
    pub fn gtk(&self, version: u8) -> Vec<u8> {
        let rows = self.patterns[0].split(';').count();
        let counts =
            [self.samples.len(), rows, self.tracks(), self.orders.len(), self.repeat_order.into()];
        let mut orders = self.orders.clone();
        orders.resize(256, 0);
        let cell_bytes = if version == 4 { 5 } else { 4 };
        [
            vec![b'G', b'T', b'K', version],
            self.title_and_comment(),
            words(&counts.map(|count| count as u16)),
            self.samples.iter().flat_map(|sample| sample.record(version)).collect(),
            words(&orders),
            self.patterns.iter().flat_map(|pattern| self.cells(pattern, cell_bytes)).collect(),
            self.samples.iter().flat_map(Sample::data).collect(),
        ]
        .concat()
    }
}
