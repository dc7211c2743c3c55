//! What `profile` says besides the cost: hot spots, sizes and a frame's instructions.

use crate::support::{Akg, DEMO_AKG, DEMO_VQ, Project, player_binary, player_source, run};
use rastertime::{Code, Program, Settings, Song};
use serde_json::{Value, json};

fn total_cycles<'a>(items: impl IntoIterator<Item = &'a Value>) -> u64 {
    items.into_iter().map(|item| item["cycles"].as_u64().unwrap()).sum()
}

fn items(list: &Value) -> &Vec<Value> {
    list.as_array().unwrap()
}

/// Frame 4 alone goes round `slow` ten times.
fn player_with_a_slow_frame() -> String {
    player_source(
        "ld a,5 : dec a : ld (music_play+1),a : jr nz,done : ld b,10\nslow: djnz slow\ndone:",
    )
}

#[test]
fn hot_spots_give_each_labels_cycles_over_the_song_and_in_the_worst_frame() {
    let project = Project::new();
    let report =
        project.run("profile --json --frames 10", player_with_a_slow_frame(), &[]).exits(0).json();
    let spot = |label: &str, address: u16, cycles: u64| json!({ "label": label, "address": address, "cycles": cycles });
    let (slow, set_volume, done) = (9 * 14 + 9, 12 + 8 + 12 + 11 + 12 + 11, 8 + 18 + 11);
    let in_worst = [
        spot("slow", 0x8014, slow),
        spot("set_volume", 0x801C, set_volume),
        spot("music_play", 0x800A, 43),
        spot("done", 0x8016, done),
    ];
    assert_eq!(
        (&report["worst_frame"], &report["hot_spots"]["worst_frame"]),
        (&json!(4), &json!(in_worst))
    );
    assert_eq!(report["hot_spots"]["song"][0], spot("set_volume", 0x801C, 10 * set_volume));
    assert_eq!(
        json!([report["worst_frames"][0]["frame"], report["worst_frames"][1]["frame"]]),
        json!([4, 0])
    );
    let outcome = project.run("profile --frames 10", player_with_a_slow_frame(), &[]).exits(0);
    outcome.prints(&["13.5    8.6 %  slow", "135   48.0 %  slow"]);
}

#[test]
fn hot_spots_and_the_trace_add_up_to_the_cost_on_every_machine() {
    for (song, flags) in [
        (DEMO_AKG, "--frames 100 --machine cpc"),
        (DEMO_AKG, "--frames 100 --machine spectrum --scanline 100"),
        (DEMO_AKG, "--frames 100 --machine msx"),
        (DEMO_VQ, "--frames 256"),
        (DEMO_VQ, "--loops 1"),
    ] {
        let report = run(&format!("profile --json --frame worst {flags}"), &[song]).exits(0).json();
        let (cost, trace) = (&report["cost"], &report["trace"]);
        let total =
            (cost["mean"].as_f64().unwrap() * report["frames"].as_f64().unwrap()).round() as u64;
        assert_eq!(total_cycles(items(&report["hot_spots"]["song"])), total, "{flags}");
        assert_eq!(
            total_cycles(items(&report["hot_spots"]["worst_frame"])),
            cost["max"],
            "{flags}"
        );
        assert_eq!(
            total_cycles(items(&trace["steps"]).iter().filter(|step| step["in_cost"] == true)),
            cost["max"],
            "{flags}"
        );
        assert_eq!(trace["frame"], report["worst_frame"]);
    }
}

#[test]
fn a_trace_shows_the_instructions_as_they_were_patched() {
    let (project, source) = (Project::new(), player_with_a_slow_frame());
    let outcome = project.run("profile --frame 3", &source, &[]).exits(0);
    let trace = outcome.text().split_once("Trace of frame 3").unwrap().1;
    let lines: Vec<_> =
        trace.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let start = [
        "music_play:",
        "0 8 800a 3e 02 ld a,#02",
        "8 5 800c 3d dec a",
        "13 14 800d 32 0b 80 ld (music_play+1),a",
        "27 13 8010 20 04 jr nz,done",
        "done:",
    ];
    assert_eq!(lines[2..8], start);
    assert!(lines.contains(&"109 12 8022 d3 a1 out (#a1),a ; R8 = 15".into()), "{trace}");
    project
        .run("profile --frame 65", &source, &[])
        .exits(2)
        .reports(Code::SettingOutOfRange, &["frame 65"]);
    run("profile --frames 9 --frame 8", &[DEMO_VQ]).exits(0).prints(&[
        "timer_irq:",
        "(interrupt)",
        "rti",
    ]);
}

#[test]
fn a_binary_with_no_labels_is_told_by_blocks_of_addresses() {
    let outcome = Project::new().run("profile --player-address #901c", player_binary(1), &[]);
    outcome.exits(0).prints(&["from 0x9000", "from 0x9020", "--symbols"]);
}

#[test]
fn sizes_and_the_stacks_depth_are_measured() {
    let project = Project::new();
    let facts = |source: String| {
        let report = project.run("profile --json", source, &[]).exits(0).json();
        json!(["player_bytes", "song_bytes", "stack_bytes", "leaves_stack"].map(|key| &report[key]))
    };
    let song_bytes = Akg::PLAIN.listing().binary(0).len();
    assert_eq!(facts(player_source("")), json!([27, song_bytes, 6, false]));
    let deep_init = player_source("").replace("ld (song),hl", "push af,bc,de,hl : pop hl,de,bc,af");
    assert_eq!(facts(deep_init), json!([32, song_bytes, 10, false]));
    let borrowing = player_source("ld (back+1),sp : ld sp,(song) : pop hl\nback: ld sp,0");
    assert_eq!(facts(borrowing.clone()), json!([39, song_bytes, 6, true]));
    project.run("profile", borrowing, &[]).prints(&[
        "player 39 bytes",
        "stack 6 bytes",
        "interrupts off",
    ]);
}

#[test]
fn mads_symbols_name_an_atari_executables_code() {
    let project = Project::of(&crate::support::atari::bare_xex(&[0xEA, 0x4C, 0x00, 0x20]));
    let symbols = project.folder.write("song.lab", "mads 2.1.7\nLabel table:\n00\t2000\tSPIN\n");
    let outcome = run("profile --frames 1 --frame 0", &[&project.song, "--symbols", &symbols]);
    outcome.exits(0).prints(&["SPIN:", "jmp SPIN"]);
}

/// Its profile only tallies, and runs a frame again from a checkpoint for its steps.
#[test]
fn any_frame_of_a_vq_song_has_its_own_steps() {
    let costs = Program::new(&Song::open(DEMO_VQ).unwrap(), &Settings::default()).unwrap().frames();
    let costs = Vec::from_iter(costs.unwrap().take(600).map(|frame| frame.unwrap().cycles()));
    for frame in [0, 255, 256, 257, 599] {
        let report =
            run(&format!("profile --json --frames 600 --frame {frame}"), &[DEMO_VQ]).json();
        let steps = items(&report["trace"]["steps"]).iter().filter(|step| step["in_cost"] == true);
        assert_eq!(report["trace"]["frame"], frame);
        assert_eq!(Some(total_cycles(steps)), costs[frame], "{frame}");
    }
}
