//! Effects on a player of the user's own.

use super::{Game, bank, rows_of_worst};
use crate::compact::songs::Aky;
use crate::support::{Akg, Listing, Trace, player_source, run};
use rastertime::Code;

const PLAYERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/players");

/// A player for an MSX, which has effects only if the official flag is set. While one plays on a channel,
/// it runs `work` with that effect's number in A. Effects never end.
fn counting_player(work: &str) -> String {
    let first = 0x4000 + Akg::PLAIN.listing().offset_of("first");
    format!(
        "PLY_AKG_Init: ret\nPLY_AKG_Play: ld a,({first}) : ld c,15\n ifdef PLY_AKG_MANAGE_SOUND_EFFECTS\n\
         ld hl,playing : call mix : inc hl : call mix : inc hl : call mix\n endif\n\
         ld a,8 : out (#a0),a : ld a,c : out (#a1),a : ret\n ifdef PLY_AKG_MANAGE_SOUND_EFFECTS\n\
         mix: ld a,(hl) : or a : ret z : ld c,a\n {work}\n ret\nPLY_AKG_InitSoundEffects: ret\n\
         PLY_AKG_PlaySoundEffect: ld hl,playing : ld b,0 : add hl,bc : ld (hl),a : ret\nplaying: ds 3\n endif\n"
    )
}

#[test]
fn a_source_gets_the_flag_and_its_worst_is_measured() {
    let game = Game::new();
    // Effect 3 is the dearest here, though its cells are the simplest.
    let player = game
        .folder
        .write("player.asm", counting_player("cp 3 : ret nz : ld b,100\nwait: djnz wait"));
    let report =
        game.run("profile --json --strict --machine msx", &["--player", &player]).exits(0).json();
    assert_eq!(rows_of_worst(&report), "0,play,3,A,0 0,play,3,B,0 0,play,3,C,0");
    let [idle, worst, bound] =
        ["idle_max", "worst", "bound"].map(|key| report["effects"][key].as_u64().unwrap());
    let channel_cycles = 6 + 5 + 8 + 6 + 8 + 100 * 14 - 5 + 11 - 12;
    assert_eq!([worst, bound], [idle + 3 * channel_cycles; 2]);
    let triggers = game.triggers("0,stop,,A,");
    game.run("dump --machine msx", &["--player", &player, "--triggers", &triggers])
        .exits(2)
        .reports(Code::NoEntryPoint, &["StopSoundEffectFromChannel"]);
}

#[test]
fn a_player_that_hangs_on_an_effect_or_ignores_them_passes_no_budget() {
    let game = Game::new();
    let profile = |source: String| {
        game.run(
            "profile --machine msx --budget 100%",
            &["--player", &game.folder.write("player.asm", source)],
        )
    };
    profile(counting_player("cp 4\nwait: jr z,wait"))
        .exits(2)
        .reports(Code::PlayerHangs, &["0,play,4,A,0"]);
    profile(counting_player("ld c,15")).exits(1).prints(&["NOT MEASURED", "no effect changes"]);
    profile(player_source("nop")).exits(2).reports(Code::NoEntryPoint, &["PlaySoundEffect"]);
}

#[test]
fn a_source_that_sets_the_flag_itself_or_lacks_a_file_for_it_is_told_apart() {
    let game = Game::new();
    let profile = |source: String| {
        game.run("profile --machine msx", &["--player", &game.folder.write("player.asm", source)])
    };
    profile(format!("PLY_AKG_MANAGE_SOUND_EFFECTS equ 1\n{}", counting_player("")))
        .exits(0)
        .prints(&["worst found"]);
    let including = " ifdef PLY_AKG_MANAGE_SOUND_EFFECTS\n include \"gone.asm\"\n endif\n";
    profile(player_source("nop") + including).exits(2).reports(Code::AssemblyFailed, &["gone.asm"]);
}

#[test]
fn a_configuration_that_lacks_what_the_bank_uses_is_warned_of() {
    let game = Game::new();
    let flags = "ConfigurationIsPresent SoftOnly NoSoftNoHard NoSoftNoHard_Noise HardOnly SoftAndHard HardOnly_Retrig";
    let player = game.folder.write("player.asm", counting_player(""));
    for (name, line) in [("config.asm", "PLY_CFG_SFX_* = 1\n"), ("c.h", "#define PLY_CFG_SFX_*\n")]
    {
        let lines = flags.split(' ').map(|flag| line.replace('*', flag));
        let config = game.folder.write(name, String::from_iter(lines));
        let outcome = game
            .run("dump --machine msx", &["--player", &player, "--player-config", &config])
            .exits(0)
            .reports(Code::MissingFeature, &["PLY_CFG_SFX_LoopTo", "effect 3"]);
        assert_eq!(outcome.codes().len(), 1, "{name}");
    }
}

/// The song, the bundled player with effects, and so many banks.
fn combined_source(banks: usize) -> String {
    let copy = |index: usize| {
        Listing(
            bank()
                .0
                .replace("@", &format!("@b{index}"))
                .split(' ')
                .map(|word| match word.ends_with(':') {
                    true => format!("b{index}{word} "),
                    false => format!("{word} "),
                })
                .collect(),
        )
    };
    let banks =
        String::from_iter((0..banks).map(|index| format!("bank{index}\n{}", copy(index).source())));
    let song = Akg::PLAIN.listing().source();
    format!(
        "WITH_SOUND_EFFECTS = 1\n org #4000\n{song}{banks}PLY_AKG_Init jp init\nPLY_AKG_Play jp play\n include \"{PLAYERS}/akg.asm\""
    )
}

#[test]
fn a_bank_in_the_players_file_is_used_without_a_flag() {
    let game = Game::new();
    let path = game.folder.write("audio.asm", combined_source(1));
    let own = run("profile --json --strict", &[&path]).exits(0).json();
    assert_eq!(own["effects"]["bound"], game.run("profile --json", &[]).json()["effects"]["bound"]);
    let words = format!("profile --budget {}t", own["cost"]["max"]);
    run(&words, &[&path]).exits(1);
    run(&words, &[&path, "--effects", "none"]).exits(0).prints(&["none was playing"]);
    let rows = "1,play,3,B,0";
    let dump = run("dump --strict --triggers", &[&game.triggers(rows), &path]).exits(0);
    Trace::parse(dump.text()).assert_sounds_like(&game.trace("", rows), "its own bank");
}

#[test]
fn of_several_banks_in_the_players_file_one_must_be_named() {
    let game = Game::new();
    let path = game.folder.write("audio.asm", combined_source(2));
    run("profile --budget 100%", &[&path]).exits(1).prints(&["NOT MEASURED", "1 more bank"]);
    run("profile --strict --budget 100%", &[&path, "--effects", &game.bank]).exits(0);
}

#[test]
fn a_player_of_effects_alone_is_known_by_its_labels() {
    let game = Game::new();
    let source = format!(
        "PLY_SE_InitSoundEffects jp init\nPLY_SE_PlaySoundEffectsStream jp play\nPLY_SE_PlaySoundEffect jp play_sound_effect\n\
         PLY_SE_StopSoundEffectFromChannel jp stop_sound_effect_from_channel\n include \"{PLAYERS}/akx.asm\""
    );
    let player = game.folder.write("PlayerSoundEffects.asm", source);
    let report = run("profile --json --strict --player", &[&game.folder.path(""), &game.bank])
        .exits(0)
        .json();
    assert!(report["player"]["name"] == player && report["effects"]["worst"].is_u64());
    run("diff --strict --player-b", &[&player, &game.bank, &game.bank]).exits(0);
    run("dump --player", &[&player, &game.song]).exits(2).reports(Code::WrongPlayer, &["no song"]);
}

#[test]
fn an_aky_player_without_them_is_told_of_the_one_that_has_them() {
    let game = Game::of(&Aky::PLAIN.listing());
    game.run(
        "dump",
        &["--player", &game.folder.write("player.asm", " jp init\n jp init\ninit: ret")],
    )
    .exits(2)
    .reports(Code::NoEntryPoint, &["PlayerAkyMultiPsg.asm"]);
}
