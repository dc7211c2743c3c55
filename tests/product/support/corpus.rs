//! Finding and reading the files of the corpus.

use flate2::read::GzDecoder;

pub fn root() -> String {
    std::env::var("RASTERTIME_CORPUS").expect("RASTERTIME_CORPUS is not set")
}

pub fn read_gzipped(path: &str) -> String {
    let file = std::fs::File::open(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    std::io::read_to_string(GzDecoder::new(file)).unwrap()
}
