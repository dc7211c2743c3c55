//! Altered songs never cause a panic, and the walk agrees with the player on which are sound.

use super::songs::{BUSY_AKM, BUSY_AKY};
use crate::mutation::{check, mutated};
use crate::splicing::{check_file, spliced};
use crate::support::seeded;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn akm(bytes in mutated(BUSY_AKM.listing().binary(0x4000), any::<u8>())) {
        check(&bytes)?;
    }

    #[test]
    fn aky(bytes in mutated(BUSY_AKY.listing().binary(0x4000), any::<u8>())) {
        check(&bytes)?;
    }

    #[test]
    fn spliced_akm(bytes in spliced(BUSY_AKM.listing().binary(0x4000))) {
        check_file(&bytes)?;
    }

    #[test]
    fn spliced_aky(bytes in spliced(BUSY_AKY.listing().binary(0x4000))) {
        check_file(&bytes)?;
    }
}
