//! What digidrums cost, apart from the player.

use super::Report;
use super::distribution::Distribution;
use crate::image::total_bytes;
use crate::player::Engine;
use crate::player::z80::Drums;
use crate::text::counted;

impl Report {
    /// The routine, and its cost after each call of the player.
    pub(super) fn drums(&self) -> Option<(&Drums, &Distribution)> {
        let Engine::Z80(setup) = &self.program.engine else { return None };
        setup.drums.as_ref().zip(self.profile.drums.as_ref())
    }

    pub(super) fn sample_rate_hz(&self, drums: &Drums) -> f64 {
        self.machine().cpu_hz / drums.cycles_per_sample as f64
    }

    /// In sentences.
    pub(super) fn describe_drums(&self, drums: &Drums) -> [String; 2] {
        [
            format!(
                "The bundled drum routine plays {} at {:.0} Hz on channel {}. It takes {} bytes with them.",
                counted(drums.sample_count(), "sample"),
                self.sample_rate_hz(drums),
                drums.channel + 1,
                total_bytes(&drums.segments)
            ),
            format!(
                "While a drum sounds it fills the time between calls, with {} of every {} values.",
                drums.burst_samples, drums.frame_samples
            ),
        ]
    }
}
