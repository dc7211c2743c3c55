//! Walking a RAW export's positions and lines, a frame at a time.

use super::channel::Channel;
use super::output::Output;
use crate::chip::RegisterWrite;
use crate::chip::ay::CHANNELS;
use crate::format::Place;
use crate::format::raw::{Flaw, Psg, Sample, Score, Track};
use crate::player::Kit;
use dyn_clone::DynClone;
use std::iter::Peekable;
use std::ops::Range;
use std::sync::Arc;

/// The frame and the sample of each drum.
trait Hits: Iterator<Item = (u64, Sample)> + DynClone + Send {}

impl<T: Iterator<Item = (u64, Sample)> + Clone + Send> Hits for T {}

dyn_clone::clone_trait_object!(Hits);

#[derive(Clone)]
pub(in crate::player) struct Sequencer {
    score: Arc<Score>,
    /// The line to read next.
    place: Place,
    tracks: Vec<Track>,
    speed: u8,
    /// Of the line read last.
    frames_left: u8,
    channels: Vec<Channel>,
    outputs: Vec<Output>,
    hits: Peekable<Box<dyn Hits>>,
    drum_channel: usize,
}

impl Sequencer {
    /// There is a PSG for every three channels. Writes are timed in cycles of `cycle_hz`.
    pub(in crate::player) fn new(
        score: Arc<Score>,
        psgs: &[Psg],
        kit: &Kit,
        cycle_hz: f64,
    ) -> Self {
        let channels = psgs.iter().flat_map(|&psg| [psg; CHANNELS]).take(score.channels());
        let output =
            |(psg, chip): (&Psg, u8)| Output::new(chip, cycle_hz / f64::from(psg.sample_rate_hz));
        Self {
            place: Place { position: 0, line: 0 },
            tracks: Vec::new(),
            speed: score.initial_speed(),
            frames_left: 0,
            channels: channels.map(Channel::new).collect(),
            outputs: psgs.iter().zip(0..).map(output).collect(),
            score,
            hits: (Box::new(kit.hits()) as Box<dyn Hits>).peekable(),
            drum_channel: kit.channel,
        }
    }

    fn read_line(&mut self) -> Result<(), Flaw> {
        let (score, place) = (&*self.score, self.place);
        let position = &score.positions[place.position];
        if place.line == 0 {
            self.tracks = position.tracks.iter().copied().map(Track::new).collect();
        }
        self.speed = score.speed(place)?.unwrap_or(self.speed);
        self.frames_left = self.speed;
        let tracks = self.tracks.iter_mut().zip(&position.transpositions);
        for (channel, (track, &transposition)) in self.channels.iter_mut().zip(tracks) {
            channel.read(&score.next_cell(track)?, transposition, &score.tables);
        }
        self.place = if place.line + 1 < position.lines.into() {
            Place { line: place.line + 1, ..place }
        } else if place.position + 1 < score.positions.len() {
            Place { position: place.position + 1, line: 0 }
        } else {
            Place { position: score.loop_position, line: 0 }
        };
        Ok(())
    }

    /// The writes of the next frame, which lasts for these cycles.
    pub(in crate::player) fn play_frame(
        &mut self,
        index: u64,
        cycles: Range<u64>,
    ) -> Result<Vec<RegisterWrite>, Flaw> {
        if self.frames_left == 0 {
            self.read_line()?;
        }
        self.frames_left -= 1;
        if let Some((_, sample)) = self.hits.next_if(|&(frame, _)| frame == index)
            && self.drum_channel < self.channels.len()
        {
            self.outputs[self.drum_channel / CHANNELS]
                .start_drum(self.drum_channel % CHANNELS, &sample);
        }
        let mut writes = Vec::new();
        for (output, channels) in self.outputs.iter_mut().zip(self.channels.chunks_mut(CHANNELS)) {
            output.take(channels.iter_mut().map(Channel::play_frame));
            output.write_frame(cycles.clone(), &mut writes);
        }
        writes.sort_by_key(|write| write.cycle);
        Ok(writes)
    }
}
