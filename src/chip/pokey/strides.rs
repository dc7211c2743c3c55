//! What a shift register shows to a word's worth of evenly spaced pulses, found all at once.
//!
//! The inverse of its output obeys `s[n + width] = s[n] ^ s[n + tap]`. So any later output is the XOR of
//! some of the next `width`, and which of them depends only on how much later it is.

use super::polynomial::Polynomial;

/// One less than a word holds, which leaves room for a carry.
pub(super) const WORD_PULSES: u64 = 63;
/// Up to so many pulses are quicker to look up one by one.
const MAX_SINGLE_PULSES: u64 = 8;
const MAX_WIDTH: usize = 17;
/// A prime, so that the gaps of one clock, which are multiples of its period, fall in different slots.
const SLOTS: u64 = 251;

/// For one register and one gap between pulses.
#[derive(Clone)]
struct Stride {
    width: u32,
    gap_cycles: u64,
    /// For each of the next outputs, a bit for every pulse whose own output it is a term of.
    terms: [u64; MAX_WIDTH],
}

/// Of two polynomials over one bit, modulo the register's. The terms of the output `n` shifts on are those of `x^n`.
fn product(mut left: u32, right: u32, register: &Polynomial) -> u32 {
    let modulus = 1 << register.width | 1 << register.tap | 1;
    (0..register.width).fold(0, |sum, bit| {
        let sum = sum ^ (left * (right >> bit & 1));
        left <<= 1;
        left ^= modulus * (left >> register.width);
        sum
    })
}

impl Stride {
    #[cold]
    fn new(register: &Polynomial, gap_cycles: u64) -> Box<Self> {
        let (mut x_to_the_gap, mut square) = (1, 0b10);
        for bit in 0..u64::BITS - gap_cycles.leading_zeros() {
            if gap_cycles >> bit & 1 != 0 {
                x_to_the_gap = product(x_to_the_gap, square, register);
            }
            square = product(square, square, register);
        }
        let (mut terms, mut of_pulse) = ([0; MAX_WIDTH], 1);
        for pulse in 0..WORD_PULSES {
            for (output, pulses) in terms.iter_mut().enumerate() {
                *pulses |= u64::from(of_pulse >> output & 1) << pulse;
            }
            of_pulse = product(of_pulse, x_to_the_gap, register);
        }
        Box::new(Self { width: register.width, gap_cycles, terms })
    }
}

/// Those that a chip has lately used.
#[derive(Clone)]
pub(super) struct Strides([Option<Box<Stride>>; SLOTS as usize]);

impl Strides {
    pub(super) const NONE: Self = Self([const { None }; SLOTS as usize]);

    /// Bit `n` is the register's output after `shifts + n * gap_cycles`, for up to [`WORD_PULSES`]. Any
    /// bits beyond `pulses` mean nothing.
    #[inline(always)]
    pub(super) fn outputs(
        &mut self,
        register: &Polynomial,
        shifts: u64,
        gap_cycles: u64,
        pulses: u64,
    ) -> u64 {
        if pulses <= MAX_SINGLE_PULSES {
            let bit = |pulse| u64::from(register.output(shifts + pulse * gap_cycles)) << pulse;
            return (0..pulses).map(bit).sum();
        }
        let slot = &mut self.0[((gap_cycles + u64::from(register.width) * 97) % SLOTS) as usize];
        let stride = match slot {
            Some(it) if (it.width, it.gap_cycles) == (register.width, gap_cycles) => it,
            _ => slot.insert(Stride::new(register, gap_cycles)),
        };
        let next = register.outputs_from(shifts);
        let terms = stride.terms.iter().enumerate();
        !terms.fold(0, |sum, (output, pulses)| {
            sum ^ pulses & u64::from(next >> output & 1).wrapping_sub(1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::polynomial::{BITS_4, BITS_5, BITS_9, BITS_17, HIGH};
    use super::*;
    use crate::base::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_word_holds_what_each_pulse_sees(shifts in 0..1_u64 << 40, gap_cycles in 1..300_000_u64) {
            let mut strides = Strides::NONE;
            for register in [&BITS_4, &BITS_5, &BITS_9, &BITS_17, &HIGH] {
                // The second gap takes the slot of the first.
                for gap_cycles in [gap_cycles, gap_cycles + SLOTS, gap_cycles] {
                    let word = strides.outputs(register, shifts, gap_cycles, WORD_PULSES);
                    for pulse in 0..WORD_PULSES {
                        prop_assert_eq!(word >> pulse & 1 != 0, register.output(shifts + pulse * gap_cycles));
                    }
                }
            }
        }
    }
}
