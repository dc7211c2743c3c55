//! The table of commands, from their two bytes to their meaning.

use super::EnvelopeKind;

/// Two commands changed their meaning in the tracker's version 0.6705.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Early,
    Current,
}

/// What a command sets or slides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Volume,
    /// 256 steps to each doubling, as for the track.
    ExponentialVolume,
    Pan,
    TrackVolume,
    ExponentialTrackVolume,
    MasterVolume,
}

/// How often a slide takes its step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rate {
    EachTick,
    Once,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slide {
    pub(crate) target: Target,
    pub(crate) step: i16,
}

/// What a repeating note does to its volume after each interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VolumeChange {
    Add(i8),
    Scale { times: u8, over: u8 },
}

/// A move within a sample, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Seek {
    To(u32),
    By(i16),
}

/// Where a step, a speed, a depth or an interval is 0, the track's last one is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Command {
    #[default]
    None,

    // Pitch. Steps are in units of period.
    Bend {
        is_up: bool,
        step: u16,
        rate: Rate,
    },
    Glide {
        step: u16,
    },
    Vibrato {
        speed: u8,
        depth: u8,
    },
    GlideWithVibrato {
        step: u16,
        speed: u8,
        depth: u8,
    },
    Arpeggio {
        semitones: [u8; 2],
    },
    Detune {
        finetune: i8,
    },
    FitPeriod {
        rows: u8,
    },
    VibratoWave(u8),

    // Volume and pan.
    Set(Target, u16),
    SetExponentialMasterVolume(u16),
    Slide(Slide, Rate),
    SlideWithGlide(Slide),
    SlideWithVibrato(Slide),
    Tremolo {
        speed: u8,
        depth: u8,
    },
    TremoloWave(u8),
    Tremor {
        audible_ticks: u8,
        silent_ticks: u8,
    },

    // The note and its sample.
    Delay {
        ticks: u8,
    },
    Release {
        tick: u8,
    },
    /// 0 strikes are any number.
    Roll {
        interval_ticks: u8,
        strikes: u8,
    },
    RollAtVolume {
        interval_ticks: u8,
        volume: u8,
    },
    Retrigger {
        interval_ticks: u8,
        change: VolumeChange,
        pan: Option<u16>,
    },
    /// For the cell's own note.
    StartAt {
        bytes: u32,
    },
    Seek(Seek),
    Interpolate(bool),
    StartEnvelope {
        kind: EnvelopeKind,
        number: u8,
        is_released: bool,
    },

    // Time and order.
    SetSpeed {
        ticks: u8,
        resets_tempo: bool,
    },
    SetTempo(u8),
    SetTickLength {
        frames: u16,
    },
    FitTempo {
        rows: u8,
    },
    HoldRow {
        more_rows: u8,
    },
    Jump {
        order: u8,
    },
    Break {
        row: u8,
    },
    MarkLoop,
    Loop {
        times: u8,
    },
}

impl VolumeChange {
    fn decode(digit: u8) -> Self {
        match digit {
            1..=5 => Self::Add(-1 << (digit - 1)),
            6 => Self::Scale { times: 2, over: 3 },
            7 => Self::Scale { times: 1, over: 2 },
            9..=13 => Self::Add(1 << (digit - 9)),
            14 => Self::Scale { times: 3, over: 2 },
            15 => Self::Scale { times: 2, over: 1 },
            _ => Self::Add(0),
        }
    }
}

impl Command {
    pub(super) fn decode(code: u8, byte: u8, dialect: Dialect) -> Self {
        use Rate::{EachTick, Once};
        let is_early = dialect == Dialect::Early;
        let (x, y, word) = (byte >> 4, byte & 15, u16::from(byte));
        // Codes 0x20 to 0x9F give their second digit to the parameter.
        let digit = code & 15;
        let twelve_bits = u16::from_be_bytes([digit, byte]);
        let bend = |is_up, step, rate| Self::Bend { is_up, step, rate };
        // Of each pair of slides, the even code goes up.
        let signed = if code.is_multiple_of(2) { i16::from(byte) } else { -i16::from(byte) };
        let slide = |target, scale: i16| Slide { target, step: signed * scale };
        let volume_slide =
            slide(if code & 2 == 0 { Target::Volume } else { Target::ExponentialVolume }, 1);
        let retrigger =
            |pan| Self::Retrigger { interval_ticks: y, change: VolumeChange::decode(x), pan };
        match code {
            0x01 | 0x02 => bend(code == 0x01, 16 * word, EachTick),
            0x03 => Self::Glide { step: 16 * word },
            0x04 => Self::Vibrato { speed: x, depth: y },
            0x05 => Self::GlideWithVibrato { step: 16 * word, speed: 0, depth: 0 },
            0x06 => Self::GlideWithVibrato { step: 0, speed: x, depth: y },
            0x07 => Self::Tremolo { speed: x, depth: y },
            0x08 => Self::Detune { finetune: x as i8 - y as i8 },
            0x09 => Self::Delay { ticks: byte },
            0x0A => Self::Release { tick: byte },
            0x0B => Self::Jump { order: byte },
            0x0C => Self::VibratoWave(byte),
            0x0D => Self::Break { row: byte },
            0x0E => Self::TremoloWave(byte),
            0x0F if byte >= 0x20 => Self::SetTempo(byte),
            0x0F | 0xA8 if byte > 0 => Self::SetSpeed { ticks: byte, resets_tempo: code == 0x0F },
            0x10 => Self::Arpeggio { semitones: [x, y] },
            0x11 | 0x12 => bend(code == 0x11, 16 * word, Once),
            0x13 => retrigger(None),
            0x14..=0x17 => Self::Slide(volume_slide, EachTick),
            0x18..=0x1B => Self::SlideWithGlide(volume_slide),
            0x1C..=0x1F => Self::SlideWithVibrato(volume_slide),
            0x20..=0x2F => Self::Set(Target::Volume, twelve_bits),
            0x30..=0x3F => Self::Set(Target::ExponentialVolume, twelve_bits),
            0x40..=0x4F => Self::Set(Target::Pan, twelve_bits),
            0x50..=0x5F => Self::Set(Target::MasterVolume, twelve_bits),
            0x60..=0x6F => Self::SetExponentialMasterVolume(twelve_bits),
            0x70..=0x7F => Self::Roll { interval_ticks: digit, strikes: byte },
            0x80..=0x8F if is_early => Self::RollAtVolume { interval_ticks: digit, volume: byte },
            0x80..=0x8F => retrigger(Some(twelve_bits & 0xF00)),
            0x90..=0x9F => Self::StartAt { bytes: 256 * u32::from(twelve_bits) },
            0xA0 | 0xA1 => Self::Slide(slide(Target::MasterVolume, 1), EachTick),
            0xA4 | 0xA5 => Self::Slide(slide(Target::Volume, 1), Once),
            0xA6 | 0xA7 => Self::Slide(slide(Target::MasterVolume, 1), Once),
            0xA9 if byte > 0 => Self::SetTickLength { frames: 727 + 2 * word },
            0xAA => Self::HoldRow { more_rows: byte.saturating_sub(is_early.into()) },
            0xAB => Self::Glide { step: word },
            0xAC | 0xAD => bend(code == 0xAC, word, EachTick),
            0xAE | 0xAF => Self::Slide(slide(Target::Pan, -16), EachTick),
            0xB0 => {
                let [audible_ticks, silent_ticks] =
                    [x, y].map(|ticks| if ticks == 0 && byte > 0 { 16 } else { ticks });
                Self::Tremor { audible_ticks, silent_ticks }
            }
            0xB1 if byte == 0 => Self::MarkLoop,
            0xB1 => Self::Loop { times: byte },
            0xB2 => Self::Interpolate(byte & 1 != 0),
            0xB3..=0xB8 => Self::StartEnvelope {
                kind: EnvelopeKind::ALL[usize::from(code - 0xB3) % 3],
                number: byte,
                is_released: code >= 0xB6,
            },
            0xBA => Self::Seek(Seek::To(16 * u32::from(byte))),
            0xBB => Self::Seek(Seek::To(byte.into())),
            0xBC | 0xBD => Self::Seek(Seek::By(signed)),
            0xBE => Self::FitTempo { rows: byte },
            0xBF => Self::FitPeriod { rows: byte },
            0xC2 => Self::Set(Target::TrackVolume, 256 * word),
            0xC3 => Self::Set(Target::ExponentialTrackVolume, 16 * word),
            0xC4 | 0xC5 => Self::Slide(slide(Target::TrackVolume, 16), EachTick),
            0xC6 | 0xC7 => Self::Slide(slide(Target::ExponentialTrackVolume, 1), EachTick),
            0xC8 | 0xC9 => Self::Slide(slide(Target::ExponentialTrackVolume, 1), Once),
            _ => Self::None,
        }
    }

    /// Whether the pitch slides to the cell's note, which is then not struck.
    pub(super) fn glides(self) -> bool {
        matches!(self, Self::Glide { .. } | Self::GlideWithVibrato { .. } | Self::SlideWithGlide(_))
    }
}
