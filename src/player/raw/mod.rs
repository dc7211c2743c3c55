//! Playing a RAW export as Arkos Tracker itself does, since it comes with no Z80 player.

mod bend;
mod channel;
mod cursor;
mod output;
mod sampler;
mod sequencer;

pub(super) use sequencer::Sequencer;
