//! The routines in `players/`, embedded in the binary.

use crate::asm::{Includes, SourceFile};
use crate::base::{Code, Error};
use std::path::Path;

macro_rules! embed {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../players/", $name)))),*]
    };
}

const SOURCES: &[(&str, &str)] = &embed![
    "akg.asm",
    "akg_effects.asm",
    "akg_features.asm",
    "akg_instruments.asm",
    "akg_sound.asm",
    "akg_tracks.asm",
    "akl.asm",
    "akl_effects.asm",
    "akl_instruments.asm",
    "akm.asm",
    "akm_effects.asm",
    "akm_features.asm",
    "akm_modulation.asm",
    "akm_periods.asm",
    "akm_sound.asm",
    "akm_tracks.asm",
    "akx.asm",
    "aky.asm",
    "aky_changes.asm",
    "aky_features.asm",
    "aky_ports.asm",
    "aky_registers.asm",
    "aky_sound_effects.asm",
    "aky_states.asm",
    "cartridge.asm",
    "cartridge_loader.asm",
    "channel.asm",
    "common.asm",
    "driver.asm",
    "driver_cpc.asm",
    "driver_raster.asm",
    "drums.asm",
    "features.asm",
    "note_periods.asm",
    "ports.asm",
    "psg.asm",
    "raster_cpc.asm",
    "raster_msx.asm",
    "raster_spectrum.asm",
    "relocate.asm",
    "sound_effects.asm",
    "triggers.asm",
    "vq.asm",
    "vq_banks.asm",
    "vq_clock.asm",
    "vq_mixer.asm",
    "vq_sequencer.asm",
    "vq_setup.asm",
    "vsync_cpc.asm"
];

pub(super) struct Embedded;

impl Includes for Embedded {
    fn include(&self, _including: &Path, name: &str) -> Result<SourceFile, Error> {
        let source = SOURCES.iter().find(|source| source.0 == name);
        source
            .map(|&(name, text)| SourceFile::new(name, text))
            .ok_or_else(|| Code::Internal.error(format!("{name} is not bundled")))
    }
}
