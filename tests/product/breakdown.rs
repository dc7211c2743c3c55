//! The worst frames in the tracker's terms.

use crate::compact::songs::Akm;
use crate::support::{Akg, Akl, DEMO_AKG, DEMO_AKL, DEMO_EFFECTS, Folder, Listing, Outcome, run};
use serde_json::{Value, json};

fn profile(song: &Listing, flags: &str) -> Outcome {
    run(
        &format!("profile --frames 8 {flags}"),
        &[&Folder::new().write("song", song.binary(0x4000))],
    )
}

fn column(breakdown: &Value, key: &str) -> Vec<Value> {
    breakdown["channels"].as_array().unwrap().iter().map(|channel| channel[key].clone()).collect()
}

fn cycles(breakdown: &Value, key: &str) -> Vec<u64> {
    column(breakdown, key).iter().map(|cycles| cycles.as_u64().unwrap()).collect()
}

/// Channel 1 has a plain note, and channel 3 one with a volume, an arpeggio and an instrument with the envelope.
const UNEVEN: Akg<'_> = Akg {
    instruments: &["1 hold: 0b1_1111_001 7 @hold", "1 buzz: 0b0000_0010 0b1000_0011 7 @buzz"],
    arpeggios: &["1 chord: 0 4 7 0x80 @chord"],
    effect_blocks: &["5 3 6 0"],
    tracks: ["A4+NEW 1", "", "A3+NEW+FX 2 0"],
    ..Akg::PLAIN
};

#[test]
fn the_line_is_shown_as_the_tracker_shows_it() {
    let line =
        |song: Listing| column(&profile(&song, "--json").exits(0).json()["breakdowns"][0], "cell");
    assert_eq!(line(UNEVEN.listing()), ["A-4 01", "--- --", "A-3 02 vc a01"]);
    let akl =
        Akl { arpeggios: &["0 0x01"], tracks: ["", "A4+NEW+FX 2 0x21", "A5+NEW 0"], ..Akl::PLAIN };
    assert_eq!(line(akl.listing()), ["--- --", "A-4 01 a01", "rst --"]);
    assert_eq!(line(Akm::PLAIN.listing())[0], "A-4 01");
    profile(&UNEVEN.listing(), "").exits(0).prints(&["A-3 02 vc a01", "sending registers"]);
    profile(&akl.listing(), "").exits(0).prints(&["position and speed"]);
}

#[test]
fn each_channel_is_charged_for_its_own_cell_and_instrument() {
    let report = profile(&UNEVEN.listing(), "--json").exits(0).json();
    let [cells, instruments] =
        ["cell_cycles", "instrument_cycles"].map(|key| cycles(&report["breakdowns"][0], key));
    assert!(cells[1] < cells[0] && cells[0] < cells[2], "{cells:?}");
    assert!(instruments[0] < instruments[2], "{instruments:?}");
    let [first, second, third] = UNEVEN.tracks;
    let turned = profile(&Akg { tracks: [third, first, second], ..UNEVEN }.listing(), "--json")
        .exits(0)
        .json();
    assert_eq!(
        cycles(&turned["breakdowns"][0], "instrument_cycles"),
        [2, 0, 1].map(|channel| instruments[channel])
    );
    let later = &report["breakdowns"][7];
    assert!(
        cycles(later, "cell_cycles") == [0; 3] && later["parts"]["sound_effects"] == 0,
        "{later}"
    );
}

#[test]
fn the_parts_add_up_to_each_of_the_worst_calls() {
    for more in [&[DEMO_AKG][..], &[DEMO_AKL], &[DEMO_AKG, "--effects", DEMO_EFFECTS]] {
        let report = run("profile --json", more).exits(0).json();
        let of_effects = report["effects"]["worst"].as_u64();
        let of_song = report["worst_frames"]
            .as_array()
            .unwrap()
            .iter()
            .map(|frame| frame["cycles"].as_u64().unwrap());
        let total = |breakdown: &Value| {
            let shared = breakdown["parts"]
                .as_object()
                .unwrap()
                .values()
                .map(|cycles| cycles.as_u64().unwrap());
            shared
                .chain(cycles(breakdown, "cell_cycles"))
                .chain(cycles(breakdown, "instrument_cycles"))
                .sum::<u64>()
        };
        let breakdowns = report["breakdowns"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(breakdowns.iter().map(total)),
            Vec::from_iter(of_effects.into_iter().chain(of_song))
        );
        // The AKG player reads a position in the call before its first line.
        let reads_position = more == [DEMO_AKL];
        assert!(breakdowns.iter().all(|breakdown| breakdown["parts"]["instruments"] == 0
            && (breakdown["parts"]["position"] != 0) == reads_position));
    }
}

#[test]
fn the_cells_that_are_named_do_bring_the_frame_under_budget() {
    let first_call = |tracks| Akg { tracks, ..UNEVEN }.trace(1).cycles()[0];
    let [first, _, third] = UNEVEN.tracks;
    let [whole, without_third, empty] =
        [[first, "", third], [first, "", ""], [""; 3]].map(first_call);
    let removals = |budget: u64| {
        let report = profile(&UNEVEN.listing(), &format!("--json --budget {budget}t")).json();
        let removals = report["breakdowns"][0]["removals"].as_array().unwrap().iter();
        Value::from_iter(
            removals.map(|removal| json!([removal["channels"], removal["within_budget"]])),
        )
    };
    // A short wait stands in for a cell, and costs a little more than the long one of an empty track.
    let slack_cycles = 40;
    assert_eq!(removals(whole), json!([]));
    assert_eq!(removals(whole - 1), json!([[[3], true], [[1], true]]));
    assert_eq!(removals(without_third + slack_cycles), json!([[[3], true]]));
    assert_eq!(removals(empty + 2 * slack_cycles), json!([[[1, 3], true]]));
    assert_eq!(removals(100), json!([[[1, 3], false]]));
    let (folder, advice) = (Folder::new(), "Without A-3 02 vc a01 on channel 3");
    let flags = format!("--budget {}t --html {}", whole - 1, folder.path("report.html"));
    profile(&UNEVEN.listing(), &flags).exits(1).prints(&[advice]);
    assert!(std::fs::read_to_string(folder.path("report.html")).unwrap().contains(advice));
}
