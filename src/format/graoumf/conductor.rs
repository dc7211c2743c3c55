//! Which row plays next and for how long. Playing a song and measuring it share this.

use super::{Cell, Command, DEFAULT_TEMPO, MAX_TEMPO, MAX_TRACKS, Module, Time};
use crate::format::Place;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub(crate) order: usize,
    pub(crate) row: usize,
}

/// A position, and how far each track is through its pattern loop. Coming back to the same one is
/// what makes the song's own loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Progress {
    pub(super) position: Position,
    loops_left: [u8; MAX_TRACKS],
}

/// A row as it is played.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    position: Position,
    /// At least 1.
    pub(crate) ticks: u32,
    pub(crate) tick_time: Time,
    pub(crate) speed: u8,
    pub(crate) tempo: u16,
}

impl Row {
    pub(crate) fn place(&self) -> Place {
        Place { position: self.position.order, line: self.position.row }
    }

    /// One for each track, or none.
    pub(crate) fn cells<'a>(&self, module: &'a Module) -> &'a [Cell] {
        self.position.cells(module)
    }
}

impl Position {
    fn cells(self, module: &Module) -> &[Cell] {
        module.pattern_at(self.order).row(self.row, module.tracks.len())
    }

    fn next_order(self, module: &Module) -> usize {
        if self.order + 1 < module.orders.len() { self.order + 1 } else { module.repeat_order }
    }

    fn is_in_pattern(self, module: &Module) -> bool {
        self.row < module.pattern_at(self.order).rows
    }
}

/// As much of a track as bears on time and order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Track {
    loop_start: Position,
    instrument: u8,
    /// The tempo can be fitted to it.
    sample: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conductor {
    /// Of the row that is next.
    pub(super) progress: Progress,
    speed: u8,
    tempo: u16,
    /// It follows the tempo, unless a command sets it by itself.
    tick_time: Time,
    tracks: [Track; MAX_TRACKS],
}

impl Conductor {
    pub(crate) fn new(module: &Module) -> Self {
        Self {
            progress: Progress::default(),
            speed: module.speed,
            tempo: module.tempo,
            tick_time: Time::of_tick(module.tempo),
            tracks: Default::default(),
        }
    }

    pub(crate) fn next_row(&mut self, module: &Module) -> Row {
        let position = self.progress.position;
        let cells = position.cells(module);
        let ticks = self.set_pace(cells);
        self.follow_samples(module, cells, ticks);
        self.move_on(module, cells);
        Row { position, ticks, tick_time: self.tick_time, speed: self.speed, tempo: self.tempo }
    }

    fn set_tempo(&mut self, tempo: u16) {
        (self.tempo, self.tick_time) = (tempo, Time::of_tick(tempo));
    }

    /// Returns the ticks of the row.
    fn set_pace(&mut self, cells: &[Cell]) -> u32 {
        let mut rows = 1;
        for cell in cells {
            match cell.command {
                Command::SetSpeed { ticks, resets_tempo } => {
                    self.speed = ticks;
                    if resets_tempo {
                        self.set_tempo(DEFAULT_TEMPO);
                    }
                }
                Command::SetTempo(tempo) => self.set_tempo(tempo.into()),
                Command::SetTickLength { frames } => self.tick_time = Time::of_frames(frames),
                Command::HoldRow { more_rows } => rows = 1 + u32::from(more_rows),
                _ => {}
            }
        }
        rows * u32::from(self.speed)
    }

    /// A tempo is fitted once the whole row has had its say on the speed.
    fn follow_samples(&mut self, module: &Module, cells: &[Cell], ticks: u32) {
        for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.tick() < ticks) {
            let track = &mut self.tracks[index];
            track.instrument = cell.instrument.unwrap_or(track.instrument);
            if let Some(note) = cell.struck_note() {
                track.sample = module.instrument(track.instrument).key(note).sample;
            }
            if let Command::FitTempo { rows } = cell.command {
                let fitted = module
                    .sample(track.sample)
                    .tempo_to_last(u32::from(rows) * u32::from(self.speed));
                let mut tempo = fitted.map_or(0, |tempo| tempo.round() as u64);
                while tempo > MAX_TEMPO.into() {
                    tempo /= 2;
                }
                if tempo > 0 {
                    self.set_tempo(tempo as u16);
                }
            }
        }
    }

    /// Where commands disagree, the later track has its way, but a jump and a break combine.
    fn move_on(&mut self, module: &Module, cells: &[Cell]) {
        let here = self.progress.position;
        let mut next = Position { row: here.row + 1, ..here };
        if !next.is_in_pattern(module) {
            next = Position { order: here.next_order(module), row: 0 };
        }
        let (mut has_jumped, mut has_broken) = (false, false);
        for ((cell, track), loops_left) in
            cells.iter().zip(&mut self.tracks).zip(&mut self.progress.loops_left)
        {
            match cell.command {
                Command::Jump { order } if usize::from(order) < module.orders.len() => {
                    next = Position {
                        order: order.into(),
                        row: if has_broken { next.row } else { 0 },
                    };
                    has_jumped = true;
                }
                Command::Break { row } => {
                    let order = if has_jumped { next.order } else { here.next_order(module) };
                    next = Position { order, row: row.into() };
                    has_broken = true;
                }
                Command::MarkLoop if *loops_left == 0 => track.loop_start = here,
                Command::Loop { times } => {
                    *loops_left = loops_left.checked_sub(1).unwrap_or(times);
                    if *loops_left > 0 {
                        next = track.loop_start;
                    }
                }
                _ => {}
            }
        }
        self.progress.position =
            if next.is_in_pattern(module) { next } else { Position { row: 0, ..next } };
    }
}
