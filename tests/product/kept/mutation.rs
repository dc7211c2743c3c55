//! Altered wrappers and padded files never cause a panic.

use super::forms::{LEFTOVERS, exports, filled, padded, wrapped};
use crate::mutation::{check, mutated};
use crate::support::{Folder, seeded};
use proptest::prelude::*;
use proptest::sample::select;
use rastertime::{Format, Song};

fn kept_files() -> Vec<Vec<u8>> {
    let forms = |clean: Vec<u8>| {
        [wrapped(&clean), filled(&clean), vec![padded(&clean, 128, LEFTOVERS)]].concat()
    };
    exports().into_iter().flat_map(|(_, listing)| forms(listing.binary(0x4000))).collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_form(bytes in select(kept_files()).prop_flat_map(|file| mutated(file, any::<u8>()))) {
        match Song::open(Folder::new().write("song", &bytes)) {
            Err(error) => prop_assert!(error.to_string().contains("song"), "{error}"),
            // It has no player to agree with.
            Ok(song) if song.format() == Format::Raw => prop_assert!(song.subsongs()[0].frames() > 0),
            Ok(_) => check(&bytes)?,
        }
    }
}
