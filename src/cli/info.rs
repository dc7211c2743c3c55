//! `rastertime info`.

use super::args::{SONG_HELP, SongArgs};
use super::failure::Failure;
use super::output::print;
use super::{module_info, raw_info, standalone_info, warnings, ym_info};
use crate::format::vq::{Export, Score};
use crate::format::{Place, Subsong};
use crate::image::{Image, describe_range, total_bytes};
use crate::machine::Spec;
use crate::machine::atari::MemorySize;
use crate::player::z80::Routine;
use crate::player::{AyChip, Engine, Kit, Length, Program, Settings, implied_machine, z80};
use crate::song::{Content, Song};
use crate::text::{clock_time, counted};
use serde_json::{Value, json};
use std::fmt::{self, Formatter};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_name = "SONG", help = SONG_HELP)]
    path: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    song: SongArgs,
}

/// A subsong at the rate that it would be played at.
struct Timed<'a> {
    subsong: &'a Subsong,
    replay_hz: f64,
    seconds_per_frame: f64,
}

struct Info<'a> {
    song: &'a Song,
    machine: &'static Spec,
    subsongs: Vec<Timed<'a>>,
    /// An Atari song is built and loaded, since that is where it may prove not to fit. A song that no CPU
    /// plays is prepared too, to check the flags, and so is a Z80 song with a player of the user's.
    program: Option<Program>,
    /// The one that is asked for, and its events and drums.
    subsong: usize,
    kit: Kit,
    /// Includes the damage, when that is not reported as an error.
    warnings: Vec<String>,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let (song, settings) = args.song.open(&args.path, args.song.settings_for(0))?;
    let machine = song.machine(settings.machine.or_else(|| implied_machine(&song)))?;
    let checked = match args.song.subsongs {
        Some(_) => settings.subsong..settings.subsong + 1,
        None => 0..song.subsongs().len(),
    };
    let has_own_player = settings.player.is_some() || settings.player_options.any_flag().is_some();
    let kit = Kit::of(&song, song.subsong(settings.subsong)?, &settings)?;
    let (program, mut warnings) = match &song.content {
        Content::Raw(raw) if !has_own_player && raw.refusal().is_some() => {
            (None, kit.song_warnings(&song).chain(raw.refusal()).collect())
        }
        Content::Arkos { image, .. } | Content::Binary(image)
            if !has_own_player || song.check(checked.clone()).is_err() =>
        {
            settings.refuse_atari_settings().map_err(|message| song.error(message))?;
            let over_rom = z80::over_rom("the song", image, machine);
            (None, kit.song_warnings(&song).chain(over_rom).collect())
        }
        _ => {
            let program =
                Program::new(&song, &Settings { length: Length::Frames(1), ..settings.clone() })?;
            let warnings = program.warnings.clone();
            (Some(program), warnings)
        }
    };
    if args.json || settings.force {
        warnings.extend(checked.clone().flat_map(|index| song.faults(index)));
    }
    let machine = machine.spec();
    let keeps_own_time =
        !has_own_player && matches!(song.content, Content::Raw(_) | Content::Ym(_));
    let mut info = Info {
        song: &song,
        machine,
        subsongs: Vec::new(),
        program,
        subsong: settings.subsong,
        kit,
        warnings,
    };
    for subsong in song.subsongs() {
        let replay_hz = match machine.z80 {
            _ if matches!(song.content, Content::Standalone(_)) => {
                info.program.as_ref().map_or(subsong.replay_hz(), Program::replay_hz)
            }
            _ if matches!(song.content, Content::Module(_)) => subsong.replay_hz(),
            Some(_) => settings.replay_hz_of(subsong).map_err(|message| song.error(message))?,
            None => machine.nominal_frame_hz,
        };
        let seconds_per_frame = match (&song.content, &info.program) {
            (Content::Standalone(_), Some(program)) => program.seconds_per_frame(),
            _ if keeps_own_time => 1.0 / replay_hz,
            _ => machine.seconds_per_call(replay_hz),
        };
        info.subsongs.push(Timed { subsong, replay_hz, seconds_per_frame });
    }
    if args.json { print(format_args!("{:#}\n", info.json())) } else { print(&info) }?;
    if !settings.force {
        song.check(checked)?;
    }
    let held_against = info.warnings.len() - info.kit.excused_warnings();
    if args.song.strict { warnings::refuse_any(held_against) } else { Ok(()) }
}

impl Info<'_> {
    /// Where the song is or, on the Atari, where the program starts.
    fn address(&self) -> Option<u16> {
        match self.program.as_ref().map(|program| &program.engine) {
            Some(Engine::Atari(setup)) => Some(setup.loaded.run_address),
            _ => self.song.content.image().map(Image::address),
        }
    }

    fn bytes(&self) -> usize {
        match &self.song.content {
            Content::Arkos { image, .. } | Content::Binary(image) => image.bytes().len(),
            Content::Raw(raw) => raw.image.bytes().len(),
            Content::Export { export, .. } => export.bytes,
            Content::Executable { segments, .. } => total_bytes(segments),
            Content::Ym(ym) => ym.unpacked_bytes,
            Content::Module(module) => module.file_bytes,
            Content::Standalone(file) => file.loaded_bytes,
        }
    }

    /// `None` if the format has none.
    fn events_in_a_pass(&self) -> Option<usize> {
        let events = self.kit.events.as_ref()?;
        let pass_frames =
            Some(self.subsongs.get(self.subsong)?.subsong.frames()).filter(|&frames| frames > 0);
        Some(
            events
                .list
                .partition_point(|event| event.frame < pass_frames.unwrap_or(events.end_frame)),
        )
    }

    fn describe_events(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(events @ 1..) = self.events_in_a_pass() else { return Ok(()) };
        write!(f, "Events     {events} in a pass")?;
        if !self.kit.samples.is_empty() {
            let samples = counted(self.kit.samples.len(), "sample");
            write!(f, "; they start {samples} on channel {}", self.kit.channel + 1)?;
        }
        writeln!(f)
    }

    fn ay_chip(&self) -> Option<AyChip> {
        self.program.as_ref()?.ay_chips().first().copied()
    }

    fn sample_rate_hz(&self, export: &Export) -> f64 {
        self.machine.cpu_hz / export.tick_period_cycles as f64
    }

    fn json(&self) -> Value {
        let subsong = |timed: &Timed<'_>| {
            json!({
                "frames": timed.subsong.frames(),
                "loop_frame": timed.subsong.loop_frame(),
                "replay_hz": timed.replay_hz,
                "seconds": timed.subsong.frames() as f64 * timed.seconds_per_frame,
                "psgs": timed.subsong.psg_count,
                "damaged": timed.subsong.is_damaged(),
            })
        };
        let mut info = json!({
            "schema": 1,
            "format": self.song.format().name(),
            "title": self.song.title,
            "address": self.address(),
            "bytes": self.bytes(),
            "subsongs": self.subsongs.iter().map(subsong).collect::<Vec<_>>(),
            "warnings": self.warnings,
        });
        match (&self.song.content, self.ay_chip()) {
            (Content::Ym(ym), Some(chip)) => ym_info::add_json(&mut info, ym, chip),
            (Content::Raw(raw), _) => raw_info::add_json(&mut info, &raw.score),
            (Content::Module(module), _) => module_info::add_json(&mut info, module),
            (Content::Standalone(file), _) => standalone_info::add_json(&mut info, file),
            _ => {}
        }
        if let Some(program) = self.program.as_ref().filter(|program| program.has_player()) {
            info["player"] = program.player.json();
        }
        if let Some(events) = self.events_in_a_pass() {
            info["events"] = json!(events);
        }
        if !self.kit.samples.is_empty() {
            info["drums"] = json!({ "channel": self.kit.channel + 1, "samples": self.kit.samples.keys().collect::<Vec<_>>() });
        }
        if let Some(score) = self.song.content.score() {
            info["song"] = json!({
                "channels": score.channels,
                "songlines": score.songline_count(),
                "rows": score.rows_per_pass(),
                "loops": score.loops,
            });
        }
        if let Content::Export { export, .. } = &self.song.content {
            info["samples"] = json!({
                "instruments": export.instruments,
                "raw_instruments": export.raw_instruments,
                "rate_hz": self.sample_rate_hz(export),
                "vector_size": export.samples_per_vector,
                "volume_control": export.has_volume_control,
                "banks": export.banks.unwrap_or(0),
            });
        }
        info
    }

    fn describe_memory(&self, f: &mut Formatter<'_>, image: &Image) -> fmt::Result {
        writeln!(f, "Memory     {} bytes, {}", self.bytes(), describe_range(&image.addresses()))
    }

    fn describe_length(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.subsongs.iter().try_for_each(|timed| writeln!(f, "Length     {timed}"))
    }

    fn describe_export(&self, f: &mut Formatter<'_>, export: &Export) -> fmt::Result {
        writeln!(f, "Format     POKEY VQ Tracker export")?;
        let banks = export.banks.unwrap_or(0);
        let kilobytes = MemorySize::with_banks(banks).kilobytes();
        let in_banks =
            if banks == 0 { String::new() } else { format!(", with {}", counted(banks, "bank")) };
        writeln!(
            f,
            "Memory     {} bytes{in_banks}, for a machine of {kilobytes} KB",
            self.bytes()
        )?;
        writeln!(
            f,
            "Samples    {} VQ in vectors of {}, {} RAW; {:.0} Hz; volume control {}",
            export.instruments - export.raw_instruments,
            export.samples_per_vector,
            export.raw_instruments,
            self.sample_rate_hz(export),
            if export.has_volume_control { "on" } else { "off" }
        )
    }

    fn describe_score(&self, f: &mut Formatter<'_>, score: &Score) -> fmt::Result {
        let (songlines, rows) =
            (counted(score.songline_count(), "songline"), counted(score.rows_per_pass(), "row"));
        writeln!(f, "Song       {} channels, {songlines}, {rows}", score.channels)?;
        self.describe_length(f)?;
        writeln!(f, "           That is if the player keeps time; profile says whether it does.")
    }
}

impl fmt::Display for Timed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (frames, loop_frame) = (self.subsong.frames(), self.subsong.loop_frame());
        let time = |frames: u64| clock_time(frames as f64 * self.seconds_per_frame);
        write!(f, "{}, {frames} frames at {} Hz", time(frames), self.replay_hz)?;
        match self.subsong.timeline.place(frames) {
            Some(Place { position, .. }) => write!(
                f,
                "; loops to frame {loop_frame} ({}, position {position})",
                time(loop_frame)
            )?,
            None if self.subsong.is_damaged() => {}
            None if loop_frame < frames => {
                write!(f, "; loops to frame {loop_frame} ({})", time(loop_frame))?
            }
            None => write!(f, "; then it stops")?,
        }
        if self.subsong.psg_count > 1 {
            write!(f, "; {} PSGs", self.subsong.psg_count)?;
        }
        f.write_str(if self.subsong.is_damaged() { "; DAMAGED" } else { "" })
    }
}

impl fmt::Display for Info<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let song = self.song;
        writeln!(f, "File       {}", song.name)?;
        if let Some(title) = &song.title {
            writeln!(f, "Title      {title}")?;
        }
        match &song.content {
            Content::Arkos { image, .. } => {
                let has_rate =
                    song.subsongs().iter().any(|subsong| subsong.stored_replay_hz.is_some());
                let rate_note =
                    "; the file has no replay rate, so give --replay-hz unless it is 50";
                writeln!(
                    f,
                    "Format     {}{}",
                    song.format(),
                    if has_rate { "" } else { rate_note }
                )?;
                self.describe_memory(f, image)?;
                for (index, subsong) in self.subsongs.iter().enumerate() {
                    writeln!(f, "Subsong {index:<2} {subsong}")?;
                }
            }
            Content::Raw(raw) => {
                raw_info::describe(f, &raw.score)?;
                self.describe_memory(f, &raw.image)?;
                self.describe_length(f)?;
            }
            Content::Binary(image) => {
                writeln!(f, "Format     not known; give --seconds or --frames to run it")?;
                self.describe_memory(f, image)?;
            }
            Content::Ym(ym) => {
                self.ay_chip()
                    .into_iter()
                    .try_for_each(|chip| ym_info::describe(f, ym, chip, implied_machine(song)))?;
                self.describe_length(f)?;
            }
            Content::Module(module) => module_info::describe(f, module)?,
            Content::Standalone(file) => {
                standalone_info::describe(f, file)?;
                for (index, subsong) in self.subsongs.iter().enumerate() {
                    let remark = standalone_info::subsong_remark(file, index);
                    match subsong.subsong.frames() {
                        0 => writeln!(f, "Subsong {index:<2} length not stated{remark}"),
                        _ => writeln!(f, "Subsong {index:<2} {subsong}{remark}"),
                    }?;
                }
            }
            Content::Export { export, .. } => self.describe_export(f, export)?,
            Content::Executable { segments, sequencer } => {
                let maker = match sequencer {
                    Some(found) if found.is_bundled() => ", built with the bundled VQ player",
                    Some(_) => ", built by POKEY VQ Tracker",
                    None => "",
                };
                writeln!(f, "Format     Atari executable{maker}")?;
                let (segments, start) =
                    (counted(segments.len(), "segment"), self.address().unwrap_or(0));
                writeln!(
                    f,
                    "Memory     {} bytes in {segments}; it runs from {start:#06x}",
                    self.bytes()
                )?;
            }
        }
        if let Some(program @ Program { engine: Engine::Atari(_), .. }) = &self.program {
            writeln!(f, "Player     {}", program.player)?;
            match song.content.score() {
                Some(score) => self.describe_score(f, score)?,
                None => writeln!(f, "Length     not known; give --seconds or --frames to run it")?,
            }
        }
        if let Some(Program { player, engine: Engine::Z80(setup), .. }) = &self.program {
            let Routine { labels, entries, .. } = &setup.routine;
            let [init, play] = [entries.init, entries.play].map(|entry| labels.locate(entry));
            writeln!(f, "Player     {}, {} bytes", player.name(), setup.player_bytes())?;
            writeln!(f, "Entries    init {init}, play {play}")?;
        }
        self.describe_events(f)?;
        self.warnings.iter().try_for_each(|warning| writeln!(f, "Warning    {warning}"))
    }
}
