//! Finding and reading the files of the corpus.

use super::atari::parse_csv;
use flate2::read::GzDecoder;
use std::collections::HashMap;

pub fn root() -> String {
    std::env::var("RASTERTIME_CORPUS").expect("RASTERTIME_CORPUS is not set")
}

/// Each row by its column names. There is at least one.
pub fn read_table(path: &str) -> Vec<HashMap<String, String>> {
    let rows = parse_csv(&std::fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}")));
    assert!(!rows.is_empty());
    rows
}

pub fn read_gzipped(path: &str) -> String {
    let file = std::fs::File::open(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    std::io::read_to_string(GzDecoder::new(file)).unwrap()
}
