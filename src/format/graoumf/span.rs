//! Lengths of time in a module, whose ticks may each last differently.

use super::MIX_RATE_HZ;
use std::ops::{Add, Mul, Sub};

pub(super) const TICK_SECONDS_AT_TEMPO_1: f64 = 2.5;
const PICOSECONDS_PER_SECOND: u64 = 1_000_000_000_000;

/// In picoseconds, so that a day of rounded ticks adds up to within two frames. It saturates at
/// 213 days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(u64);

impl Time {
    /// Rounded up, so that a tick that is due on a frame never comes one early.
    pub(crate) const fn from_seconds(seconds: f64) -> Self {
        let picoseconds = seconds * PICOSECONDS_PER_SECOND as f64;
        let whole = picoseconds as u64;
        Self(if (whole as f64) < picoseconds { whole.saturating_add(1) } else { whole })
    }

    pub(super) fn of_tick(tempo: u16) -> Self {
        Self::from_seconds(TICK_SECONDS_AT_TEMPO_1 / f64::from(tempo))
    }

    pub(super) fn of_frames(frames: u16) -> Self {
        Self::from_seconds(f64::from(frames) / f64::from(MIX_RATE_HZ))
    }

    /// To the microsecond, which hides the rounding of the ticks.
    pub(crate) fn seconds(self) -> f64 {
        (self.0 as f64 / 1e6).round() / 1e6
    }

    /// Whole frames of the mix.
    pub(crate) fn frames(self) -> u64 {
        (u128::from(self.0) * u128::from(MIX_RATE_HZ) / u128::from(PICOSECONDS_PER_SECOND)) as u64
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u64> for Time {
    type Output = Self;

    fn mul(self, count: u64) -> Self {
        Self(self.0.saturating_mul(count))
    }
}

/// Some ticks, and how long they last together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) ticks: u64,
    pub(crate) time: Time,
}

impl Span {
    pub(super) fn add_ticks(&mut self, ticks: u64, tick_time: Time) {
        self.ticks += ticks;
        self.time = self.time + tick_time * ticks;
    }

    /// Adds at least one tick, and up to `most`, until it lasts for `time`.
    pub(super) fn add_ticks_until(&mut self, time: Time, most: u64, tick_time: Time) {
        self.add_ticks((time - self.time).0.div_ceil(tick_time.0).clamp(1, most), tick_time);
    }
}
