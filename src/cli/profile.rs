//! `rastertime profile`.

use super::args::{RunArgs, SONG_HELP, integer};
use super::failure::Failure;
use super::output::{Output, is_standard_output, print};
use crate::profile::{Budget, Limits, Profile, Report, csv};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_name = "SONG", help = SONG_HELP)]
    path: PathBuf,
    /// The most that a call, or an Atari frame's interrupts, may cost: 1600nops, 6400t, 25lines or
    /// 8%. Exceeding it is status 1
    #[arg(long)]
    budget: Option<Budget>,
    /// The most timer ticks that an Atari may miss in the whole run. Exceeding it is status 1
    #[arg(long, value_name = "N", value_parser = integer::<u64>)]
    max_missed: Option<u64>,
    /// Print JSON, with costs in CPU cycles
    #[arg(long)]
    json: bool,
    /// Also write each frame's cost to a file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    if args.csv.as_deref().is_some_and(is_standard_output) {
        return Err(Failure::Input(
            "the report goes to standard output, so --csv needs the name of a file".into(),
        ));
    }
    let (_, program) = args.run.prepare(&args.path)?;
    if args.max_missed.is_some() && program.machine().spec().z80.is_some() {
        return Err(Failure::Input(
            "--max-missed is for the Atari, where a timer can miss a tick".into(),
        ));
    }
    let mut table = csv::Table::new(&program);
    let mut file = args.csv.as_deref().map(|path| Output::create(path, &program)).transpose()?;
    file.iter_mut().try_for_each(|file| file.line(table.header()))?;
    let limits = Limits { budget: args.budget, max_missed_ticks: args.max_missed };
    let profile = Profile::measure(&program, limits, |frame| {
        file.iter_mut().try_for_each(|file| file.line(table.line(frame)))
    })?;
    file.map(Output::finish).transpose()?;
    let report = Report { program: &program, profile: &profile };
    if args.json { print(format_args!("{:#}\n", report.json())) } else { print(report) }?;
    if profile.is_over_a_limit() { Err(Failure::Check) } else { Ok(()) }
}
