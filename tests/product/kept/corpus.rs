//! Real exports, wrapped and padded.

use super::forms::{INFO, assert_same, filled, wrapped};
use crate::corpus::Entry;

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn every_export_is_the_same_behind_a_header_in_an_array_or_filled() {
    let names = ["song.akg", "song.akl", "song.akm", "song.aky", "song.raw"];
    let paths = Entry::all().into_iter().flat_map(|entry| names.map(|name| entry.file(name)));
    let exports: Vec<_> = paths.flat_map(std::fs::read).collect();
    assert!(exports.len() > 150);
    for clean in exports {
        assert_same(&[INFO], "--force", &clean, &[wrapped(&clean), filled(&clean)].concat());
    }
}
