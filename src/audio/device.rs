//! Live playback. An emulation thread fills a ring that the device's callback drains; the callback
//! never allocates, locks or emulates.

use super::rounding::{Dither, RUN_SAMPLES, quantise};
use super::{Samples, StereoSample};
use crate::error::Error;
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};
use std::time::Duration;

/// PulseAudio's default buffer is two seconds. 1,024 samples can underrun on a busy machine.
const DEVICE_BUFFER_SAMPLES: u32 = 2048;
/// A device may ask for twice its buffer at once, so the ring holds well over that.
const MIN_RING_SAMPLES: usize = 16_384;
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Closing a stream drops what the device has not played, so this much silence follows the song.
const DRAIN_SECONDS: f64 = 0.25;
/// Healthy ALSA devices report errors too, so a device counts as lost when it stops taking sound.
const STALL_LIMIT: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(crate) enum PlaybackError {
    Song(Error),
    Device(String),
}

/// To the emulation thread.
enum Command {
    Stop,
}

/// From the emulation thread and the device.
enum Report {
    /// The ring is full for the first time.
    Primed,
    /// The device has taken the whole song.
    Finished,
    Failed(PlaybackError),
}

/// The default output, at its own rate and in its own format.
pub(crate) struct Device {
    device: cpal::Device,
    config: cpal::SupportedStreamConfig,
}

impl Device {
    pub(crate) fn open() -> Result<Self, String> {
        let device = cpal::default_host().default_output_device().ok_or("none is installed")?;
        // Without a sound card there is still a default device, and it fails here.
        let config = device.default_output_config().map_err(|error| error.to_string())?;
        Ok(Self { device, config })
    }

    pub(crate) fn rate_hz(&self) -> u32 {
        self.config.sample_rate()
    }

    /// Plays to the end, or until `keep_going`, which is asked every few milliseconds, says no.
    /// Returns how often the device ran dry.
    pub(crate) fn play(
        &self,
        samples: Samples,
        keep_going: impl FnMut() -> bool,
    ) -> Result<u32, PlaybackError> {
        let (ring, consumer) =
            HeapRb::new(MIN_RING_SAMPLES.max(self.rate_hz() as usize / 3)).split();
        let (command_sender, commands) = bounded(1);
        let (reports, report_receiver) = bounded(2);
        let feeder = Feeder { ring, commands, reports, is_primed: false };
        let (format, rate_hz) = (self.config.sample_format(), self.rate_hz());
        std::thread::scope(|scope| {
            scope.spawn(move || feeder.run(samples, format, rate_hz));
            let outcome = self.supervise(consumer, &report_receiver, keep_going);
            let _ = command_sender.try_send(Command::Stop);
            outcome
        })
    }

    fn supervise(
        &self,
        ring: HeapCons<StereoSample>,
        reports: &Receiver<Report>,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<u32, PlaybackError> {
        if let Ok(Report::Failed(error)) = reports.recv() {
            return Err(error);
        }
        let (error_sender, device_errors) = bounded(64);
        let _stream = self
            .start(ring, error_sender)
            .map_err(|error| PlaybackError::Device(error.to_string()))?;
        let mut underruns = 0;
        while keep_going() {
            match reports.recv_timeout(POLL_INTERVAL) {
                Ok(Report::Failed(error)) => return Err(error),
                Ok(Report::Finished) | Err(RecvTimeoutError::Disconnected) => break,
                Ok(Report::Primed) | Err(RecvTimeoutError::Timeout) => {}
            }
            for error in device_errors.try_iter().take(device_errors.len()) {
                if matches!(error, ErrorKind::StreamInvalidated | ErrorKind::DeviceNotAvailable) {
                    return Err(PlaybackError::Device("it has gone away".into()));
                }
                underruns += u32::from(error == ErrorKind::Xrun);
            }
        }
        Ok(underruns)
    }

    fn start(
        &self,
        ring: HeapCons<StereoSample>,
        errors: Sender<ErrorKind>,
    ) -> Result<cpal::Stream, cpal::Error> {
        let build = match self.config.sample_format() {
            SampleFormat::I8 => Self::build::<i8>,
            SampleFormat::I16 => Self::build::<i16>,
            SampleFormat::I24 => Self::build::<cpal::I24>,
            SampleFormat::I32 => Self::build::<i32>,
            SampleFormat::I64 => Self::build::<i64>,
            SampleFormat::U8 => Self::build::<u8>,
            SampleFormat::U16 => Self::build::<u16>,
            SampleFormat::U24 => Self::build::<cpal::U24>,
            SampleFormat::U32 => Self::build::<u32>,
            SampleFormat::U64 => Self::build::<u64>,
            SampleFormat::F64 => Self::build::<f64>,
            _ => Self::build::<f32>,
        };
        let stream = build(self, ring, errors)?;
        stream.play()?;
        Ok(stream)
    }

    fn build<T: SizedSample + FromSample<f32>>(
        &self,
        mut ring: HeapCons<StereoSample>,
        errors: Sender<ErrorKind>,
    ) -> Result<cpal::Stream, cpal::Error> {
        let buffer_size = match *self.config.buffer_size() {
            cpal::SupportedBufferSize::Range { min, max } => {
                BufferSize::Fixed(DEVICE_BUFFER_SAMPLES.max(min).min(max))
            }
            cpal::SupportedBufferSize::Unknown => BufferSize::Default,
        };
        let config = StreamConfig { buffer_size, ..self.config.config() };
        let channels = usize::from(config.channels.max(1));
        let underruns = errors.clone();
        let fill = move |output: &mut [T], _: &cpal::OutputCallbackInfo| {
            if !fill_output(output, channels, &mut ring) && ring.write_is_held() {
                let _ = underruns.try_send(ErrorKind::Xrun);
            }
        };
        // A dying device can report millions of errors, so those that do not fit are dropped.
        let report = move |error: cpal::Error| {
            let _ = errors.try_send(error.kind());
        };
        self.device.build_output_stream(config, fill, report, None)
    }
}

/// Returns whether the ring had enough. Speakers beyond the first two stay silent.
fn fill_output<T: SizedSample + FromSample<f32>>(
    output: &mut [T],
    channels: usize,
    ring: &mut HeapCons<StereoSample>,
) -> bool {
    let had_enough = ring.occupied_len() >= output.len() / channels;
    output.fill(T::EQUILIBRIUM);
    for (speakers, [left, right]) in output.chunks_exact_mut(channels).zip(ring.pop_iter()) {
        match speakers {
            [first, second, ..] => {
                (*first, *second) = (T::from_sample(left), T::from_sample(right))
            }
            [only] => *only = T::from_sample(f32::midpoint(left, right)),
            [] => {}
        }
    }
    had_enough
}

/// The emulation thread.
struct Feeder {
    ring: HeapProd<StereoSample>,
    commands: Receiver<Command>,
    reports: Sender<Report>,
    is_primed: bool,
}

/// Why feeding ended early.
enum Halt {
    Told,
    Failed(PlaybackError),
}

impl Feeder {
    fn run(mut self, samples: Samples, format: SampleFormat, rate_hz: u32) {
        let report = match self.feed(samples, format, rate_hz) {
            Ok(()) => Report::Finished,
            Err(Halt::Failed(error)) => Report::Failed(error),
            Err(Halt::Told) => return,
        };
        let _ = self.reports.try_send(report);
    }

    fn feed(
        &mut self,
        mut samples: Samples,
        format: SampleFormat,
        rate_hz: u32,
    ) -> Result<(), Halt> {
        let bits = format.bits_per_sample();
        let (mut rounded, mut dither) = (Vec::new(), Dither::new());
        while let Some(block) =
            samples.next_block().map_err(|error| Halt::Failed(PlaybackError::Song(error)))?
        {
            // cpal truncates to integers. Rounding first gives the very samples that `render` does.
            let round = |side, dither| {
                if bits <= 24 {
                    quantise(side, dither, bits) as f32 / (1 << (bits - 1)) as f32
                } else {
                    side
                }
            };
            rounded.clear();
            let dithered =
                block.chunks(RUN_SAMPLES).flat_map(|run| run.iter().zip(dither.next_run()));
            rounded
                .extend(dithered.map(|(sample, &dither)| sample.map(|side| round(side, dither))));
            self.push(&rounded)?;
        }
        // Once a ringful of silence has gone in after the drain, the device has taken all the rest.
        let drain_samples = (DRAIN_SECONDS * f64::from(rate_hz)) as usize;
        self.push(&vec![[0.0; 2]; drain_samples + self.ring.capacity().get()])
    }

    fn push(&mut self, mut samples: &[StereoSample]) -> Result<(), Halt> {
        // Counted, not timed, so that suspending the process is not taken for a stall.
        let mut stalled = Duration::ZERO;
        loop {
            let pushed = self.ring.push_slice(samples);
            samples = &samples[pushed..];
            if samples.is_empty() {
                return Ok(());
            }
            if !std::mem::replace(&mut self.is_primed, true) {
                let _ = self.reports.try_send(Report::Primed);
            }
            stalled = if pushed > 0 { Duration::ZERO } else { stalled + POLL_INTERVAL };
            if stalled > STALL_LIMIT {
                return Err(Halt::Failed(PlaybackError::Device(
                    "it has stopped taking sound".into(),
                )));
            }
            match self.commands.recv_timeout(POLL_INTERVAL) {
                Ok(Command::Stop) | Err(RecvTimeoutError::Disconnected) => return Err(Halt::Told),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(channels: usize) -> (Vec<i16>, bool) {
        let (mut producer, mut consumer) = HeapRb::new(4).split();
        producer.push_slice(&[[0.5, -0.25]]);
        let mut output = vec![1; 2 * channels];
        let had_enough = fill_output(&mut output, channels, &mut consumer);
        (output, had_enough)
    }

    #[test]
    fn any_number_of_speakers_is_served_and_a_dry_ring_gives_silence() {
        assert_eq!(filled(1), (vec![4096, 0], false));
        assert_eq!(filled(2), (vec![16384, -8192, 0, 0], false));
        assert_eq!(filled(3), (vec![16384, -8192, 0, 0, 0, 0], false));
    }
}
