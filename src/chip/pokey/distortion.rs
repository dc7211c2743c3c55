//! What a channel's flip-flop makes of its timer's pulses.

use super::polynomial::{BITS_4, BITS_5, HIGH, Polynomial};
use super::registers::audc;
use super::strides::Strides;
use super::train::{Train, Trains};

/// The 5-bit register lets a pulse through, if it ever will, within this many.
const GATE_PERIOD_PULSES: u64 = 31;
/// Any distortion is back in the same phase after this many.
const NEUTRAL_PULSES: u64 = 2 * GATE_PERIOD_PULSES;

#[derive(Clone, Copy)]
pub(super) struct Distortion {
    /// Whether the 5-bit register holds some pulses back.
    is_gated: bool,
    /// Whether a pulse inverts the flip-flop. Otherwise it takes the output of `source`.
    is_pure: bool,
    source: &'static Polynomial,
    /// That on which the channel sees the registers start.
    start_cycle: u64,
}

impl Distortion {
    /// `start_cycle` is when SKCTL let the registers run, if it has. Their bits reach each channel a
    /// cycle after the one before.
    #[inline(always)]
    pub(super) fn new(
        channel: usize,
        audc: u8,
        noise: &'static Polynomial,
        start_cycle: Option<u64>,
    ) -> Self {
        let is_pure = audc & audc::PURE != 0;
        let source = match audc & audc::POLY4 {
            _ if is_pure || start_cycle.is_none() => &HIGH,
            0 => noise,
            _ => &BITS_4,
        };
        let is_gated = audc & audc::SKIP_POLY5 == 0 && start_cycle.is_some();
        Self { is_gated, is_pure, source, start_cycle: start_cycle.unwrap_or(0) + channel as u64 }
    }

    pub(super) fn is_square_wave(&self) -> bool {
        self.is_pure && !self.is_gated
    }

    #[inline(always)]
    fn lets_through(&self, cycle: u64) -> bool {
        !self.is_gated || BITS_5.output(cycle.saturating_sub(self.start_cycle + 1))
    }

    #[inline(always)]
    fn source_at(&self, cycle: u64) -> bool {
        self.source.output(cycle.saturating_sub(self.start_cycle))
    }

    /// Bit `n` is set if pulse `n` of a train of up to [`WORD_PULSES`](super::strides::WORD_PULSES) changes the
    /// flip-flop. No branch depends on the registers, which a host could not predict.
    #[inline(always)]
    pub(super) fn toggles(&self, train: Train, is_high: &mut bool, strides: &mut Strides) -> u64 {
        let Train { first_cycle, gap_cycles, pulses } = train;
        // Only a single pulse can come before the channel sees the registers start.
        let shifts = first_cycle.saturating_sub(self.start_cycle);
        let mut passing = (1 << pulses) - 1;
        if self.is_gated {
            passing &= strides.outputs(&BITS_5, shifts.saturating_sub(1), gap_cycles, pulses);
        }
        if self.is_pure {
            *is_high ^= passing.count_ones() % 2 == 1;
            return passing;
        }
        // The flip-flop is the carry of a sum, which a pulse that passes sets or clears and any other hands on.
        let setting = strides.outputs(self.source, shifts, gap_cycles, pulses) & passing;
        let keeping = setting | !passing;
        let before =
            keeping.wrapping_add(setting).wrapping_add((*is_high).into()) ^ keeping ^ setting;
        *is_high = before >> pulses & 1 != 0;
        (before ^ setting) & passing
    }

    /// Takes about as long for any number of pulses.
    #[inline]
    pub(super) fn after_trains(&self, mut is_high: bool, trains: Trains) -> bool {
        let (count, pulses) = (trains.count, trains.first.pulses);
        if self.is_square_wave() {
            return is_high ^ (count & pulses & 1 == 1);
        }
        // The gate repeats, so no more than that many of the last trains and pulses can count.
        let telling = |all: u64| {
            if self.is_pure { all % NEUTRAL_PULSES } else { all.min(GATE_PERIOD_PULSES) }
        };
        for train in (count - telling(count)..count).rev() {
            let first_cycle = trains.first.first_cycle + train * trains.period_cycles;
            for pulse in (pulses - telling(pulses)..pulses).rev() {
                let cycle = first_cycle + pulse * trains.first.gap_cycles;
                let passes = self.lets_through(cycle);
                if !self.is_pure && passes {
                    return self.source_at(cycle);
                }
                is_high ^= passes;
            }
        }
        is_high
    }
}
