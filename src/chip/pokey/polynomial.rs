//! The four shift registers behind distortion and RANDOM. They shift on every CPU cycle.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Polynomial {
    Bits4,
    Bits5,
    Bits9,
    Bits17,
}

/// One period of bit 0. The register starts at zero, shifts right, and takes the XNOR of bit 0 and
/// bit `tap` in at the top.
fn sequence(width: u32, tap: u32) -> Vec<bool> {
    let shifted = |state: &u32| Some(state >> 1 | (!(state ^ state >> tap) & 1) << (width - 1));
    let states = std::iter::successors(Some(0), shifted).take((1 << width) - 1);
    states.map(|state| state & 1 != 0).collect()
}

static BITS_4: LazyLock<Vec<bool>> = LazyLock::new(|| sequence(4, 1));
static BITS_5: LazyLock<Vec<bool>> = LazyLock::new(|| sequence(5, 2));
static BITS_9: LazyLock<Vec<bool>> = LazyLock::new(|| sequence(9, 5));
static BITS_17: LazyLock<Vec<bool>> = LazyLock::new(|| sequence(17, 5));

impl Polynomial {
    /// What the channels see after so many shifts. The longest register is tapped at bit 8.
    pub(super) fn output(self, shifts: u64) -> bool {
        match self {
            Self::Bits4 => BITS_4[(shifts % 15) as usize],
            Self::Bits5 => BITS_5[(shifts % 31) as usize],
            Self::Bits9 => BITS_9[(shifts % 511) as usize],
            Self::Bits17 => BITS_17[((shifts + 8) % 131_071) as usize],
        }
    }

    /// RANDOM shows the next eight outputs, inverted.
    pub(super) fn random(self, shifts: u64) -> u8 {
        (0..8).map(|bit| u8::from(!self.output(shifts + bit)) << bit).sum()
    }
}
