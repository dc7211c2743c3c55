//! RAW exports of our own, laid out as the exporter does it.

use super::{Folder, Listing, Trace};

/// The export options, as the bits of the first word.
pub mod option {
    pub const METADATA: u16 = 1;
    pub const REFERENCES: u16 = 1 << 1;
    pub const SPEEDS: u16 = 1 << 2;
    pub const EVENTS: u16 = 1 << 3;
    pub const INSTRUMENTS: u16 = 1 << 4;
    pub const ARPEGGIOS: u16 = 1 << 5;
    pub const PITCHES: u16 = 1 << 6;
    pub const EFFECTS: u16 = 1 << 7;
    pub const RLE: u16 = 1 << 8;
    pub const TRANSPOSITIONS: u16 = 1 << 9;
    pub const HEIGHTS: u16 = 1 << 10;
    pub const ALL: u16 = (1 << 11) - 1;
}

/// The value of `name` among fields such as `link=2 ratio=3`.
fn field(fields: &str, name: &str, default: i32) -> i32 {
    let value = fields.split(' ').find_map(|field| field.strip_prefix(name)?.strip_prefix('='));
    value.map_or(default, |value| value.parse().unwrap())
}

/// A PSG instrument. `head` may give `loop` (-1 for none), `speed` and `retrig`. Steps are separated
/// by `|`, and are a tone at full volume unless their fields say otherwise.
pub fn instrument(head: &str, steps: &str) -> String {
    let step = |fields: &str| {
        let [link, noise, period, pitch, arp, ratio, hard_period, hard_pitch, hard_arp, retrig] = [
            "link",
            "noise",
            "period",
            "pitch",
            "arp",
            "ratio",
            "hard_period",
            "hard_pitch",
            "hard_arp",
            "retrig",
        ]
        .map(|name| field(fields, name, 0));
        let (volume, shape) = (field(fields, "volume", 15), field(fields, "shape", 8));
        format!(
            "{link} {volume} {noise} w{period} w{pitch} {arp} {ratio} {shape} w{hard_period} w{hard_pitch} {hard_arp} {retrig} "
        )
    };
    let (last, loop_step) = (steps.split('|').count() - 1, field(head, "loop", 0));
    // The exporter's length counts steps past the end, which it does not write.
    format!(
        "0 {} {last} {} {} {} {} {}",
        last + 4,
        loop_step.max(0),
        u8::from(loop_step >= 0),
        field(head, "speed", 0),
        field(head, "retrig", 0),
        steps.split('|').map(step).collect::<String>()
    )
}

#[derive(Clone, Copy)]
pub struct Position<'a> {
    /// Cells are separated by `|`. Each is empty, or a note or `-`, an instrument, and effects such
    /// as `5:0xA00`.
    pub tracks: &'a [&'a str],
    pub lines: usize,
    pub speeds: &'a [u8],
    pub events: &'a [u8],
    pub transpositions: &'a [i8],
}

impl Position<'_> {
    pub const PLAIN: Self =
        Self { tracks: &["57 1"], lines: 64, speeds: &[], events: &[], transpositions: &[] };
}

/// Instruments, arpeggios and pitch tables are parts of a [`Listing`], numbered from 1. An empty one
/// is a gap in its table.
#[derive(Clone, Copy)]
pub struct Raw<'a> {
    pub options: u16,
    pub speed: u8,
    pub digichannel: u8,
    /// A byte or a word of a [`Listing`].
    pub rate: &'a str,
    pub channels: usize,
    /// The clock, the reference pitch and the sample rate of each.
    pub psgs: &'a [[u32; 3]],
    pub positions: &'a [Position<'a>],
    pub loop_position: usize,
    /// With none, instrument 1 holds a tone at full volume.
    pub instruments: &'a [&'a str],
    pub arpeggios: &'a [&'a str],
    pub pitch_tables: &'a [&'a str],
}

impl Raw<'_> {
    /// Channel A plays A-4 for 64 lines of a frame each.
    pub const PLAIN: Self = Self {
        options: option::ALL,
        speed: 1,
        digichannel: 0,
        rate: "50",
        channels: 3,
        psgs: &[[1_000_000, 440, 8000]],
        positions: &[Position::PLAIN],
        loop_position: 0,
        instruments: &[],
        arpeggios: &[],
        pitch_tables: &[],
    };

    fn when(&self, option: u16, text: impl Into<String>) -> String {
        if self.options & option == 0 { String::new() } else { text.into() + " " }
    }

    fn header(&self) -> String {
        let psg = |&[clock_hz, reference_hz, sample_hz]: &[u32; 3]| {
            format!("w{} w{} w{reference_hz} w{sample_hz} ", clock_hz & 0xFFFF, clock_hz >> 16)
        };
        let Self { speed, digichannel, rate, channels, loop_position, .. } = self;
        let metadata = format!(
            "\"Driftwood\" 0 \"rastertime\" 0 0 \"Test\" 0 \"Main\" 0 \
             {speed} {digichannel} {rate} {channels} {} {} {loop_position} {}",
            self.psgs.len(),
            self.positions.len(),
            self.psgs.iter().map(psg).collect::<String>()
        );
        let optional = [
            (option::SPEEDS, "@speed_index "),
            (option::EVENTS, "@event_index "),
            (option::INSTRUMENTS, "@instrument "),
            (option::ARPEGGIOS, "@arpeggio "),
            (option::PITCHES, "@pitch "),
        ];
        let pointers = optional
            .map(|(option, pointer)| if self.options & option == 0 { "w0 " } else { pointer });
        format!("w{} ", self.options)
            + &self.when(option::METADATA, metadata)
            + &self.when(option::REFERENCES, format!("@link0 @track_index {}", pointers.concat()))
    }

    fn linker(&self) -> String {
        let link = |(index, position): (usize, &Position<'_>)| {
            let tracks: String =
                (0..self.channels).map(|channel| format!("@track{index}_{channel} ")).collect();
            format!("link{index}: {tracks}")
                + &self.when(option::SPEEDS, format!("@speeds{index}"))
                + &self.when(option::EVENTS, format!("@events{index}"))
                + &self.when(option::HEIGHTS, position.lines.to_string())
                + &self.when(option::TRANSPOSITIONS, padded(position.transpositions, self.channels))
        };
        let links: String = self.positions.iter().enumerate().map(link).collect();
        format!("{links} w0 @link{} ", self.loop_position)
    }

    fn track(&self, cells: &str, lines: usize) -> String {
        let cells: Vec<_> = cells.split('|').map(str::trim).chain([""; 128]).take(lines).collect();
        let is_one_run =
            |a: &&str, b: &&str| self.options & option::RLE != 0 && a.is_empty() && b.is_empty();
        let run = |run: &[&str]| match run[0].split_whitespace().collect::<Vec<_>>()[..] {
            [note, instrument, ref effects @ ..] => {
                let effects: String =
                    effects.iter().map(|effect| effect.replace(':', " w") + " ").collect();
                let note = if note == "-" { "120" } else { note };
                format!("{note} {instrument} ") + &self.when(option::EFFECTS, effects + "0")
            }
            _ => format!("{} ", 127 + run.len()),
        };
        cells.chunk_by(is_one_run).map(run).collect()
    }

    fn tracks(&self) -> String {
        let lines = self.positions.iter().map(|position| position.lines).max().unwrap();
        let (mut notes, mut speeds, mut events) = (String::new(), String::new(), String::new());
        for (index, position) in self.positions.iter().enumerate() {
            for channel in 0..self.channels {
                let cells = position.tracks.get(channel).unwrap_or(&"");
                notes += &format!("track{index}_{channel}: {}", self.track(cells, lines));
            }
            speeds += &format!("speeds{index}: {}", padded(position.speeds, lines));
            events += &format!("events{index}: {}", padded(position.events, lines));
        }
        let indices = "track_index: @track0_0 w0xFFFF speed_index: ".to_owned()
            + &self.when(option::SPEEDS, "@speeds0")
            + "w0xFFFF event_index: "
            + &self.when(option::EVENTS, "@events0")
            + "w0xFFFF";
        self.when(option::REFERENCES, indices)
            + &notes
            + &self.when(option::SPEEDS, speeds)
            + &self.when(option::EVENTS, events)
    }

    fn table(&self, option: u16, name: &str, empty: &str, entries: &[&str]) -> String {
        let entry = |(number, body): (usize, &&str)| match *body {
            "" => ("w0 ".to_owned(), String::new()),
            _ => (format!("@{name}{number} "), format!("{name}{number}: {body} ")),
        };
        let (pointers, bodies): (String, String) =
            [&empty].into_iter().chain(entries).enumerate().map(entry).collect();
        self.when(option, format!("{name}: {pointers} w0xFFFF {bodies}"))
    }

    pub fn listing(&self) -> Listing {
        let (silence, tone) = (instrument("speed=255", "link=5 volume=0"), instrument("", ""));
        let instruments = if self.instruments.is_empty() { &[&tone[..]] } else { self.instruments };
        Listing(
            self.header()
                + &self.linker()
                + &self.tracks()
                + &self.table(option::ARPEGGIOS, "arpeggio", "1 0 0 0 0", self.arpeggios)
                + &self.table(option::PITCHES, "pitch", "1 0 0 0 w0", self.pitch_tables)
                + &self.table(option::INSTRUMENTS, "instrument", &silence, instruments),
        )
    }

    pub fn binary(&self) -> Vec<u8> {
        self.listing().binary(0x4000)
    }

    pub fn save(&self, folder: &Folder) -> String {
        folder.write("song.raw", self.binary())
    }

    pub fn trace(&self, frames: usize) -> Trace {
        Trace::of(&self.save(&Folder::new()), &format!("--frames {frames}"))
    }

    /// With these cells on channel A of its one position.
    pub fn trace_of(&self, cells: &str, frames: usize) -> Trace {
        Raw { positions: &[Position { tracks: &[cells], ..Position::PLAIN }], ..*self }
            .trace(frames)
    }
}

fn padded<T: ToString>(values: &[T], length: usize) -> String {
    (0..length).map(|index| values.get(index).map_or("0".into(), T::to_string) + " ").collect()
}
