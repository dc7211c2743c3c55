//! Sound chips. They know no machine: time is counted in cycles of whatever clock drives them.

pub(crate) mod ay;
pub(crate) mod beeper;
pub(crate) mod covox;
pub(crate) mod pokey;

/// A value arriving in a sound chip's register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterWrite {
    /// When, in CPU clock cycles since the run began. A song that no CPU plays counts its first
    /// chip's clock instead.
    pub cycle: u64,
    /// Which of the machine's sound chips, from 0.
    pub chip: u8,
    /// The register's number. 254 stands for a Spectrum's beeper or an Atari's console speaker, which
    /// moves to level 0 or 1, and 240 to 243 for the four converters of a COVOX.
    pub register: u8,
    /// The byte as written, including bits that the chip ignores.
    pub value: u8,
}

impl RegisterWrite {
    /// A program that only clears a second chip's registers does not count as using it.
    pub(crate) fn uses_second_chip(&self) -> bool {
        self.chip != 0 && self.value != 0
    }

    /// On a Z80 machine: whether it is to the beeper, or to any of an AY's registers but its ports.
    pub(crate) fn shapes_z80_sound(&self) -> bool {
        self.register <= ay::ENVELOPE_SHAPE || self.is_of_beeper()
    }

    /// On an Atari: whether it is to what decides a POKEY's sound, to the speaker or to the COVOX.
    pub(crate) fn shapes_atari_sound(&self) -> bool {
        pokey::shapes_sound(self.register) || self.is_of_beeper() || self.is_of_covox()
    }

    /// On a Z80 machine, where nothing is heard until a volume is raised or the beeper moves.
    pub(crate) fn may_start_a_sound(&self) -> bool {
        let volumes = ay::FIRST_VOLUME..ay::FIRST_VOLUME + ay::CHANNELS;
        self.value != 0 && (volumes.contains(&self.register.into()) || self.is_of_beeper())
    }
}

/// Evenly spaced steps that a chip makes again and again.
#[derive(Clone, Copy)]
pub(crate) struct Burst<'a> {
    /// The same for each of the chip's bursts that has these deltas.
    pub(crate) id: u8,
    pub(crate) gap_cycles: u64,
    pub(crate) deltas: &'a [f32],
}

impl Burst<'_> {
    pub(crate) fn steps(self, cycle: u64, scale: f32) -> impl ExactSizeIterator<Item = (u64, f32)> {
        let deltas = self.deltas.iter().enumerate();
        deltas.map(move |(index, delta)| (cycle + index as u64 * self.gap_cycles, delta * scale))
    }
}

/// Those of some evenly spaced moments at which an output changes.
#[derive(Clone, Copy)]
pub(crate) struct Toggles {
    pub(crate) first_cycle: u64,
    pub(crate) gap_cycles: u64,
    /// A bit for each moment, from the lowest.
    pub(crate) slots: u64,
}

/// Receives a chip's output, which is constant between steps.
pub(crate) trait StepSink {
    /// The level of `channel` changes by `delta` at `cycle`. Full scale is 1. A delta of 0 is dropped,
    /// which saves the chip a branch that noise makes unpredictable.
    fn step(&mut self, channel: usize, cycle: u64, delta: f32);

    /// Each is a cycle and a delta, which should seldom be 0.
    fn steps(&mut self, channel: usize, steps: impl ExactSizeIterator<Item = (u64, f32)>) {
        steps.for_each(|(cycle, delta)| self.step(channel, cycle, delta));
    }

    /// As [`Self::steps`], where many a delta is 0.
    fn changes(&mut self, channel: usize, steps: impl ExactSizeIterator<Item = (u64, f32)>) {
        self.steps(channel, steps);
    }

    /// Steps that go by `delta` and back by turns.
    fn toggles(&mut self, channel: usize, toggles: Toggles, mut delta: f32) {
        for slot in (0..u64::BITS.into()).filter(|slot| toggles.slots >> slot & 1 != 0) {
            self.step(channel, toggles.first_cycle + slot * toggles.gap_cycles, delta);
            delta = -delta;
        }
    }

    /// Its first step is at `cycle`, and each is multiplied by `scale`.
    fn burst(&mut self, channel: usize, cycle: u64, burst: Burst, scale: f32) {
        self.steps(channel, burst.steps(cycle, scale));
    }

    /// A wave that repeats within this many cycles is filtered down to its average.
    fn ultrasonic_period_cycles(&self) -> u64;
}
