//! The four shift registers behind distortion and RANDOM. They shift on every CPU cycle.

/// One period of a register's output.
#[derive(Clone, Copy)]
pub(super) struct Polynomial {
    /// Low bit first.
    outputs: &'static [u8],
    period_shifts: u64,
    /// 2^64 over the period, rounded up.
    reciprocal: u64,
}

/// Bit 0, from `first_shift` on. The register starts at zero, shifts right, and takes the XNOR of
/// bit 0 and bit `tap` in at the top.
const fn outputs<const BYTES: usize>(width: u32, tap: u32, first_shift: usize) -> [u8; BYTES] {
    let (mut bytes, mut state, mut shift) = ([0; BYTES], 0_u32, 0_usize);
    while shift < first_shift + 8 * BYTES {
        if let Some(bit) = shift.checked_sub(first_shift) {
            bytes[bit / 8] |= (state as u8 & 1) << (bit % 8);
        }
        state = state >> 1 | (!(state ^ state >> tap) & 1) << (width - 1);
        shift += 1;
    }
    bytes
}

pub(super) static BITS_4: Polynomial = Polynomial::new(4, &outputs::<2>(4, 1, 0));
pub(super) static BITS_5: Polynomial = Polynomial::new(5, &outputs::<4>(5, 2, 0));
pub(super) static BITS_9: Polynomial = Polynomial::new(9, &outputs::<64>(9, 5, 0));
/// The channels tap it at bit 8.
pub(super) static BITS_17: Polynomial = Polynomial::new(17, &outputs::<16_384>(17, 5, 8));
/// What the channels see of a register that is held in reset, or that they do not use.
pub(super) static HIGH: Polynomial = Polynomial::new(1, &[1]);

impl Polynomial {
    const fn new(width: u32, outputs: &'static [u8]) -> Self {
        let period_shifts = (1 << width) - 1;
        Self { outputs, period_shifts, reciprocal: (u64::MAX / period_shifts).wrapping_add(1) }
    }

    /// What the channels see after so many shifts.
    #[inline(always)]
    pub(super) fn output(&self, shifts: u64) -> bool {
        // The remainder without a division. It is exact for 2^47 shifts, which take over two years.
        let share_of_period = u128::from(shifts.wrapping_mul(self.reciprocal));
        let position = ((share_of_period * u128::from(self.period_shifts)) >> 64) as usize;
        self.outputs[position / 8] >> (position % 8) & 1 != 0
    }

    /// RANDOM shows the next eight outputs, inverted.
    pub(super) fn random(&self, shifts: u64) -> u8 {
        (0..8).map(|bit| u8::from(!self.output(shifts + bit)) << bit).sum()
    }
}
