//! The noise generator: a 17-bit shift register fed with bit 0 XOR bit 3, whose output is the
//! inverse of bit 0. It shifts every second time that its counter fires.
//!
//! Its whole sequence is tabulated, which makes any jump instant and finds changes a word at a time.

use super::generators::Counter;

const SEQUENCE_SHIFTS: u64 = (1 << 17) - 1;
/// A word read at a byte boundary has this many usable bits, and one more to compare the last with.
pub(super) const WINDOW_SHIFTS: u64 = 56;

/// Bit 0 after each shift, low bit first, running on for a word past the end.
static SEQUENCE: [u8; SEQUENCE_SHIFTS as usize / 8 + 8] = {
    let (mut bytes, mut register, mut index) = ([0; SEQUENCE_SHIFTS as usize / 8 + 8], 1_u32, 0);
    // Eight shifts can be made at once, since what they feed back does not reach a tap.
    while index < bytes.len() {
        bytes[index] = register as u8;
        register = register >> 8 | ((register ^ register >> 3) & 0xFF) << 9;
        index += 1;
    }
    bytes
};

/// Bit 0 from `shifts` on.
fn window(shifts: u64) -> u64 {
    let position = (shifts % SEQUENCE_SHIFTS) as usize;
    SEQUENCE[position / 8..]
        .first_chunk()
        .map_or(0, |&bytes| u64::from_le_bytes(bytes) >> (position % 8))
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Noise {
    pub(super) counter: Counter,
    /// How often the counter has fired.
    half_shifts: u64,
}

impl Noise {
    pub(super) fn high(&self) -> bool {
        window(self.half_shifts / 2) & 1 == 0
    }

    pub(super) fn ticks_per_shift(&self) -> u64 {
        2 * self.counter.period_ticks()
    }

    pub(super) fn advance(&mut self, ticks: u64) {
        self.half_shifts += self.counter.advance(ticks);
    }

    /// Its shifts from `tick` on, given that this is now.
    #[inline(always)]
    pub(super) fn shifts_from(self, tick: u64) -> Shifts {
        let idle_ticks = (1 - self.half_shifts % 2) * self.counter.period_ticks();
        Shifts {
            first_tick: tick + self.counter.ticks_to_fire() + idle_ticks,
            gap_ticks: self.ticks_per_shift(),
            position: self.half_shifts / 2 % SEQUENCE_SHIFTS,
        }
    }
}

/// Evenly spaced shifts, which are numbered from 0.
#[derive(Clone, Copy)]
pub(super) struct Shifts {
    pub(super) first_tick: u64,
    pub(super) gap_ticks: u64,
    /// In the sequence, before the first.
    position: u64,
}

impl Shifts {
    #[inline(always)]
    pub(super) fn count_before(self, tick: u64) -> u64 {
        (tick + self.gap_ticks - 1).saturating_sub(self.first_tick) / self.gap_ticks
    }

    /// Bit `n` is the output just before the shift numbered `shift + n`, for [`WINDOW_SHIFTS`] and one more.
    #[inline(always)]
    pub(super) fn outputs_before(self, shift: u64) -> u64 {
        !window(self.position + shift)
    }
}
