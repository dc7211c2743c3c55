//! Calls that are still running when the next is due.

use crate::support::atari::bare_xex;
use crate::support::{DEMO_AKG, Folder, Outcome, Project, Wav};
use crate::support::{case, player_source, run};
use rastertime::Code;

/// Runs a command on a song of 64 frames, with a player that takes so many turns of 26 T-states.
fn with_delay(words: &str, turns: u32, more: &[&str]) -> Outcome {
    let code = format!("ld bc,{turns}\nwait: dec bc : ld a,b : or c : jr nz,wait");
    Project::new().run(words, player_source(&code), more)
}

fn has_overrun_warning(report: &serde_json::Value) -> bool {
    let warnings = report["diagnostics"].as_array().unwrap();
    warnings
        .iter()
        .filter(|warning| warning["code"] == "call-overrun" && warning["frame"] == 0)
        .count()
        == 1
}

#[test]
fn every_command_warns_once_and_strict_fails() {
    for words in ["dump", "dump --writes", "render -o -", "profile", "profile --subsong all"] {
        let outcome = with_delay(words, 3000, &[]).exits(0);
        assert_eq!(
            outcome.codes().iter().filter(|&&code| code == "call-overrun").count(),
            1,
            "{words}"
        );
        with_delay(&format!("{words} --strict"), 3000, &[]).exits(1);
        assert_eq!(with_delay(&format!("{words} --strict"), 2000, &[]).exits(0).stderr, "");
    }
    assert!(has_overrun_warning(&with_delay("profile --json", 3000, &[]).json()));
    let same = with_delay("diff --json --player-b bundled", 3000, &[DEMO_AKG])
        .reports(Code::CallOverrun, &["frame 0"]);
    assert!(has_overrun_warning(&same.json()));
}

/// A file is written without a first run, and a pipe after one. Returns the seconds.
#[track_caller]
fn rendered_seconds(render: impl Fn(&[&str]) -> Outcome) -> f64 {
    let folder = Folder::new();
    render(&["--rate", "8000", "-o", &folder.path("x.wav")])
        .exits(0)
        .reports(Code::CallOverrun, &[]);
    let piped = render(&["--rate", "8000", "-o", "-"]).exits(0).stdout;
    assert!(piped == std::fs::read(folder.path("x.wav")).unwrap());
    Wav::parse(&piped).samples.len() as f64 / 8000.0
}

#[test]
fn a_render_holds_every_call() {
    let cycles = with_delay("profile --json", 3000, &[]).json()["cost"]["max"].as_f64().unwrap();
    for (flags, calls) in
        [("", 64.0), ("--loops 2", 128.0), ("--frames 5", 5.0), ("--fade 1", 64.0)]
    {
        let seconds = rendered_seconds(|more| with_delay(&format!("render {flags}"), 3000, more));
        assert!((seconds - calls * cycles / 3_579_545.0).abs() < 1e-3, "{flags}: {seconds}");
    }
    assert_eq!(rendered_seconds(|more| with_delay("render --seconds 1", 3000, more)), 1.0);
}

#[test]
fn the_bundled_player_overruns_if_it_is_called_often_enough() {
    let words = "render --replay-hz 1000 --frames 1";
    let seconds = rendered_seconds(|more| run(words, &[more, &[DEMO_AKG]].concat()));
    let cycles =
        run("profile --json --frames 1", &[DEMO_AKG]).json()["cost"]["max"].as_f64().unwrap();
    assert!(cycles > 4500.0 && (seconds - cycles / 4e6).abs() < 1e-4, "{seconds}");
}

#[test]
fn a_sap_files_render_holds_every_call_too() {
    // It sets a volume, and counts X down from 0 forty times.
    let code = [0xA9, 0xA8, 0x8D, 0x01, 0xD2, 0xA0, 40, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xFA, 0x60];
    let folder = Folder::new();
    let sap = |letter: char| {
        let tags = format!("SAP\r\nTYPE {letter}\r\nINIT 200D\r\nPLAYER 2000\r\nTIME 00:01\r\n");
        folder.write("slow.sap", [tags.as_bytes(), &bare_xex(&code)].concat())
    };
    let path = sap('B');
    let report = run("profile --json", &[&path]).exits(0).json();
    assert!(has_overrun_warning(&report));
    // Refresh leaves the CPU 105 cycles of each line's 114.
    let cycles = 50.0 * report["cost"]["mean"].as_f64().unwrap() * 114.0 / 105.0;
    let seconds = rendered_seconds(|more| run("render", &[more, &[&path]].concat()));
    assert!((seconds - cycles / 1_773_447.5).abs() < 1e-3, "{seconds}");
    run("dump --frames 3", &[&sap('D')]).exits(0).reports(Code::CallOverrun, &["frame 0"]);
}

#[test]
fn a_long_trace_is_whole_in_json() {
    let paths = [case("z80/tone.asm"), "--player".into(), case("z80/slow-player.asm")];
    let paths = paths.each_ref().map(String::as_str);
    let outcome = run("profile --frames 1 --frame 0 --json", &paths)
        .exits(0)
        .reports(Code::CallOverrun, &["frame 0"]);
    let steps = outcome.text().matches("\"in_cost\": true").count();
    assert_eq!(steps, 2 + 2 * (1 + 4 * 65_536 + 2) + 1);
    assert!(outcome.text().ends_with("      }\n    ]\n  }\n}\n"));
}
