//! Opening a POKEY VQ Tracker export, and what is said of a bad one.

use crate::support::atari::FRAME_SECONDS;
use crate::support::{DEMO_AKG, DEMO_VQ, Folder, Instrument, Vq, Wav, command, run, seeded};
use proptest::prelude::*;
use proptest::sample::Index;
use rastertime::Code;
use rastertime::{Export, Format, Length, Program, SampleFormat, Settings, Song, Sound};
use serde_json::json;

const BANKED: Vq<'_> =
    Vq { is_banked: true, instruments: &[Instrument::Raw { pages: 70 }], ..Vq::PLAIN };

fn edit(folder: &Folder, name: &str, change: impl FnOnce(String) -> String) {
    folder.write(name, change(std::fs::read_to_string(folder.path(name)).unwrap()));
}

#[track_caller]
fn assert_refused(export: &Folder, code: Code, phrases: &[&str]) {
    for command in ["info", "profile", "dump", "render -o -"] {
        assert!(
            run(command, &[&export.path("")]).exits(2).reports(code, phrases).stdout.is_empty()
        );
    }
}

#[test]
fn info_describes_the_song_from_its_folder_or_its_song_data() {
    let export = BANKED.export();
    for path in [export.path(""), export.path("SONG_DATA.asm")] {
        let info = run("info --json", &[&path]).exits(0).json();
        assert_eq!(
            (&info["format"], &info["title"], &info["samples"]["banks"]),
            (&json!("vq"), &json!("Test song"), &json!(2))
        );
        assert_eq!(
            info["song"],
            json!({ "channels": 4, "songlines": 1, "rows": 4, "loops": true })
        );
        let length = &info["subsongs"][0];
        assert_eq!((&length["frames"], &length["loop_frame"]), (&json!(34), &json!(10)));
        assert!((length["seconds"].as_f64().unwrap() - 34.0 * FRAME_SECONDS).abs() < 1e-9);
    }
    run("info", &[&export.path("")]).exits(0).prints(&[
        "2 banks, for a machine of 128 KB",
        "0 VQ",
        "1 RAW; 3959 Hz",
        "loops to frame 10",
    ]);
    run("info --machine atari-ntsc", &[&Vq { loops: false, ..Vq::PLAIN }.export().path("")])
        .prints(&["29 frames at 60 Hz; then it stops"]);
    run("info", &[&export.path("VQ_CFG.asm")]).exits(2).reports(Code::NotASong, &["SONG_DATA.asm"]);
    run("info", &[&Folder::new().path("")]).exits(2).reports(Code::NotASong, &["SONG_DATA.asm"]);
}

#[test]
fn the_demo_keeps_up_and_sounds_through_the_library_too() {
    run("profile --max-missed 0", &[DEMO_VQ])
        .exits(0)
        .prints(&["192 played of 192 due", "every row is on time"]);
    let wav = Wav::of(DEMO_VQ, "--fade 1");
    assert!(
        wav.peaks()[0] > 0.3
            && wav.peaks()[0] < 1.0
            && wav.samples.iter().all(|[left, right]| left == right)
    );
    assert_eq!(wav.samples.last(), Some(&[0.0; 2]));

    let song = Song::open(DEMO_VQ).unwrap();
    let program = Program::new(&song, &Settings::default()).unwrap();
    assert_eq!(
        (song.format(), program.profile().unwrap().frames()),
        (Format::Vq, song.subsongs()[0].frames())
    );
    assert_eq!(
        program.samples(&Default::default()).unwrap().total_samples(),
        wav.samples.len() as u64
    );
}

#[test]
fn each_missing_file_is_named() {
    for song in [Vq::PLAIN, Vq { channels: 3, ..Vq::PLAIN }, BANKED] {
        for name in song.export().names() {
            let export = song.export();
            std::fs::remove_file(export.path(&name)).unwrap();
            let code = if name == "SONG_DATA.asm" { Code::NotASong } else { Code::UnreadableFile };
            run("info", &[&export.path("")]).exits(2).reports(code, &[&name]);
        }
    }
}

#[test]
fn names_in_another_case_and_windows_line_ends_make_no_difference() {
    let (export, saved) = (Vq::PLAIN.export(), Folder::new());
    for name in export.names() {
        saved.write(
            &name.to_lowercase(),
            std::fs::read_to_string(export.path(&name)).unwrap().replace('\n', "\r\n"),
        );
    }
    assert_eq!(
        run("dump --writes", &[&saved.path("")]).exits(0).text(),
        run("dump --writes", &[&export.path("")]).text()
    );
}

#[test]
fn a_pattern_instrument_or_note_out_of_range_is_placed() {
    let no_pattern = Vq { songlines: &[[6, 1, 0, 0, 0], [6, 0, 0, 2, 0]], ..Vq::PLAIN };
    assert_refused(
        &no_pattern.export(),
        Code::DamagedFile,
        &["songline 1, channel 3: pattern 2 is out of range", "2 patterns"],
    );
    let no_instrument = Vq { patterns: &[(4, &[0, 0x80, 9, 3, 0x80 + 25, 1])], ..Vq::PLAIN };
    assert_refused(
        &no_instrument.export(),
        Code::DamagedFile,
        &["channel 1, pattern 1, row 3: instrument 1 is out of range"],
    );
    let no_note = Vq { channels: 3, patterns: &[(4, &[2, 37])], ..Vq::PLAIN };
    assert_refused(&no_note.export(), Code::DamagedFile, &["row 2: note 37 is out of range"]);
}

#[test]
fn a_file_that_is_cut_short_is_named() {
    for (song, name, code, phrase) in [
        (Vq::PLAIN, "SONG_DATA.asm", Code::DamagedFile, "do not end with $FF"),
        (Vq::PLAIN, "VQ_BLOB.asm", Code::CutShort, "VQ_BLOB.asm"),
        (Vq::PLAIN, "VQ_HI.asm", Code::CutShort, "VQ_HI has 240 of its 256 entries"),
        (Vq::PLAIN, "SAMPLE_DIR.asm", Code::CutShort, "SAMPLE_MODE has 0 of its 1 entries"),
        (
            BANKED,
            "BANK_DATA_1.asm",
            Code::DamagedFile,
            "instrument 0: it runs from byte 0 to byte 1536 of BANK_DATA_1.asm, which has 1520",
        ),
    ] {
        let export = song.export();
        edit(&export, name, |text| text[..text.rfind(" .byte").unwrap()].to_owned());
        assert_refused(&export, code, &[phrase]);
    }
}

#[test]
fn data_that_overflows_memory_is_named() {
    let with_pages = |pages| Vq { instruments: &[Instrument::Raw { pages }], ..Vq::PLAIN }.export();
    let export = with_pages(170);
    assert_refused(&export, Code::MemoryOverflow, &["INST_0 overflows memory at 0xc000"]);
    run("info --force", &[&export.path("")]).exits(0).prints(&["Warning    INST_0 overflows"]);
    assert_refused(
        &with_pages(250),
        Code::AssemblyFailed,
        &["runs past the end of memory", "RAW_SAMPLES.asm"],
    );

    let export = BANKED.export();
    run("dump --memory 64K", &[&export.path("")])
        .exits(2)
        .reports(Code::NoRoom, &["2 banks", "--memory 128"]);
    edit(&export, "SONG_CFG.asm", |text| text + "\nSTART_ADDRESS = $3F00");
    assert_refused(&export, Code::AssemblyFailed, &["bank window", "START_ADDRESS"]);
    edit(&export, "BANK_DATA_0.asm", |text| text + " .byte 0");
    assert_refused(&export, Code::DamagedFile, &["BANK_DATA_0.asm overflows its bank"]);
}

#[test]
fn flags_for_the_other_kind_of_machine_are_refused() {
    for (flags, song, code, phrase) in [
        ("--machine cpc", DEMO_VQ, Code::WrongMachine, "atari, atari-ntsc"),
        ("--replay-hz 100", DEMO_VQ, Code::SettingNotApplicable, "--replay-hz"),
        ("--scanline 5", DEMO_VQ, Code::SettingNotApplicable, "--scanline"),
        ("--address 0x4000", DEMO_VQ, Code::SettingNotApplicable, "--address"),
        ("--memory 100", DEMO_VQ, Code::SettingOutOfRange, "64, 128, 192, 320, 576, 1088"),
        ("--subsong 1", DEMO_VQ, Code::NoSuchSubsong, "subsong 1"),
        ("--machine atari", DEMO_AKG, Code::WrongMachine, "cpc"),
        ("--memory 64", DEMO_AKG, Code::SettingNotApplicable, "--memory"),
        ("--max-missed 0", DEMO_AKG, Code::SettingNotApplicable, "--max-missed"),
        ("--interrupt-timing altirra", DEMO_AKG, Code::SettingNotApplicable, "--interrupt-timing"),
        ("--player-address 0x8000", DEMO_VQ, Code::SettingNotApplicable, "--player-address"),
    ] {
        run(&format!("profile {flags}"), &[song]).exits(2).reports(code, &[phrase]);
    }
    run("render -o - --stereo acb", &[DEMO_VQ])
        .exits(2)
        .reports(Code::SettingNotApplicable, &["mono"]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn an_altered_export_runs_or_is_refused(
        is_banked: bool, file: Index, changes in prop::collection::vec((any::<Index>(), b'0'..=b'9'), 1..4),
    ) {
        let export = Vq { is_banked, vector_samples: 2, ..Vq::PLAIN }.export();
        let path = export.path(file.get::<String>(&export.names()));
        let mut bytes = std::fs::read(&path).unwrap();
        changes.into_iter().for_each(|(index, digit)| *index.get_mut(&mut bytes) = digit);
        std::fs::write(path, bytes).unwrap();
        let mut settings = Settings::default();
        settings.length = Length::Frames(40);
        if let Ok(program) = Song::open(export.path("")).and_then(|song| Program::new(&song, &settings)) {
            prop_assert_eq!(program.profile().map(|profile| profile.frames()).ok(), Some(40));
        }
    }
}

/// The library's stream finds its length by a first run. A file's is found as it is written.
#[test]
fn a_fade_is_the_same_whether_or_not_the_length_is_known_first() {
    let program = Program::new(&Song::open(DEMO_VQ).unwrap(), &Settings::default()).unwrap();
    for fade_seconds in [0.001, 3.0, 100.0] {
        let mut sound = Sound::default();
        (sound.rate_hz, sound.fade_seconds) = (8000, fade_seconds);
        let (mut samples, mut expected) = (program.samples(&sound).unwrap(), Vec::new());
        while let Some(block) = samples.next_block().unwrap() {
            expected.extend_from_slice(block);
        }
        let file = program.export(&Export::Wav(sound, SampleFormat::F32)).unwrap();
        assert!(Wav::parse(&file.bytes).samples == expected, "{fade_seconds}");
    }
}

#[test]
fn a_pipe_gets_the_bytes_of_a_file_with_or_without_a_place_for_temporary_ones() {
    let (folder, words) = (Folder::new(), "render --rate 8000 --loops 2 -o");
    run(words, &[&folder.path("song.wav"), DEMO_VQ]).exits(0);
    let expected = std::fs::read(folder.path("song.wav")).unwrap();
    for temporary_folder in [folder.path(""), folder.path("missing")] {
        let piped =
            command(words, &["-", DEMO_VQ]).env("TMPDIR", temporary_folder).output().unwrap();
        assert!(piped.status.success() && piped.stdout == expected);
        assert_eq!(folder.names(), ["song.wav"]);
    }
}
