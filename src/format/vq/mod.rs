//! POKEY VQ Tracker songs, as exported sources or within the executable that the tracker builds.

mod data;
mod executable;
mod export;
mod patterns;
mod samples;
mod score;

pub(crate) use executable::Sequencer;
pub(crate) use export::{Export, SONG_FILE, is_song_file};
pub(crate) use score::{Rows, Score};
