//! Building a loop for the widest vectors that the processor has.
//!
//! On x86 the processor decides at run time; on 64-bit Arm, NEON is always there. No version fuses a
//! multiply with an add, so all give the same bits.

/// Floats in the widest vector, of 512 bits.
pub(super) const LANES: usize = 16;

/// Takes a function whose loops are written for the compiler to vectorise.
macro_rules! vectorised {
    ($function:item) => {
        #[cfg_attr(
            avx_512,
            multiversion::multiversion(targets(
                "x86_64+avx512f+avx512bw+avx512vl+bmi1",
                "x86_64+avx2",
                "x86+avx2"
            ))
        )]
        #[cfg_attr(not(avx_512), multiversion::multiversion(targets("x86_64+avx2", "x86+avx2")))]
        $function
    };
}

pub(crate) use vectorised;
