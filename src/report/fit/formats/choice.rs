//! One format on one build of its player, measured.

use super::Wishes;
use super::likeness::Likeness;
use crate::base::image::Image;
use crate::base::text::counted;
use crate::base::{Code, Diagnostic, Error};
use crate::format::{Format, Song};
use crate::link::{
    Configuration, Define, DrumOptions, Kit, Need, Player, Program, SampleSource, Settings,
};
use crate::report::{Comparison, ProfileReport};
use crate::run::called::CalledPlayer;
use serde::Serialize;

/// With one of these, the run has not played the song as the hardware would.
const SPOILERS: [Code; 6] = [
    Code::WrongPlayer,
    Code::MissingFeature,
    Code::DamagedSong,
    Code::TooManyChips,
    Code::StrayWrite,
    Code::UnloadedRead,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Build {
    /// The player patches its own code.
    Ram,
    /// The player keeps its variables in a buffer.
    Rom,
}

/// The song in one format.
pub(crate) struct Candidate {
    pub(crate) format: Format,
    /// Its files, each with the subsongs that count. Each of those is paired with the reference's.
    pub(crate) files: Vec<(Song, Vec<[usize; 2]>)>,
}

/// A subsong's program, and the reference's subsong that it is compared with.
type Paired = (Program, usize);

/// Bytes as they are, and packed with ZX0.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) bytes: usize,
    pub(super) packed_bytes: usize,
}

pub(super) struct Measured {
    pub(super) player: Player,
    pub(super) song_size: Size,
    pub(super) player_size: Size,
    pub(super) effects_size: Size,
    /// For the variables of a build for ROM.
    pub(super) buffer_bytes: usize,
    /// `None` for a player that takes none.
    pub(super) configuration: Option<Configuration>,
    /// That of the subsong with the dearest call.
    pub(super) dearest: ProfileReport,
    pub(super) likeness: Option<Likeness>,
    /// Why it does not fit, if it does not.
    pub(super) objections: Vec<String>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Choice {
    pub(super) format: Format,
    /// Its first file's.
    pub(super) song_name: String,
    pub(super) build: Build,
    pub(super) outcome: Result<Measured, Error>,
}

impl Size {
    /// Each image is packed by itself, as each has its own address.
    fn of<'a>(images: impl IntoIterator<Item = &'a Image>) -> Self {
        let parts = images.into_iter().map(Image::bytes).filter(|bytes| !bytes.is_empty());
        parts
            .map(|bytes| Self { bytes: bytes.len(), packed_bytes: zx0::compress(bytes).len() })
            .sum()
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), |sum, size| Self {
            bytes: sum.bytes + size.bytes,
            packed_bytes: sum.packed_bytes + size.packed_bytes,
        })
    }
}

impl Measured {
    pub(super) fn total_size(&self) -> Size {
        [self.song_size, self.player_size, self.effects_size].into_iter().sum()
    }

    /// With any sound effects.
    pub(super) fn worst_cycles(&self) -> u64 {
        self.dearest.profile().bound_cycles()
    }
}

fn objections_to(report: &ProfileReport) -> impl Iterator<Item = String> {
    let failed: Vec<_> = report.failed_checks().collect();
    let unmeasured = report.profile().why_unmeasured().filter(|_| failed.is_empty());
    let spoilers = report.diagnostics().iter().filter(|it| SPOILERS.contains(&it.code()));
    (failed.into_iter())
        .chain(unmeasured.map(|reason| format!("NOT MEASURED: {reason}")))
        .chain(spoilers.take(1).map(|spoiler| format!("NOT MEASURED: {}", spoiler.message())))
}

/// The tracker's players for ROM expect their buffer to have been cleared.
fn link_with_clear_buffer(song: &Song, mut settings: Settings) -> Result<Program, Error> {
    let program = Program::new(song, &settings)?;
    let buffer = program.plan().and_then(|plan: &CalledPlayer| plan.routine.rom_buffer.clone());
    let Some(buffer) = buffer.filter(|_| settings.player_options.ram.is_empty()) else {
        return Ok(program);
    };
    settings.player_options.ram.push(buffer);
    Program::new(song, &settings)
}

impl Candidate {
    /// For a format that stores no rate.
    pub(crate) fn at_rate_of(mut self, reference: Option<&Song>) -> Self {
        for (song, pairs) in &mut self.files {
            for &[own, other] in &*pairs {
                song.borrow_rate(own, reference.and_then(|it| it.subsongs().get(other)));
            }
        }
        self
    }

    /// A program for each subsong. One player serves them all.
    fn link(&self, settings: &Settings) -> Result<(Vec<Paired>, Option<Configuration>), Error> {
        let link_all = |settings: &Settings| {
            let subsongs = self
                .files
                .iter()
                .flat_map(|(song, pairs)| pairs.iter().map(move |pair| (song, pair)));
            let link = |(song, &[subsong, of_reference]): (&Song, &[usize; 2])| {
                Ok((
                    link_with_clear_buffer(song, Settings { subsong, ..settings.clone() })?,
                    of_reference,
                ))
            };
            subsongs.map(link).collect::<Result<Vec<_>, Error>>()
        };
        let mut plain = settings.clone();
        plain.player_options.wants_least_config = false;
        let programs = link_all(&plain)?;
        let is_fixed = |(program, _): &Paired| !program.layout.player.takes_configuration();
        if !plain.player_options.configs.is_empty() || programs.iter().any(is_fixed) {
            return Ok((programs, None));
        }
        let subsongs: Vec<Vec<_>> = self
            .files
            .iter()
            .map(|(_, pairs)| pairs.iter().map(|pair| pair[0]).collect())
            .collect();
        let needs = (self.files.iter().zip(&subsongs)).map(|((song, _), subsongs)| Need {
            song,
            subsongs,
            settings: &plain,
        });
        let (least, _) = Configuration::least_for(&needs.collect::<Vec<_>>())?;
        Ok((link_all(&plain.with_configuration(&least))?, Some(least)))
    }

    fn likeness(
        programs: &[Paired],
        reference: &Song,
        tolerance_cents: f64,
    ) -> Result<Likeness, Error> {
        let compare = |(program, subsong): &Paired| {
            // Drums are a routine of their own, whatever the format.
            let mut own = Settings { drums: DrumOptions::silent(), ..program.settings.clone() };
            let drums = if reference.is_recording() {
                DrumOptions::default()
            } else {
                DrumOptions::silent()
            };
            let asked =
                Settings { subsong: *subsong, length: own.length, drums, ..Settings::default() };
            own.effects.triggers = None;
            Comparison::within([reference, &program.song], [&asked, &own], tolerance_cents)
        };
        let lacks_drums = |(program, subsong): &Paired| {
            let are_unwanted = matches!(program.settings.drums.samples, SampleSource::None);
            let kit = (reference.subsong(*subsong))
                .and_then(|subsong| Kit::of(reference, subsong, &Settings::default()));
            !are_unwanted
                && program.kit.samples.is_empty()
                && kit.is_ok_and(|kit| !kit.samples.is_empty())
        };
        let comparisons = programs.iter().map(compare).collect::<Result<Vec<_>, _>>()?;
        Ok(Likeness::of(&comparisons, programs.iter().any(lacks_drums)))
    }

    fn measure(
        &self,
        settings: &Settings,
        reference: Option<&Song>,
        wishes: Wishes,
        song_size: impl FnOnce() -> Size,
    ) -> Result<Measured, Error> {
        let (programs, configuration) = self.link(settings)?;
        let profile = |(program, _): &Paired| ProfileReport::of(program, wishes.limits, None);
        let mut reports = programs.iter().map(profile).collect::<Result<Vec<_>, _>>()?;
        let diagnostics = reports.iter().flat_map(|report| report.diagnostics().to_vec()).collect();
        reports.sort_by_key(|report| std::cmp::Reverse(report.profile().bound_cycles()));
        let mut objections = reports.iter().map(|report| objections_to(report).collect::<Vec<_>>());
        let objections = objections.find(|found| !found.is_empty()).unwrap_or_default();
        let no_plan = || Code::Internal.error("an export has no player to call");
        let program = &programs.first().ok_or_else(no_plan)?.0;
        let plan: &CalledPlayer = program.plan().ok_or_else(no_plan)?;
        let compare = |song| Self::likeness(&programs, song, wishes.tolerance_cents);
        let holds_song = plan.song.as_ref().is_some_and(|song| plan.routine.holds(song.address()));
        let mut measured = Measured {
            player: program.layout.player.clone(),
            song_size: if holds_song { Size::default() } else { song_size() },
            player_size: Size::of(&plan.routine.segments),
            effects_size: Size::of(plan.separate_bank()),
            buffer_bytes: plan.routine.rom_buffer.as_ref().map_or(0, |buffer| buffer.len()),
            configuration,
            dearest: reports.swap_remove(0),
            likeness: reference.map(compare).transpose()?,
            objections,
            diagnostics,
        };
        let bytes = measured.total_size().bytes;
        if let Some(most) = wishes.max_bytes.filter(|&most| bytes > most) {
            let excess = counted(bytes - most, "byte");
            measured.objections.push(format!("OVER the limit of {most} bytes, by {excess}"));
        }
        Ok(measured)
    }

    /// A choice for each of the `builds` that its player has. The settings name the machine.
    pub(crate) fn choices(
        &self,
        builds: &[Build],
        settings: &Settings,
        reference: Option<&Song>,
        wishes: Wishes,
    ) -> Vec<Choice> {
        let song_size = std::cell::LazyCell::new(|| {
            Size::of(self.files.iter().flat_map(|(song, _)| song.image()))
        });
        let choice = |&build: &Build| {
            let mut settings = settings.clone();
            if build == Build::Rom {
                settings.player_options.defines.extend(Define::for_rom(self.format));
            }
            let outcome = self.measure(&settings, reference, wishes, || *song_size);
            // A player may have only one build, whatever its flags. That one is listed once.
            let actual = match &outcome {
                Ok(measured) if measured.buffer_bytes > 0 => Build::Rom,
                Err(error) if error.code() != Code::SettingNotApplicable => build,
                _ => Build::Ram,
            };
            if actual != build && builds.contains(&actual) {
                return None;
            }
            Some(match (build, actual) {
                (Build::Rom, Build::Ram) => {
                    let reason = "its player has no build for ROM; the tracker's own has";
                    self.choice(build, Err(Code::WrongPlayer.error(reason)))
                }
                _ => self.choice(actual, outcome),
            })
        };
        let mut choices: Vec<_> = builds.iter().filter_map(choice).collect();
        choices.dedup_by(|one, other| {
            one.error().is_some() && one.error().map(Error::code) == other.error().map(Error::code)
        });
        choices
    }

    fn choice(&self, build: Build, outcome: Result<Measured, Error>) -> Choice {
        let song_name = self.files.first().map(|(song, _)| song.name.clone()).unwrap_or_default();
        Choice { format: self.format, song_name, build, outcome }
    }
}

impl Choice {
    /// For a format that could not be had.
    pub(crate) fn failed(format: Format, song_name: String, build: Build, error: Error) -> Self {
        Self { format, song_name, build, outcome: Err(error) }
    }

    pub(crate) fn error(&self) -> Option<&Error> {
        self.outcome.as_ref().err()
    }

    pub(super) fn fits(&self) -> bool {
        self.outcome.as_ref().is_ok_and(|measured| measured.objections.is_empty())
    }

    /// The best is least: one that fits, then the most like the reference, then one for RAM, which
    /// needs no buffer, and then the smallest.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let figures = self.outcome.as_ref().ok().map(|measured| {
            let likeness = measured.likeness.as_ref().map(Likeness::distance);
            (likeness, self.build, measured.total_size().bytes, measured.worst_cycles())
        });
        (!self.fits(), figures.is_none(), figures)
    }
}
