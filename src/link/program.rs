//! A song with its player, ready to run.

use super::drums::Kit;
use super::linked::{Linked, Request, Start};
use super::machine::implied_machine;
use super::module::NO_CHIP;
use super::settings::Length;
use super::timing::{Ending, Pacing};
use super::{atari, costed_routine, module, registers, standalone, z80};
use crate::base::setting::{CHIP, PSG, SYNTAX, leave_out, only_for};
use crate::base::{Code, Diagnostic, Error};
use crate::chip::RegisterWrite;
use crate::format::{Content, Song};
use crate::link::{Layout, Settings};
use crate::machine::{AyChip, Machine};
use crate::run::called::{CalledPlayer, WorstCall};
use crate::run::routine::RoutineRun;
use crate::run::{Audit, Call, Channel, Chips, Frames, Part, Plan, PokeyCount, Purpose, Run};
use std::any::Any;
use std::path::PathBuf;
use std::sync::Arc;

/// A song and a player routine, placed in a machine's memory and ready to run any number of times. No
/// run changes it.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) song: Song,
    pub(crate) settings: Settings,
    /// Every file that the song and the player came from.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) layout: Arc<Layout>,
    pub(crate) start: Start,
    /// They are made after every frame.
    pub(crate) calls: Arc<[Call]>,
    pub(crate) kit: Kit,
    /// Set if that chip of several is heard alone, as chip 0.
    pub(crate) solo_chip: Option<u8>,
    diagnostics: Vec<Diagnostic>,
}

fn link(request: &Request<'_>) -> Result<Linked, Error> {
    match &request.song.content {
        Content::Raw(raw) if request.settings.player.is_none() => registers::link_raw(request, raw),
        Content::Project(project) => registers::link_project(request, project),
        Content::Raw(raw) => z80::link(request, &raw.image),
        Content::Arkos(export) => z80::link(request, &export.image),
        Content::Bank(bank) => z80::link_bank(request, bank),
        Content::Binary(image) if request.machine.spec().z80().is_none() => {
            atari::link_data(request, image)
        }
        Content::Binary(image) => z80::link(request, image),
        Content::Recording(recording) => registers::link_recording(request, recording),
        Content::VqExport(export, folder) => atari::link_export(request, export, folder),
        Content::Executable(executable) => atari::link_executable(request, executable),
        Content::Rmt(rmt) => atari::link_rmt(request, rmt),
        Content::Zxay(zxay) => standalone::link_zxay(request, zxay),
        Content::Sna(sna) => standalone::link_sna(request, sna),
        Content::Built(tag) => standalone::link_built(request, tag),
        Content::Sap(sap) => standalone::link_sap(request, sap),
        Content::Module(module) => module::link(request, module),
    }
}

/// PlayCity's chips, which have a speaker each, came in only one kind.
fn fit_chosen_model(chips: &mut Chips, settings: &Settings) -> Result<(), Error> {
    let Some(model) = settings.psg else { return Ok(()) };
    let Chips::Ays { chips, .. } = chips else { return Err(leave_out(PSG, "it plays on no AY")) };
    chips.iter_mut().filter(|chip| chip.speaker.is_none()).for_each(|chip| chip.model = model);
    Ok(())
}

/// Leaves only the chip that the settings choose, and says which it was if there were several.
fn keep_chosen_chip(chips: &mut Chips, settings: &Settings) -> Result<Option<u8>, Error> {
    let Chips::Ays { chips, .. } = chips else {
        let refusal =
            Code::SettingNotApplicable.error(format!("{CHIP} chooses an AY, and it has none"));
        return settings.chip.map_or(Ok(None), |_| Err(refusal));
    };
    let solo_chip = settings.chip_among(chips.len())?.filter(|_| chips.len() > 1);
    if let Some(index) = solo_chip {
        *chips = vec![AyChip { speaker: None, ..chips[usize::from(index)] }];
    }
    Ok(solo_chip)
}

impl Program {
    /// Assembles a player for the song, unless it holds its own, and puts both in memory.
    ///
    /// # Errors
    /// If the subsong is missing or damaged, a setting is out of range or does not suit the song, or
    /// the player does not assemble, fit or load.
    pub fn new(song: &Song, settings: &Settings) -> Result<Self, Error> {
        let settings = &*settings.configured_for(song)?;
        let (song, index) = (&*song.assembled_for(settings)?, settings.subsong);
        let subsong = song.subsong(index)?;
        let may_be_data = song.arkos_export().is_some_and(|export| export.may_be_data);
        let runs_as_data = may_be_data && !matches!(settings.length, Length::Loops(_));
        if !settings.force && !runs_as_data {
            song.check(index..index + 1)?;
        }
        let chosen = settings.machine.or_else(|| implied_machine(song));
        let machine = song.machine_of(index, chosen)?;
        let kit = Kit::of(song, subsong, settings)?;
        let named = |error: Error| match error.diagnostic().subject() {
            // A player that does not assemble is at fault whatever the song.
            Some(_) if error.code() == Code::AssemblyFailed => error,
            _ => error.of_subsong(&song.name, index),
        };
        settings.check_atari_program(song).map_err(named)?;
        settings.check_effects(song).map_err(named)?;
        let request = Request {
            song,
            subsong,
            settings,
            kit: &kit,
            machine,
            is_machine_chosen: chosen.is_some(),
        };
        let Linked { mut layout, start, player_paths, warnings } = link(&request).map_err(named)?;
        if settings.syntax.is_some() && song.syntax.or(layout.player.syntax()).is_none() {
            return Err(named(only_for(
                SYNTAX,
                "a Z80 source, and neither the song nor its player is one",
            )));
        }
        layout.costed_routine = costed_routine::named(&request, &layout).map_err(named)?;
        fit_chosen_model(&mut layout.chips, settings).map_err(named)?;
        let solo_chip = keep_chosen_chip(&mut layout.chips, settings).map_err(named)?;
        let damage = song
            .faults(index)
            .next()
            .map(|fault| fault.reworded(|fault| format!("it is damaged: {fault}")));
        let warnings = kit.song_warnings(song).chain(warnings).chain(damage);
        let drums = layout.drums.map(|drums| Call::of(Part::Drums, drums.entry));
        Ok(Self {
            song: song.clone(),
            settings: settings.clone(),
            paths: [&song.paths[..], &player_paths, &kit.paths].concat(),
            diagnostics: warnings.map(|warning| warning.of_subsong(&song.name, index)).collect(),
            layout: Arc::new(layout),
            start,
            calls: drums.into_iter().collect(),
            kit,
            solo_chip,
        })
    }

    /// The machine that it runs on. A YM file, or a RAW export with no player, runs on none and keeps
    /// its own clock: this is then the machine that was asked for, or the one with that clock, or else
    /// the default. For a module it is the default, and means nothing.
    pub fn machine(&self) -> Machine {
        self.layout.machine
    }

    /// What plays the song, as it reads in a sentence: "on the Amstrad CPC, with the bundled AKG player".
    pub fn describe(&self) -> String {
        self.layout.describe()
    }

    /// The warnings that are known before it runs, the song's own included. A run has
    /// [findings](Frames::findings) of its own.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How long a run lasts if the player keeps time.
    pub fn planned_seconds(&self) -> f64 {
        self.layout.timing.planned_seconds
    }

    /// The channels that can be muted. An Atari program does not say whether it uses a second
    /// POKEY, the console speaker or a COVOX, so that takes a run to tell.
    pub fn channels(&self) -> Vec<Channel> {
        let (chips, mut channels) = (&self.layout.chips, self.layout.chips.channels());
        if let Chips::Pokeys { has_speaker: true, .. } = chips {
            let run = self.frames().map(|mut frames| {
                frames.by_ref().for_each(drop);
                frames.channel_use()
            });
            let channel_use = run.unwrap_or_default();
            channels.retain(|&channel| chips.is_in_use(channel, channel_use));
        }
        channels
    }

    /// Powers the machine on and calls the player's init routine. Frames run as they are asked for.
    ///
    /// # Errors
    /// If init does not return, or the song is a module, which has no player and no chip.
    ///
    /// ```
    /// # use rastertime::{Program, Settings, Song};
    /// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
    /// for frame in program.frames()?.take(50) {
    ///     let frame = frame?;
    ///     let mut volumes = frame.writes().iter().filter(|write| (8..=10).contains(&write.register));
    ///     assert!(volumes.all(|write| write.value <= 16));
    ///     assert!(frame.cycles().is_some_and(|cycles| cycles < program.machine().cycles_per_frame()));
    /// }
    /// # Ok::<(), rastertime::Error>(())
    /// ```
    pub fn frames(&self) -> Result<Frames, Error> {
        self.start_frames(Purpose::Listen)
    }

    pub(crate) fn start_frames(&self, purpose: Purpose) -> Result<Frames, Error> {
        let Start::Frames(plan) = &self.start else {
            let reason =
                format!("{NO_CHIP}, so it has no registers to list. render writes its sound");
            return Err(self.song.error(Code::NoPlayer, reason));
        };
        let (name, subsong, layout) = (&self.song.name, self.settings.subsong, &self.layout);
        let run =
            self.start_run(&**plan, purpose).map_err(|error| error.of_subsong(name, subsong))?;
        let audit = Audit::new(
            layout.chips.clone(),
            layout.timing.seconds_per_frame,
            self.plan::<CalledPlayer>().is_some(),
            purpose,
        );
        Ok(Frames::new(run, self.calls.clone(), audit, (name, subsong), self.solo_chip))
    }

    /// A routine's cost comes from a trace of the whole program.
    fn start_run(&self, plan: &dyn Plan, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        let Layout { costed_routine, labels, timing, .. } = &*self.layout;
        let Some(routine) = costed_routine else { return plan.start(purpose) };
        // A traced run has the call that loops too, which is not to be heard.
        let has_looping_frame = match timing.pacing {
            Pacing::FreeRunning => timing.last_loop_seconds.is_some(),
            pacing => pacing == Pacing::Calls,
        };
        let frames =
            (purpose == Purpose::Listen && has_looping_frame).then(|| timing.planned_frames());
        let (whole, cpu) = (plan.start(Purpose::Explain)?, self.machine().spec().cpu);
        let entry = (*routine, &*labels.locate(routine.address));
        Ok(Box::new(RoutineRun::new(whole, cpu, entry, purpose.is_traced(), frames)))
    }

    /// What its runs start from, for an export that writes that kind of plan as a file.
    pub(crate) fn plan<P: Plan>(&self) -> Option<&P> {
        let Start::Frames(plan) = &self.start else { return None };
        (&**plan as &dyn Any).downcast_ref()
    }

    /// The dearest call that sound effects can cause. `None` if there is no bank, or triggers are given.
    pub(crate) fn search_worst_call(&self) -> Result<Option<WorstCall>, Error> {
        self.plan::<CalledPlayer>().map_or(Ok(None), |plan| plan.search_worst_call(&self.calls))
    }

    /// Names the song and the subsong in a warning about this program.
    pub(crate) fn about(&self, warning: Diagnostic) -> Diagnostic {
        warning.of_subsong(&self.song.name, self.settings.subsong)
    }

    /// Its chips, with the number of POKEYs settled by a run that ends at the first use of the second.
    pub(crate) fn fitted_chips(&self) -> Chips {
        let Chips::Pokeys { count: PokeyCount::OneOrTwo, has_speaker, has_covox } =
            self.layout.chips
        else {
            return self.layout.chips.clone();
        };
        let mut frames = self.frames().into_iter().flatten().map_while(Result::ok);
        let has_two = frames.any(|frame| frame.writes.iter().any(RegisterWrite::uses_second_chip));
        let count = if has_two { PokeyCount::Two } else { PokeyCount::One };
        Chips::Pokeys { count, has_speaker, has_covox }
    }

    /// The program run on for the fade that its file asks for, and that fade's seconds.
    pub(crate) fn with_own_fade(&self) -> Option<(Self, f64)> {
        let Start::Frames(plan) = &self.start else { return None };
        let (plan, fade_seconds) = plan.with_fade()?;
        let mut longer = Self { start: Start::Frames(plan), ..self.clone() };
        Arc::make_mut(&mut longer.layout).timing.planned_seconds += fade_seconds;
        Some((longer, fade_seconds))
    }

    /// Runs the program to find how long it lasts.
    pub(crate) fn measure_seconds(&self) -> Result<f64, Error> {
        let timing = &self.layout.timing;
        let [end_cycle, late_cycles] = self
            .frames()?
            .try_fold([0; 2], |_, frame| frame.map(|frame| [frame.end_cycle, frame.late_cycles]))?;
        Ok(match timing.ending {
            Ending::AtRow => end_cycle as f64 / timing.cycle_hz,
            Ending::AtExit => timing.planned_seconds.min(end_cycle as f64 / timing.cycle_hz),
            _ => timing.planned_seconds + late_cycles as f64 / timing.cycle_hz,
        })
    }
}
