//! `rastertime render`.

use super::args::{RunArgs, SONG_HELP, decimal, integer};
use super::failure::Failure;
use super::output::{BUFFER_BYTES, Output, is_standard_output, tell};
use super::sound_args::SoundArgs;
use crate::audio::wav::SampleFormat;
use crate::audio::{Dither, Samples, Sound};
use crate::player::Program;
use crate::text::{clock_time, printable_path};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_name = "SONG", help = SONG_HELP)]
    path: PathBuf,
    /// The WAV file to write; - is standard output
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Samples per second
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = integer::<u32>)]
    rate: u32,
    /// Sample format
    #[arg(long, default_value = "s16", ignore_case = true)]
    format: SampleFormat,
    /// Fade out over this much of the end
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = decimal)]
    fade: f64,
    #[command(flatten)]
    sound: SoundArgs,
    #[command(flatten)]
    run: RunArgs,
}

/// It draws only if standard error is a terminal, and clears itself however the render ends.
fn progress_bar(samples: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3} %");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(samples).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let (_, program) = args.run.prepare(&args.path)?;
    args.run.conclude(&[&program], render(&program, args))
}

/// They are encoded straight into pieces so large that the output does not copy them again.
fn write_samples(
    samples: &mut Samples,
    format: SampleFormat,
    output: &mut Output,
) -> Result<(), Failure> {
    let progress = progress_bar(samples.total_samples());
    let (mut piece, mut filled_bytes, mut dither) = (Vec::new(), 0, Dither::new());
    while let Some(block) = samples.next_narrow_block()? {
        let end = filled_bytes + block.len() * format.sample_bytes();
        piece.resize(piece.len().max(end), 0);
        format.encode(&block, &mut dither, &mut piece[filled_bytes..end]);
        filled_bytes = end;
        if filled_bytes >= BUFFER_BYTES {
            progress.inc((filled_bytes / format.sample_bytes()) as u64);
            output.write(&piece[..std::mem::take(&mut filled_bytes)])?;
        }
    }
    output.write(&piece[..filled_bytes])
}

fn render(program: &Program, args: &Args) -> Result<(), Failure> {
    let is_piped = is_standard_output(&args.output);
    if is_piped && std::io::stdout().is_terminal() {
        return Err(Failure::Input(
            "standard output is a terminal; pipe it, or name a file".into(),
        ));
    }
    let sound =
        Sound { rate_hz: args.rate, fade_seconds: args.fade, ..args.sound.sound_for(&[program])? };
    let mut output = Output::create(&args.output, program)?;
    // A file's header can be corrected afterwards, which saves a run to find the length.
    let mut samples = if output.is_plain_file() {
        program.open_ended_samples(&sound)
    } else {
        program.samples(&sound)
    }?;
    let header = |samples: &Samples| {
        args.format.header(args.rate, samples.total_samples()).ok_or_else(|| {
            Failure::Input("this would pass the 4 GiB that a WAV file can hold; shorten it, or lower --rate or --format".into())
        })
    };
    let planned_header = header(&samples)?;
    output.write(&planned_header)?;
    write_samples(&mut samples, args.format, &mut output)?;
    let final_header = header(&samples)?;
    if final_header != planned_header {
        output.rewrite_start(&final_header)?;
    }
    output.finish()?;
    if !is_piped {
        let length = clock_time(samples.total_samples() as f64 / f64::from(args.rate));
        let name = printable_path(&args.output);
        tell(format_args!("Wrote {name}: {length} {}", program.describe()));
    }
    Ok(())
}
