//! Arkos Tracker's own players against the corpus's traces of them.

use crate::support::corpus::{read_gzipped, root};
use crate::support::{Outcome, run};
use std::path::{Path, PathBuf};

pub fn players() -> String {
    std::env::var("RASTERTIME_OFFICIAL_PLAYERS").unwrap()
}

fn songs() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(&root()).join("arkos")).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect()
}

fn in_folder(folder: &Path, name: &str) -> String {
    folder.join(name).to_str().unwrap().to_owned()
}

fn run_akg(words: &str, folder: &Path, more: &[&str]) -> Outcome {
    run(words, &[&[&in_folder(folder, "song.akg"), "--player", &players()], more].concat())
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn the_akg_player_gives_every_trace_exactly() {
    let mut compared = 0;
    for folder in songs() {
        for kind in ["cpc", "cpc-config", "pentagon", "msx", "spectrum"] {
            let trace = in_folder(&folder, &format!("akg.{kind}.csv.gz"));
            if !Path::new(&trace).exists() {
                continue;
            }
            let expected = read_gzipped(&trace);
            let config = ["--player-config", &in_folder(&folder, "akg_playerconfig.asm")];
            let (machine, more) =
                kind.strip_suffix("-config").map_or((kind, &[][..]), |machine| (machine, &config));
            let words =
                format!("dump --machine {machine} --frames {}", expected.lines().count() - 1);
            let outcome = run_akg(&words, &folder, more).exits(0);
            let difference =
                outcome.text().lines().zip(expected.lines()).find(|(ours, theirs)| ours != theirs);
            assert_eq!(
                (difference, outcome.text().lines().count()),
                (None, expected.lines().count()),
                "{trace}"
            );
            assert!(
                outcome.stderr.lines().all(|line| line.contains("over the ROM")),
                "{}",
                outcome.stderr
            );
            compared += 1;
        }
    }
    assert!(compared >= 52, "only {compared} traces were found");
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn the_budget_holds_to_the_nop() {
    let folder = Path::new(&root()).join("arkos/targhan-orion-prime-fight");
    run_akg("profile --strict --budget 2306nops", &folder, &[])
        .exits(0)
        .prints(&["(PLY_AKG_Play)"]);
    run_akg("profile --budget 2305nops", &folder, &[]).exits(1);
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn a_songs_own_configuration_is_warned_of_just_when_it_changes_the_sound() {
    for folder in songs() {
        let more = [
            &in_folder(&folder, "song.akg"),
            "--player-config-b",
            &in_folder(&folder, "akg_playerconfig.asm"),
        ];
        let outcome = run_akg("diff --json", &folder, &more);
        assert_eq!(
            outcome.stderr.contains("lacks"),
            outcome.json()["same"] == false,
            "{folder:?}: {}",
            outcome.stderr
        );
    }
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn the_rom_build_sounds_the_same_given_a_cleared_buffer() {
    for folder in songs() {
        let words = "diff --strict --define-b PLY_AKG_ROM --player-ram 0xff00-0xfff9";
        run_akg(words, &folder, &[&in_folder(&folder, "song.akg")]).exits(0);
    }
}
