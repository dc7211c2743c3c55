//! `rastertime profile`.

use crate::support::{Akg, CPC_FRAME_CYCLES, DEMO_AKG, DEMO_FRAMES, Folder, Trace, run};
use rastertime::Code;
use serde_json::{Value, json};

fn report(flags: &str) -> Value {
    run(&format!("profile --json {flags}"), &[DEMO_AKG]).exits(0).json()
}

fn demo_cycles(flags: &str) -> Vec<u64> {
    Trace::of(DEMO_AKG, &format!("--frames {} {flags}", DEMO_FRAMES + 1)).cycles()
}

#[test]
fn the_statistics_are_those_of_one_pass_and_the_call_that_loops() {
    let cycles = demo_cycles("");
    let mut sorted = cycles.clone();
    sorted.sort();
    let worst = sorted[sorted.len() - 1];
    let report = report("");
    let facts = ["schema", "machine", "frames", "cycles_per_frame"].map(|key| &report[key]);
    assert_eq!(json!(facts), json!([1, "cpc", DEMO_FRAMES + 1, CPC_FRAME_CYCLES]));
    assert_eq!(report["player"], json!({ "name": "rastertime AKG", "bundled": true }));
    assert_eq!(report["worst_frame"], cycles.iter().position(|&cost| cost == worst).unwrap());
    let cost = &report["cost"];
    let p99 = sorted[(sorted.len() * 99).div_ceil(100) - 1];
    assert_eq!(json!([cost["min"], cost["p99"], cost["max"]]), json!([sorted[0], p99, worst]));
    let mean = cycles.iter().sum::<u64>() as f64 / cycles.len() as f64;
    assert!((cost["mean"].as_f64().unwrap() - mean).abs() < 1e-6);
    assert!(report.get("budget").is_none() && report.get("video_frame_cost").is_none());
}

#[test]
fn the_text_is_in_the_machines_own_units() {
    let worst = report("")["cost"]["max"].as_u64().unwrap() as f64;
    let outcome = run("profile", &[DEMO_AKG]).exits(0);
    let outcome = outcome.prints(&["NOPs", "bundled", "init", "position 4, line 8", "####"]);
    let row = outcome.text().lines().find(|line| line.starts_with("  worst")).unwrap();
    let percent = 100.0 * worst / CPC_FRAME_CYCLES as f64;
    let expected = format!("worst {} {:.1} {percent:.1} %", worst / 4.0, worst / 256.0);
    assert_eq!(row.split_whitespace().collect::<Vec<_>>().join(" "), expected);
    run("profile --machine msx", &[DEMO_AKG]).exits(0).prints(&["T-states", "313 scanlines"]);
}

#[test]
fn a_frame_at_the_budget_passes_and_frames_over_it_are_listed() {
    let cycles = demo_cycles("");
    let worst = *cycles.iter().max().unwrap();
    run(&format!("profile --budget {}nops", worst / 4), &[DEMO_AKG]).exits(0).prints(&["Within"]);
    let worst_frame = cycles.iter().position(|&cost| cost == worst).unwrap();
    run(&format!("profile --budget {}t", worst - 1), &[DEMO_AKG])
        .exits(1)
        .prints(&["OVER", &format!("{} NOPs  frame {worst_frame}", worst / 4)]);

    let over: Vec<_> = (0..cycles.len()).filter(|&frame| cycles[frame] > 22 * 256).collect();
    let report = run("profile --json --budget 22lines", &[DEMO_AKG]).exits(1).json();
    let expected = json!({ "cycles": 5632, "frames_over": over.len(), "first_frames_over": over });
    assert_eq!(report["budget"], expected);
    run("profile --budget 1600", &[DEMO_AKG]).exits(2).says(&["25lines"]);
}

#[test]
fn above_50_hz_the_calls_of_each_video_frame_are_added_up() {
    let cycles = demo_cycles("--replay-hz 150");
    let worst = cycles.chunks(3).map(|calls| calls.iter().sum::<u64>()).max().unwrap();
    assert_eq!(report("--replay-hz 150")["video_frame_cost"]["max"], worst);
    run("profile --replay-hz 150", &[DEMO_AKG]).prints(&["Per video frame"]);
}

#[test]
fn the_csv_places_each_frame_in_the_song() {
    let folder = Folder::new();
    let path = folder.path("cost.csv");
    run("profile --csv", &[&path, DEMO_AKG]).exits(0);
    let csv = std::fs::read_to_string(path).unwrap();
    let (rows, cycles): (Vec<_>, _) = (csv.lines().collect(), demo_cycles(""));
    assert_eq!(rows.len(), 1 + cycles.len());
    assert_eq!(rows[0], "frame,cycles,position,line");
    assert_eq!(rows[1 + 111], format!("111,{},1,2", cycles[111]));
}

#[test]
fn a_spectrum_pays_for_contention_only_while_the_screen_is_drawn() {
    let folder = Folder::new();
    let mean = |address, flags: &str| {
        let path = folder.write("song.akg", Akg::PLAIN.listing().binary(address));
        let report = run(&format!("profile --json {flags}"), &[&path]).exits(0).json();
        report["cost"]["mean"].as_f64().unwrap()
    };
    let uncontended = mean(0x4000, "--machine pentagon --scanline 100");
    assert_eq!(mean(0x4000, "--machine spectrum"), uncontended);
    assert!(mean(0x4000, "--machine spectrum --scanline 100") > uncontended);
    run("profile --scanline 312", &[DEMO_AKG])
        .exits(2)
        .reports(Code::SettingOutOfRange, &["0 to 311"]);
}
