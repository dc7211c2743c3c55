//! `fit` on exports that the user has made.

use super::comparing::plain_project;
use super::configuring::configurable_player;
use super::sound::with_drum;
use crate::support::aks::Aks;
use crate::support::{
    Akg, Akl, DEMO_AKG, DEMO_AKL, DEMO_EFFECTS, DEMO_VQ, Folder, player_source, run,
};
use rastertime::Code;
use serde_json::Value;

fn choices(flags: &str, paths: &[&str], status: i32) -> Vec<Value> {
    serde_json::from_value(
        run(&format!("fit --json {flags}"), paths).exits(status).json()["choices"].take(),
    )
    .unwrap()
}

#[test]
fn its_figures_are_those_of_profile_and_its_limits_are_exact() {
    let effects = format!("--effects {DEMO_EFFECTS}");
    let profile =
        run(&format!("profile --json --player-config auto {effects}"), &[DEMO_AKG]).exits(0).json();
    let choice = &choices(&effects, &[DEMO_AKG], 0)[0];
    assert_eq!(
        [&choice["cost"], &choice["worst_call"]],
        [&profile["cost"], &profile["effects"]["bound"]]
    );
    let [bytes, packed, cycles] =
        ["bytes", "packed_bytes", "worst_call"].map(|key| choice[key].as_u64().unwrap());
    let parts =
        ["song_bytes", "player_bytes", "effects_bytes"].map(|key| choice[key].as_u64().unwrap());
    assert!(
        parts.iter().sum::<u64>() == bytes
            && !parts.contains(&0)
            && (bytes / 4..bytes).contains(&packed)
    );
    let fit = |bytes, cycles| {
        run(&format!("fit {effects} --max-bytes {bytes} --budget {cycles}t"), &[DEMO_AKG])
    };
    fit(bytes, cycles).exits(0).prints(&["Ship AKG in RAM", "--player-config auto"]);
    fit(bytes - 1, cycles).exits(1).prints(&["by 1 byte", "No format fits"]);
    fit(bytes, cycles - 4).exits(1).prints(&["OVER the budget", "with sound effects"]);
}

#[test]
fn the_truest_that_fits_is_recommended_and_then_the_smallest() {
    let folder = Folder::new();
    let project = plain_project(&folder);
    let akg = folder.write("song.akg", Akg::PLAIN.listing().binary(0x4000));
    let akl = folder.write("song.akl", Akl::PLAIN.listing().binary(0x4000));
    let both = choices("", &[&project, &akl, &akg], 0);
    assert_eq!([&both[0]["format"], &both[1]["format"]], ["akg", "akl"]);
    folder.write(
        "song.akg",
        Akg { tracks: ["A4+1+NEW 1", "", ""], ..Akg::PLAIN }.listing().binary(0x4000),
    );
    run("fit", &[&project, &akg, &akl]).exits(0).prints(&[
        "Ship AKL",
        "different on 100.0 % of frames",
        "1 semitone higher",
    ]);
    run(&format!("fit --max-bytes {}", both[0]["bytes"]), &[&project, &akg, &akl])
        .exits(0)
        .prints(&["Ship AKG", "nearest in sound"]);
}

#[test]
fn an_export_without_the_projects_drums_does_not_sound_right() {
    let folder = Folder::new();
    let plain = Aks { subsongs: &[&format!("57 1 {}", "|".repeat(63))], ..Aks::OF_2 };
    let project = with_drum(plain, &folder, "", &[]);
    let akl = folder.write("song.akl", Akl::PLAIN.listing().binary(0x4000));
    let phrases = ["without its digidrums", "--event-file", "nearest in sound"];
    run("fit", &[&project, &akl]).exits(0).prints(&phrases);
    for (flags, lacks_drums) in [("", true), ("--samples none", false)] {
        assert_eq!(choices(flags, &[&project, &akl], 0)[0]["sound"]["lacks_drums"], lacks_drums);
    }
}

#[test]
fn the_projects_warnings_count_and_a_missing_subsong_is_refused() {
    let folder = Folder::new();
    let edit = ("<eventTracks/>", "<eventTracks/><wobble>1</wobble>");
    let project = Aks::OF_2.save_with(&folder, &[edit]);
    run("fit", &[&project, DEMO_AKG]).exits(0).says(&["wobble"]);
    run("fit --strict", &[&project, DEMO_AKG]).exits(1);
    for paths in [&[DEMO_AKG][..], &[DEMO_AKG, DEMO_AKL]] {
        run("fit --subsong 7", paths).exits(2).reports(Code::NoSuchSubsong, &["subsong 7"]);
    }
}

#[test]
fn a_player_that_takes_flags_is_measured_with_the_least_for_ram_and_for_rom() {
    let folder = Folder::new();
    let song = folder.write("song", Akg::PLAIN.listing().binary(0x4000));
    let player = folder.write("PlayerAkg.asm", configurable_player(&[]));
    let paths = [&song[..], "--arkos", folder.root().to_str().unwrap()];
    let [ram, rom] = &choices("--strict --machine msx", &paths, 0)[..] else { panic!() };
    assert_eq!([&ram["build"], &rom["build"], &ram["player"]["name"]], ["ram", "rom", &player]);
    assert_eq!([&ram["buffer_bytes"], &rom["buffer_bytes"]], [0, 3]);
    assert!(ram["player_bytes"].as_u64().unwrap() < 100 && rom["fits"] == true);
    assert_eq!(choices("--machine msx --build rom", &paths, 0).len(), 1);
    run("fit --build rom", &[&song]).exits(2).reports(Code::WrongPlayer, &["no build for ROM"]);
}

#[test]
fn what_has_not_been_measured_does_not_fit() {
    let folder = Folder::new();
    let idle = folder.write("idle.asm", player_source("nop"));
    run("fit --machine msx", &[DEMO_AKG, "--player", &idle]).exits(1).prints(&["NOT MEASURED"]);
    let bytes = Akg::PLAIN.listing().binary(0x4000);
    let cut = folder.write("cut.akg", &bytes[..bytes.len() - 3]);
    let akl = folder.write("song.akl", Akl::PLAIN.listing().binary(0x4000));
    let [whole, damaged] = &choices("", &[&plain_project(&folder), &cut, &akl], 0)[..] else {
        panic!()
    };
    assert_eq!([&whole["fits"], &damaged["fits"]], [true, false]);
    assert_eq!(damaged["error"]["code"], "damaged-song");
}

#[test]
fn an_export_that_stores_no_rate_is_budgeted_at_its_projects() {
    let folder = Folder::new();
    let akl = folder.write("song.akl", Akl::PLAIN.listing().binary(0x4000));
    let worst = choices("", &[&akl], 0)[0]["worst_call"].clone();
    let flags = format!("--frame-budget {worst}t");
    choices(&flags, &[&plain_project(&folder), &akl], 0);
    let fast = Aks::OF_2.save_with(&folder, &[("replayFrequency>50", "replayFrequency>300")]);
    choices(&flags, &[&fast, &akl], 1);
}

#[test]
fn the_page_keeps_a_name_as_text_and_flags_for_the_other_kind_of_song_are_refused() {
    let folder = Folder::new();
    let song = folder.write("a&b.akg", Akg::PLAIN.listing().binary(0x4000));
    let page = folder.path("fit.html");
    run("fit --budget 1lines --html", &[&page, &song]).exits(1);
    crate::support::assert_has(
        &std::fs::read_to_string(page).unwrap(),
        &["a&amp;b.akg", "No format fits", "The limit", "--arkos"],
    );
    run("fit --vector 4", &[&song]).exits(2).reports(Code::SettingNotApplicable, &["--vector"]);
    run("fit --max-bytes 8K", &[DEMO_VQ])
        .exits(2)
        .reports(Code::SettingNotApplicable, &["--max-bytes"]);
    run("fit", &[&plain_project(&folder)]).exits(2).reports(Code::SettingNeeded, &["--arkos"]);
}
