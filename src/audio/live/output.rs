//! The life of the device's stream: starting it, noticing that it has died, and connecting again.

use super::deck::{Deck, Delivery, Wiring};
use super::device::Device;
use cpal::ErrorKind;
use crossbeam_channel::{Receiver, bounded};
use std::time::{Duration, Instant};

const ERROR_SLOTS: usize = 64;
/// Healthy ALSA devices report errors too, so a device counts as lost when it stops taking sound.
const STALL_LIMIT: Duration = Duration::from_secs(3);
/// A longer wait between two checks means that the process was suspended, and not the device.
const MAX_CHECK_GAP: Duration = Duration::from_millis(100);

struct Running {
    _stream: cpal::Stream,
    errors: Receiver<ErrorKind>,
    has_delivered: bool,
    last_check: Instant,
    stalled: Duration,
}

pub(super) enum Health {
    Fine(Vec<Delivery>),
    /// What was playing is lost, and the stream must be started again.
    Reconnected,
}

pub(super) struct Output {
    device: Device,
    wiring: Wiring,
    deliveries: Receiver<Delivery>,
    running: Option<Running>,
    pub(super) underruns: u32,
}

impl Output {
    pub(super) fn new(device: Device, wiring: Wiring, deliveries: Receiver<Delivery>) -> Self {
        Self { device, wiring, deliveries, running: None, underruns: 0 }
    }

    pub(super) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// To be called once there is a take, so that no silence is queued ahead of that.
    pub(super) fn start(&mut self) -> Result<(), String> {
        if self.running.is_none() {
            let (deck, (sender, errors)) =
                (Deck::new(self.device.rate_hz(), self.wiring.clone()), bounded(ERROR_SLOTS));
            let stream = self.device.start(deck, sender).map_err(|error| error.to_string())?;
            let (last_check, stalled) = (Instant::now(), Duration::ZERO);
            self.running = Some(Running {
                _stream: stream,
                errors,
                has_delivered: false,
                last_check,
                stalled,
            });
        }
        Ok(())
    }

    /// An error is why the device has failed.
    pub(super) fn check(&mut self) -> Result<Health, String> {
        let Some(running) = &mut self.running else { return Ok(Health::Fine(Vec::new())) };
        let errors: Vec<_> = running.errors.try_iter().take(ERROR_SLOTS).collect();
        let deliveries: Vec<_> = self.deliveries.try_iter().take(self.deliveries.len()).collect();
        let gap =
            std::mem::replace(&mut running.last_check, Instant::now()).elapsed().min(MAX_CHECK_GAP);
        running.stalled =
            if deliveries.is_empty() { running.stalled + gap } else { Duration::ZERO };
        running.has_delivered |= !deliveries.is_empty();
        let is_lost = |error: &ErrorKind| {
            matches!(error, ErrorKind::StreamInvalidated | ErrorKind::DeviceNotAvailable)
        };
        let reason = if errors.iter().any(is_lost) {
            // The PulseAudio client hangs up when a signal interrupts it, as after Ctrl-Z.
            if let Some(device) = running.has_delivered.then(|| self.device.reopen()).flatten() {
                (self.running, self.device) = (None, device);
                return Ok(Health::Reconnected);
            }
            "it has gone away"
        } else if running.stalled > STALL_LIMIT {
            "it has stopped taking sound"
        } else {
            let reported = errors.iter().filter(|&&error| error == ErrorKind::Xrun).count();
            self.underruns +=
                (reported + deliveries.iter().filter(|delivery| delivery.ran_dry).count()) as u32;
            return Ok(Health::Fine(deliveries));
        };
        // Closing the stream of a server that hangs would hang too.
        std::mem::forget(self.running.take());
        Err(reason.into())
    }

    pub(super) fn close(&mut self) {
        self.running = None;
    }
}
