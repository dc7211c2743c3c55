//! Every writer: WAV, YM, VGM, SAP, CSV, and the files that run on a machine.

mod build;
mod csv;
mod register_log;
mod sap_recording;
mod sink;
mod vgm;
mod wav;

pub(crate) use sink::{BUFFER_BYTES, Sink, Spool};
pub use wav::SampleFormat;
pub(crate) use wav::{WavFile, Written};

use crate::base::setting::WRITES;
use crate::base::{Diagnostic, Error, Findings};
use crate::format::Song;
use crate::link::{Program, Settings, implied_machine};
use crate::machine::Machine;
use crate::run::Frames;
use crate::sound::Sound;
use build::Built;
use std::cell::Cell;

/// A kind of file to make of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Export {
    /// Its sound, with its loop point and title.
    Wav(Sound, SampleFormat),
    /// The chips' registers after each frame, as CSV.
    Registers,
    /// Every write to a chip with its cycle, as CSV.
    Writes,
    /// The song's events, as CSV.
    Events,
    /// One AY's registers, as a YM6 file.
    Ym,
    /// One chip's writes, as a VGM file.
    Vgm,
    /// The song and its player as a snapshot of a CPC.
    Sna,
    /// The song and its player as a ZXAYEMUL file.
    Ay,
    /// The song and its player as an Atari executable.
    Xex,
    /// The song and its player as a SAP file.
    Sap,
    /// POKEY's registers after each frame, as a SAP file of type R.
    SapRecording,
    /// The song and its player as a CPC's disk. It shows the player's cost as a raster bar, from the
    /// scanline of the [`Settings`].
    Dsk,
    /// The song and its player as a Spectrum's tape, with a raster bar as a disk has.
    Tap,
    /// The song and its player as a snapshot of a Spectrum, with a raster bar as a disk has.
    Z80,
    /// The song and its player as an MSX cartridge, with a raster bar as a disk has.
    Rom,
}

/// A file that has been made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// Its contents.
    pub bytes: Vec<u8>,
    /// What it lacks or needs, and what the run has found. The [program's own](Program::diagnostics) are not repeated.
    pub diagnostics: Vec<Diagnostic>,
}

impl Export {
    /// The settings to make this kind of file with. They gain a machine if they have none, and the song
    /// implies one that the file cannot be for. A raster bar begins on `scanline`, or else where it is best seen.
    pub fn settings_for(
        &self,
        song: &Song,
        settings: &Settings,
        scanline: Option<u32>,
    ) -> Settings {
        let machine = settings.machine.or(self.machine_for(song));
        let mut settings =
            Settings { machine, scanline: scanline.unwrap_or(0), ..settings.clone() };
        if self.has_raster_bar() && scanline.is_none() {
            settings.scanline =
                Program::new(song, &settings).map_or(0, |program| program.usual_raster_bar_line());
        }
        settings
    }

    fn machine_for(&self, song: &Song) -> Option<Machine> {
        let machines: &[_] = match self {
            Self::Sna | Self::Dsk => &[Machine::Cpc],
            Self::Tap | Self::Z80 => &[Machine::Spectrum, Machine::Pentagon],
            Self::Rom => &[Machine::Msx, Machine::MsxNtsc],
            Self::Ay => &[Machine::Spectrum, Machine::Cpc],
            _ => &[],
        };
        let is_for_z80 = |machine: &Machine| song.takes_player() && machine.family().is_some();
        (implied_machine(song).or(Some(song.usual_machine).filter(is_for_z80)))
            .filter(|implied| !machines.contains(implied))
            .and(machines.first().copied())
    }

    pub(crate) fn has_raster_bar(&self) -> bool {
        matches!(self, Self::Dsk | Self::Tap | Self::Z80 | Self::Rom)
    }
}

impl Program {
    /// Runs the program, and makes a file of it in memory.
    ///
    /// # Errors
    /// If the song cannot be written as that kind of file, or its player hangs or crashes.
    ///
    /// ```
    /// # use rastertime::{Export, Program, Settings, Song};
    /// # let program = Program::new(&Song::open("examples/lantern-akg.asm")?, &Settings::default())?;
    /// let snapshot = program.export(&Export::Sna)?;
    /// assert!(snapshot.bytes.starts_with(b"MV - SNA") && snapshot.diagnostics.is_empty());
    /// # Ok::<(), rastertime::Error>(())
    /// ```
    pub fn export(&self, export: &Export) -> Result<Exported, Error> {
        let mut bytes = Vec::new();
        let diagnostics = self.export_to(export, &mut bytes)?;
        Ok(Exported { bytes, diagnostics })
    }

    /// As [`Self::export`] of a WAV file. `progress` is told the share that is done, from 0 to 1.
    ///
    /// # Errors
    /// As [`Self::export`].
    pub fn export_wav(
        &self,
        sound: &Sound,
        format: SampleFormat,
        progress: &dyn Fn(f64),
    ) -> Result<Exported, Error> {
        let file = WavFile::checked(self, sound, format)?;
        let (planned_samples, done_samples) = (file.planned_samples().max(1), Cell::new(0));
        let tell = |samples| {
            done_samples.set(done_samples.get() + samples);
            progress((done_samples.get() as f64 / planned_samples as f64).min(1.0));
        };
        // Growing by halves would copy it again and again. If there is no such room, it grows all the same.
        let mut bytes = Vec::new();
        let planned_bytes = planned_samples * format.sample_bytes() as u64 + BUFFER_BYTES as u64;
        let _ = bytes.try_reserve_exact(planned_bytes.try_into().unwrap_or(usize::MAX));
        let diagnostics = file.write(&mut bytes, &tell)?.findings;
        Ok(Exported { bytes, diagnostics })
    }

    /// As [`Self::export`], but a long file is written as it is made.
    pub(crate) fn export_to(
        &self,
        export: &Export,
        sink: &mut dyn Sink,
    ) -> Result<Findings, Error> {
        match export {
            Export::Wav(sound, format) => {
                let file = WavFile::checked(self, sound, *format)?;
                file.write(sink, &|_| {}).map(|written| written.findings)
            }
            Export::Registers => {
                self.log(Vec::new(), Some(&format!("a table without {WRITES}")), |frames| {
                    csv::list_registers(self, frames, sink)
                })
            }
            Export::Writes => self.log(Vec::new(), None, |frames| csv::list_writes(frames, sink)),
            Export::Events => {
                csv::check_has_events(self)?;
                self.log(Vec::new(), None, |_| csv::list_events(self, sink))
            }
            Export::Ym => self.log(register_log::ym_losses(self), Some("a YM file"), |frames| {
                register_log::write_ym(self, frames, sink)
            }),
            Export::Vgm => self.log(Vec::new(), Some("a VGM file"), |frames| {
                register_log::write_vgm(self, frames, sink)
            }),
            Export::SapRecording => {
                let mut losses = Vec::new();
                let findings = self.log(Vec::new(), Some("a SAP file of type R"), |frames| {
                    sap_recording::write(self, frames, sink).map(|found| losses = found)
                })?;
                Ok(losses.into_iter().map(|loss| self.about(loss)).chain(findings).collect())
            }
            Export::Sna => self.build(build::sna, sink),
            Export::Ay => self.build(build::zxay, sink),
            Export::Dsk => self.build(build::bootable::dsk, sink),
            Export::Tap => self.build(build::bootable::tap, sink),
            Export::Z80 => self.build(build::bootable::z80, sink),
            Export::Rom => self.build(build::bootable::rom, sink),
            Export::Xex => self.build(build::atari::xex, sink),
            Export::Sap => self.build(build::atari::sap, sink),
        }
    }

    /// Gives a run to `write`, and returns `warnings` and then its findings, which an error also carries.
    /// `of_chips_alone` names an output that has no place for a beeper, a console speaker or a COVOX.
    fn log(
        &self,
        warnings: Vec<Diagnostic>,
        of_chips_alone: Option<&str>,
        write: impl FnOnce(&mut Frames) -> Result<(), Error>,
    ) -> Result<Findings, Error> {
        let warnings: Vec<_> = warnings.into_iter().map(|warning| self.about(warning)).collect();
        let mut frames = self.frames().map_err(|error| error.after(&warnings))?;
        write(&mut frames)
            .map_err(|error| error.with_findings(frames.findings()).after(&warnings))?;
        let findings = of_chips_alone
            .map_or_else(|| frames.findings(), |output| frames.findings_of_chips_alone(output));
        Ok([warnings, findings].concat())
    }

    fn build(
        &self,
        make: fn(&Song, &Self, &Settings) -> Result<Built, Error>,
        sink: &mut dyn Sink,
    ) -> Result<Findings, Error> {
        let Built { bytes, warnings } =
            make(&self.song, self, &self.settings).map_err(|error| error.about(&self.song.name))?;
        // A player that hangs, or does what hardware would not forgive, shows it only when it runs.
        let findings =
            self.log(warnings, None, |frames| frames.try_for_each(|frame| frame.map(drop)))?;
        sink.write(&bytes).map(|()| findings)
    }
}
