//! Tests of the binary and the library as users meet them. One crate, so that it links once.

// Some tests need Linux, which finds whatever else is unused.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused_imports))]

mod akg_effects;
mod akg_instruments;
mod akg_structure;
mod akl;
mod atari;
mod audition;
mod batch;
mod bootable;
mod breakdown;
mod build;
mod bundled;
mod compact;
mod configuration;
mod corpus;
mod damage;
mod diagnostics;
mod diff;
mod drums;
mod dump;
mod effects;
mod explanation;
mod flags;
mod gate;
mod graoumf_commands;
mod graoumf_corpus;
mod graoumf_files;
mod graoumf_length;
mod graoumf_sound;
mod guide;
mod hardware_checks;
mod html;
mod inside;
mod kept;
mod layers;
mod library;
mod limits;
mod loading;
mod machines;
mod manual;
mod mutation;
mod official_players;
mod outputs;
#[cfg(target_os = "linux")]
mod outside;
mod overruns;
mod own_player;
#[cfg(unix)]
mod page;
#[cfg(all(feature = "playback", target_os = "linux"))]
mod play;
mod profile;
mod projects;
mod purity;
mod raw_chips;
mod raw_corpus;
mod raw_loading;
mod raw_samples;
mod raw_sound;
mod render;
mod render_folder;
mod routine;
mod sap;
mod schedules;
mod several_psgs;
mod silence;
mod splicing;
mod stages;
mod stems;
mod support;
mod toolchains;
mod vq_corpus;
mod vq_export;
mod vq_player;
mod vq_tracker_player;
mod wav_tags;
mod xex;
mod ym;
mod zxay;
