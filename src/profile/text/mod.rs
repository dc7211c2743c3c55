//! A profile for people, in the machine's own units.

mod atari;
mod z80;

use super::distribution::Distribution;
use super::{Profile, Site};
use crate::format::Place;
use crate::machine::Spec;
use crate::player::{Engine, Program};
use crate::text::{clock_time, counted};
use std::fmt::{self, Display, Formatter};

const HISTOGRAM_ROWS: u64 = 10;
const HISTOGRAM_COLUMNS: u64 = 40;
const OVERRUNS_LISTED: usize = 20;

pub(crate) struct Report<'a> {
    pub(crate) program: &'a Program,
    pub(crate) profile: &'a Profile,
}

impl Report<'_> {
    fn machine(&self) -> &'static Spec {
        self.program.machine().spec()
    }

    fn in_units(&self, cycles: u64) -> String {
        let unit = self.machine().cost_unit;
        format!("{} {}", cycles as f64 / unit.cycles as f64, unit.name)
    }

    /// When a frame begins.
    pub(super) fn seconds(&self, frame: u64) -> f64 {
        match &self.program.engine {
            Engine::Z80(setup) => setup.schedule.due_cycle(frame) as f64 / self.machine().cpu_hz,
            Engine::Atari(_) => frame as f64 * self.machine().seconds_per_frame(),
            Engine::Recording(_) => frame as f64 / self.program.replay_hz(),
        }
    }

    /// In the tracker's own words.
    fn name_place(&self, Place { position, line }: Place) -> String {
        match self.program.engine {
            Engine::Z80(_) | Engine::Recording(_) => format!("position {position}, line {line}"),
            Engine::Atari(_) => format!("songline {position}, row {line}"),
        }
    }

    fn locate(&self, Site { frame, place }: Site) -> String {
        let place = place.map(|place| format!(", {}", self.name_place(place))).unwrap_or_default();
        let looping = match &self.program.engine {
            Engine::Z80(setup) if frame == setup.timeline.first_pass_frames() => {
                " (the call that loops)"
            }
            _ => "",
        };
        format!("frame {frame} at {}{place}{looping}", clock_time(self.seconds(frame)))
    }

    fn heading(
        &self,
        f: &mut Formatter<'_>,
        machine_detail: impl Display,
        player_detail: impl Display,
    ) -> fmt::Result {
        let (program, machine) = (self.program, self.machine());
        writeln!(f, "Song     {}", program.song_name)?;
        writeln!(
            f,
            "Machine  {}{machine_detail}: a video frame is {} scanlines, {}",
            machine.title,
            machine.lines_per_frame,
            self.in_units(machine.cycles_per_frame())
        )?;
        writeln!(f, "Player   {}{player_detail}", program.player.name())?;
        if program.player.is_bundled() {
            writeln!(
                f,
                "         This is the bundled player. The one that you ship will cost differently."
            )?;
        }
        Ok(())
    }

    fn row(&self, f: &mut Formatter<'_>, label: &str, cycles: f64) -> fmt::Result {
        let machine = self.machine();
        let units = cycles / machine.cost_unit.cycles as f64;
        let scanlines = cycles / machine.cycles_per_line as f64;
        let percent = 100.0 * cycles / machine.cycles_per_frame() as f64;
        writeln!(f, "  {label:<14}{units:>9.0}{scanlines:>11.1}{percent:>8.1} %")
    }

    fn table(&self, f: &mut Formatter<'_>, title: &str, costs: &Distribution) -> fmt::Result {
        writeln!(f, "\n{title:<16}{:>9}  scanlines  of frame", self.machine().cost_unit.name)?;
        self.row(f, "min", costs.min() as f64)?;
        self.row(f, "mean", costs.mean())?;
        self.row(f, "p99", costs.p99() as f64)?;
        self.row(f, "worst", costs.max() as f64)
    }

    fn histogram(&self, f: &mut Formatter<'_>, counted: &str) -> fmt::Result {
        let (calls, unit) = (&self.profile.calls, self.machine().cost_unit);
        let (least, most) = (calls.min() / unit.cycles, calls.max() / unit.cycles);
        let round_widths =
            (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let width = round_widths
            .into_iter()
            .find(|width| most / width - least / width < HISTOGRAM_ROWS)
            .unwrap_or(u64::MAX);
        let rows: Vec<_> = (least / width..=most / width)
            .map(|row| (row * width, (row + 1) * width))
            .map(|(start, end)| {
                (start, end - 1, calls.count_within(start * unit.cycles..=end * unit.cycles - 1))
            })
            .collect();
        let tallest = rows.iter().map(|row| row.2).fold(1, u64::max);
        writeln!(f, "\n{:>16}{counted:>9}", unit.name)?;
        for (first, last, count) in rows {
            let bar = "#".repeat((count * HISTOGRAM_COLUMNS).div_ceil(tallest) as usize);
            let row = format!("{:>16}{count:>9}  {bar}", format!("{first}-{last}"));
            writeln!(f, "{}", row.trim_end())?;
        }
        Ok(())
    }

    /// `each` is what the budget applies to.
    fn budget(&self, f: &mut Formatter<'_>, each: &str) -> fmt::Result {
        let Some(overruns) = &self.profile.overruns else { return Ok(()) };
        let budget = self.in_units(overruns.budget_cycles);
        let margin = self.in_units(overruns.budget_cycles.abs_diff(self.profile.max_cycles()));
        if overruns.count == 0 {
            return writeln!(f, "\nWithin the budget of {budget} {each}, with {margin} to spare.");
        }
        let frames = counted(overruns.count, "frame");
        writeln!(f, "\nOVER the budget of {budget} {each} on {frames}, by up to {margin}:")?;
        for &(site, cycles) in overruns.first.iter().take(OVERRUNS_LISTED) {
            writeln!(f, "{:>16}  {}", self.in_units(cycles), self.locate(site))?;
        }
        match overruns.count.saturating_sub(OVERRUNS_LISTED as u64) {
            0 => Ok(()),
            more => writeln!(f, "  and {more} more; --csv FILE gives the cost of every frame"),
        }
    }
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.program.engine {
            Engine::Z80(setup) => self.z80(f, setup),
            Engine::Recording(_) => Ok(()),
            Engine::Atari(setup) => {
                self.profile.pace.iter().try_for_each(|pace| self.atari(f, setup, pace))
            }
        }
    }
}
