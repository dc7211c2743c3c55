//! Live playback: a feeder thread emulates into rings, which the deck gives to the device. This side
//! sends commands, and works out what is being heard.

mod deck;
mod device;
mod feeder;
mod reel;
mod tape;

#[cfg(test)]
mod tests;

pub(crate) use device::{Device, NoDevice, list_devices};
pub(crate) use reel::{Reel, Survey};

use super::log::FrameLog;
use crate::error::Error;
use crate::player::{Channel, Mutes};
use cpal::ErrorKind;
use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use deck::{Controls, Deck, Delivery};
use feeder::{Command, Feeder, Outlets, Report};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tape::Moment;

/// Of the channels that the callback uses, which cannot grow.
const CHANNEL_SLOTS: usize = 256;
/// Closing a stream drops what the device has not played, and its latency is only an estimate.
const DRAIN_MARGIN: Duration = Duration::from_millis(200);
/// Healthy ALSA devices report errors too, so a device counts as lost when it stops taking sound.
const STALL_LIMIT: Duration = Duration::from_secs(3);
/// A longer wait between two polls means that the process was suspended, and not the device.
const MAX_POLL_GAP: Duration = Duration::from_millis(100);

pub(crate) struct Options {
    pub(crate) mutes: Mutes,
    pub(crate) has_scopes: bool,
    /// Whether a song goes back to its loop point when it ends.
    pub(crate) repeats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    Beginning,
    /// At the time that is playing or, if the song is not so long, at its beginning.
    InPlace,
}

pub(crate) enum Event {
    /// The listener has come to this reel.
    Heard {
        reel_id: u64,
    },
    /// The reel cannot be wound to where it should start. What was playing goes on.
    Refused {
        reel_id: u64,
        error: Error,
    },
    Surveyed {
        reel_id: u64,
        survey: Survey,
    },
    /// All of a song has been heard, or all up to its error.
    Ended {
        error: Option<Error>,
    },
}

/// What the speakers are playing.
pub(crate) struct Heard<'a> {
    pub(crate) seconds: f64,
    pub(crate) log: &'a FrameLog,
    /// Each channel's sound from now on.
    pub(crate) scopes: Vec<(Channel, Vec<f32>)>,
}

enum Output {
    /// The stream starts with the first take, so that no silence is queued ahead of that.
    Waiting(Box<(Device, Deck)>),
    Running {
        _stream: cpal::Stream,
    },
    Closed,
}

pub(crate) struct Playback {
    output: Output,
    rate_hz: u32,
    controls: Arc<Controls>,
    /// Dropping the sender ends the thread.
    feeder: Option<(Sender<Command>, JoinHandle<()>)>,
    reports: Receiver<Report>,
    deliveries: Receiver<Delivery>,
    device_errors: (Sender<ErrorKind>, Receiver<ErrorKind>),
    /// The one that is being heard, and those after it. So too the next.
    delivered: VecDeque<Delivery>,
    moments: VecDeque<Moment>,
    /// The serial and the reel of each take that is playing or still to come.
    takes: VecDeque<(u64, u64)>,
    heard_reel_id: Option<u64>,
    position: u64,
    failure: Option<(u64, Error)>,
    /// The serial of the take that has run out, and when its end will have been heard.
    ending: Option<(u64, Instant)>,
    last_ended_serial: u64,
    last_poll: Instant,
    stalled: Duration,
    pub(crate) underruns: u32,
}

impl Playback {
    pub(crate) fn new(device: Device, options: Options) -> Self {
        let (rate_hz, controls) = (device.rate_hz(), Arc::<Controls>::default());
        let ((takes, to_deck), (from_deck, spent)) =
            (bounded(CHANNEL_SLOTS), bounded(CHANNEL_SLOTS));
        let ((delivery_sender, deliveries), (report_sender, reports)) =
            (bounded(CHANNEL_SLOTS), unbounded());
        let deck = Deck::new(rate_hz, to_deck, from_deck, delivery_sender, controls.clone());
        let outlets = Outlets { takes, spent, reports: report_sender, controls: controls.clone() };
        let feeder = Feeder::new(outlets, options, rate_hz, device.sample_bits());
        let (command_sender, commands) = unbounded();
        Self {
            output: Output::Waiting(Box::new((device, deck))),
            rate_hz,
            controls,
            feeder: Some((command_sender, std::thread::spawn(move || feeder.run(&commands)))),
            reports,
            deliveries,
            device_errors: bounded(CHANNEL_SLOTS),
            delivered: VecDeque::new(),
            moments: VecDeque::new(),
            takes: VecDeque::new(),
            heard_reel_id: None,
            position: 0,
            failure: None,
            ending: None,
            last_ended_serial: 0,
            last_poll: Instant::now(),
            stalled: Duration::ZERO,
            underruns: 0,
        }
    }

    pub(crate) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn send(&self, command: Command) {
        self.feeder
            .iter()
            .zip([command])
            .for_each(|((commands, _), command)| drop(commands.send(command)));
    }

    pub(crate) fn load(&self, reel: Reel, start: Start) {
        self.send(Command::Load(Box::new(reel), start));
    }

    pub(crate) fn seek(&self, seconds: f64) {
        self.send(Command::Seek((seconds * f64::from(self.rate_hz)).ceil() as u64));
    }

    pub(crate) fn set_mutes(&self, mutes: Mutes) {
        self.send(Command::Mute(mutes));
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.controls.is_paused.load(Ordering::Relaxed)
    }

    pub(crate) fn set_paused(&self, is_paused: bool) {
        self.controls.is_paused.store(is_paused, Ordering::Relaxed);
    }

    /// To be called every few hundredths of a second. An error is why the device has failed.
    pub(crate) fn poll(&mut self) -> Result<Vec<Event>, String> {
        let mut events = Vec::new();
        let checked = self.take_reports(&mut events).and_then(|()| self.take_deliveries());
        if checked.is_err() {
            // Closing the stream of a server that hangs would hang too.
            std::mem::forget(std::mem::replace(&mut self.output, Output::Closed));
        }
        self.follow_listener(&mut events);
        checked.map(|()| events)
    }

    fn take_reports(&mut self, events: &mut Vec<Event>) -> Result<(), String> {
        loop {
            let report = match self.output {
                Output::Waiting(_) => self.reports.recv_timeout(MAX_POLL_GAP).ok(),
                _ => self.reports.try_recv().ok(),
            };
            match report {
                None => return Ok(()),
                Some(Report::Moment(moment)) => self.moments.push_back(moment),
                Some(Report::Failed { serial, error }) => self.failure = Some((serial, error)),
                Some(Report::Refused { reel_id, error }) => {
                    events.push(Event::Refused { reel_id, error })
                }
                Some(Report::Surveyed { reel_id, survey }) => {
                    events.push(Event::Surveyed { reel_id, survey })
                }
                Some(Report::Started { reel_id, serial }) => {
                    self.takes.push_back((serial, reel_id));
                    self.start_stream().map_err(|error| error.to_string())?;
                }
            }
        }
    }

    fn start_stream(&mut self) -> Result<(), cpal::Error> {
        self.output = match std::mem::replace(&mut self.output, Output::Closed) {
            Output::Waiting(waiting) => Output::Running {
                _stream: waiting.0.start(waiting.1, self.device_errors.0.clone())?,
            },
            output => output,
        };
        Ok(())
    }

    fn take_deliveries(&mut self) -> Result<(), String> {
        let errors = &self.device_errors.1;
        for error in errors.try_iter().take(errors.len()) {
            if matches!(error, ErrorKind::StreamInvalidated | ErrorKind::DeviceNotAvailable) {
                return Err("it has gone away".into());
            }
            self.underruns += u32::from(error == ErrorKind::Xrun);
        }
        self.stalled +=
            std::mem::replace(&mut self.last_poll, Instant::now()).elapsed().min(MAX_POLL_GAP);
        if !matches!(self.output, Output::Running { .. }) {
            self.stalled = Duration::ZERO;
        }
        for delivery in self.deliveries.try_iter().take(self.deliveries.len()) {
            self.stalled = Duration::ZERO;
            self.underruns += u32::from(delivery.ran_dry);
            self.delivered.push_back(delivery);
            if delivery.has_ended && self.ending.is_none_or(|(serial, _)| serial != delivery.serial)
            {
                self.ending = Some((delivery.serial, delivery.heard_from + DRAIN_MARGIN));
            }
        }
        if self.stalled > STALL_LIMIT { Err("it has stopped taking sound".into()) } else { Ok(()) }
    }

    fn follow_listener(&mut self, events: &mut Vec<Event>) {
        let now = Instant::now();
        while self.delivered.get(1).is_some_and(|next| next.heard_from <= now) {
            self.delivered.pop_front();
        }
        let Some(&Delivery { serial, first, end, heard_from, .. }) = self.delivered.front() else {
            return;
        };
        let elapsed =
            now.saturating_duration_since(heard_from).as_secs_f64() * f64::from(self.rate_hz);
        self.position = end.min(first + elapsed as u64);
        // The last of a take stays, to be shown at its end.
        while let (Some(moment), Some(next)) = (self.moments.front(), self.moments.get(1))
            && (moment.serial < serial || next.serial == serial && moment.end <= self.position)
        {
            self.moments.pop_front();
        }
        self.takes.retain(|&(later, _)| later >= serial);
        let Some(&(_, reel_id)) = self.takes.front().filter(|take| take.0 == serial) else {
            return;
        };
        if self.heard_reel_id.replace(reel_id) != Some(reel_id) {
            events.push(Event::Heard { reel_id });
        }
        let is_last = self.takes.len() == 1 && self.last_ended_serial < serial;
        if is_last && self.ending.is_some_and(|ending| ending.0 == serial && ending.1 <= now) {
            self.last_ended_serial = serial;
            let error =
                self.failure.take().filter(|failure| failure.0 == serial).map(|failure| failure.1);
            events.push(Event::Ended { error });
        }
    }

    /// As of the last poll.
    pub(crate) fn heard_seconds(&self) -> f64 {
        self.position as f64 / f64::from(self.rate_hz)
    }

    /// As of the last poll, with up to so much of each scope. `None` before the first sound.
    pub(crate) fn heard(&self, scope_samples: usize) -> Option<Heard<'_>> {
        let moment =
            self.moments.front().filter(|moment| Some(moment.reel_id) == self.heard_reel_id)?;
        let scope = |(index, (channel, _)): (usize, &(Channel, _))| {
            let of_take = self.moments.iter().take_while(|later| later.serial == moment.serial);
            let samples =
                of_take.filter_map(|later| later.scopes.get(index)).flat_map(|scope| &scope.1);
            let past = self.position.saturating_sub(moment.first) as usize;
            (*channel, samples.skip(past).take(scope_samples).copied().collect())
        };
        let scopes = moment.scopes.iter().enumerate().map(scope).collect();
        Some(Heard { seconds: self.heard_seconds(), log: &moment.log, scopes })
    }
}

/// A run tells some of its findings only as it is dropped, so this waits for the feeder.
impl Drop for Playback {
    fn drop(&mut self) {
        self.output = Output::Closed;
        if let Some((commands, thread)) = self.feeder.take() {
            drop(commands);
            let _ = thread.join();
        }
    }
}
