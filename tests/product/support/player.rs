//! Small Z80 players of our own, for an MSX, whose sound chip is the simplest to reach.

use super::{Akg, Folder, Outcome, run};

/// Sets the volume of channel A to the A register.
const SET_VOLUME: &str = "set_volume: push af : ld a,8 : out (#a0),a : pop af : out (#a1),a : ret";

/// A player that begins with the usual two jumps, and that runs `code` on every frame.
pub fn player_source(code: &str) -> String {
    format!(
        " jp music_init : jp music_play\nmusic_init: ld (song),hl : ret\n\
         music_play: {code}\n ld a,15 : call set_volume : ret\n{SET_VOLUME}\nsong: dw 0\n"
    )
}

/// Machine code for any address. Init is at +0, and play at +3 sets channel A's volume.
pub fn player_binary(volume: u8) -> Vec<u8> {
    vec![0xC9, 0, 0, 0x3E, 8, 0xD3, 0xA0, 0x3E, volume, 0xD3, 0xA1, 0xC9]
}

/// A folder with a plain AKG song of 64 frames at 0x4000.
pub struct Project {
    pub folder: Folder,
    pub song: String,
}

impl Project {
    pub fn new() -> Self {
        Self::of(&Akg::PLAIN.listing().binary(0x4000))
    }

    pub fn of(song: &[u8]) -> Self {
        let folder = Folder::new();
        Self { song: folder.write("song", song), folder }
    }

    /// Runs a command on the song and a player. The machine is an MSX unless `words` name one.
    pub fn run(&self, words: &str, player: impl AsRef<[u8]>, more: &[&str]) -> Outcome {
        let machine = if words.contains("--machine") { "" } else { "--machine msx" };
        let player = self.folder.write("player", player);
        run(&format!("{words} {machine}"), &[&[&self.song, "--player", &player], more].concat())
    }
}
