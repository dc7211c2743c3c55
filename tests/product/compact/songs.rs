//! Small songs, laid out as the exporter does it. Every text is part of a [`Listing`].

use crate::support::{Folder, Listing, Trace};

/// Parts of an AKM cell, which are added up.
const CELL_NAMES: [(&str, u8); 12] = [
    ("WITH_EFFECTS", 12),
    ("EFFECTS_ONLY", 13 + 0x10),
    ("EMPTY", 13),
    ("NEW_NOTE", 14),
    ("SAME_NOTE", 15),
    ("FIRST_SOUND", 0x10),
    ("SECOND_SOUND", 0x20),
    ("NEW_SOUND", 0x30),
    ("ONE_LINE", 0x40),
    ("TWO_LINES", 0x80),
    ("NEW_WAIT", 0xC0),
    // A-4 with instrument 1, for one line.
    ("PLAY", 0x50),
];

fn pointers(name: &str, count: usize) -> String {
    (0..count).map(|number| format!("@{name}{number} ")).collect()
}

fn bodies(name: &str, entries: &[&str]) -> String {
    entries.iter().enumerate().map(|(number, body)| format!("{name}{number}: {body} ")).collect()
}

/// Runs a song, which must be found sound.
fn trace(listing: &Listing, frames: usize) -> Trace {
    let folder = Folder::new();
    Trace::of(&folder.write("song", listing.binary(0x4000)), &format!("--strict --frames {frames}"))
}

/// Instruments, arpeggios and pitch tables are numbered from 1, and start with their speed.
///
/// The commonest instruments are 1 and 2, and the commonest waits are 0 and 1. A track starts with
/// note 45, instrument 0 and wait 2 as its others. The listed notes count up from A-4.
#[derive(Clone, Copy)]
pub struct Akm<'a> {
    pub instruments: &'a [&'a str],
    pub arpeggios: &'a [&'a str],
    pub pitch_tables: &'a [&'a str],
    /// Each is followed by a long rest. Positions name them from 0x80.
    pub tracks: &'a [&'a str],
    /// The positions of each subsong, with their end. The speed is 1 until they change it.
    pub subsongs: &'a [&'a str],
    pub note_codes: u8,
}

impl Akm<'_> {
    /// Instrument 1 holds a tone at full volume, and channel A plays A-4 with it for 64 lines.
    pub const PLAIN: Self = Self {
        instruments: &["0 hold: 0b00_1111_01 4 @hold"],
        arpeggios: &[],
        pitch_tables: &[],
        tracks: &["PLAY"],
        subsongs: &["first: 0b1010_1010 63 0x80 REST REST 1 0 @first"],
        note_codes: 12,
    };

    pub fn listing(&self) -> Listing {
        let table = |name, entries: &[&str]| {
            format!("{name}: {} {}", pointers(name, entries.len()), bodies(name, entries))
        };
        // The header points one entry before the tables that have no entry 0. Where that is within
        // an item, no label can stand, so two spare bytes come first.
        let [(arpeggios_pointer, arpeggios), (pitches_pointer, pitches)] =
            [("arpeggio", self.arpeggios), ("pitch", self.pitch_tables)].map(|(name, entries)| {
                match entries {
                    [] => ("w0".into(), String::new()),
                    _ => (format!("@no_{name}"), format!("no_{name}: w0 {}", table(name, entries))),
                }
            });
        let subsong = |(number, positions)| {
            format!(
                "subsong{number}: @notes @track 1 1 2 0 1 45 0 2 {} {positions} ",
                self.note_codes
            )
        };
        let tracks =
            self.tracks.iter().chain(&[""]).map(|cells| format!("{cells} EMPTY+NEW_WAIT 127"));
        let tracks: Vec<_> = tracks.collect();
        let text = format!(
            "@instrument {arpeggios_pointer} {pitches_pointer} {} {} {arpeggios} {pitches} {} {} \
             notes: 57 58 59 60 61 62 63 64 65 66 67 68 69",
            pointers("subsong", self.subsongs.len()),
            table("instrument", &[&["255 silence: 0 4 @silence"], self.instruments].concat()),
            self.subsongs.iter().enumerate().map(subsong).collect::<String>(),
            table("track", &tracks.iter().map(String::as_str).collect::<Vec<_>>()),
        );
        let text = text.replace("REST", &(0x80 + self.tracks.len()).to_string());
        Listing(
            CELL_NAMES
                .iter()
                .fold(text, |text, (name, code)| text.replace(name, &code.to_string())),
        )
    }

    pub fn trace(&self, frames: usize) -> Trace {
        trace(&self.listing(), frames)
    }
}

/// `@rest` is a silent track of 256 frames, and `@quiet` its block. `@tone` is a block that holds
/// period 142 at full volume.
#[derive(Clone, Copy)]
pub struct Aky<'a> {
    pub flags: u8,
    pub clocks_hz: &'a [u32],
    /// With their end.
    pub positions: &'a str,
    /// The first is `@track`.
    pub tracks: &'a str,
    /// The first is `@block`.
    pub blocks: &'a str,
}

impl<'a> Aky<'a> {
    /// Channel A plays `@tone` for 64 frames.
    pub const PLAIN: Self = Self {
        flags: 0x80,
        clocks_hz: &[1_000_000],
        positions: "first: w64 @track @rest @rest w0 @first",
        tracks: "64 @tone",
        blocks: "",
    };

    /// Channel A plays these states, and then falls silent.
    pub const fn of_states(states: &'a str) -> Self {
        Self { tracks: "64 @block", blocks: states, ..Self::PLAIN }
    }

    pub fn listing(&self) -> Listing {
        let Self { flags, clocks_hz, positions, tracks, blocks } = self;
        let clocks: String =
            clocks_hz.iter().map(|hz| format!("w{} w{} ", hz & 0xFFFF, hz >> 16)).collect();
        Listing(format!(
            "{flags} {} {clocks} {positions} track: {tracks} rest: 0 @quiet block: {blocks} 8 @hush \
             quiet: 0 hush: 4 8 @hush tone: 0b0_1111_001 w142 held: 0b00_1111_01 8 @held",
            3 * clocks_hz.len()
        ))
    }

    pub fn trace(&self, frames: usize) -> Trace {
        trace(&self.listing(), frames)
    }
}

/// Each format's name, and its plainest song.
pub fn plain_songs() -> [(&'static str, Listing); 2] {
    [("akm", Akm::PLAIN.listing()), ("aky", Aky::PLAIN.listing())]
}

/// Every kind of cell, effect and instrument step.
pub const BUSY_AKM: Akm<'_> = Akm {
    instruments: &[
        "1 hold: 0b11_1100_01 15 9 w300 0b1_011_1_1_10 -12 w4 4 @hold",
        "0 0b1_1010_000 7 0b1_000_0_1_11 3 w-2 w77 4 @silence",
    ],
    arpeggios: &["1 0 8 14 1"],
    pitch_tables: &["0 2 -2 4 3"],
    tracks: &[
        "WITH_EFFECTS PLAY 0x17 0x19 0x2A PLAY+1 EFFECTS_ONLY 0x1D 0x1E WITH_EFFECTS PLAY+2 0x30",
        "WITH_EFFECTS NEW_NOTE+NEW_SOUND+NEW_WAIT 30 2 3 0x15 w0x8123 0x42 SAME_NOTE+SECOND_SOUND",
    ],
    subsongs: &["0b1010_1010 7 0x80 0x81 REST again: 0b1100_0101 2 5 -3 0x80 1 0 @again"],
    note_codes: 12,
};

/// Every kind of state and of change.
pub const BUSY_AKY: Aky<'_> = Aky {
    positions: "w9 @track @rest @other again: w12 @other @track @rest w0 @again",
    tracks: "7 @block 5 @tone other: 3 @buzz 2 @hiss 7 @both",
    blocks: "0b0_1100_101 9 w300 0b11_1011_01 7 0b1100_0001 4 0b1_1001_100 3 8 @late \
        buzz: 0b1010_1110 5 w90 late: 0b111_100_10 8 1 0b00110_111 0b1111_1111 9 0 7 1 14 0b010 8 @late \
        hiss: 0b0_1111_100 31 0 both: 0b1000_1111 2 w500 w31",
    ..Aky::PLAIN
};
