//! A loaded program running from its RUN address, a video frame at a time.

use super::firmware::Firmware;
use super::main_writes::MainWrites;
use super::tempo::{Metronome, Tempo};
use super::{AtariProgram, End, EntryState, keys};
use crate::base::setting::{FRAMES, SECONDS};
use crate::base::{Code, Diagnostic, Error, Findings};
use crate::chip::RegisterWrite;
use crate::format::MAX_HOURS;
use crate::machine::Spec;
use crate::machine::atari::{Atari, Load};
use crate::run::audit::{Doubts, Reach};
use crate::run::frame::Cost;
use crate::run::{Call, ChannelUse, Frame, Part, Plan, Purpose, Run, refuse_calls};

/// The slowest row lasts five seconds, and a long sample can starve the sequencer for longer.
pub(crate) const ROW_LIMIT_SECONDS: f64 = 120.0;

/// What a frame on the Atari has besides its cost.
#[derive(Clone, Debug)]
pub(crate) struct VideoFrame {
    pub(crate) load: Load,
    /// `None` if rows cannot be observed.
    pub(crate) tempo: Option<Tempo>,
}

#[derive(Clone)]
struct ExecutableRun {
    machine: &'static Spec,
    atari: Atari,
    firmware: Firmware,
    metronome: Option<Metronome>,
    main_writes: MainWrites,
    init_cycles: u64,
    end: End,
    /// `None` for a VQ song, which waits for no key but the one that it is given.
    heard: Option<ChannelUse>,
    findings: Findings,
}

impl AtariProgram {
    /// The machine at the program's first instruction.
    pub(super) fn power_on(&self) -> Atari {
        let mut atari = Atari::new(self.machine, self.loaded.memory.clone(), self.interrupt_timing);
        if self.start == EntryState::Dos {
            atari.take_over(&self.loaded.handover);
        }
        atari.enter(self.loaded.heard_init_address, self.loaded.loading.clone());
        atari.press(&self.held_inputs);
        atari
    }
}

impl Plan for AtariProgram {
    fn start(&self, purpose: Purpose) -> Result<Box<dyn Run>, Error> {
        let (machine, firmware) = (self.machine, self.loaded.firmware);
        let mut atari = self.power_on();
        match purpose {
            Purpose::Explain => atari.start_tracing(),
            Purpose::Tally => atari.start_tallying(),
            Purpose::Listen | Purpose::Measure => {}
        }
        let metronome = self.sequencer.as_ref().map(|sequencer| {
            atari.watch(sequencer.row_address);
            Metronome::new(&sequencer.score)
        });
        Ok(Box::new(ExecutableRun {
            machine,
            atari,
            firmware,
            metronome,
            main_writes: MainWrites::new(self.is_vq),
            init_cycles: self.loaded.init_cycles,
            end: self.end,
            heard: (!self.is_vq).then(ChannelUse::default),
            findings: Findings::new(),
        }))
    }
}

impl ExecutableRun {
    /// Looks at the machine after a frame, for a program that has ended or has never begun.
    fn check_for_standstill(&mut self, index: u64, writes: &[RegisterWrite]) {
        let Some(heard) = &mut self.heard else { return };
        if !heard.has_sounded() {
            heard.note_atari_writes(writes);
        }
        let is_last = matches!(self.end, End::AfterFrames(frames) if index + 1 == frames);
        if is_last && (!heard.has_sounded() || self.atari.is_loading()) {
            self.findings.extend(keys::explain_wait(&self.atari));
        } else if !is_last && self.firmware.has_ended(&self.atari) {
            self.end = End::AfterFrames(index + 1);
            let seconds = (index + 1) as f64 * self.machine.seconds_per_frame();
            let message = format!(
                "it returns to DOS in frame {index}, so the run ends after {seconds:.2} seconds"
            );
            self.findings.push(Code::ReturnedToDos.warning(message).at_frame(index));
        }
    }

    /// A run that waits for a row needs a limit.
    fn check_progress(&self, index: u64) -> Result<(), Error> {
        let seconds = |frames: u64| frames as f64 * self.machine.seconds_per_frame();
        let last_row_frame =
            self.metronome.as_ref().map_or(index, |metronome| metronome.last_row_frame);
        if seconds(index - last_row_frame) > ROW_LIMIT_SECONDS {
            return Err(Code::PlayerHangs.error(format!(
                "the song never ends: no row is played in the {ROW_LIMIT_SECONDS} seconds after frame {last_row_frame}, \
                 and the CPU is then at address {:#06x}; give a length with {SECONDS} or {FRAMES}",
                self.atari.pc()
            )));
        }
        if seconds(index) > MAX_HOURS * 3600.0 {
            return Err(
                Code::TooLarge.error(format!("the song drags on for over {MAX_HOURS} hours"))
            );
        }
        Ok(())
    }
}

impl Run for ExecutableRun {
    fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    fn init_cycles(&self) -> u64 {
        self.init_cycles
    }

    fn tallied_cycles(&self) -> Option<&[u64]> {
        self.atari.tallied_cycles()
    }

    fn stop_tallying(&mut self) {
        self.atari.start_tracing();
    }

    fn doubts(&self) -> Doubts {
        let is_wait = |finding: &Diagnostic| finding.code() == Code::WaitsForKey;
        let song = match &self.metronome {
            _ if self.atari.is_loading() && self.findings.iter().any(is_wait) => {
                Reach::Missed("an INIT routine waits for a key, so the rest is never loaded".into())
            }
            None => Reach::Unknown,
            Some(metronome) if metronome.tempo.rows_played > 0 => Reach::Reached,
            Some(_) => Reach::Missed("no row of the song is played in this run".into()),
        };
        let uncounted = self.main_writes.why_uncounted();
        Doubts { song, uncounted, ..Doubts::default() }
    }

    fn next(&mut self, index: u64, calls: &[Call]) -> Result<Option<Frame>, Error> {
        refuse_calls(calls)?;
        match self.end {
            End::AfterFrames(frames) if index >= frames => return Ok(None),
            End::AfterFrames(_) => {}
            End::AtRow { .. } => self.check_progress(index)?,
        }
        let (writes, load) = self.atari.run_frame().map_err(|_| {
            self.firmware
                .explain_jam(&self.atari)
                .reworded(|jam| format!("in frame {index}, {jam}"))
                .map(|jam| jam.at_frame(index))
        })?;
        let tempo = self.metronome.as_mut().map(|metronome| metronome.record(index, load.arrivals));
        if let End::AtRow { number, is_included } = self.end
            && tempo.is_some_and(|tempo| tempo.rows_played >= number)
        {
            if !is_included {
                return Ok(None);
            }
            self.end = End::AfterFrames(index + 1);
        }
        self.check_for_standstill(index, &writes);
        self.main_writes.record(index, &writes, &load.main_writes);
        let end_cycle = (index + 1) * self.machine.cycles_per_frame();
        let frame = Frame::new(
            index,
            end_cycle,
            Cost::of(Part::Interrupts, load.irq_cycles + load.nmi_cycles),
            writes,
        );
        Ok(Some(Frame {
            video: Some(Box::new(VideoFrame { load, tempo })),
            trace: self.atari.take_trace().map(Box::new),
            ..frame
        }))
    }
}
