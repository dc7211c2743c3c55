//! Any one frame of a profile, looked into afterwards.

use super::breakdown::{Breakdown, break_down};
use super::explanation::steps;
use super::hot_spots::CyclesByAddress;
use super::report::no_such_frame;
use super::{ProfileReport, Site};
use crate::base::Error;
use crate::run::{Frame, Purpose};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::fmt;

/// One frame of a [`ProfileReport`]. `Display` lists its instructions. `Serialize` gives the tracker's line,
/// the split of the cost, and what would bring it within the budget.
///
/// ```
/// # use rastertime::{Limits, ProfileReport, Program, Settings, Song};
/// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
/// let report = ProfileReport::of(&program, Limits::default(), None)?;
/// let frame = report.explain_frame(12)?;
/// assert!(frame.to_string().contains("position 0, line 2"));
/// assert_eq!(serde_json::to_value(frame)?["breakdown"]["channels"][0]["channel"], 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FrameReport<'a> {
    whole: &'a ProfileReport,
    site: Site,
    frame: Frame,
    breakdown: Option<Breakdown>,
}

impl ProfileReport {
    /// Runs the program again up to that frame, and looks into it.
    ///
    /// # Errors
    /// If the run ends before that frame.
    pub fn explain_frame(&self, index: u64) -> Result<FrameReport<'_>, Error> {
        let found = self.program.start_frames(Purpose::Tally)?.into_traced_frame(index)?;
        let frame = found.ok_or_else(|| no_such_frame(index, self.profile.frames()))?;
        let site = Site { frame: index, place: self.layout.place(&frame) };
        let breakdowns = break_down(&self.program, &self.profile, &[site]).unwrap_or_default();
        let breakdown = breakdowns.into_iter().find(|it| !it.has_worst_effects);
        Ok(FrameReport { whole: self, site, frame, breakdown })
    }
}

impl fmt::Display for FrameReport<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.whole.listing(formatter, &self.frame)
    }
}

impl Serialize for FrameReport<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { whole, site, frame, breakdown } = self;
        let mut cycles = CyclesByAddress::new();
        cycles.add(steps(frame));
        let parts = breakdown.iter().flat_map(|breakdown| breakdown.costs.shared());
        json!({
            "frame": site.frame,
            "seconds": whole.seconds(site.frame),
            "site": whole.locate(*site),
            "cycles": frame.cost.budgeted_cycles(),
            "breakdown": breakdown,
            "parts": Value::from_iter(parts.map(|(_, name, cycles)| json!({ "name": name, "cycles": cycles }))),
            "advice": Vec::from_iter(breakdown.iter().flat_map(|breakdown| whole.advice(breakdown))),
            "hot_spots": cycles.hot_spots(&whole.layout.labels),
        })
        .serialize(serializer)
    }
}
