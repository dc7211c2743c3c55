//! `rastertime build`.

use super::args::RunArgs;
use super::failure::Failure;
use super::output::{Output, tell};
use super::warnings;
use crate::build::{self, Built};
use crate::text::printable_path;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An Arkos Tracker export, binary or source, or a POKEY VQ Tracker export
    #[arg(value_name = "SONG")]
    path: PathBuf,
    /// The file to write: a CPC .sna, a .ay, or an Atari .xex or .sap
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let extension = args.output.extension().unwrap_or_default().to_ascii_lowercase();
    let write = match extension.to_str() {
        Some("xex") => build::atari::xex,
        Some("sap") => build::atari::sap,
        _ => {
            return Err(Failure::Input(
                "the output's name must end in .sna, .ay, .xex or .sap".into(),
            ));
        }
    };
    let (song, mut program) = args.run.prepare(&args.path)?;
    let settings = args.run.settings_for(program.subsong);
    let Built { bytes, warnings } =
        write(&song, &program, &settings).map_err(|message| song.error(message))?;
    warnings::tell_all(&program, &warnings);
    program.warnings.extend(warnings);
    let mut output = Output::create(&args.output, &program)?;
    output.write(&bytes)?;
    output.finish()?;
    let name = printable_path(&args.output);
    tell(format_args!("Wrote {name}: {} bytes, to run {}", bytes.len(), program.describe()));
    args.run.conclude(&[&program], Ok(()))
}
