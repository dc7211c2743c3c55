//! The profiles of several songs or subsongs, as one table.

use super::Report;
use super::report::BUNDLED_CAVEAT;
use crate::text::counted;
use serde_json::{Value, json};
use std::fmt::{self, Formatter};

pub(crate) struct Entry {
    /// The song's path.
    pub(crate) name: String,
    /// `None` for a file that did not open.
    pub(crate) subsong: Option<usize>,
    /// Or why there is none.
    pub(crate) report: Result<Report, String>,
}

pub(crate) struct Batch {
    pub(crate) entries: Vec<Entry>,
    /// Whether a warning fails a song.
    pub(crate) is_strict: bool,
}

/// The heading of each column, and whether it holds numbers.
const COLUMNS: [(&str, bool); 11] = [
    ("Song", false),
    ("Subsong", true),
    ("Song bytes", true),
    ("Player bytes", true),
    ("Mean", true),
    ("Worst", true),
    ("Drums", true),
    ("Unit", false),
    ("At frame", true),
    ("Player", false),
    ("Result", false),
];
const DRUMS_COLUMN: usize = 6;
const PLAYER_COLUMN: usize = 9;

impl Batch {
    pub(super) fn passes(&self, entry: &Entry) -> bool {
        entry.report.as_ref().is_ok_and(|report| {
            !report.profile.is_over_a_limit()
                && (!self.is_strict || report.program.strict_warning_count() == 0)
        })
    }

    pub(crate) fn have_all_passed(&self) -> bool {
        self.entries.iter().all(|entry| self.passes(entry))
    }

    fn result(&self, entry: &Entry) -> String {
        let Ok(report) = &entry.report else { return "ERROR".into() };
        let profile = &report.profile;
        let overruns = profile.frames_over_budget();
        let (missed, warnings) = (profile.missed_ticks(), report.warnings().len());
        let remarks = [
            Some(if self.passes(entry) { "ok" } else { "FAILED" }.into()),
            (overruns > 0).then(|| format!("{} over budget", counted(overruns, "frame"))),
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
            let (profile, sizes) = (&report.profile, report.sizes());
            cells.extend([
                or_dash(sizes.song),
                sizes.player.to_string(),
                format!("{:.0}", report.units(profile.mean_cycles())),
                report.units(profile.max_cycles() as f64).to_string(),
                report
                    .drums()
                    .map_or("-".into(), |(_, costs)| report.units(costs.max() as f64).to_string()),
                report.machine().cost_unit.name.into(),
                profile.worst_frame().to_string(),
                report.program.player.name(),
            ]);
        }
        cells.resize(COLUMNS.len() - 1, "-".into());
        cells.push(self.result(entry));
        cells
    }

    fn reports(&self) -> impl Iterator<Item = &Report> {
        self.entries.iter().flat_map(|entry| &entry.report)
    }

    /// What `describe` gives for the songs that ran, each text once.
    fn distinct(&self, describe: impl Fn(&Report) -> Option<String>) -> Vec<String> {
        let mut texts: Vec<_> = self.reports().filter_map(describe).collect();
        texts.sort();
        texts.dedup();
        texts
    }

    /// The index, heading and alignment of each column to show. A player that is the same on every
    /// row gets none, nor do drums that no song has.
    pub(super) fn columns(&self) -> Vec<(usize, &'static str, bool)> {
        let has_several_players = self.players().len() > 1;
        let columns =
            (0..).zip(COLUMNS).map(|(index, (heading, is_number))| (index, heading, is_number));
        let is_shown = |index| match index {
            PLAYER_COLUMN => has_several_players,
            DRUMS_COLUMN => self.reports().any(|report| report.drums().is_some()),
            _ => true,
        };
        columns.filter(|&(index, ..)| is_shown(index)).collect()
    }

    pub(super) fn players(&self) -> Vec<String> {
        self.distinct(|report| Some(report.program.player.name()))
    }

    pub(super) fn summary(&self) -> String {
        let passed = self.entries.iter().filter(|entry| self.passes(entry)).count();
        let budgets = self.distinct(|report| {
            Some(report.in_units(report.profile.overruns.as_ref()?.budget_cycles))
        });
        let budget = if budgets.is_empty() {
            String::new()
        } else {
            format!(", with a budget of {}", budgets.join(" or "))
        };
        format!("{passed} of {} passed{budget}.", self.entries.len())
    }

    pub(crate) fn json(&self) -> Value {
        let song = |entry: &Entry| {
            let mut song = match &entry.report {
                Ok(report) => report.json(),
                Err(message) => {
                    json!({ "song": entry.name, "subsong": entry.subsong, "error": message })
                }
            };
            song["passed"] = json!(self.passes(entry));
            song
        };
        json!({
            "schema": 1,
            "passed": self.have_all_passed(),
            "songs": self.entries.iter().map(song).collect::<Vec<_>>(),
        })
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
            let machines = self.distinct(|report| Some(report.program.machine_title()));
            writeln!(f, "\nMachine  {}\nPlayer   {}", machines.join(", "), players.join(", "))?;
        }
        if self.reports().any(|report| report.program.player.is_bundled()) {
            let several = "Those named rastertime are bundled. The players that you ship will cost differently.";
            writeln!(f, "         {}", if players.len() > 1 { several } else { BUNDLED_CAVEAT })?;
        }
        writeln!(f, "\n{}", self.summary())
    }
}
