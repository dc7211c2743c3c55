//! The profiles of several songs or subsongs, as one table.

use super::ProfileReport;
use super::gate::{Check, Standing};
use super::report::bundled_caveat;
use crate::base::text::counted;
use crate::base::{Code, Diagnostic, Error};
use crate::format::Song;
use crate::link::Program;
use crate::link::implied_machine;
use crate::machine::Machine;
use std::fmt::{self, Formatter};

pub(crate) struct Entry {
    /// The song's path.
    pub(crate) name: String,
    /// `None` for a file that did not open.
    pub(crate) subsong: Option<usize>,
    /// Or why there is none, with all the warnings that came before.
    pub(crate) report: Result<ProfileReport, Error>,
}

pub(crate) struct Batch {
    pub(crate) entries: Vec<Entry>,
    /// Set if a warning fails a song, unless it has one of these codes.
    pub(crate) strict_but_for: Option<Vec<Code>>,
}

/// The heading of each column, and whether it holds numbers.
const COLUMNS: [(&str, bool); 15] = [
    ("Song", false),
    ("Subsong", true),
    ("Song bytes", true),
    ("Player bytes", true),
    ("Mean", true),
    ("Worst", true),
    ("With effects", true),
    ("Video frame", true),
    ("Drums", true),
    ("Unit", false),
    ("At frame", true),
    ("Behind", true),
    ("Machine", false),
    ("Player", false),
    ("Result", false),
];
const EFFECTS_COLUMN: usize = 6;
const VIDEO_FRAME_COLUMN: usize = 7;
const DRUMS_COLUMN: usize = 8;
const BEHIND_COLUMN: usize = 11;
const MACHINE_COLUMN: usize = 12;
const PLAYER_COLUMN: usize = 13;

/// The Z80 machine that a subsong calls for, by its clock or by the ports that its own player drives.
fn machine_called_for(song: &Song, subsong: usize) -> Option<Machine> {
    match song.is_standalone() {
        true => Some(song.own_machine(subsong)).filter(|own| own.spec().z80().is_some()),
        false => song.image().and(implied_machine(song)),
    }
}

impl Entry {
    /// The warnings and findings, and then the error if the run has failed.
    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let warnings =
            self.report.as_ref().map_or_else(Error::findings, ProfileReport::diagnostics);
        warnings.iter().chain(self.report.as_ref().err().map(Error::diagnostic))
    }
}

impl Batch {
    /// The machine for the subsongs of a table that call for none, so that its rows can be compared.
    /// `None` if the others call for none, or for several.
    pub(crate) fn common_machine<'a>(
        subsongs: impl Iterator<Item = (&'a Song, usize)>,
    ) -> Option<Machine> {
        let mut called_for =
            subsongs.filter_map(|(song, subsong)| machine_called_for(song, subsong));
        let first = called_for.next()?;
        called_for.all(|other| other == first).then_some(first)
    }

    pub(super) fn passes(&self, entry: &Entry) -> bool {
        entry.report.as_ref().is_ok_and(|report| {
            let has_refused_warning = |allowed: &Vec<Code>| {
                report.diagnostics.iter().any(|warning| warning.fails_strict_check(allowed))
            };
            report.is_within_limits()
                && !self.strict_but_for.as_ref().is_some_and(has_refused_warning)
        })
    }

    pub(crate) fn have_all_passed(&self) -> bool {
        self.entries.iter().all(|entry| self.passes(entry))
    }

    fn result(&self, entry: &Entry) -> String {
        let Ok(report) = &entry.report else { return "ERROR".into() };
        let profile = &report.profile;
        let overruns = profile.frames_over_budget();
        let (missed, warnings) = (profile.missed_ticks(), report.diagnostics.len());
        let is_unmeasured = profile.why_unmeasured().is_some()
            || report.checks().any(|check| check.standing == Standing::NotMeasured);
        let is_over =
            |check: Option<Check>| check.is_some_and(|check| check.standing == Standing::Over);
        let has_passed = self.passes(entry);
        let remarks = [
            (!has_passed).then(|| "FAILED".into()),
            (has_passed && !is_unmeasured && !report.drags()).then(|| "ok".into()),
            is_unmeasured.then(|| "not measured".into()),
            report.drags().then(|| "drags".into()),
            (overruns > 0).then(|| format!("{} over budget", counted(overruns, "frame"))),
            (overruns == 0 && is_over(report.budget_check()))
                .then(|| "over budget with effects".into()),
            is_over(report.frame_budget_check()).then(|| "over budget for a video frame".into()),
            (missed > 0).then(|| counted(missed, "missed tick")),
            (warnings > 0).then(|| counted(warnings, "warning")),
        ];
        remarks.into_iter().flatten().collect::<Vec<String>>().join(", ")
    }

    /// In the order of [`COLUMNS`].
    pub(super) fn cells(&self, entry: &Entry) -> Vec<String> {
        let or_dash =
            |number: Option<usize>| number.map_or("-".into(), |number| number.to_string());
        let mut cells = vec![entry.name.clone(), or_dash(entry.subsong)];
        if let Ok(report) = &entry.report {
            let (profile, sizes) = (&report.profile, report.layout.sizes);
            let in_units = |cycles: Option<u64>| {
                cycles.map_or("-".into(), |cycles| report.units(cycles as f64).to_string())
            };
            cells.extend([
                or_dash(sizes.song_bytes),
                sizes.player_bytes.to_string(),
                format!("{:.0}", report.units(profile.mean_cycles())),
                report.units(profile.max_cycles() as f64).to_string(),
                in_units(profile.with_effects.as_ref().map(|_| profile.bound_cycles())),
                in_units(Some(report.video_frame_bound_cycles())),
                in_units(report.drums().map(|(_, costs)| costs.max())),
                report.machine().cost_unit.name.into(),
                profile.worst_frame().to_string(),
                report
                    .most_seconds_behind()
                    .map_or("-".into(), |seconds| format!("{seconds:.2} s")),
                report.machine().name.into(),
                report.layout.player.name(),
            ]);
        }
        cells.resize(COLUMNS.len() - 1, "-".into());
        cells.push(self.result(entry));
        cells
    }

    fn reports(&self) -> impl Iterator<Item = &ProfileReport> {
        self.entries.iter().flat_map(|entry| &entry.report)
    }

    /// What `describe` gives for the songs that ran, each text once.
    fn distinct(&self, describe: impl Fn(&ProfileReport) -> Option<String>) -> Vec<String> {
        let mut texts: Vec<_> = self.reports().filter_map(describe).collect();
        texts.sort();
        texts.dedup();
        texts
    }

    /// The index, heading and alignment of each column to show. A player or a machine that is the
    /// same on every row gets none, nor does a figure that no song has.
    pub(super) fn columns(&self) -> Vec<(usize, &'static str, bool)> {
        let has_several_players = self.players().len() > 1;
        let columns =
            (0..).zip(COLUMNS).map(|(index, (heading, is_number))| (index, heading, is_number));
        let is_shown = |index| match index {
            PLAYER_COLUMN => has_several_players,
            MACHINE_COLUMN => self.distinct(|report| Some(report.machine().name.into())).len() > 1,
            BEHIND_COLUMN => self.reports().any(|report| report.most_seconds_behind().is_some()),
            EFFECTS_COLUMN => self.reports().any(|report| report.profile.with_effects.is_some()),
            VIDEO_FRAME_COLUMN => {
                self.reports().any(|report| report.profile.limits.frame_budget.is_some())
            }
            DRUMS_COLUMN => self.reports().any(|report| report.drums().is_some()),
            _ => true,
        };
        columns.filter(|&(index, ..)| is_shown(index)).collect()
    }

    pub(super) fn players(&self) -> Vec<String> {
        self.distinct(|report| Some(report.layout.player.name()))
    }

    pub(super) fn summary(&self) -> String {
        let passed = self.entries.iter().filter(|entry| self.passes(entry)).count();
        let budgets = self.distinct(|report| {
            let allowed = report.in_units(report.profile.overruns.as_ref()?.budget_cycles);
            Some(allowed + report.dma_in(report.profile.limits.budget))
        });
        let budget = if budgets.is_empty() {
            String::new()
        } else {
            format!(", with a budget of {}", budgets.join(" or "))
        };
        let dragging = match self.reports().filter(|report| report.drags()).count() {
            0 => String::new(),
            1 => " 1 drags.".into(),
            songs => format!(" {songs} drag."),
        };
        format!("{passed} of {} passed{budget}.{dragging}", self.entries.len())
    }

    /// What the table's figures leave out, in sentences that name the song where it matters.
    fn cautions(&self) -> Vec<String> {
        let of_song = |report: &ProfileReport| {
            let failed = report.checks().find(|check| check.standing == Standing::NotMeasured);
            let reason = || report.profile.why_unmeasured().map(str::to_owned);
            let text = failed.map(|check| check.text).or_else(reason).map(|text| text + ".");
            let text = text.or_else(|| report.how_routine_was_found())?;
            let Program { song, settings, .. } = &report.program;
            Some(format!("{}, subsong {}: {text}", song.name, settings.subsong))
        };
        let effects = self.distinct(ProfileReport::caution_about_effects);
        self.reports().filter_map(of_song).chain(effects).collect()
    }
}

impl fmt::Display for Batch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (players, columns) = (self.players(), self.columns());
        let heading = COLUMNS.map(|(heading, _)| heading.to_owned()).to_vec();
        let rows: Vec<_> = [heading]
            .into_iter()
            .chain(self.entries.iter().map(|entry| self.cells(entry)))
            .collect();
        let widths: Vec<_> = (0..COLUMNS.len())
            .map(|index| rows.iter().map(|row| row[index].chars().count()).max().unwrap_or(0))
            .collect();
        for row in &rows {
            let cell = |&(index, _, is_number): &(usize, &str, bool)| {
                let (text, width) = (&row[index], widths[index]);
                if is_number { format!("{text:>width$}") } else { format!("{text:<width$}") }
            };
            writeln!(f, "{}", columns.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end())?;
        }
        if !players.is_empty() {
            let machines = self.distinct(|report| Some(report.layout.machine_title()));
            writeln!(f, "\nMachine  {}\nPlayer   {}", machines.join(", "), players.join(", "))?;
        }
        if self.reports().any(|report| report.layout.player.is_bundled()) {
            let several =
                "Those named rastertime are bundled. The tracker's own players often cost more.";
            writeln!(
                f,
                "         {}",
                if players.len() > 1 { several.into() } else { bundled_caveat() }
            )?;
        }
        self.cautions().iter().try_for_each(|caution| writeln!(f, "Caution  {caution}"))?;
        writeln!(f, "\n{}", self.summary())
    }
}
