//! What the bundled Z80 players cost on each machine, beside the official ones. These are emulated cycles,
//! so they are the same on any computer.

use crate::folders;
use crate::timing::rastertime;
use rayon::prelude::*;
use serde_json::Value;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

const MACHINES: [&str; 4] = ["cpc", "spectrum", "pentagon", "msx"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Build {
    EveryFeature,
    /// Each bank of the corpus over its own song. The worst call is the bound.
    WithEffects,
    LeastConfiguration,
}

impl Build {
    fn title(self) -> &'static str {
        match self {
            Self::EveryFeature => "every feature",
            Self::WithEffects => "with effects",
            Self::LeastConfiguration => "configured",
        }
    }

    fn songs(self, format: &str) -> Vec<PathBuf> {
        let part = if self == Self::WithEffects { "effects" } else { "arkos" };
        folders("RASTERTIME_CORPUS", part)
            .map(|it| it.join("song").with_extension(format))
            .collect()
    }
}

#[derive(Clone, Copy)]
struct Cost {
    player_bytes: f64,
    worst_cycles: f64,
}

/// `None` for a song that is missing or damaged, or a player that cannot be had in that build.
fn cost(song: &Path, machine: &str, build: Build, player: &OsStr) -> Option<Cost> {
    let mut command = rastertime(&format!("profile --json --machine {machine} --loops 2"), song);
    match build {
        Build::EveryFeature => &mut command,
        Build::WithEffects => command.arg("--effects").arg(song.with_file_name("effects.akx")),
        Build::LeastConfiguration => command.args(["--player-config", "auto"]),
    };
    let output = command.arg("--player").arg(player).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).ok()?;
    let worst_cycles = report["effects"]["bound"].as_f64().or(report["cost"]["max"].as_f64())?;
    Some(Cost { player_bytes: report["player_bytes"].as_f64()?, worst_cycles })
}

fn span(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    let ends = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    match ends {
        None => String::new(),
        Some((least, most)) if least == most => format!("{least:.decimals$}"),
        Some((least, most)) => format!("{least:.decimals$} to {most:.decimals$}"),
    }
}

fn print_row(format: &str, build: Build, machine: &str) {
    let official_players = std::env::var_os("RASTERTIME_OFFICIAL_PLAYERS");
    let both = |song: &PathBuf| {
        let ours = cost(song, machine, build, "bundled".as_ref())?;
        Some((
            ours,
            official_players.as_ref().and_then(|folder| cost(song, machine, build, folder)),
        ))
    };
    let costs: Vec<_> = build.songs(format).par_iter().filter_map(both).collect();
    if costs.is_empty() {
        return;
    }
    let of_both = |figure: fn(Cost) -> f64| {
        let ours = span(costs.iter().map(|cost| figure(cost.0)), 0);
        format!("{ours} | {}", span(costs.iter().filter_map(|cost| cost.1.map(figure)), 0))
    };
    let ratios =
        costs.iter().filter_map(|&(ours, theirs)| Some(ours.worst_cycles / theirs?.worst_cycles));
    println!(
        "| {}, {} | `{machine}` | {} | {} | {} | {} |",
        format.to_uppercase(),
        build.title(),
        costs.len(),
        of_both(|cost| cost.player_bytes),
        of_both(|cost| cost.worst_cycles),
        span(ratios, 2)
    );
}

pub fn measure() {
    println!("\nThe players, for a pass and a repeat of each song:");
    println!(
        "| Player | Machine | Songs | Bytes | Official | Worst call, T-states | Official | Ratio |"
    );
    for format in ["akg", "akm", "aky", "akl"] {
        for build in [Build::EveryFeature, Build::WithEffects, Build::LeastConfiguration] {
            MACHINES.into_iter().for_each(|machine| print_row(format, build, machine));
        }
    }
}
