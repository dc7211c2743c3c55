//! An instrument: which sample each note plays, how loud, and under which envelopes.

use super::reader::{Damage, Reader};
use super::{FULL_VOLUME, charset};

pub(super) const NOTES: usize = 128;
const NAME_BYTES: usize = 28;
const RESERVED_BYTES: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub(crate) sample: u8,
    /// In semitones.
    pub(crate) transposition: i8,
}

#[derive(Clone, Debug)]
pub(crate) struct Instrument {
    pub(crate) name: Option<String>,
    pub(crate) volume: u16,
    /// The number of one of each kind, or 0.
    pub(crate) envelopes: [u16; 3],
    keys: [Key; NOTES],
}

impl Instrument {
    pub(super) const SILENT: &Self = &Self::of_sample(0, None, 0);

    pub(super) const fn of_sample(sample: u8, name: Option<String>, volume: u16) -> Self {
        let volume = if volume < FULL_VOLUME { volume } else { FULL_VOLUME };
        Self { name, volume, envelopes: [0; 3], keys: [Key { sample, transposition: 0 }; NOTES] }
    }

    /// The tracker's replay reads neither the type nor the pan.
    pub(super) fn read(body: &mut Reader<'_>) -> Result<Self, Damage> {
        let name = charset::line(body.bytes(NAME_BYTES)?);
        let (_type, volume, _pan) = (body.word()?, body.word()?, body.word()?);
        let mut instrument = Self::of_sample(0, name, volume);
        instrument.envelopes = [body.word()?, body.word()?, body.word()?];
        body.bytes(RESERVED_BYTES)?;
        for key in &mut instrument.keys {
            let [sample, transposition] = body.array()?;
            *key = Key { sample, transposition: transposition as i8 };
        }
        Ok(instrument)
    }

    /// The sample of each key.
    pub(crate) fn samples(&self) -> impl Iterator<Item = u8> {
        self.keys.iter().map(|key| key.sample)
    }

    /// The note is below 128, as every cell's is.
    pub(crate) fn key(&self, note: u8) -> Key {
        self.keys[usize::from(note)]
    }
}
