//! PlayCity, a board for the CPC with two YMZ294s: one for each speaker.
//!
//! Ports and clocks follow MAME's `playcity.cpp`. Of its Z80 CTC only channel 0 is modelled, which
//! clocks the two chips; the other three raise interrupts.

use crate::chip::ay::BusPort;

// The order of a song's PSGs in Arkos Tracker's own player.
pub(crate) const LEFT_CHIP: u8 = 0;
pub(crate) const INTERNAL_CHIP: u8 = 1;
pub(crate) const RIGHT_CHIP: u8 = 2;

/// After a reset. A YMZ294 halves its 4 MHz, so this is the clock of an AY of the same pitch.
const FULL_CLOCK_HZ: f64 = 2e6;

const CTC_CHANNEL_0_PORT: u16 = 0xF880;
const RESET_PORT: u16 = 0xF8FF;
/// Both bits are set in a control word that a time constant follows.
const CONSTANT_FOLLOWS: u8 = 0b101;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PlayCity {
    awaits_constant: bool,
    time_constant: Option<u8>,
}

/// Of every `2 * time_constant` pulses of the full clock, one is swallowed. 0 means 256.
pub(crate) fn clock_hz(time_constant: Option<u8>) -> f64 {
    let pulses = |constant: u8| 2.0 * (f64::from(constant.wrapping_sub(1)) + 1.0);
    FULL_CLOCK_HZ * time_constant.map_or(1.0, |constant| 1.0 - 1.0 / pulses(constant))
}

/// The setting of the CTC that comes nearest to a clock.
pub(crate) fn time_constant_for(wanted_hz: f64) -> Option<u8> {
    let error_hz = |constant: &Option<u8>| (clock_hz(*constant) - wanted_hz).abs();
    let settings = [None].into_iter().chain((0..=u8::MAX).map(Some));
    settings.min_by(|one, other| error_hz(one).total_cmp(&error_hz(other))).flatten()
}

impl PlayCity {
    pub(super) fn clock_hz(&self) -> f64 {
        clock_hz(self.time_constant)
    }

    /// Leaves the CPC's own chip selected.
    pub(super) fn output(&mut self, chips: &mut BusPort, cycle: u64, port: u16, value: u8) {
        match port.to_be_bytes() {
            [high @ (0xF8 | 0xF9), low @ (0x84 | 0x88)] => {
                if chips.select(if low == 0x88 { LEFT_CHIP } else { RIGHT_CHIP }) {
                    if high == 0xF9 {
                        chips.latch_address(value)
                    } else {
                        chips.write(cycle, value)
                    }
                    chips.select(INTERNAL_CHIP);
                }
            }
            _ if port == RESET_PORT => *self = Self::default(),
            _ if port != CTC_CHANNEL_0_PORT => {}
            _ if self.awaits_constant => {
                *self = Self { awaits_constant: false, time_constant: Some(value) }
            }
            _ => self.awaits_constant = value & CONSTANT_FOLLOWS == CONSTANT_FOLLOWS,
        }
    }
}
