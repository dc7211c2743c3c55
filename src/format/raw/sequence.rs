//! Arpeggios, pitch tables and PSG instruments: lists of steps, each with a speed and a loop.

use super::flaw::Flaw;
use crate::format::reader::Reader;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Sequence<T> {
    /// There is at least one.
    pub(crate) steps: Arc<[T]>,
    /// One of the steps, or `None` if it stops after the last.
    pub(crate) loop_step: Option<usize>,
    /// One less than the frames of a step.
    pub(crate) speed: u8,
}

/// Which of the tone and the envelope sound, and which takes its period from the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    SoftOnly,
    HardOnly,
    SoftToHard,
    HardToSoft,
    SoftAndHard,
    Neither,
}

/// How a step sets the period of the tone or of the envelope.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// 0 follows the note.
    pub(crate) fixed_period: u16,
    /// It is taken from the period.
    pub(crate) pitch: i16,
    pub(crate) semitones: i8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) link: Link,
    pub(crate) volume: u8,
    /// 0 is no noise.
    pub(crate) noise_period: u8,
    pub(crate) tone: Tuning,
    /// The tone's period is the envelope's, doubled this many times.
    pub(crate) ratio: u8,
    pub(crate) envelope_shape: u8,
    pub(crate) envelope: Tuning,
    pub(crate) retriggers: bool,
}

/// The first three bytes of each. The exporter states the whole length, but leaves out the steps
/// past the end, which never play.
struct Extent {
    steps: usize,
    loop_step: usize,
}

impl Extent {
    fn read(reader: &mut Reader<'_>) -> Result<Self, Flaw> {
        reader.skip(1)?;
        let (last_step, loop_step) = (reader.byte()?, reader.byte()?);
        Ok(Self { steps: usize::from(last_step) + 1, loop_step: loop_step.min(last_step).into() })
    }
}

fn read_table(
    reader: &mut Reader<'_>,
    read_step: impl Fn(&mut Reader<'_>) -> Result<i16, Flaw>,
) -> Result<Sequence<i16>, Flaw> {
    let (extent, speed) = (Extent::read(reader)?, reader.byte()?);
    let steps = (0..extent.steps).map(|_| read_step(reader)).collect::<Result<_, _>>()?;
    Ok(Sequence { steps, loop_step: Some(extent.loop_step), speed })
}

pub(super) fn read_arpeggio(reader: &mut Reader<'_>) -> Result<Sequence<i16>, Flaw> {
    read_table(reader, |reader| Ok((reader.byte()? as i8).into()))
}

pub(super) fn read_pitch_table(reader: &mut Reader<'_>) -> Result<Sequence<i16>, Flaw> {
    read_table(reader, |reader| Ok(reader.word()? as i16))
}

/// Also returns whether a note of it restarts the envelope.
pub(super) fn read_psg_instrument(reader: &mut Reader<'_>) -> Result<(Sequence<Step>, bool), Flaw> {
    let extent = Extent::read(reader)?;
    let (loops, speed, retriggers) = (reader.any_set(1)?, reader.byte()?, reader.any_set(1)?);
    let steps = (0..extent.steps).map(|_| Step::read(reader)).collect::<Result<_, _>>()?;
    Ok((Sequence { steps, loop_step: loops.then_some(extent.loop_step), speed }, retriggers))
}

impl Tuning {
    fn read(reader: &mut Reader<'_>) -> Result<Self, Flaw> {
        Ok(Self {
            fixed_period: reader.word()?,
            pitch: reader.word()? as i16,
            semitones: reader.byte()? as i8,
        })
    }
}

impl Step {
    fn read(reader: &mut Reader<'_>) -> Result<Self, Flaw> {
        use Link::{HardOnly, HardToSoft, Neither, SoftAndHard, SoftOnly, SoftToHard};
        let (offset, number) = (reader.address(), reader.byte()?);
        let links = [SoftOnly, HardOnly, SoftToHard, HardToSoft, SoftAndHard, Neither];
        let link = *links.get(usize::from(number)).ok_or_else(|| {
            let part = reader.part();
            Flaw::new(offset, format_args!("{part} has link {number}, and the last is 5"))
        })?;
        Ok(Self {
            link,
            volume: reader.byte()?.min(15),
            noise_period: reader.byte()?.min(31),
            tone: Tuning::read(reader)?,
            ratio: reader.byte()?.min(7),
            envelope_shape: reader.byte()? & 15,
            envelope: Tuning::read(reader)?,
            retriggers: reader.any_set(1)?,
        })
    }
}
