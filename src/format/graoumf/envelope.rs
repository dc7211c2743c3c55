//! Envelopes, which are small programs in a byte code.

use super::reader::{Damage, Reader};

pub(super) const MAX_NUMBER: u8 = 63;
const NAME_BYTES: usize = 20;

/// In the order in which they run, and in which an instrument names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EnvelopeKind {
    Volume,
    Tone,
    Pan,
}

impl EnvelopeKind {
    pub(crate) const ALL: [Self; 3] = [Self::Volume, Self::Tone, Self::Pan];

    /// The number as a track keeps it: `None` for 0, and for one that no envelope can have.
    pub(crate) fn number(number: u16) -> Option<u8> {
        u8::try_from(number).ok().filter(|number| (1..=MAX_NUMBER).contains(number))
    }

    /// The kinds' own codes come in one order, of which each kind has the first few.
    fn own_code(self, code: u8) -> Option<u8> {
        let (first, count) = match self {
            Self::Volume => (0x80, 11),
            Self::Tone => (0xA0, 7),
            Self::Pan => (0xC0, 3),
        };
        code.checked_sub(first).filter(|&index| index < count)
    }
}

/// A target counts bytes from the start of the part that is running: the attack or the release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    End,
    Jump {
        target: u16,
    },
    Wait {
        ticks: u16,
    },
    SetCounter(u8),
    Loop {
        target: u16,
    },
    KeyOff,
    SetValue(u16),
    SetStep(i16),
    SetTicksPerStep(u8),
    /// Tremolo for the volume, and vibrato for the tone.
    SwitchWobble(bool),
    SetWobbleWidth(u8),
    SetWobbleSpeed(u8),
    SwitchTremor(bool),
    SetTremorAudibleTicks(u8),
    SetTremorSilentTicks(u8),
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub(crate) release_offset: usize,
    code: Vec<u8>,
}

impl Envelope {
    /// It ends at once.
    pub(crate) const EMPTY: &Self = &Self { release_offset: 0, code: Vec::new() };

    pub(super) fn read(body: &mut Reader<'_>) -> Result<Self, Damage> {
        body.bytes(NAME_BYTES)?;
        Ok(Self { release_offset: body.word()?.into(), code: body.rest().to_vec() })
    }

    /// The instruction at an offset, and its length. Where the code runs out, it ends.
    pub(crate) fn instruction(&self, kind: EnvelopeKind, offset: usize) -> (Instruction, usize) {
        use Instruction::*;
        let Some([code, operands @ ..]) = self.code.get(offset..) else { return (End, 0) };
        let plain = |instruction| Some((instruction, 1));
        let with_byte = |make: fn(u8) -> Instruction| Some((make(*operands.first()?), 2));
        let with_word = |make: fn(u16) -> Instruction| {
            Some((make(u16::from_be_bytes(*operands.first_chunk()?)), 3))
        };
        match (code, kind.own_code(*code)) {
            (0, _) => plain(End),
            (1, _) => with_word(|target| Jump { target }),
            (2, _) => with_word(|ticks| Wait { ticks }),
            (3, _) => with_byte(SetCounter),
            (4, _) => with_word(|target| Loop { target }),
            (5, _) => plain(KeyOff),
            (_, Some(0)) => with_word(SetValue),
            (_, Some(1)) => with_word(|step| SetStep(step as i16)),
            (_, Some(2)) => with_byte(SetTicksPerStep),
            (_, Some(index @ (3 | 4))) => plain(SwitchWobble(index == 3)),
            (_, Some(5)) => with_byte(SetWobbleWidth),
            (_, Some(6)) => with_byte(SetWobbleSpeed),
            (_, Some(index @ (7 | 8))) => plain(SwitchTremor(index == 7)),
            (_, Some(9)) => with_byte(SetTremorAudibleTicks),
            (_, Some(10)) => with_byte(SetTremorSilentTicks),
            _ => plain(Unknown),
        }
        .unwrap_or((End, 0))
    }
}
