//! A player configuration is held against the features that the song uses.

use crate::support::{Akg, Akl, Listing, Project, player_source};
use std::collections::BTreeSet;

fn warnings(song: &Listing, flags: &[&str]) -> Vec<String> {
    let project = Project::of(&song.binary(0x4000));
    let flags = ["ConfigurationIsPresent"].iter().chain(flags);
    let config: String = flags.map(|flag| format!("PLY_CFG_{flag} = 1\n")).collect();
    let config = project.folder.write("config.asm", config);
    let info =
        project.run("info --json --samples none", player_source(""), &["--player-config", &config]);
    serde_json::from_value(info.exits(0).json()["warnings"].take()).unwrap()
}

/// `flags` are all that the song needs besides a plain tone, and each is needed.
#[track_caller]
fn assert_needs(song: &Listing, flags: &str) {
    let plain = ["SoftOnly", "UseInstrumentLoopTo"];
    let first_flag = |warning: &String| {
        warning.split_once("PLY_CFG_").unwrap().1.split([' ', ',']).next().unwrap().to_owned()
    };
    let needed: BTreeSet<_> = warnings(song, &plain).iter().map(first_flag).collect();
    assert_eq!(needed, flags.split_whitespace().map(String::from).collect());
    let all: Vec<_> = flags.split_whitespace().chain(plain).collect();
    assert_eq!(warnings(song, &all), [""; 0]);
}

#[test]
fn each_kind_of_akg_step_needs_its_flags() {
    for (step, flags) in [
        ("0b1_1111_001", ""),
        ("0b1_1111_000 5", "NoSoftNoHard_Noise"),
        (
            "0b0_1111_001 0b011_00001 3 w4",
            "SoftOnly_Noise SoftOnly_SoftwareArpeggio SoftOnly_SoftwarePitch",
        ),
        ("0b0_1111_001 0b100_00000 w99", "SoftOnly_ForcedSoftwarePeriod"),
        ("0b1_000_1_011", "UseHardwareSounds HardOnly HardOnly_Retrig UseRetrig"),
        (
            "0b1_000_0_010 4 0b0010_1_000 1 w2",
            "UseHardwareSounds SoftToHard SoftToHard_Noise SoftToHard_SoftwareArpeggio SoftToHard_HardwarePitch",
        ),
        (
            "0b0_000_0_100 0b0100_1_000 w9 w2",
            "UseHardwareSounds HardToSoft HardToSoft_ForcedHardwarePeriod HardToSoft_SoftwarePitch",
        ),
        (
            "0b0_000_0_101 0b0100_0010 w9 1",
            "UseHardwareSounds SoftAndHard SoftAndHard_ForcedHardwarePeriod SoftAndHard_SoftwareArpeggio",
        ),
    ] {
        assert_needs(
            &Akg { instruments: &[&format!("1 {step} 6")], ..Akg::PLAIN }.listing(),
            flags,
        );
    }
}

#[test]
fn each_akg_effect_needs_its_flag() {
    for (effect, flag) in [
        ("0", "Reset"),
        ("4 3", "SetVolume"),
        ("8", "ArpeggioTable"),
        ("12", "PitchTable"),
        ("14 w1", "VolumeIn"),
        ("18 w1", "PitchUp"),
        ("20 w1", "PitchDown"),
        ("26 w1", "PitchGlide"),
        ("28 50", "Legato"),
        ("30 1", "ForceInstrumentSpeed"),
        ("32 1", "ForceArpeggioSpeed"),
        ("34 1", "ForcePitchTableSpeed"),
    ] {
        let song =
            Akg { effect_blocks: &[effect], tracks: ["A4+NEW+FX 1 0", "", ""], ..Akg::PLAIN };
        assert_needs(&song.listing(), &format!("UseEffects UseEffect_{flag}"));
    }
}

#[test]
fn speeds_events_and_transpositions_need_their_flags() {
    for (block, flags) in [
        ("0 0 0 @same @steady", ""),
        ("0 0 0 @other @steady", "UseSpeedTracks"),
        ("0 0 0 @steady @other", "UseEventTracks"),
        ("0 0 1 @steady @steady", "UseTranspositions"),
    ] {
        let subsong = format!(
            "2 0 1 0 0 3 24 first: @rest @rest @rest @block w0 @first block: 4 {block} same: 6 255 other: 8 255"
        );
        assert_needs(&Akg { subsongs: &[&subsong], ..Akg::PLAIN }.listing(), flags);
    }
}

#[test]
fn an_akl_song_needs_its_flags() {
    for (step, effect, flags) in [
        (
            "0b11_1111_01 0b0000011_1 4 w2",
            "0",
            "SoftOnly_Noise SoftOnly_SoftwareArpeggio SoftOnly_SoftwarePitch UseEffect_Reset",
        ),
        (
            "0b1_000_0_0_10 3",
            "0b011_00000",
            "UseHardwareSounds SoftToHard_SoftwareArpeggio UseEffect_PitchUp",
        ),
        ("0b00_1111_01", "0b101_00011 0", "UseEffect_SetVolume UseEffect_ArpeggioTable"),
    ] {
        let (instrument, track) = (format!("0 {step} 4 @silence"), format!("A4+NEW+FX 2 {effect}"));
        let song = Akl { instruments: &[&instrument], tracks: [&track, "", ""], ..Akl::PLAIN };
        assert_needs(&song.listing(), &format!("UseEffects {flags}"));
    }
}

#[test]
fn the_warning_says_where_the_feature_is_first_heard() {
    let subsong = "2 0 1 0 0 3 24 first: @rest @rest @rest @block @late @rest @early @block w0 @first \
        block: 8 0 0 0 @steady @steady late: WAIT 4 A4+NEW 1 WAIT 127 early: WAIT 1 A4+NEW 1 WAIT 127";
    let song = Akg { subsongs: &[subsong], ..Akg::PLAIN }.listing();
    let cell = 0x4000 + song.binary(0).len() - 7;
    let place = format!("from frame 30 (position 1, channel 3, line 2, at {cell:#06x})");
    let warnings = warnings(&song, &["UseInstrumentLoopTo"]);
    assert!(matches!(&warnings[..], [only] if only.contains(&place)), "{warnings:?}");
}
