//! SAP files on an Atari.

mod recording;
mod run;

#[cfg(test)]
mod tests;

use super::{Launch, Pacing, Setup, length_or_default};
use crate::disk::Disk;
use crate::format::sap::{Body, Routines, Sap};
use crate::format::standalone::Standalone;
use crate::image::Image;
use crate::labels::Labels;
use crate::machine::Machine;
use crate::player::{Findings, Length, Settings};
use recording::Recording;
use run::Plan;
use std::sync::Arc;

const NO_TIME: &str = "it has no TIME";

fn refuse_settings(sap: &Sap, settings: &Settings) -> Result<(), String> {
    if matches!(sap.body, Body::Recording(_)) {
        settings.refuse_settings_for_recording()?;
    }
    if settings.memory_kilobytes.is_some() {
        return Err("a SAP file always has 64 KB, so leave out --memory".into());
    }
    settings.refuse_z80_settings()
}

/// A tag that leads nowhere is found before anything runs.
fn stray_entry(routines: Routines, blocks: &[Image]) -> Option<String> {
    let (tag, address) = match routines {
        Routines::C { player, .. } => ("PLAYER+3", player.wrapping_add(run::CMC_INIT_OFFSET)),
        Routines::B { init, .. } | Routines::D { init, .. } | Routines::S { init } => {
            ("INIT", init)
        }
    };
    let is_loaded = blocks.iter().any(|block| block.holds(address));
    (!is_loaded).then(|| format!("its {tag} is {address:#06x}, where nothing is loaded"))
}

pub(super) fn prepare(
    file: &Standalone,
    sap: &Sap,
    machine: Machine,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Setup, String> {
    refuse_settings(sap, settings)?;
    let (machine, subsong) = (machine.spec(), &file.subsongs[settings.subsong]);
    let period_cycles = sap.period_cycles(machine);
    let seconds_per_frame = period_cycles as f64 / machine.cpu_hz;
    let length = length_or_default(settings.length, subsong, NO_TIME, warnings);
    let (frames, seconds) = length.measure(subsong, seconds_per_frame, NO_TIME)?;
    let (loops, findings) = (subsong.timeline.repeat_frames() > 0, Findings::default());
    if !loops && matches!(length, Length::Loops(2..)) {
        warnings.push(format!("{NO_TIME} that says LOOP, so it plays once"));
    }
    let (launch, pacing, labels): (Arc<dyn Launch>, _, _) = match &sap.body {
        Body::Recording(registers) => {
            let (registers, chips) = (Arc::clone(registers), sap.chips());
            let recording = Recording { registers, chips, period_cycles, frames, loops };
            (Arc::new(recording), Pacing::Recorded, Labels::NONE.clone())
        }
        Body::Program { damage: Some(damage), .. } if !settings.force => {
            return Err(format!(
                "this SAP file is damaged: {damage}\n--force plays what there is."
            ));
        }
        Body::Program { routines, blocks, damage } => {
            warnings.extend(damage.iter().cloned().chain(stray_entry(*routines, blocks)));
            let labels =
                Labels::new(&settings.player_options.read_symbols(&Disk::default())?, blocks);
            let plan = Plan {
                machine,
                routines: *routines,
                blocks: blocks.clone(),
                chips: sap.chips(),
                subsong: settings.subsong as u8,
                interrupt_timing: settings.interrupt_timing.unwrap_or_default(),
                period_cycles,
                frames,
                ends_at_loop: loops && matches!(length, Length::Loops(_)),
                labels: labels.clone(),
                findings: findings.clone(),
            };
            let pacing = plan.pacing();
            (Arc::new(plan), pacing, labels)
        }
    };
    Ok(Setup {
        launch,
        pacing,
        replay_hz: sap.replay_hz(machine),
        seconds_per_frame,
        seconds,
        ay_chips: Vec::new(),
        has_two_pokeys: sap.is_stereo,
        labels,
        findings,
        loaded_bytes: file.loaded_bytes,
    })
}
