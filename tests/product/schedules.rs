//! Songs that are not called once in each video frame.

use crate::support::{Akg, DEMO_AKG, Folder, Trace, case, run};

#[test]
fn a_frame_budget_is_held_against_the_calls_of_each_video_frame() {
    let cycles = Trace::of(DEMO_AKG, "--replay-hz 150 --frames 600").cycles();
    let worst: u64 = cycles.chunks(3).map(|calls| calls.iter().sum()).max().unwrap();
    let words =
        |budget: u64| format!("profile --replay-hz 150 --frames 600 --frame-budget {budget}t");
    run(&words(worst), &[DEMO_AKG]).exits(0).prints(&["Within", "a video frame"]);
    run(&words(worst - 1), &[DEMO_AKG, DEMO_AKG]).exits(1).prints(&["Video frame", "FAILED"]);
    let report = run(&(words(worst - 1) + " --json"), &[DEMO_AKG]).exits(1).json();
    assert!(report["frame_budget"]["bound"] == worst && report["video_frame_cost"]["max"] == worst);
    assert!(report["frame_budget"]["frames_over"] != 0 && report["budget"].is_null());
}

#[test]
fn a_frame_budget_holds_for_the_passes_that_fall_otherwise_on_the_video_frames() {
    // Of 5 lines at speed 1, the second and the third are dear. They share a video frame on every other pass.
    let subsong = "3 0 1 0 0 1 24 first: @notes @notes @notes @block w0 @first block: 5 0 0 0 @steady @steady \
        notes: WAIT 0 A4+NEW 1 A3+NEW 1 WAIT 127";
    let folder = Folder::new();
    let song =
        folder.write("song", Akg { subsongs: &[subsong], ..Akg::PLAIN }.listing().binary(0x4000));
    let worst = |loops| {
        let report = run(&format!("profile --json --replay-hz 100 --loops {loops}"), &[&song])
            .exits(0)
            .json();
        report["video_frame_cost"]["max"].as_u64().unwrap()
    };
    assert!(worst(1) < worst(4));
    let words = |budget| format!("profile --replay-hz 100 --frame-budget {budget}t");
    run(&words(worst(4) - 1), &[&song]).exits(1).prints(&["over 3 passes"]);
    run(&words(worst(4)), &[&song]).exits(0);
}

#[test]
fn at_60_hz_a_50_hz_song_is_called_on_five_of_every_six_frames_for_its_whole_length() {
    const FRAME_CYCLES: u64 = 262 * 228;
    let writes = run("dump --writes --machine msx-ntsc", &[DEMO_AKG]).exits(0).writes();
    let mut frames: Vec<_> = writes.iter().map(|write| write.cycle / FRAME_CYCLES).collect();
    frames.dedup();
    assert_eq!(frames, Vec::from_iter((0..1920 / 5 * 6).filter(|frame| frame % 6 != 5)));
    assert!(writes.iter().all(|write| write.cycle % FRAME_CYCLES < 12_000));
    run("profile --machine msx-ntsc", &[DEMO_AKG])
        .exits(0)
        .prints(&["1921 calls at 50 Hz, on 50 of every 60"]);
}

#[test]
fn a_player_that_skips_every_sixth_call_itself_is_run_for_the_whole_pass() {
    let paths = [&case("z80/tone.asm")[..], "--player", &case("z80/skip-every-sixth.asm")];
    for rate in ["", "--replay-hz 60"] {
        let report =
            run(&format!("profile --json --machine msx-ntsc --budget 1000t {rate}"), &paths)
                .exits(1)
                .json();
        // Its 180th step is the song's frame 179, of a speed of 6.
        assert_eq!([&report["frames"], &report["replay_hz"]], [231.0, 60.0]);
        assert_eq!(
            [&report["budget"]["first_frames_over"][0], &report["worst_place"]["line"]],
            [214, 179 / 6]
        );
    }
}

#[test]
fn the_case_at_300_hz_fails_a_budget_for_the_frame_that_each_call_keeps() {
    run("profile --budget 10%", &[&case("z80/tone-300hz.asm")]).exits(0);
    run("profile --frame-budget 10%", &[&case("z80/tone-300hz.asm")]).exits(1).prints(&["22.5 %"]);
}
