//! The shape of a band-limited step: the integral of a Kaiser-windowed sinc.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The most output samples that one step touches.
pub(super) const TAPS: usize = 32;
/// The taps of the short kernel, whose response falls more gently: from 0.39 of the sample rate to 0.58.
pub(super) const SHORT_TAPS: usize = 24;
/// From this rate on, what the short kernel lets through aliases only above 20 kHz.
const SHORT_KERNEL_MIN_HZ: u32 = 48_000;
/// Positions between two samples that are tabulated; the rest are interpolated.
pub(super) const PHASES: usize = 128;
/// A step is centred this many half samples after the first tap.
pub(super) const DELAY_HALF_SAMPLES: usize = TAPS - 3;

/// As shares of the sample rate. The long kernel's response is flat to 0.41 (18 kHz at 44.1 kHz), and what lies
/// above the stop band's edge, which would alias below 20 kHz, is removed.
const CUTOFF: f64 = 0.46;
pub(super) const STOP_BAND_EDGE: f64 = 0.55;
const KAISER_BETA: f64 = 8.4;

#[repr(C, align(64))]
pub(super) struct Kernel {
    /// Row `p` is how much a unit step, `p / PHASES` of a sample late, rises at each tap.
    pub(super) rows: [[f32; TAPS]; PHASES + 1],
    /// How many taps of each row are in use, from its first.
    pub(super) taps: usize,
}

impl Kernel {
    pub(super) fn for_rate(rate_hz: u32) -> &'static Self {
        static LONG: LazyLock<Kernel> = LazyLock::new(|| Kernel::new(TAPS));
        static SHORT: LazyLock<Kernel> = LazyLock::new(|| Kernel::new(SHORT_TAPS));
        if rate_hz >= SHORT_KERNEL_MIN_HZ { &SHORT } else { &LONG }
    }

    fn new(taps: usize) -> Self {
        // The step at every 1/PHASES of a sample, integrated by the midpoint rule.
        let slices = (taps - 1) * PHASES;
        let mut step = vec![0.0];
        for slice in 0..slices / 2 {
            let offset = (slice as f64 + 0.5) / slices as f64 * 2.0 - 1.0;
            let angle = PI * CUTOFF * offset * (taps - 1) as f64;
            let window = bessel_i0(KAISER_BETA * (1.0 - offset * offset).sqrt());
            step.push(step[slice] + window * angle.sin() / angle);
        }
        // The second half mirrors the first.
        for slice in (0..slices / 2).rev() {
            step.push(2.0 * step[slices / 2] - step[slice]);
        }
        let risen = |samples: usize, phase: usize| {
            step[(samples * PHASES).saturating_sub(phase).min(slices)] / step[slices]
        };
        let mut rows = [[0.0; TAPS]; PHASES + 1];
        for (phase, row) in rows.iter_mut().enumerate() {
            *row = std::array::from_fn(|tap| (risen(tap + 1, phase) - risen(tap, phase)) as f32);
        }
        Self { rows, taps }
    }
}

/// The modified Bessel function of order 0, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..20 {
        term *= x * x * f64::from(4 * k * k).recip();
        sum += term;
    }
    sum
}
