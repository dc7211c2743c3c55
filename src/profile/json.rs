//! A profile as JSON. Costs are in CPU clock cycles.

use super::Site;
use super::distribution::Distribution;
use super::pace::Pace;
use super::text::Report;
use serde_json::{Value, json};

fn cost(costs: &Distribution) -> Value {
    json!({ "min": costs.min(), "mean": costs.mean(), "p99": costs.p99(), "max": costs.max() })
}

impl Report<'_> {
    pub(crate) fn json(&self) -> Value {
        let Self { program, profile } = self;
        let machine = program.machine().spec();
        let Site { frame: worst_frame, place: worst_place } = profile.worst.site;
        let mut report = json!({
            "schema": 1,
            "machine": machine.name,
            "player": program.player.json(),
            "frames": profile.frames(),
            "replay_hz": program.replay_hz(),
            "cycles_per_frame": machine.cycles_per_frame(),
            "init_cycles": profile.init_cycles,
            "cost": cost(&profile.calls),
            "worst_frame": worst_frame,
            "worst_place": worst_place.map(|place| json!({ "position": place.position, "line": place.line })),
        });
        if let Some(video_frames) = &profile.video_frames {
            report["video_frame_cost"] = cost(video_frames);
        }
        if let Some(overruns) = &profile.overruns {
            report["budget"] = json!({
                "cycles": overruns.budget_cycles,
                "frames_over": overruns.count,
                "first_frames_over": overruns.first.iter().map(|(site, _)| site.frame).collect::<Vec<_>>(),
            });
        }
        if let Some(pace) = &profile.pace {
            self.add_pace(&mut report, pace);
        }
        report
    }

    fn add_pace(&self, report: &mut Value, pace: &Pace) {
        let seconds = |site: Option<Site>| site.map(|site| self.seconds(site.frame));
        report["dma"] = cost(&pace.dma);
        report["main"] = cost(&pace.main);
        report["irq"] = json!({
            "ticks": pace.ticks.count,
            "missed": pace.ticks.missed,
            "max_cycles": pace.longest_irq.amount,
            "max_span_cycles": pace.longest_irq_span.amount,
            "max_masked_cycles": pace.longest_masked.amount,
            "period_cycles": pace.tick_period_cycles,
            "served": pace.irqs,
            "first_missed_seconds": seconds(pace.first_miss),
            "max_missed": self.profile.limits.max_missed_ticks,
        });
        report["rows"] = json!(pace.tempo.map(|tempo| json!({
            "played": tempo.rows_played,
            "due": tempo.rows_due,
            "late_frames": tempo.late_frames,
            "drags_from_seconds": seconds(pace.drag_start),
        })));
        report["verdict"] = json!(self.verdict(pace).join(" "));
    }
}
