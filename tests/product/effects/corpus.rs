//! The corpus's banks, against its traces of the official players.

use super::{Game, rows_of_worst};
use crate::official_players::{assert_gives_trace, players};
use crate::support::corpus::{read_gzipped, read_table, root};
use crate::support::{Folder, Trace, run};
use std::collections::HashMap;

/// A row of `worst.csv`, which stands for one trace.
struct Case {
    row: HashMap<String, String>,
    folder: String,
    song: String,
    flags: String,
    configs: Vec<String>,
}

impl Case {
    fn file(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    fn trace(&self) -> String {
        self.file(&format!("{}.csv.gz", self.row["trace"]))
    }

    fn game(&self) -> Game {
        Game { folder: Folder::new(), song: self.song.clone(), bank: self.file("effects.akx") }
    }

    fn figure(&self, column: &str) -> Option<u64> {
        self.row[column].parse().ok()
    }
}

fn index() -> Vec<HashMap<String, String>> {
    read_table(&format!("{}/effects/index.csv", root()))
}

fn cases() -> Vec<Case> {
    let index = index();
    let case = |row: HashMap<String, String>| {
        let bank = index.iter().find(|bank| bank["bank"] == row["bank"]).unwrap();
        let folder = format!("{}/effects/{}", root(), row["bank"]);
        let (format, kind) = row["trace"].split_once('.').unwrap();
        let configs = [format, "effects"].into_iter().filter(|_| kind.ends_with("-config"));
        Case {
            song: format!("{folder}/song.{format}"),
            flags: format!(
                "--machine {} --subsong {} --samples none",
                kind.trim_end_matches("-config"),
                bank["subsong"]
            ),
            configs: configs
                .flat_map(|name| {
                    ["--player-config".into(), format!("{folder}/{name}_playerconfig.asm")]
                })
                .collect(),
            folder,
            row,
        }
    };
    let cases: Vec<_> =
        read_table(&format!("{}/effects/worst.csv", root())).into_iter().map(case).collect();
    assert_eq!(cases.len(), 26);
    cases
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs RASTERTIME_CORPUS")]
fn each_bank_has_the_indexs_address_and_slots() {
    for row in index() {
        let info = |name| {
            run("info --json --strict", &[&format!("{}/effects/{}/{name}", root(), row["bank"])])
                .exits(0)
                .json()
        };
        let [binary, source] = ["effects.akx", "effects.asm"].map(info);
        assert_eq!(format!("{:#x}", binary["address"].as_u64().unwrap()), row["bank_address"]);
        for slots in [binary, source].map(|info| info["effects"].as_array().unwrap().clone()) {
            let effects = slots.iter().filter(|slot| slot["empty"] == false).count();
            assert_eq!(
                [slots.len(), effects].map(|count| count.to_string()),
                ["slots", "effects"].map(|key| row[key].clone())
            );
        }
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs RASTERTIME_CORPUS")]
fn the_bundled_players_sound_as_every_trace() {
    for case in cases() {
        let expected = Trace::parse(&read_gzipped(&case.trace()));
        let words = format!("dump {} --frames {}", case.flags, expected.0.len());
        let triggers = case.file("triggers.csv");
        let more =
            ["--triggers", &triggers].into_iter().chain(case.configs.iter().map(String::as_str));
        let outcome = case.game().run(&words, &Vec::from_iter(more)).exits(0);
        Trace::parse(outcome.text()).assert_sounds_like(&expected, &case.trace());
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs RASTERTIME_CORPUS")]
fn the_bundled_players_bound_is_at_most_85_percent_of_the_official_ones_forced_call() {
    let forced =
        Vec::from_iter(cases().into_iter().filter_map(|case| Some((case.figure("forced")?, case))));
    assert_eq!(forced.len(), 11);
    for (theirs, case) in forced {
        let report =
            case.game().run(&format!("profile --json {}", case.flags), &[]).exits(0).json();
        let ours = report["effects"]["bound"].as_u64().unwrap();
        assert!(100 * ours <= 85 * theirs, "{}: {ours} for {theirs}", case.trace());
    }
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn the_official_players_give_every_trace_exactly() {
    for case in cases() {
        let [bank, triggers] = ["effects.akx", "triggers.csv"].map(|name| case.file(name));
        let paths = [&case.song, "--effects", &bank, "--triggers", &triggers]
            .into_iter()
            .chain(case.configs.iter().map(String::as_str));
        assert_gives_trace(&case.flags, &Vec::from_iter(paths), &case.trace());
    }
}

#[test]
#[cfg_attr(
    not(all(corpus, official_players)),
    ignore = "needs RASTERTIME_CORPUS and RASTERTIME_OFFICIAL_PLAYERS"
)]
fn the_worst_on_the_official_players_lies_between_the_forced_one_and_the_bound() {
    let players = players();
    for case in cases() {
        let (game, flags) = (case.game(), &case.flags);
        let more = Vec::from_iter(
            ["--player", &players].into_iter().chain(case.configs.iter().map(String::as_str)),
        );
        let report = game.run(&format!("profile --json {flags}"), &more).exits(0).json();
        let [idle, worst, bound, frame] = ["idle_max", "worst", "bound", "worst_frame"]
            .map(|key| report["effects"][key].as_u64().unwrap());
        let range = case.figure("forced").or(case.figure("scripted")).unwrap()
            ..=case.figure("bound").unwrap_or(u64::MAX);
        assert!(
            range.contains(&worst) && (worst..=*range.end()).contains(&bound),
            "{}: {}",
            case.trace(),
            report["effects"]
        );
        assert_eq!(Some(idle), case.figure("effects_idle"), "{}", case.trace());
        let triggers = game.triggers(&rows_of_worst(&report));
        let dump = game.run(
            &format!("dump {flags} --frames {}", frame + 1),
            &[&more[..], &["--triggers", &triggers]].concat(),
        );
        assert_eq!(
            Trace::parse(dump.exits(0).text()).cycles().last(),
            Some(&worst),
            "{}",
            case.trace()
        );
    }
}
