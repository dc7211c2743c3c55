//! The four shift registers behind distortion and RANDOM. They shift on every CPU cycle.

/// One period of a register's output.
#[derive(Clone, Copy)]
pub(super) struct Polynomial {
    /// Low bit first, running on for a word past the end.
    outputs: &'static [u8],
    /// Its length in bits, and the one besides bit 0 that is fed back.
    pub(super) width: u32,
    pub(super) tap: u32,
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

pub(super) static BITS_4: Polynomial = Polynomial::new(4, 1, &outputs::<6>(4, 1, 0));
pub(super) static BITS_5: Polynomial = Polynomial::new(5, 2, &outputs::<8>(5, 2, 0));
pub(super) static BITS_9: Polynomial = Polynomial::new(9, 5, &outputs::<68>(9, 5, 0));
/// The channels tap it at bit 8.
pub(super) static BITS_17: Polynomial = Polynomial::new(17, 5, &outputs::<16_388>(17, 5, 8));
/// What the channels see of a register that is held in reset, or that they do not use.
pub(super) static HIGH: Polynomial = Polynomial::new(1, 0, &[0xFF; 4]);

impl Polynomial {
    const fn new(width: u32, tap: u32, outputs: &'static [u8]) -> Self {
        let period_shifts = (1 << width) - 1;
        let reciprocal = (u64::MAX / period_shifts).wrapping_add(1);
        Self { outputs, width, tap, period_shifts, reciprocal }
    }

    /// What the channels see after so many shifts.
    #[inline(always)]
    pub(super) fn output(&self, shifts: u64) -> bool {
        self.outputs_from(shifts) & 1 != 0
    }

    /// That output in bit 0, and at least 24 that follow it.
    #[inline(always)]
    pub(super) fn outputs_from(&self, shifts: u64) -> u32 {
        // The remainder without a division. It is exact for 2^47 shifts, which take over two years.
        let share_of_period = u128::from(shifts.wrapping_mul(self.reciprocal));
        let position = ((share_of_period * u128::from(self.period_shifts)) >> 64) as usize;
        let bytes = self.outputs.get(position / 8..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_le_bytes(bytes) >> (position % 8))
    }

    /// RANDOM shows the next eight outputs, inverted.
    pub(super) fn random(&self, shifts: u64) -> u8 {
        !self.outputs_from(shifts) as u8
    }
}
