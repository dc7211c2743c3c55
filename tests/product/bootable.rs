//! The disks, tapes, snapshots and cartridges that `build` writes, loaded back.

use crate::build::{assert_every_format_sounds_the_same, assert_same_writes, build, writes};
use crate::drums::{SAMPLES_SOURCE, akg_with_events};
use crate::mutation::{Fate, check_all, refused};
use crate::several_psgs::scale;
use crate::support::{
    Akg, DEMO_AKG, DEMO_AKL, DEMO_EFFECTS, DEMO_FRAMES, DEMO_LOOP_FRAME, DEMO_VQ, Folder, Project,
    player_source, run,
};
use proptest::prelude::*;
use rastertime::{Code, Export, Format, Length, Machine, Program, Settings, Song};

const TARGETS: [(&str, &str); 7] = [
    ("out.dsk", "cpc"),
    ("out.tap", "spectrum"),
    ("out.tap", "spectrum-48"),
    ("out.z80", "spectrum-48"),
    ("out.z80", "spectrum-plus3"),
    ("out.z80", "pentagon"),
    ("out.rom", "msx"),
];

/// A song that has so many more bytes between its header and its tracks, as an unplayed arpeggio.
pub fn song_with_ballast(address: u16, bytes: usize) -> Vec<u8> {
    let ballast: String = (0..bytes).map(|index| format!("{} ", index * 7 % 101)).collect();
    let arpeggio = format!("1 start: {ballast} 128 @start");
    Akg { arpeggios: &[&arpeggio], ..Akg::PLAIN }.listing().binary(address)
}

/// A snapshot of a CPC in which AMSDOS has just loaded this file, among bytes that are not zero.
pub fn run_cpc_file(folder: &Folder, file: &[u8]) -> String {
    let word = |offset: usize| usize::from(u16::from_le_bytes([file[offset], file[offset + 1]]));
    assert_eq!(word(67), file[..67].iter().map(|&byte| usize::from(byte)).sum::<usize>());
    let mut snapshot = std::fs::read(build(folder, "empty.sna", "", DEMO_AKG)).unwrap();
    snapshot[0x100..].fill(0x76);
    snapshot[0x100 + word(21)..][..word(24)].copy_from_slice(&file[128..][..word(24)]);
    snapshot[0x23..0x25].copy_from_slice(&file[26..28]);
    folder.write("loaded.sna", snapshot)
}

#[test]
fn every_format_sounds_the_same_from_every_file() {
    assert_every_format_sounds_the_same(&TARGETS);
}

#[test]
fn the_ending_chooses_the_machine_and_the_file_keeps_title_and_length() {
    let folder = Folder::new();
    for (name, machine) in
        [("a.dsk", "cpc"), ("a.TAP", "spectrum"), ("a.z80", "spectrum"), ("a.rom", "msx")]
    {
        let built = build(&folder, name, "--strict", DEMO_AKG);
        let info = run("info --json --strict", &[&built]).exits(0).json();
        assert_eq!([&info["machine"], &info["title"]], [machine, "Lantern"]);
        assert_eq!(info["subsongs"][0]["frames"], DEMO_FRAMES);
        assert_eq!(info["subsongs"][0]["loop_frame"], DEMO_LOOP_FRAME);
        assert_eq!(run("info --json --song 0", &[&built]).exits(0).json()["format"], "akg");
    }
}

#[test]
fn the_player_is_called_on_the_scanline_and_costs_what_profile_says() {
    let folder = Folder::new();
    for ((name, machine), usual_line) in TARGETS.into_iter().zip([72, 63, 64, 64, 63, 80, 121]) {
        for (flag, line) in [("", usual_line), ("--scanline 20", 20)] {
            let path = folder.path(name);
            run(&format!("build --machine {machine} {flag} -o"), &[&path, DEMO_AKG])
                .exits(0)
                .says(&[&format!("scanline {line},")]);
            let flags = format!("--machine {machine} --scanline {line}");
            let song = writes(DEMO_AKG, &format!("{flags} --frames 300"));
            // A CPC's first call may wait for the interrupt of scanline 2.
            let [song, built] = [song, writes(&path, "--frames 301")].map(|writes| {
                writes.into_iter().skip_while(|write| write.cycle < 69_000).collect::<Vec<_>>()
            });
            assert_same_writes(&song, &built, 60, &format!("{name} {flags}"));
            let worst = |path: &str, flags: &str| {
                run(&format!("profile --json {flags}"), &[path]).exits(0).json()["cost"]["max"]
                    .as_u64()
                    .unwrap()
            };
            let (called, built) = (worst(DEMO_AKG, &flags), worst(&path, ""));
            // Contention depends on the very T-state.
            let is_contended = machine.starts_with("spectrum") && line > 20;
            assert!(
                called.abs_diff(built) <= if is_contended { 60 } else { 0 },
                "{name} {flags}: {called} and {built}"
            );
        }
    }
}

#[test]
fn slow_and_fast_songs_and_drums_keep_their_time() {
    let folder = Folder::new();
    let samples = format!("--samples {}", folder.write("samples.asm", SAMPLES_SOURCE));
    let [at_25_hz, at_50_hz, at_100_hz] = [1, 2, 3].map(|rate_code| {
        folder.write(&format!("{rate_code}"), akg_with_events(rate_code, &[]).binary(0x4000))
    });
    for (song, flags) in [
        (DEMO_AKG, "--replay-hz 12.5"),
        (DEMO_AKG, "--replay-hz 25"),
        (DEMO_AKG, "--replay-hz 300"),
        (&at_25_hz, &samples),
        (&at_50_hz, &samples),
        (&at_100_hz, &samples),
    ] {
        for (name, machine) in TARGETS {
            let flags = format!("--machine {machine} --scanline 0 {flags}");
            let built = writes(&build(&folder, name, &flags, song), "--seconds 3");
            assert_same_writes(
                &writes(song, &format!("{flags} --seconds 2.5")),
                &built,
                10_000,
                &format!("{name} {flags}"),
            );
        }
    }
}

#[test]
fn a_cartridge_keeps_its_tempo_on_an_msx_of_either_rate() {
    let folder = Folder::new();
    for built_for in ["msx", "msx-ntsc"] {
        let rom =
            build(&folder, "out.rom", &format!("--machine {built_for} --scanline 0"), DEMO_AKG);
        for machine in ["--machine msx", "--machine msx-ntsc"] {
            let song = writes(DEMO_AKG, machine);
            assert_same_writes(
                &song,
                &writes(&rom, machine),
                400,
                &format!("{built_for} {machine}"),
            );
        }
    }
}

#[test]
fn further_chips_sound_effects_and_a_player_of_the_users_come_along() {
    let folder = Folder::new();
    let six_channels = folder.write("six", scale(2));
    let triggers =
        folder.write("triggers.csv", "frame,action,effect,channel,inverted_volume\n9,play,1,A,0\n");
    let effects = format!("--effects {DEMO_EFFECTS} --triggers {triggers}");
    for (name, machine) in TARGETS {
        for (song, flags) in [(&*six_channels, ""), (DEMO_AKG, &effects)] {
            let flags = format!("--machine {machine} --scanline 0 {flags}");
            let built = writes(&build(&folder, name, &flags, song), "--frames 41");
            assert_same_writes(
                &writes(song, &format!("{flags} --frames 40")),
                &built,
                3_000,
                &flags,
            );
        }
    }
    let (project, rom) = (Project::new(), folder.path("own.rom"));
    project.run("build", player_source("nop"), &["-o", &rom]).exits(0);
    assert!(
        writes(&rom, "--frames 3")
            .iter()
            .map(|write| (write.register, write.value))
            .eq([(8, 15); 3])
    );
}

/// The blocks move down, up, or both, and over the file that they came in.
#[test]
fn a_disks_file_puts_its_blocks_in_their_places() {
    let folder = Folder::new();
    for (address, bytes) in [(0x0100, 0x3000), (0x0400, 0x7000), (0x9000, 0x5000)] {
        let song = folder.write("song", song_with_ballast(address, bytes));
        let disk = std::fs::read(build(&folder, "out.dsk", "", &song)).unwrap();
        // Each track's nine sectors are interleaved, and the directory takes the first four.
        let tracks = disk[0x100..].chunks(0x1300);
        let sectors = tracks.flat_map(|track| {
            [0, 2, 4, 6, 8, 1, 3, 5, 7].map(|place| &track[0x100 + 512 * place..][..512])
        });
        let file: Vec<_> = sectors.skip(4).flatten().copied().collect();
        run("diff --frames 60", &[&song, &run_cpc_file(&folder, &file)]).exits(0);
    }
}

/// A tape with a tag of version 1, whose program writes a count to R0 on each frame.
fn tape_of_version(version: u8) -> Vec<u8> {
    let code = [
        0xED, 0x56, 0x01, 0xFD, 0xFF, 0xAF, 0xED, 0x79, 0x06, 0xBF, 0xFB, 0x76, 0x3C, 0xED, 0x79,
        0x18, 0xF9,
    ];
    let tag = [
        &b"RASTERTIME RUN "[..],
        &[version],
        b"\x0Bspectrum-48",
        &[0x00, 0x80, 0x0C, 0x80, 7, 0, 0, 0, 2, 0, 0, 0],
        b"\x05Ol\xC3\xA9!",
        &[2, 0x38, 0x00, 1, 0, 0x00, 0x80, 17, 0, 0xC9],
        &code,
    ];
    let block = |data: Vec<u8>| {
        [
            &(data.len() as u16 + 1).to_le_bytes()[..],
            &data,
            &[data.iter().fold(0, |parity, byte| parity ^ byte)],
        ]
        .concat()
    };
    let header =
        [&b"\x00\x03song      "[..], &[tag.concat().len() as u8, 0, 0, 0x60, 0, 0x80]].concat();
    [block(header), block([vec![0xFF], tag.concat()].concat())].concat()
}

#[test]
fn version_1_of_the_tag_is_written_and_read() {
    let folder = Folder::new();
    let tape = folder.write("old.tap", tape_of_version(b'1'));
    let info = run("info --json", &[&tape]).exits(0).json();
    assert_eq!([&info["machine"], &info["title"], &info["format"]], ["spectrum-48", "Olé!", "tap"]);
    assert_eq!(
        [&info["subsongs"][0]["frames"], &info["subsongs"][0]["loop_frame"], &info["song"]["play"]],
        [7, 2, 0x800C]
    );
    assert!(writes(&tape, "").iter().map(|write| write.value).eq(1..=7));

    let mut settings = Settings::default();
    settings.machine = Some(Machine::Msx);
    let rom = Program::new(&Song::open(DEMO_AKG).unwrap(), &settings)
        .unwrap()
        .export(&Export::Rom)
        .unwrap()
        .bytes;
    let tag = &rom[rom.windows(10).position(|text| text == b"RASTERTIME").unwrap()..];
    assert_eq!(&tag[..20], b"RASTERTIME RUN 1\x03msx");
    assert_eq!(&tag[24..40], b"\x80\x07\0\0\x80\x01\0\0\x07Lantern");
    assert_eq!(Song::open(folder.write("new.rom", &rom)).unwrap().format(), Format::Rom);

    run("info", &[&folder.write("later.tap", tape_of_version(b'2'))])
        .exits(2)
        .reports(Code::UnsupportedVariant, &["version 2"]);
    run("info", &[&folder.write("short.tap", &tape_of_version(b'1')[..80])])
        .exits(2)
        .reports(Code::CutShort, &[]);
}

#[test]
fn what_a_machine_could_not_load_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    let [low, high, large] =
        [(0x3000, 1), (0xF400, 1), (0x4000, 41_000)].map(|(address, bytes)| {
            folder.write(&format!("{address}"), song_with_ballast(address, bytes))
        });
    let before = folder.names();
    for (name, flags, song, code, complaint) in [
        ("out.dsk", "--machine spectrum", DEMO_AKG, Code::WrongMachine, "may be cpc"),
        ("out.tap", "--machine msx", DEMO_AKG, Code::WrongMachine, "spectrum-48"),
        ("out.rom", "--machine cpc", DEMO_AKG, Code::WrongMachine, "msx-ntsc"),
        ("out.rom", "", DEMO_VQ, Code::WrongOutputFormat, ".xex"),
        ("out.tap", "", &low, Code::NoRoom, "higher address"),
        ("out.rom", "", &low, Code::NoRoom, "BIOS"),
        ("out.rom", "", &high, Code::NoRoom, "lower address"),
        ("out.tap", "", &large, Code::TooLarge, "BASIC"),
        ("out.dsk", "", &large, Code::TooLarge, "AMSDOS"),
        ("out.rom", "", &large, Code::TooLarge, "mapper"),
        ("out.z80", "--scanline 305", DEMO_AKG, Code::NoRoom, "--scanline"),
        (
            "out.z80",
            "--scanline 9 --replay-hz 100",
            DEMO_AKG,
            Code::SettingNotApplicable,
            "--scanline",
        ),
    ] {
        run(&format!("build {flags} -o"), &[&folder.path(name), song])
            .exits(2)
            .reports(code, &[complaint]);
    }
    assert_eq!(folder.names(), before);
    run("diff --machine spectrum", &[&large, &build(&folder, "out.z80", "", &large)]).exits(0);
    run("info --machine cpc", &[&folder.path("out.z80")])
        .exits(2)
        .reports(Code::WrongMachine, &["128K"]);
}

#[test]
fn a_budget_covers_the_call_that_loops() {
    let folder = Folder::new();
    let called = run("profile --json --machine msx", &[DEMO_AKL]).exits(0).json();
    assert_eq!(called["worst_frame"], DEMO_FRAMES);
    let (rom, worst) =
        (build(&folder, "out.rom", "", DEMO_AKL), called["cost"]["max"].as_u64().unwrap());
    run(&format!("profile --budget {worst}t"), &[&rom]).exits(0);
    run(&format!("profile --budget {}t", worst - 1), &[&rom]).exits(1);
    let snapshot = build(&folder, "out.sna", "", DEMO_AKL);
    assert_eq!(run("profile --json", &[&snapshot]).exits(0).json()["worst_frame"], DEMO_FRAMES);
}

#[test]
fn an_altered_file_plays_or_is_refused() {
    let folder = Folder::new();
    for name in ["out.tap", "out.rom"] {
        let file = std::fs::read(build(&folder, name, "", DEMO_AKG)).unwrap();
        let tag = file.windows(10).position(|text| text == b"RASTERTIME").unwrap();
        let altered = prop::collection::vec((0..72_usize, any::<u8>()), 1..3).prop_map(|changes| {
            let mut file = file.clone();
            changes.into_iter().for_each(|(offset, byte)| file[tag + offset] = byte);
            file
        });
        check_all(60, altered, |bytes| {
            let (path, mut settings) = (folder.write("altered", bytes), Settings::default());
            settings.length = Length::Frames(20);
            let run = Song::open(&path).and_then(|song| Program::new(&song, &settings)?.profile());
            run.map_or_else(|error| refused(&path, &error), |_| Ok(Fate::Played))
        });
    }
}

#[test]
fn only_a_file_that_was_built_is_built_over() {
    let folder = Folder::new();
    for (name, contents) in
        [("game.rom", [&b"AB"[..], &[0; 0x3FFE]].concat()), ("player.z80", b" ld a,1\n".to_vec())]
    {
        let path = folder.write(name, &contents);
        run("build -o", &[&path, DEMO_AKG]).exits(2).says(&["not a file that rastertime built"]);
        assert_eq!(std::fs::read(path).unwrap(), contents);
    }
    for name in ["out.rom", "out.rom", "out.z80", "out.z80"] {
        build(&folder, name, "", DEMO_AKG);
    }
}
