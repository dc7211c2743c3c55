//! Arkos Tracker's RAW export: one subsong as the tracker holds it, for players of the user's own.
//!
//! It has no tag, so it is known by its structure.

mod flaw;
mod header;
mod linker;
mod omissions;
mod options;
mod sample;
mod score;
mod sequence;
mod survey;
mod tables;
mod track;

pub(crate) use flaw::Flaw;
pub(crate) use header::Psg;
pub(crate) use options::ExportOption;
pub(crate) use sample::Sample;
pub(crate) use score::Score;
pub(crate) use sequence::{Link, Sequence, Step, Tuning};
pub(crate) use tables::{Instrument, Tables};
pub(crate) use track::{Cell, Effect, Track};

use super::drums::Drums;
use super::{Place, Subsong};
use crate::chip::ay::CHANNELS;
use crate::image::Image;
use flaw::File;
use header::Header;
use linker::Linker;
use options::Options;
use std::sync::Arc;
use survey::Survey;

#[derive(Clone, Debug)]
pub(crate) struct Raw {
    pub(crate) image: Image,
    /// It is shared, so that starting a run copies none of it.
    pub(crate) score: Arc<Score>,
    pub(crate) subsong: Subsong,
    /// The options that were off, and without which the song cannot be played.
    needed_options: Vec<ExportOption>,
    pub(crate) warnings: Vec<String>,
    /// The one of those that is about its drums.
    pub(crate) drum_warning: Option<String>,
}

impl Raw {
    /// `None` if too little of the bytes is in order to take them for a RAW export, even a damaged one.
    pub(crate) fn load(bytes: &[u8], address: Option<u16>) -> Option<Result<Self, String>> {
        let (options, file) = (Options::read(bytes)?, File::new(bytes));
        let damaged =
            |flaw: Flaw| format!("{flaw}. It may be cut short or altered: export it again");
        let header = match Header::read(&file, options) {
            Ok(header) => header,
            Err(flaw) => {
                return header::starts_with_texts(&file, options).then(|| Err(damaged(flaw)));
            }
        };
        let linker = match Linker::read(&file, &header, address) {
            Ok(linker) => linker,
            Err(flaw) => return header.is_telling().then(|| Err(damaged(flaw))),
        };
        let derived = linker.placement.address;
        Some(match address.filter(|&given| given != derived) {
            Some(given) => Err(super::describe_overruled(given, derived)),
            None => Image::whole(derived, bytes.to_vec())
                .and_then(|image| Self::read(image, file, header, linker).map_err(damaged)),
        })
    }

    /// The address that a binary was exported for, whether or not it fits there.
    pub(super) fn export_address(bytes: &[u8], given: Option<u16>) -> Option<u16> {
        let (options, file) = (Options::read(bytes)?, File::new(bytes));
        let header = Header::read(&file, options).ok()?;
        Some(Linker::read(&file, &header, given).ok()?.placement.address)
    }

    fn read(image: Image, file: File, header: Header, linker: Linker) -> Result<Self, Flaw> {
        let first_link = image.address() + header.linker_offset;
        let score = Score::read(file, header, linker)?;
        let survey = Survey::of(&score)?;
        let metadata = score.metadata.as_ref();
        let subsong = Subsong {
            timeline: survey::timeline(&score)?,
            stored_replay_hz: metadata.map(|metadata| metadata.replay_hz),
            psg_count: score.channels().div_ceil(CHANNELS),
            first_link,
            drums: Drums { channel: Some(score.digichannel()), samples: score.tables.samples() },
            ..Subsong::default()
        };
        let (needed_options, warnings) = (survey.needed_options(&score), survey.warnings(&score));
        let drum_warning = survey.event_warning(&score);
        Ok(Self { image, score: Arc::new(score), subsong, needed_options, warnings, drum_warning })
    }
}
