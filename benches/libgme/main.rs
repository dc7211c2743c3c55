//! rastertime against libgme: speed on the programs in `RASTERTIME_CORPUS`, and purity on tones.
//!
//! `scripts/compare-libgme` installs the library and runs this. The word `speed` or `purity` runs one half.

mod peer;
mod purity;
mod speed;
#[path = "../commands/timing.rs"]
mod timing;
#[path = "../../tests/product/support/tone.rs"]
mod tone;

use std::path::Path;
use std::process::ExitCode;

const RATE_HZ: u32 = 48_000;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if let [word, seconds, song] = &words[..]
        && word == peer::WORD
    {
        return peer::run(seconds.parse().unwrap(), Path::new(song));
    }
    let is_left_out = |other_half: &str| words.iter().any(|word| word == other_half);
    if !is_left_out("purity") {
        match std::env::var_os("RASTERTIME_CORPUS").filter(|corpus| !corpus.is_empty()) {
            Some(corpus) => speed::compare(&Path::new(&corpus).join("programs")),
            None => println!("Speed is not compared: RASTERTIME_CORPUS is not set."),
        }
    }
    if !is_left_out("speed") {
        purity::compare();
    }
    ExitCode::SUCCESS
}
