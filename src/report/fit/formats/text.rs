//! The formats side by side, for people. The page shares these words.

use super::choice::Measured;
use super::likeness::Likeness;
use super::{Build, Choice, FormatFit};
use crate::base::setting::{ARKOS, EVENT_FILE, PLAYER, PLAYER_CONFIG, SAMPLES};
use std::fmt::{self, Display, Formatter};

/// Each with whether it is a number.
pub(super) const COLUMNS: [(&str, bool); 9] = [
    ("Format", false),
    ("Song", true),
    ("Player", true),
    ("Effects", true),
    ("Total", true),
    ("ZX0", true),
    ("Worst call", true),
    ("Fits", false),
    ("Sound", false),
];

impl FormatFit {
    /// "AKG in RAM", with its file where that is needed to tell it from another.
    pub(super) fn name(&self, choice: &Choice) -> String {
        let is_rival =
            |other: &Choice| other.format == choice.format && other.song_name != choice.song_name;
        let memory = if choice.build == Build::Ram { "RAM" } else { "ROM" };
        match self.choices.iter().any(is_rival) {
            true => format!("{} in {memory}", choice.song_name),
            false => format!("{} in {memory}", choice.format),
        }
    }

    fn measured(&self) -> impl Iterator<Item = &Measured> {
        self.choices.iter().flat_map(|choice| &choice.outcome)
    }

    fn cost(&self, measured: &Measured) -> String {
        let (spec, cycles) = (self.machine.spec(), measured.worst_cycles());
        let lines = cycles as f64 / spec.cycles_per_line as f64;
        format!("{}, {lines:.1} lines", spec.cost_unit.describe(cycles))
    }

    /// One for each of the [`COLUMNS`]. A choice that has failed has only its name and its verdict.
    pub(super) fn cells(&self, choice: &Choice) -> [String; COLUMNS.len()] {
        let (name, fits) = (self.name(choice), if choice.fits() { "yes" } else { "no" }.into());
        let none = String::new;
        let Ok(measured) = &choice.outcome else {
            return [name, none(), none(), none(), none(), none(), none(), fits, none()];
        };
        let (total, effects_bytes) = (measured.total_size(), measured.effects_size.bytes);
        [
            name,
            measured.song_size.bytes.to_string(),
            measured.player_size.bytes.to_string(),
            if effects_bytes > 0 { effects_bytes.to_string() } else { none() },
            total.bytes.to_string(),
            total.packed_bytes.to_string(),
            self.cost(measured),
            fits,
            measured.likeness.as_ref().map(ToString::to_string).unwrap_or_default(),
        ]
    }

    /// The indices of those that have something to show.
    pub(super) fn columns(&self) -> Vec<usize> {
        let rows: Vec<_> = self.choices.iter().map(|choice| self.cells(choice)).collect();
        (0..COLUMNS.len())
            .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
            .collect()
    }

    /// Each with its label.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let cents = self.wishes.tolerance_cents;
        let reference = self.reference.as_ref().map(|(name, is_tracker)| {
            let whose =
                if *is_tracker { "as the tracker plays it" } else { "for want of the project" };
            format!("{name}, {whose}; detuning under {cents} cents is slight")
        });
        let mut players: Vec<_> = self.measured().map(|measured| measured.player.name()).collect();
        players.sort();
        players.dedup();
        let facts = [
            ("Song", Some(self.song_name.clone())),
            ("Machine", Some(self.machine.to_string())),
            ("Players", Some(players.join(", "))),
            ("Against", reference),
        ];
        facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// What the table has no room for, each after the names of the choices that it holds for.
    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks: Vec<(Vec<String>, String)> = Vec::new();
        for choice in &self.choices {
            let texts = match &choice.outcome {
                Err(error) => vec![error.diagnostic().message().to_owned()],
                Ok(measured) => {
                    let difference = measured.likeness.as_ref().and_then(|it| it.most_audible());
                    let buffer_bytes = Some(measured.buffer_bytes).filter(|&bytes| bytes > 0);
                    (measured.objections.iter().cloned())
                        .chain(
                            difference.map(|words| format!("the export (B) differs most {words}")),
                        )
                        .chain(measured.likeness.iter().filter(|it| it.lacks_drums()).map(|_| {
                            format!("it holds no digidrums; {SAMPLES} and {EVENT_FILE} give it their exports")
                        }))
                        .chain(buffer_bytes.map(|bytes| {
                            format!("it also needs {bytes} bytes of RAM, cleared before init")
                        }))
                        .collect()
                }
            };
            for text in texts {
                match remarks.iter_mut().find(|(_, known)| *known == text) {
                    Some((names, _)) => names.push(self.name(choice)),
                    None => remarks.push((vec![self.name(choice)], text)),
                }
            }
        }
        let lines =
            remarks.into_iter().map(|(names, text)| format!("{}: {text}", names.join(", ")));
        let bundled = || self.measured().filter(|measured| measured.player.is_bundled());
        let configured = bundled().any(|measured| measured.configuration.is_some()).then(|| {
            format!(
                "A bundled AKG, AKM or AKY player has these figures only with {PLAYER_CONFIG} auto."
            )
        });
        let caveat = bundled().next().map(|_| {
            format!(
                "A bundled player has no build for ROM. To measure the tracker's own, give {ARKOS} or \
                 {PLAYER} their folder."
            )
        });
        lines.chain(configured).chain(caveat).collect()
    }

    pub(super) fn verdict(&self) -> String {
        let Some((choice, Ok(best))) = self.recommended().map(|choice| (choice, &choice.outcome))
        else {
            return "No format fits.".into();
        };
        let reason = match best.likeness.as_ref().map(Likeness::is_same_sound) {
            None => "the smallest that fits",
            Some(true) => "the smallest that fits and sounds right",
            Some(false) => "the nearest in sound of those that fit",
        };
        let (name, bytes, cost) = (self.name(choice), best.total_size().bytes, self.cost(best));
        format!("Ship {name}, {reason}: {bytes} bytes, and at worst {cost}.")
    }
}

impl Display for FormatFit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{label:<8} {text}"))?;
        let heading = COLUMNS.map(|(heading, _)| heading.to_owned());
        let rows: Vec<_> =
            [heading].into_iter().chain(self.choices.iter().map(|it| self.cells(it))).collect();
        let columns = self.columns();
        writeln!(f)?;
        for row in &rows {
            let cell = |&column: &usize| {
                let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
                let text = &row[column];
                if COLUMNS[column].1 {
                    format!("{text:>width$}")
                } else {
                    format!("{text:<width$}")
                }
            };
            writeln!(f, "{}", columns.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end())?;
        }
        writeln!(f)?;
        self.remarks().iter().try_for_each(|remark| writeln!(f, "{remark}"))?;
        writeln!(f, "{}", self.verdict())
    }
}
