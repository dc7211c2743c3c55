//! POKEY VQ Tracker songs, as exported sources or within the executable that the tracker builds.

mod data;
mod executable;
mod export;
mod keys;
mod legend;
mod melody;
mod patterns;
mod samples;
mod score;

pub(crate) use executable::Sequencer;
pub(crate) use export::{Export, SONG_FILE, is_song_file};
pub(crate) use keys::KeyReads;
pub(crate) use melody::Melody;
pub(crate) use score::{Rows, Score};
