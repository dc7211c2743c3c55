//! Song formats: recognising an export, finding its address, and walking all of it.

mod address;
mod akg;
mod akl;
mod akm;
mod aky;
mod arkos;
mod damage;
pub(crate) mod drums;
mod events;
mod features;
pub(crate) mod graoumf;
mod header;
pub(crate) mod near_miss;
pub(crate) mod padding;
pub(crate) mod raw;
mod reader;
mod recording;
pub(crate) mod sap;
pub(crate) mod sna;
pub(crate) mod standalone;
mod subsong;
mod timeline;
mod track;
pub(crate) mod vq;
pub(crate) mod wrapper;
pub(crate) mod ym;
pub(crate) mod zxay;

pub(crate) use address::describe_overruled;
pub(crate) use arkos::{ArkosFormat, Survey};
pub(crate) use events::Events;
pub(crate) use recording::Recording;
pub use subsong::Subsong;
pub(crate) use timeline::{Place, Timeline};

use std::fmt;

/// The longest that anything plays.
pub(crate) const MAX_HOURS: f64 = 24.0;

/// A kind of export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Arkos Tracker's generic format.
    Akg,
    /// Arkos Tracker 2's lightweight format.
    Akl,
    /// The source files that POKEY VQ Tracker exports.
    Vq,
    /// An Atari executable, which holds its own player.
    Xex,
    /// A log of an AY's registers, which needs no player.
    Ym,
    /// Data that only a player of the user's own can read. It takes the command line to open one.
    Binary,
    /// A module of Graoumf Tracker, which is mixed from samples and needs no player.
    Gt2,
    /// A module in Graoumf Tracker's older format.
    Gtk,
    /// Arkos Tracker's RAW export, which plays as in the tracker or on a player of the user's own.
    Raw,
    /// A ZXAYEMUL file, which holds a Z80 player of its own.
    Ay,
    /// A snapshot of an Amstrad CPC.
    Sna,
    /// A file of the Slight Atari Player, which holds a 6502 player of its own or POKEY's registers.
    Sap,
    /// Arkos Tracker's minimalist format, the smallest.
    Akm,
    /// Arkos Tracker's stream of register values, the quickest to play.
    Aky,
}

impl Format {
    /// As written in JSON and in file names.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Akg => "akg",
            Self::Akl => "akl",
            Self::Akm => "akm",
            Self::Aky => "aky",
            Self::Vq => "vq",
            Self::Xex => "xex",
            Self::Ym => "ym",
            Self::Binary => "binary",
            Self::Gt2 => "gt2",
            Self::Gtk => "gtk",
            Self::Raw => "raw",
            Self::Ay => "ay",
            Self::Sna => "sna",
            Self::Sap => "sap",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.name().to_ascii_uppercase())
    }
}
