//! The bundled Z80 players' sizes and costs, and what a configuration makes of them.

use crate::compact::corpus::traced;
use crate::compact::songs::{BUSY_AKM, BUSY_AKY, plain_songs};
use crate::corpus::Entry;
use crate::support::corpus::read_gzipped;
use crate::support::{Akg, DEMO_AKG, DEMO_AKL, DEMO_EFFECTS, Folder, Trace, run};
use rastertime::Code;

/// Its bytes and its worst call.
fn figures(flags: &str, paths: &[&str]) -> [u64; 2] {
    let words = format!("profile --json --strict --allow clock-mismatch {flags}");
    let report = run(&words, paths).exits(0).json();
    [&report["player_bytes"], &report["cost"]["max"]].map(|figure| figure.as_u64().unwrap())
}

fn plain_files(folder: &Folder) -> [String; 3] {
    let [(_, akm), (_, aky)] = plain_songs();
    [("akg", Akg::PLAIN.listing()), ("akm", akm), ("aky", aky)]
        .map(|(name, song)| folder.write(name, song.binary(0x4000)))
}

/// The limits for AKG and AKM are the sizes of the official players with every feature.
#[test]
fn none_is_larger_than_its_limit() {
    let folder = Folder::new();
    let [akg, akm, aky] = plain_files(&folder);
    let effects = format!("--effects {DEMO_EFFECTS}");
    for (song, flags, limits) in [
        (&akg, "", [3073, 2961, 2953]),
        (&akg, &effects, [3412, 3300, 3293]),
        (&akm, "", [1617, 1602, 1598]),
        (&akm, &effects, [1941, 1926, 1923]),
        (&aky, "", [2087, 1621, 1541]),
    ] {
        for (machine, limit) in ["cpc", "spectrum", "msx"].into_iter().zip(limits) {
            let [bytes, _] = figures(&format!("--machine {machine} {flags}"), &[song]);
            assert!(bytes <= limit, "{song} on the {machine} {flags}: {bytes} bytes");
        }
    }
}

#[test]
fn the_least_configuration_makes_each_smaller_and_keeps_its_sound() {
    let folder = Folder::new();
    let busy = [("busy.akm", BUSY_AKM.listing()), ("busy.aky", BUSY_AKY.listing())]
        .map(|(name, song)| folder.write(name, song.binary(0x4000)));
    for song in plain_files(&folder).into_iter().chain(busy).chain([DEMO_AKG.into()]) {
        for effects in [String::new(), format!("--effects {DEMO_EFFECTS}")] {
            let flags = format!("--samples none {effects}");
            let least =
                run(&format!("config --strict --player bundled {flags}"), &[&song]).exits(0);
            assert!(!least.text().contains("goes wrong"), "{}", least.text());
            let configured =
                format!("{flags} --player-config {}", folder.write("c.asm", least.text()));
            let [whole, small] = [&flags, &configured].map(|flags| figures(flags, &[&song]));
            // A busy song may use every feature.
            let is_smaller = small[0] < whole[0] || song.contains("busy.") && small == whole;
            assert!(is_smaller && small[1] <= whole[1], "{song}: {small:?} for {whole:?}");
            assert_eq!(figures(&format!("{flags} --player-config auto"), &[&song]), small);
            Trace::of(&song, &configured).assert_sounds_like(&Trace::of(&song, &flags), &song);
        }
    }
}

#[test]
fn a_configuration_may_be_in_another_syntax_or_in_defines() {
    let folder = Folder::new();
    let [song, ..] = plain_files(&folder);
    let flags = ["ConfigurationIsPresent", "SoftOnly", "UseInstrumentLoopTo"];
    let defines = flags.map(|flag| format!("-D PLY_CFG_{flag}")).join(" ");
    let expected = figures(&defines, &[&song]);
    assert!(expected < figures("", &[&song]));
    for (name, line) in [("c.asm", "\tF = 1"), ("c.s", "\t.equ F, 1"), ("c.h", "#define F 1")] {
        let lines = flags.map(|flag| line.replace('F', &format!("PLY_CFG_{flag}")) + "\n");
        let config = folder.write(name, lines.concat());
        assert_eq!(figures("--player-config", &[&config, &song]), expected, "{name}");
    }
}

#[test]
fn a_configuration_that_lacks_a_feature_is_warned_of_and_passes_no_strict_budget() {
    let words =
        "profile --strict --budget 100% -D PLY_CFG_ConfigurationIsPresent -D PLY_CFG_SoftOnly";
    let folder = Folder::new();
    let [song, ..] = plain_files(&folder);
    run(words, &[&song]).exits(1).reports(Code::MissingFeature, &["UseInstrumentLoopTo"]);
}

#[test]
fn what_is_meant_for_another_player_is_refused() {
    let folder = Folder::new();
    let present = "PLY_CFG_ConfigurationIsPresent = 1\n";
    for (text, objection) in [
        (&format!("{present}PLY_AKG_Rom = 1")[..], "PLY_AKG_ROM"),
        (&format!("{present} nop"), "gives bytes"),
        ("SPEED = 1", "sets none"),
    ] {
        run("profile --player-config", &[&folder.write("c.asm", text), DEMO_AKG])
            .exits(2)
            .reports(Code::SettingNotApplicable, &["c.asm", objection, "--player"]);
    }
    for (flags, song) in [("-D PLY_AKG_ROM", DEMO_AKG), ("--player-config auto", DEMO_AKL)] {
        run(&format!("profile {flags}"), &[song]).exits(2).reports(Code::SettingNotApplicable, &[]);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "RASTERTIME_CORPUS is not set")]
fn the_worst_call_is_at_most_85_percent_of_the_official_players_and_a_configuration_keeps_the_sound()
 {
    let folder = Folder::new();
    for (format, entries) in [("akg", Entry::all()), ("akm", traced("akm")), ("aky", traced("aky"))]
    {
        for entry in entries {
            let official =
                Trace::parse(&read_gzipped(&entry.file(&format!("{format}.cpc.csv.gz"))));
            let (song, flags) =
                (entry.file(&format!("song.{format}")), format!("--frames {}", official.0.len()));
            let [ours, theirs] = [&Trace::of(&song, &flags), &official]
                .map(|it| it.cycles().into_iter().max().unwrap());
            assert!(100 * ours <= 85 * theirs, "{song}: {ours} for {theirs}");
            let config = folder.write("c.asm", run("config", &[&song]).exits(0).text());
            Trace::of(&song, &format!("{flags} --player-config {config}"))
                .assert_sounds_like(&official, &song);
        }
    }
}
