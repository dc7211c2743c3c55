//! A song and its player on a Z80 machine.

mod arkos;
mod buffer;
mod bundled_flags;
mod chips;
mod choice;
mod configuration;
mod drums;
mod effect_entries;
mod effects;
mod own_player;
mod placement;
mod prelude;
mod routine;
mod source;
mod supplied;

#[cfg(test)]
mod tests;

pub(super) use arkos::rom_flag;
pub(super) use configuration::flags_of_bank;
pub(super) use own_player::{assemble_with_song, find_own_player};
pub(crate) use placement::FreeMemory;
pub(super) use routine::address_of;
pub(crate) use routine::assemble_embedded;
pub(super) use supplied::as_source;

use super::layout::{PlacedDrums, PlacedRoutine, Sizes};
use super::linked::{Linked, Request};
use super::schedule;
use super::timing::Pacing;
use super::{Player, Settings};
use crate::asm::Assembly;
use crate::base::image::{Image, describe_range, total_bytes};
use crate::base::text::printable_path;
use crate::base::{Code, Diagnostic, Error, Files};
use crate::format::arkos::bank::{Bank, BankFile};
use crate::format::reading::SourceReader;
use crate::format::{Format, Subsong};
use crate::link::{Layout, Timing};
use crate::machine::Machine;
use crate::run::Chips;
use crate::run::called::{CalledPlayer, Entries, Routine};
use std::path::Path;

/// What a player is wanted for.
struct Job<'a> {
    files: &'a dyn Files,
    format: Format,
    song: &'a Image,
    subsong: &'a Subsong,
    machine: Machine,
    settings: &'a Settings,
    /// The sound effects that it is to play, unless they are in its own file.
    bank: Option<&'a Bank>,
}

impl CalledPlayer {
    pub(crate) fn free_memory(&self) -> FreeMemory {
        let Routine { ram, rom_buffer, stack, .. } = &self.routine;
        // Above the stack is the address to which calls return.
        let mut free = FreeMemory::beside(stack.start..stack.end + 1, self.hardware.rom_bytes);
        free.take(self.images().map(Image::addresses).chain(ram.iter().chain(rom_buffer).cloned()));
        free
    }

    fn layout(&self, request: &Request<'_>, player: Player, drums: Option<PlacedDrums>) -> Layout {
        let Self { schedule, routine, hardware, .. } = self;
        let (spec, length) = (self.machine.spec(), request.settings.length);
        let timing =
            Timing::new(Pacing::Calls, spec, request.subsong, schedule.replay_hz, schedule.seconds);
        let timeline = self.timeline.clone();
        let timing = Timing { schedule: Some(*schedule), timeline, ..timing }.with_loop(length);
        // A bundled player takes well under a video frame on any sound song.
        let may_overrun =
            !self.is_trusted || schedule.replay_hz > spec.nominal_frame_hz || drums.is_some();
        let timing = if may_overrun { timing.waiting_for_calls(length) } else { timing };
        let Entries { init, play } = routine.entries;
        let chips = Chips::Ays { chips: self.chips.clone(), has_beeper: false };
        Layout {
            expansion: hardware.fitted_expansion().map(|board| (board, hardware.chips)),
            sizes: self.sizes(),
            labels: routine.labels.clone(),
            // An AKY keeps no lines, so its places count the frames of a position.
            place_nouns: ["position", if self.format == Format::Aky { "tick" } else { "line" }],
            routine: Some(PlacedRoutine {
                address: routine.address(),
                init,
                play,
                buffer: routine.rom_buffer.as_ref().map(|buffer| buffer.start as u16),
                has_sound_effects: routine.has_sound_effects,
            }),
            drums,
            effects: self.effects.clone(),
            ..Layout::new(self.machine, chips, timing, player)
        }
    }

    fn sizes(&self) -> Sizes {
        let Routine { segments, music, .. } = &self.routine;
        let own_bytes: usize = music.banks.iter().map(|bank| bank.image.bytes().len()).sum();
        let music_bytes = own_bytes + music.songs.iter().map(|song| song.len()).sum::<usize>();
        let effects_bytes = self.separate_bank().map_or(own_bytes, |bank| bank.bytes().len());
        Sizes {
            player_bytes: total_bytes(segments).saturating_sub(music_bytes),
            song_bytes: self.song.as_ref().map(|song| song.bytes().len()),
            effects_bytes: (effects_bytes > 0).then_some(effects_bytes),
        }
    }
}

pub(crate) fn over_rom(what: &str, image: &Image, machine: Machine) -> Option<Diagnostic> {
    let rom_bytes = machine.spec().z80()?.rom_bytes;
    (usize::from(image.address()) < rom_bytes).then(|| {
        Code::OverRom.warning(format!(
            "{what} is at {}, over the ROM that the {machine} has below {rom_bytes:#06x}; give it a higher address",
            describe_range(&image.addresses())
        )).at_address(image.address())
    })
}

/// `image` is that of the request's song. The user names the bank, and any player at a path.
fn link_with(
    request: &Request<'_>,
    image: &Image,
    bank_file: Option<&BankFile>,
    player_path: Option<&Path>,
) -> Result<Linked, Error> {
    let Request { song, subsong, settings, kit, machine, .. } = *request;
    let format = song.format();
    let mut warnings = bank_file.map(|file| file.warnings.clone()).unwrap_or_default();
    let hardware = chips::fit(machine, format, subsong, &mut warnings)?.with_model(settings.psg);
    let is_known = format != Format::Binary;
    let schedule = schedule::of(request)?;
    let mut free = FreeMemory::beside(image.addresses(), hardware.rom_bytes);
    let bank_addresses =
        bank_file.filter(|file| file.has_address).map(|file| file.bank.image.addresses());
    free.take(bank_addresses.filter(|addresses| free.has(addresses)));
    let bank = bank_file.map(|file| &file.bank).or(song.bank().map(|bank| &**bank));
    let hardware_source = chips::source(machine, hardware, subsong) + &drums::source(kit);
    let own_player = song.own_player.as_deref().filter(|_| settings.runs_player_in(song));
    let (routine, player, player_paths) = match player_path {
        Some(path) => {
            let job =
                Job { files: &*song.files, format, song: image, subsong, machine, settings, bank };
            let mut supplied = supplied::load(&job, path, own_player, free)?;
            warnings.append(&mut supplied.warnings);
            let player = Player::File(printable_path(path), supplied.syntax);
            (supplied.routine, player, [supplied.other_paths, vec![path.into()]].concat())
        }
        None => {
            let (player, reader) = (Player::Bundled(format), SourceReader::new(&*song.files));
            settings.refuse_settings_for_bundled(player.takes_configuration())?;
            let flags = bundled_flags::source(&reader, &settings.player_options)?
                + &arkos::effect_flags(settings)
                + &hardware_source;
            let check = |assembly: &Assembly| {
                warnings.extend(configuration::omissions(assembly, subsong, bank))
            };
            (Routine::bundled(format, &flags, &free, check)?, player, reader.into_paths_read())
        }
    };
    let separate_song = (is_known || own_player.is_none()).then(|| image.clone());
    warnings.extend(separate_song.iter().filter_map(|song| over_rom("the song", song, machine)));
    let mut plan = CalledPlayer {
        timeline: subsong.timeline.clone(),
        schedule,
        routine,
        song: separate_song,
        helpers: Vec::new(),
        effects: None,
        format,
        song_address: image.address(),
        subsong: if song.is_part { 0 } else { settings.subsong as u8 },
        first_link: Some(subsong.first_link)
            .filter(|&link| is_known && format != Format::Akx && image.holds(link)),
        machine,
        hardware,
        chips: Vec::new(),
        is_trusted: player.is_bundled()
            && !subsong.is_damaged()
            && song.diagnostics().is_empty()
            && warnings.iter().all(|warning| warning.code() != Code::MissingFeature),
    };
    plan.effects = effects::place(&plan, request, bank_file, &mut warnings)?;
    if own_player.is_some_and(|own| own.source.is_none())
        && plan.routine.rom_buffer.is_none()
        && is_known
    {
        plan.routine.rom_buffer = buffer::by_trial(&plan);
    }
    if plan.routine.rom_buffer.is_none() {
        let segments = &plan.routine.segments;
        warnings
            .extend(segments.iter().find_map(|segment| over_rom("the player", segment, machine)));
    }
    plan.chips = plan.chips_after_init();
    if !player.is_bundled() {
        schedule::suit_skipping_player(&mut plan, request)?;
    }
    warnings.extend(chips::clock_warnings(&plan, subsong));
    let drums = (!kit.samples.is_empty())
        .then(|| drums::place(&mut plan, kit, &hardware_source))
        .transpose()?;
    let layout = plan.layout(request, player, drums);
    let bank_paths = bank_file.map_or(&[][..], |file| &file.paths);
    let player_paths = [&player_paths, bank_paths, settings.effects.triggers.as_slice()].concat();
    Ok(Linked { player_paths, ..Linked::new(layout, plan, warnings) })
}

/// `image` is that of the request's song.
pub(super) fn link(request: &Request<'_>, image: &Image) -> Result<Linked, Error> {
    request.settings.refuse_atari_settings()?;
    let bank_file = request.settings.read_bank(request.song)?;
    choice::link_chosen(request, |path| link_with(request, image, bank_file.as_ref(), path))
}

/// A bank with no song lasts as long as the effects that are played from it.
pub(super) fn link_bank(request: &Request<'_>, bank: &Bank) -> Result<Linked, Error> {
    let mut subsong = request.subsong.clone();
    if let Some(script) = request.settings.effects.read_script(request.song, bank)? {
        subsong.timeline = script.subsong().timeline;
    }
    link(&Request { subsong: &subsong, ..*request }, &bank.image)
}
