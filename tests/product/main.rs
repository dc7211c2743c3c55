//! Tests of the binary and the library as users meet them. One crate, so that it links once.

mod akg_effects;
mod akg_instruments;
mod akg_structure;
mod akl;
mod batch;
mod configuration;
mod corpus;
mod damage;
mod diff;
mod dump;
mod explanation;
mod graoumf_commands;
mod graoumf_corpus;
mod graoumf_files;
mod graoumf_length;
mod graoumf_sound;
mod hardware_checks;
mod html;
mod loading;
mod mutation;
mod official_players;
mod own_player;
#[cfg(all(feature = "playback", target_os = "linux"))]
mod play;
mod profile;
mod render;
mod support;
mod vq_corpus;
mod vq_export;
mod vq_player;
mod vq_tracker_player;
mod xex;
mod ym;
