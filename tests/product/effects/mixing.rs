//! How the bundled players lay effects over the music.

use super::Game;
use crate::compact::songs::{Akm, Aky};
use crate::support::{Akg, Akl, MACHINES, Trace, period, run};

fn games() -> [Game; 4] {
    [Akg::PLAIN.listing(), Akl::PLAIN.listing(), Akm::PLAIN.listing(), Aky::PLAIN.listing()]
        .map(|song| Game::of(&song))
}

#[test]
fn an_effect_takes_its_channel_until_it_ends_or_is_stopped() {
    let music = period(57);
    for game in games() {
        assert_eq!(
            game.trace("--frames 7", "1,play,1,A,0").tones(),
            [music, 100, 100, 200, 200, music, music]
        );
        let trace = game.trace("--frames 6", "0,play,3,A,0 4,stop,,A,");
        assert_eq!(
            (trace.noises(), trace.volumes()),
            (vec![3, 9, 9, 9, 0, 0], vec![15, 8, 8, 8, 15, 15])
        );
        assert_eq!(trace.tones(), [0, 0, 0, 0, music, music]);
        assert_eq!(game.trace("--frames 4", "0,play,3,A,0 2,play,1,A,0").tones(), [0, 0, 100, 100]);
    }
}

#[test]
fn the_inverted_volume_lowers_an_effect_and_turns_its_envelope_off() {
    for game in games() {
        assert_eq!(game.trace("--frames 4", "0,play,1,A,12").volumes(), [3, 3, 0, 0]);
        assert_eq!(game.trace("--frames 2", "0,play,4,A,1").volumes(), [15, 15]);
        let trace = game.trace("--frames 4", "1,play,4,A,0");
        assert_eq!(
            (trace.volumes(), trace.envelope_periods()),
            (vec![15, 16, 16, 15], vec![0, 40, 50, 0])
        );
        assert_eq!(trace.shapes_written()[1..], [10, 10, 0]);
    }
}

#[test]
fn the_last_channel_wins_what_the_channels_share() {
    for game in games() {
        assert_eq!(game.trace("--frames 3", "0,play,3,A,0 1,play,3,C,16").noises(), [3, 3, 9]);
    }
}

#[test]
fn each_channel_plays_on_every_machine_with_no_warning() {
    // The last game's song is an AKY, which holds the periods for one clock.
    let games = games();
    let cases = games.iter().zip(["", "", "", "--allow clock-mismatch"]);
    for ((game, allowed), machine) in cases.flat_map(|case| MACHINES.map(|machine| (case, machine)))
    {
        let flags = format!("--frames 3 --machine {machine} {allowed}");
        let trace = game.trace(&flags, "0,play,1,C,0 2,play,1,B,0");
        assert_eq!(
            [trace.tones_of(1), trace.tones_of(2)],
            [[0, 0, 100], [100, 100, 200]],
            "{machine}"
        );
    }
}

#[test]
fn a_build_with_effects_sounds_the_same_while_none_plays_and_only_that_build_costs_more() {
    for game in games() {
        let (plain, idle) = (Trace::of(&game.song, ""), game.trace("", ""));
        idle.assert_sounds_like(&plain, "idle effects");
        assert!(plain.cycles().iter().zip(idle.cycles()).all(|(&plain, idle)| plain < idle));
        assert_eq!(Trace::of(&game.song, "--effects none").cycles(), plain.cycles());
    }
}

#[test]
fn a_built_file_makes_the_triggers() {
    let game = Game::new();
    let rows = "1,play,1,A,0 1,play,3,B,2 7,stop,,B, 300,play,4,C,0";
    for (name, machine) in [("game.sna", "cpc"), ("game.ay", "spectrum")] {
        let (path, flags) = (game.folder.path(name), format!("--frames 305 --machine {machine}"));
        game.run(&format!("build {flags}"), &["--triggers", &game.triggers(rows), "-o", &path])
            .exits(0);
        Trace::of(&path, "").assert_sounds_like(&game.trace(&flags, rows), name);
    }
    let path = game.folder.path("bank.sna");
    run("build --loops 2 -o", &[&path, &game.bank]).exits(0);
    Trace::of(&path, "").assert_sounds_like(&Trace::of(&game.bank, "--loops 2"), "a bank alone");
}
