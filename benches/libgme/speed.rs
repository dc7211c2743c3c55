//! The CPU time of both, on the same files.

use crate::peer;
use crate::timing::{OneCore, cpu_seconds, median, rastertime};
use std::path::{Path, PathBuf};

const SECONDS: f64 = 180.0;
/// A shared computer changes its speed from one second to the next. So the two run in pairs, back to
/// back, and the median pair counts.
const PAIRS: usize = 21;

fn programs(folder: &Path) -> Vec<PathBuf> {
    let extension = |path: &PathBuf| path.extension().unwrap_or_default().to_ascii_lowercase();
    let paths = std::fs::read_dir(folder)
        .expect("the corpus has no programs")
        .map(|entry| entry.unwrap().path());
    let mut songs: Vec<_> =
        paths.filter(|path| extension(path) == "ay" || extension(path) == "sap").collect();
    songs.sort_by_key(|path| (extension(path), path.clone()));
    songs
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn compare(folder: &Path) {
    let _one_core = OneCore::hold();
    let (songs, words) = (programs(folder), format!("render -o - --subsong 0 --seconds {SECONDS}"));
    let mut pairs = vec![Vec::new(); songs.len()];
    for _ in 0..PAIRS {
        for (song, pairs) in songs.iter().zip(&mut pairs) {
            let ours = cpu_seconds(&mut rastertime(&words, song)).unwrap();
            pairs.push((ours, cpu_seconds(&mut peer::command(SECONDS, song))));
        }
    }
    println!(
        "Times real time, for {SECONDS} seconds of the first subsong; medians of {PAIRS} pairs of runs\n"
    );
    println!("{:<30}{:>12}{:>10}{:>8}", "File", "rastertime", "libgme", "Ratio");
    let mut ratios = Vec::new();
    for (song, pairs) in songs.iter().zip(pairs) {
        let (ours, theirs): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        print!(
            "{:<30}{:>12.0}",
            song.file_name().unwrap().to_string_lossy(),
            SECONDS / median(ours.clone())
        );
        match theirs.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(theirs) => {
                let ratio = median(theirs.iter().zip(ours).map(|(theirs, ours)| theirs / ours));
                println!("{:>10.0}{ratio:>8.2}", SECONDS / median(theirs));
                ratios.push(ratio);
            }
            Err(refusal) => println!("    libgme says: {refusal}"),
        }
    }
    println!(
        "{:<52}{:>8.2}\n",
        format!("Geometric mean of {}", ratios.len()),
        geometric_mean(&ratios)
    );
}
