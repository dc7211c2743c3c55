//! Pulses in bulk.

/// Evenly spaced pulses of one counter.
#[derive(Clone, Copy)]
pub(super) struct Train {
    pub(super) first_cycle: u64,
    pub(super) gap_cycles: u64,
    pub(super) pulses: u64,
}

impl Train {
    /// The same pulses, as trains of no more than so many.
    #[inline(always)]
    pub(super) fn parts(self, most_pulses: u64) -> impl Iterator<Item = Self> {
        (0..self.pulses.div_ceil(most_pulses)).map(move |part| Self {
            first_cycle: self.first_cycle + part * most_pulses * self.gap_cycles,
            pulses: most_pulses.min(self.pulses - part * most_pulses),
            ..self
        })
    }
}

/// Evenly spaced trains that are all alike. Only the lower half of a pair has more than one.
#[derive(Clone, Copy)]
pub(super) struct Trains {
    pub(super) first: Train,
    pub(super) period_cycles: u64,
    pub(super) count: u64,
}

impl Trains {
    #[inline(always)]
    pub(super) fn iter(self) -> impl Iterator<Item = Train> {
        (0..self.count).map(move |index| Train {
            first_cycle: self.first.first_cycle + index * self.period_cycles,
            ..self.first
        })
    }
}

impl From<Train> for Trains {
    #[inline(always)]
    fn from(first: Train) -> Self {
        Self { first, period_cycles: 0, count: 1 }
    }
}
