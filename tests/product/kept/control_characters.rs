//! Nothing that a terminal would obey gets from a file, or from its name, to a command's output.

use super::forms::xxd;
use crate::support::graoumf::Module;
use crate::support::raw::Raw;
use crate::support::ym::Ym;
use crate::support::{Akg, Folder, Listing, Vq, player_source, run};

/// An escape sequence, a bell, DEL, C1's escape and two changes of direction.
const HOSTILE: &str = "Ab\x1B[31m\x07\x7F\u{9B}\u{202E}\u{2067}yz";

/// The text must be shown somewhere, so that the test cannot pass for want of it.
#[track_caller]
fn assert_harmless(commands: &[&str], paths: &[&str]) {
    let mut shown = String::new();
    for command in commands {
        let outcome = run(command, paths);
        shown += &format!("{}{}", outcome.text(), outcome.stderr);
    }
    let is_obeyed = |letter| HOSTILE.contains(letter) && !char::is_ascii_graphic(&letter);
    assert!(!shown.contains(is_obeyed) && !shown.contains("\\u00"), "{shown:?}");
    assert!(shown.contains("Ab"), "{shown}");
}

const COMMANDS: [&str; 5] =
    ["info", "info --json", "profile --frames 2", "profile --frames 2 --json", "dump --frames 1"];

#[test]
fn titles_and_credits_are_made_harmless() {
    let sap = format!(
        "SAP\r\nNAME \"{HOSTILE}\"\r\nAUTHOR \"{HOSTILE}\"\r\nDATE \"{HOSTILE}\"\r\nTYPE R\r\n\r\n123456789"
    );
    let songs = [
        format!("; {HOSTILE}, AKG format\n{}", Akg::PLAIN.listing().source()).into(),
        Listing(Raw::PLAIN.listing().0.replace("Driftwood", HOSTILE).replace("Test", HOSTILE))
            .binary(0x4000),
        Ym { title: HOSTILE.as_bytes(), ..Ym::PLAIN }.bytes(),
        Module::of(&["n48 i1"]).with(|module| module.title = HOSTILE.as_bytes()).gt2(4),
        sap.into(),
    ];
    let folder = Folder::new();
    for song in songs {
        assert_harmless(&COMMANDS, &[&folder.write("song", song)]);
    }
    let export = Vq::PLAIN.export();
    let data = std::fs::read_to_string(export.path("SONG_DATA.asm")).unwrap();
    export.write("SONG_DATA.asm", format!("; Title: {HOSTILE}\n; Author: {HOSTILE}\n{data}"));
    assert_harmless(&COMMANDS, &[&export.path("")]);
}

#[test]
fn what_an_error_quotes_is_made_harmless() {
    let folder = Folder::new();
    for source in [
        format!(" db nowhere ; {HOSTILE}\n"),
        format!(" fail \"{HOSTILE}\"\n"),
        format!(" include \"{HOSTILE}\"\n"),
        format!("{HOSTILE}: db 1\n"),
        format!("SAP\r\nTYPE B\r\nINIT {HOSTILE}\r\n"),
    ] {
        // So short a file would be taken for a binary if it had a bell.
        assert_harmless(&["info"], &[&folder.write("song", source.replace('\x07', ""))]);
    }
}

#[cfg(unix)]
#[test]
fn file_names_are_made_harmless() {
    let folder = Folder::new();
    let binary = Akg::PLAIN.listing().binary(0x4000);
    let song = folder.write(HOSTILE, &binary);
    let player = folder.write(&format!("{HOSTILE}.asm"), player_source("nop"));
    let songs = folder.write(&format!("{HOSTILE}.h"), xxd("one", &binary) + &xxd("two", &binary));
    let absent = folder.path(&format!("{HOSTILE}/{HOSTILE}.sna"));
    for paths in [&[&song[..]][..], &[&songs], &[&absent], &[&song, "--player", &player]] {
        assert_harmless(&COMMANDS, paths);
    }
    assert_harmless(&["diff", "diff --json", "profile"], &[&song, &songs]);
    assert_harmless(&["render -o", "build -o", "dump -o"], &[&absent, &song]);
}

#[test]
fn a_usage_error_quotes_no_control_character() {
    let outcome =
        run("info", &["one", "two\u{9B}2J\u{202E}"]).exits(2).says(&["unexpected", "two"]);
    assert!(!outcome.stderr.contains(['\u{9B}', '\u{202E}']));
}
