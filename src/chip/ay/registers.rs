//! The register file and the meaning of its bits.

pub(crate) const NOISE_PERIOD: usize = 6;
pub(crate) const MIXER: usize = 7;
pub(crate) const FIRST_VOLUME: usize = 8;
pub(crate) const ENVELOPE_PERIOD: usize = 11;
/// Any write here restarts the envelope, even of the same value.
pub(crate) const ENVELOPE_SHAPE: u8 = 13;

/// The bits that affect the sound. The top two of the mixer set the I/O ports' directions.
const SOUND_BITS: [u8; 14] =
    [0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0x3F, 0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F];

/// R0 to R13, cut to the bits that affect the sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Registers(pub(crate) [u8; 14]);

/// Where a channel's amplitude comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amplitude {
    Fixed(u8),
    Envelope,
}

impl Registers {
    pub(crate) fn write(&mut self, register: u8, value: u8) {
        if let Some(bits) = sound_bits(register, value) {
            self.0[usize::from(register)] = bits;
        }
    }

    fn word(&self, low_register: usize) -> u16 {
        u16::from_le_bytes([self.0[low_register], self.0[low_register + 1]])
    }

    pub(crate) fn tone_period(&self, channel: usize) -> u16 {
        self.word(2 * channel)
    }

    pub(crate) fn noise_period(&self) -> u16 {
        self.0[NOISE_PERIOD].into()
    }

    pub(crate) fn envelope_period(&self) -> u16 {
        self.word(ENVELOPE_PERIOD)
    }

    pub(crate) fn envelope_shape(&self) -> u8 {
        self.0[usize::from(ENVELOPE_SHAPE)]
    }

    pub(crate) fn tone_enabled(&self, channel: usize) -> bool {
        self.0[MIXER] & 1 << channel == 0
    }

    pub(crate) fn noise_enabled(&self, channel: usize) -> bool {
        self.0[MIXER] & 8 << channel == 0
    }

    pub(crate) fn amplitude(&self, channel: usize) -> Amplitude {
        match self.0[FIRST_VOLUME + channel] {
            volume @ 0..=15 => Amplitude::Fixed(volume),
            _ => Amplitude::Envelope,
        }
    }
}

/// A value cut to the bits that affect the sound, if its register has any.
pub(crate) fn sound_bits(register: u8, value: u8) -> Option<u8> {
    SOUND_BITS.get(usize::from(register)).map(|bits| value & bits)
}

/// What an AY-3-8910 returns when a register holding `value` is read: absent bits are 0.
pub(super) fn implemented_bits(register: u8, value: u8) -> u8 {
    match SOUND_BITS.get(usize::from(register)) {
        Some(bits) if usize::from(register) != MIXER => value & bits,
        _ => value,
    }
}
