//! The Atari ST's timer effects, which a YM file keeps in bits that the chip ignores.

use super::{FRAME_BYTES, Version};
use crate::chip::ay::FIRST_VOLUME;

/// Each of a frame's two effects has its channel, from 1, in bits 4 and 5 of one of these. YM6 has
/// its kind in bits 6 and 7.
const CODE_REGISTERS: [usize; 2] = [1, 3];
/// Bits 5 to 7 of these choose the timer's divider; 0 stops the timer.
const DIVIDER_REGISTERS: [usize; 2] = [6, 8];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    SidVoice,
    Digidrum,
    SinusSid,
    SyncBuzzer,
}

impl Effect {
    /// By their number in YM6. YM5 has the first two, one in each place.
    const ALL: [Self; 4] = [Self::SidVoice, Self::Digidrum, Self::SinusSid, Self::SyncBuzzer];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::SidVoice => "SID voice",
            Self::Digidrum => "digidrums",
            Self::SinusSid => "sinus SID",
            Self::SyncBuzzer => "sync buzzer",
        }
    }
}

/// Returns a frame's effects, and clears what they keep in bits that the chip would obey.
pub(super) fn take(version: Version, frame: &mut [u8; FRAME_BYTES]) -> [Option<Effect>; 2] {
    let effects = match version {
        Version::Ym2 => [take_ym2_drum(frame), None],
        Version::Ym3 | Version::Ym3b => [None; 2],
        Version::Ym5 | Version::Ym6 => [0, 1].map(|place| {
            let code = usize::from(frame[CODE_REGISTERS[place]]);
            let channel = (code >> 4 & 3).checked_sub(1)?;
            let kind = if version == Version::Ym5 { place } else { code >> 6 };
            (frame[DIVIDER_REGISTERS[place]] >> 5 != 0).then_some((Effect::ALL[kind], channel))
        }),
    };
    effects.map(|effect| {
        let (effect, channel) = effect?;
        // The volume register holds the number of the sample.
        if effect == Effect::Digidrum {
            frame[FIRST_VOLUME + channel] = 0;
        }
        Some(effect)
    })
}

/// YM2 has drums on the third channel only, with their rate in R12. Its envelope is always a
/// triangle with a period of one byte.
fn take_ym2_drum(frame: &mut [u8; FRAME_BYTES]) -> Option<(Effect, usize)> {
    const CHANNEL: usize = 2;
    const TRIANGLE: u8 = 10;
    frame[12] = 0;
    if frame[13] != super::SHAPE_NOT_WRITTEN {
        frame[13] = TRIANGLE;
    }
    (frame[FIRST_VOLUME + CHANNEL] & 0x80 != 0).then_some((Effect::Digidrum, CHANNEL))
}
