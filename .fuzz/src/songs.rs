//! Opening an input as a user's song, and running some of those that open.

use rastertime::{Length, Program, Settings, Song, Sound};
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

/// A run costs as much as hundreds of loads, so only one input in so many has one.
const INPUTS_PER_RUN: usize = 16;
const RUN_FRAMES: u64 = 8;
/// In a folder's input, this begins each file, and the rest of its line is the name.
const FORM_FEED: u8 = 0x0C;

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    std::env::var_os("RASTERTIME_FUZZ_FOLDER").expect("no folder is named for the inputs").into()
});

/// A source without slashes can include nothing from outside its own folder.
fn confined(bytes: &[u8]) -> Vec<u8> {
    // UTF-16 has a zero beside each letter.
    let text = String::from_utf8_lossy(bytes).replace('\0', "").to_ascii_lowercase();
    let may_include = ["include", "incbin", "read", "icl"].iter().any(|word| text.contains(word));
    bytes
        .iter()
        .map(|&byte| if may_include && b"/\\".contains(&byte) { b' ' } else { byte })
        .collect()
}

pub fn open_file(bytes: &[u8]) {
    let path = FOLDER.join("song");
    fs::write(&path, confined(bytes)).unwrap();
    let song = match checksum(bytes) % 7 {
        0 => Song::open_at(path, 0x4000),
        _ => Song::open(path),
    };
    run_some(song.ok(), bytes);
}

pub fn open_folder(bytes: &[u8]) {
    let folder = FOLDER.join("export");
    fs::create_dir(&folder).unwrap();
    for file in confined(bytes).split(|&byte| byte == FORM_FEED) {
        let name = file.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_');
        let name: String = name.take(32).map(|&byte| char::from(byte)).collect();
        fs::write(folder.join(format!("{name}.asm")), &file[name.len()..]).unwrap();
    }
    run_some(Song::open(&folder).ok(), bytes);
    fs::remove_dir_all(folder).unwrap();
}

/// Choices hang on the input alone, so that a finding repeats.
fn checksum(bytes: &[u8]) -> usize {
    bytes.iter().map(|&byte| usize::from(byte)).sum()
}

fn run_some(song: Option<Song>, bytes: &[u8]) {
    let (choice, remainder) = (checksum(bytes) / INPUTS_PER_RUN, checksum(bytes) % INPUTS_PER_RUN);
    let Some(song) = song.filter(|_| remainder == 0) else { return };
    let mut settings = Settings::default();
    settings.subsong = choice % song.subsongs().len();
    (settings.force, settings.length) = (true, Length::Frames(RUN_FRAMES));
    let Ok(program) = Program::new(&song, &settings) else { return };
    drop(program.profile());
    let Ok(mut samples) = program.samples(&Sound::default()) else { return };
    while let Ok(Some(block)) = samples.next_block() {
        assert!(block.as_flattened().iter().all(|side| side.is_finite()));
    }
}
