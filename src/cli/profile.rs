//! `rastertime profile`.

use super::args::{RunArgs, SONG_HELP, integer};
use super::failure::Failure;
use super::output::{Output, is_standard_output, print, tell};
use super::warnings;
use crate::error::Error;
use crate::player::{Engine, Program, Settings};
use crate::profile::{Batch, Budget, Chosen, Entry, Limits, Report, csv};
use crate::text::printable_path;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  rastertime profile song.akg --budget 35lines --html report.html
  rastertime profile song.akg --player PlayerAkg.asm --frame worst
  rastertime profile *.akg --subsong all --json
  rastertime profile song.xex --max-missed 0";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[arg(value_name = "SONG", required = true, help = format!("{SONG_HELP}. Several give one table"))]
    paths: Vec<PathBuf>,
    /// The most that a call, or an Atari frame's interrupts, may cost: 1600nops, 6400t, 25lines or
    /// 8%. Exceeding it is status 1
    #[arg(long)]
    budget: Option<Budget>,
    /// The most timer ticks that an Atari may miss in the whole run. Exceeding it is status 1
    #[arg(long, value_name = "N", value_parser = integer::<u64>)]
    max_missed: Option<u64>,
    /// Also list each instruction of one frame: its number, or worst
    #[arg(long, value_name = "N", value_parser = chosen_frame)]
    frame: Option<Chosen>,
    /// Print JSON, with costs in CPU cycles
    #[arg(long)]
    json: bool,
    /// Also write each frame's cost to a file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also write the report as a web page with charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

fn chosen_frame(text: &str) -> Result<Chosen, &'static str> {
    if text.eq_ignore_ascii_case("worst") {
        return Ok(Chosen::Worst);
    }
    integer(text).map(Chosen::Frame).map_err(|_| "write a frame's number, or worst")
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    for (flag, path) in [("--csv", &args.csv), ("--html", &args.html)] {
        if path.as_deref().is_some_and(is_standard_output) {
            return Err(Failure::Input(format!(
                "the report goes to standard output, so {flag} needs the name of a file"
            )));
        }
    }
    if args.csv.is_some() && args.csv == args.html {
        return Err(Failure::Input("--csv and --html name the same file".into()));
    }
    match &args.paths[..] {
        [path] if args.run.song.subsong().is_ok() => {
            let (_, program) = args.run.prepare(path)?;
            args.run.conclude(&[&program], args.profile_one(&program))
        }
        _ => args.profile_several(),
    }
}

impl Args {
    fn limits(&self) -> Limits {
        Limits { budget: self.budget, max_missed_ticks: self.max_missed }
    }

    /// It is refused only if it can apply to no song.
    fn check_max_missed<'a>(
        &self,
        mut programs: impl Iterator<Item = &'a Program>,
    ) -> Result<(), Failure> {
        if self.max_missed.is_some()
            && programs.all(|program| matches!(program.engine, Engine::Z80(_)))
        {
            return Err(Failure::Input(
                "--max-missed is for the Atari, where a timer can miss a tick".into(),
            ));
        }
        Ok(())
    }

    fn profile_one(&self, program: &Program) -> Result<(), Failure> {
        self.check_max_missed([program].into_iter())?;
        let create = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| Output::create(path, program)).transpose()
        };
        let (mut csv_file, html_file) = (create(&self.csv)?, create(&self.html)?);
        let mut table = csv::Table::new(program);
        csv_file.iter_mut().try_for_each(|file| file.line(table.header()))?;
        let report = Report::measure(program, self.limits(), self.frame, |frame| {
            csv_file.iter_mut().try_for_each(|file| file.line(table.line(frame)))
        })?;
        if let (Some(Chosen::Frame(index)), None) = (self.frame, &report.explanation.chosen_frame) {
            return Err(Failure::Input(format!(
                "there is no frame {index}: the run has {}, numbered from 0. --frames or --loops makes it longer",
                report.profile.frames()
            )));
        }
        csv_file.map(Output::finish).transpose()?;
        html_file.map(|file| file.finish_with(report.html())).transpose()?;
        if self.json { print(format_args!("{:#}\n", report.json())) } else { print(&report) }?;
        if report.profile.is_over_a_limit() { Err(Failure::Check) } else { Ok(()) }
    }

    /// Also gives each program, which holds its warnings and its files even if its run fails.
    fn profile_subsongs(&self, path: &Path, settings: &Settings) -> Vec<(Entry, Option<Program>)> {
        let entry = |subsong, report: Result<Report, Error>| Entry {
            name: printable_path(path),
            subsong,
            report: report.map_err(|error| error.to_string()),
        };
        let song = match self.run.song.load(path, settings) {
            Ok(song) => song,
            Err(error) => return vec![(entry(None, Err(error)), None)],
        };
        let subsongs = self.run.song.subsongs_of(&song);
        let profile = |subsong| {
            let program = Program::new(&song, &Settings { subsong, ..settings.clone() });
            let measure = |program| Report::measure(program, self.limits(), None, |_| Ok(()));
            let report = program.as_ref().map_err(Error::clone).and_then(measure);
            (entry(Some(subsong), report), program.ok())
        };
        subsongs.into_par_iter().map(profile).collect()
    }

    fn profile_several(&self) -> Result<(), Failure> {
        if self.csv.is_some() || self.frame.is_some() {
            return Err(Failure::Input(
                "--csv and --frame are for one song and subsong at a time".into(),
            ));
        }
        let settings = self.run.settings_for(0);
        let (entries, programs): (Vec<_>, Vec<_>) =
            self.paths.par_iter().flat_map(|path| self.profile_subsongs(path, &settings)).unzip();
        for (entry, program) in entries.iter().zip(&programs) {
            if let Some(program) = program {
                warnings::tell_all(program, &program.warnings);
                warnings::tell_all(program, &program.findings());
            }
            if let Err(message) = &entry.report {
                tell(format_args!("error: {message}"));
            }
        }
        let batch = Batch { entries, is_strict: self.run.song.strict };
        let has_error = batch.entries.iter().any(|entry| entry.report.is_err());
        if !has_error {
            self.check_max_missed(programs.iter().flatten())?;
        }
        if let Some(path) = &self.html {
            let inputs = settings.inputs(&self.paths, programs.iter().flatten());
            Output::create_sparing(path, &inputs)?.finish_with(batch.html())?;
        }
        if self.json { print(format_args!("{:#}\n", batch.json())) } else { print(&batch) }?;
        if has_error {
            return Err(Failure::Input("not every song could be profiled".into()));
        }
        if batch.have_all_passed() { Ok(()) } else { Err(Failure::Check) }
    }
}
