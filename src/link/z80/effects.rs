//! Putting a bank of sound effects in memory beside a player.

use super::over_rom;
use crate::base::image::describe_range;
use crate::base::setting::{EFFECTS, FRAMES, LOOPS, PLAYER, SYMBOLS, TRIGGERS};
use crate::base::text::counted;
use crate::base::{Code, Diagnostic, Error};
use crate::format::Format;
use crate::format::arkos::bank::{Bank, BankFile};
use crate::format::triggers::{Action, Script};
use crate::link::BankSource;
use crate::link::linked::Request;
use crate::run::called::{CalledPlayer, Effects};
use std::sync::Arc;

/// Where the bank was exported for or, if that is taken or it may go anywhere, where there is room.
fn place_file(
    plan: &CalledPlayer,
    file: &BankFile,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Arc<Bank>, Error> {
    let (bank, mut free) = (&file.bank, plan.free_memory());
    let bytes = bank.image.bytes().len();
    let is_same = |own: &&Arc<Bank>| {
        own.image.bytes().len() == bytes && bank.moved_to(own.image.address()).has_effects_of(own)
    };
    if let Some(own) = plan.routine.music.banks.iter().find(is_same) {
        return Ok(own.clone());
    }
    if file.has_address && free.has(&bank.image.addresses()) {
        warnings.extend(over_rom("the bank of sound effects", &bank.image, plan.machine));
        return Ok(Arc::new(bank.clone()));
    }
    let address = free.claim(bytes).map_err(|_| {
        Code::NoRoom.error("the song and its player leave no room in 64 KB for the sound effects")
    })?;
    warnings.extend(file.has_address.then(|| {
        let message = format!(
            "the bank of sound effects is for {}, where the song or the player is, so it runs from \
             {address:#06x}; export it for an address of its own",
            describe_range(&bank.image.addresses())
        );
        Code::EffectsMoved.warning(message).at_address(bank.image.address())
    }));
    Ok(Arc::new(bank.moved_to(address)))
}

fn lack_of_routines(plan: &CalledPlayer) -> Error {
    let reason = match plan.format {
        Format::Aky if !plan.routine.has_sound_effects => {
            format!(
                "this AKY player has no sound effects; give {PLAYER} Arkos Tracker's PlayerAkyMultiPsg.asm, which has"
            )
        }
        _ => format!(
            "the player has no routines for sound effects that can be found. Build it with them, and for \
             a binary give {SYMBOLS}; their labels must end in InitSoundEffects and PlaySoundEffect"
        ),
    };
    Code::NoEntryPoint.error(reason)
}

/// A run of whole passes is measured with the call that loops, so a trigger for that one is of use.
fn unused_triggers(plan: &CalledPlayer, script: &Script) -> Option<Diagnostic> {
    let frames = plan.schedule.frames;
    let last_frame = frames - u64::from(!plan.schedule.ends_at_loop);
    let unused = script.triggers.iter().filter(|trigger| trigger.frame > last_frame).count();
    let needed_frames = script.triggers.last().filter(|_| unused > 0)?.frame + 1;
    Some(Code::UnusedTriggers.warning(format_args!(
        "the run ends after {}, before {}; {LOOPS} or {FRAMES} {needed_frames} reaches the last",
        counted(frames, "frame"),
        counted(unused, "trigger")
    )))
}

/// The effects that a run of the plan has, if any. `file` is the bank that the user names.
pub(super) fn place(
    plan: &CalledPlayer,
    request: &Request<'_>,
    file: Option<&BankFile>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Effects>, Error> {
    let (song, options) = (request.song, &request.settings.effects);
    let own_banks = if matches!(options.bank, BankSource::Player) {
        &plan.routine.music.banks[..]
    } else {
        &[]
    };
    let (bank, other_banks) = match (song.bank(), file, own_banks) {
        (Some(bank), ..) => (bank.clone(), 0),
        (_, Some(file), _) => (place_file(plan, file, warnings)?, 0),
        (_, _, [first, others @ ..]) => (first.clone(), others.len()),
        _ if options.triggers.is_some() => {
            return Err(Code::SettingNeeded.error(format!(
                "{TRIGGERS} needs a bank of sound effects; give one with {EFFECTS}"
            )));
        }
        _ => return Ok(None),
    };
    let Some(entries) = plan.routine.effect_entries else {
        let is_asked_for = song.bank().is_some() || options.demanding_setting().is_some();
        return if is_asked_for { Err(lack_of_routines(plan)) } else { Ok(None) };
    };
    let given = options.read_script(song, &bank)?;
    let stops =
        |script: &Script| script.triggers.iter().any(|trigger| trigger.action == Action::Stop);
    if entries.stop.is_none() && options.triggers.is_some() && given.iter().any(stops) {
        let reason =
            "the triggers stop an effect, and the player has no StopSoundEffectFromChannel";
        return Err(Code::NoEntryPoint.error(reason));
    }
    warnings.extend(
        given
            .iter()
            .filter(|_| options.triggers.is_some())
            .find_map(|script| unused_triggers(plan, script)),
    );
    let is_scripted = given.is_some();
    let script =
        given.or_else(|| song.bank().map(|bank| Script::audition(bank, None))).unwrap_or_default();
    Ok(Some(Effects { bank, entries, script, is_scripted, other_banks }))
}
