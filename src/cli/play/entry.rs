//! One file of the list to play.

use super::watch::Watch;
use crate::cli::args::{RunArgs, prepare_program};
use crate::cli::failure::Failure;
use crate::cli::warnings;
use crate::error::Error;
use crate::player::{Program, Settings};
use crate::song::Song;
use std::path::{Path, PathBuf};

pub(super) struct Entry {
    path: PathBuf,
    pub(super) song: Song,
    /// With the subsong that was last asked for.
    pub(super) settings: Settings,
    /// The last that could be made.
    pub(super) program: Program,
    pub(super) watch: Watch,
    findings_told: usize,
}

impl Entry {
    /// Its warnings go to standard error.
    pub(super) fn open(path: &Path, args: &RunArgs) -> Result<Self, Failure> {
        let mut watch = Watch::of(&[path.to_owned()]);
        let (song, settings) = args.open(path)?;
        let program = prepare_program(&song, &settings)?;
        watch.follow(&program.paths);
        Ok(Self { path: path.to_owned(), song, settings, program, watch, findings_told: 0 })
    }

    pub(super) fn reload(&mut self, args: &RunArgs) -> Result<(), Error> {
        let song = args.song.load(&self.path, &self.settings)?;
        self.replace_program(Program::new(&song, &self.settings)?);
        self.song = song;
        Ok(())
    }

    /// It stays chosen even if it cannot be played, so that the next can be reached.
    pub(super) fn choose_subsong(&mut self, subsong: usize) -> Result<(), Error> {
        self.settings.subsong = subsong;
        Program::new(&self.song, &self.settings).map(|program| self.replace_program(program))
    }

    fn replace_program(&mut self, program: Program) {
        self.watch.follow(&program.paths);
        (self.program, self.findings_told) = (program, 0);
    }

    pub(super) fn tell_new_findings(&mut self) {
        let findings = self.program.findings();
        let told = std::mem::replace(&mut self.findings_told, findings.len());
        warnings::tell_all(&self.program, findings.get(told..).unwrap_or_default());
    }
}
