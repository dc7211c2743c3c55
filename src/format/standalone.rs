//! Files that hold their own player, and say how it is to be run.

use super::sap::Sap;
use super::sna::Sna;
use super::ym::Credits;
use super::zxay::Zxay;
use super::{Format, Subsong};
use crate::machine::Machine;
use serde_json::Value;

#[derive(Debug)]
pub(crate) enum Payload {
    Zxay(Zxay),
    Sna(Box<Sna>),
    Sap(Sap),
}

#[derive(Debug)]
pub(crate) struct Standalone {
    pub(crate) payload: Payload,
    pub(crate) credits: Credits,
    /// There is at least one. One of no frames has no known length.
    pub(crate) subsongs: Vec<Subsong>,
    /// Empty, or one for each subsong.
    pub(crate) subsong_titles: Vec<Option<String>>,
    /// The one that plays if none is asked for.
    pub(crate) default_subsong: usize,
    /// The one that it is written for.
    pub(crate) machine: Machine,
    /// The code and data that are put in memory.
    pub(crate) loaded_bytes: usize,
    /// The kind of file, for people: "SAP type B, stereo".
    pub(crate) description: String,
    /// What else the file states, for `info --json`.
    pub(crate) details: Value,
    pub(crate) warnings: Vec<String>,
}

impl Standalone {
    /// `None` if the bytes are in none of these formats.
    pub(crate) fn load(bytes: &[u8]) -> Option<Result<Self, String>> {
        [Zxay::load, Sna::load, Sap::load].into_iter().find_map(|load| load(bytes))
    }

    pub(crate) fn format(&self) -> Format {
        match self.payload {
            Payload::Zxay(_) => Format::Ay,
            Payload::Sna(_) => Format::Sna,
            Payload::Sap(_) => Format::Sap,
        }
    }
}
