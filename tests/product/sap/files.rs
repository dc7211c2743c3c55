//! SAP files of our own. Each plays a pure tone, with AUDF 60 plus the subsong's number.

use crate::support::atari::bare_xex;

pub const TYPES: [char; 5] = ['B', 'C', 'D', 'S', 'R'];
pub const PAL_HZ: f64 = 1_773_447.5;
pub const NTSC_HZ: f64 = 1_789_772.5;
pub const AUDF: u8 = 60;
pub const TONE: u8 = 0xA8;

pub fn tone_hz(clock_hz: f64, audf: u8) -> f64 {
    clock_hz / (2.0 * 28.0 * f64::from(audf + 1))
}

/// Tags are separated by commas.
pub fn file(tags: &str, binary: &[u8]) -> Vec<u8> {
    let lines = ["SAP"].into_iter().chain(tags.split(',').filter(|tag| !tag.is_empty()));
    let text: String = lines.map(|line| format!("{}\r\n", line.trim())).collect();
    [text.as_bytes(), binary].concat()
}

/// With a STEREO tag it is on the right, and otherwise it reaches the one chip through a mirror.
pub fn tone(letter: char, more_tags: &str) -> Vec<u8> {
    const RTS: u8 = 0x60;
    let set_pitch = [0x18, 0x69, AUDF, 0x8D, 0x10, 0xD2]; // CLC, ADC #AUDF, STA AUDF1
    let set_volume = [0xA9, TONE, 0x8D, 0x11, 0xD2]; // LDA #TONE, STA AUDC1
    let spin = [0x18, 0x90, 0xFE]; // CLC, BCC *
    let (tags, code) = match letter {
        'B' => ("INIT 2006,PLAYER 2000", [&set_volume[..], &[RTS], &set_pitch, &[RTS]].concat()),
        // PLAYER+3 is TXA, and a branch that is taken since X is below 0x80.
        'C' => (
            "MUSIC 3000,PLAYER 1FFD",
            [&[0x8A, 0x10, 6][..], &set_volume, &[RTS], &set_pitch, &[RTS]].concat(),
        ),
        'D' => ("INIT 2006,PLAYER 2000", [&set_volume[..], &[RTS], &set_pitch, &spin].concat()),
        'S' => ("INIT 2000", [&set_pitch[..], &set_volume, &spin].concat()),
        _ => {
            let left = if more_tags.contains("STEREO") { &[0; 9][..] } else { &[] };
            let frame = [left, &[AUDF, TONE, 0, 0, 0, 0, 0, 0, 0]].concat();
            return file(
                &format!("TYPE R,{more_tags}"),
                &[b"\r\n", &frame.repeat(50)[..]].concat(),
            );
        }
    };
    file(&format!("TYPE {letter},{tags},{more_tags}"), &bare_xex(&code))
}
