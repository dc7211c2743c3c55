//! What plays next: the list of files, their subsongs, and reloading.

use super::entry::Entry;
use super::track::Track;
use super::{Args, no_sound};
use crate::audio::Sound;
use crate::audio::live::{Device, Event, Options, Playback, Start};
use crate::cli::failure::Failure;
use crate::error::Error;
use crate::player::Mutes;
use std::time::Instant;

/// What a listener should be told.
pub(super) enum News {
    /// Another track is heard.
    Playing,
    Reloaded,
    /// The track has its survey.
    Surveyed,
    /// It does not end the command.
    Problem(Error),
    Finished,
}

pub(super) struct Jukebox<'a> {
    pub(super) args: &'a Args,
    pub(super) entries: &'a mut [Entry],
    pub(super) playback: Playback,
    sound: Sound,
    will_seek: bool,
    /// The one that was last asked for.
    pub(super) entry: usize,
    /// The one that is heard, or at first is about to be.
    pub(super) track: Track,
    /// Those that are not heard yet.
    coming: Vec<Track>,
    last_reel_id: u64,
    /// That of the last reload, if it failed.
    pub(super) reload_error: Option<Error>,
}

impl<'a> Jukebox<'a> {
    /// There is at least one entry.
    pub(super) fn start(
        args: &'a Args,
        entries: &'a mut [Entry],
        device: Device,
        sound: Sound,
        is_live: bool,
    ) -> Result<Self, Error> {
        let sound = Sound { rate_hz: device.rate_hz(), ..sound };
        let track =
            Track::new(0, 0, &entries[0].song, &entries[0].program, args.budget, Start::Beginning);
        let will_seek = is_live || args.watch;
        let reel = track.reel(&sound, will_seek)?;
        let options =
            Options { mutes: sound.mutes.clone(), has_scopes: is_live, repeats: args.watch };
        let playback = Playback::new(device, options);
        playback.load(reel, Start::Beginning);
        Ok(Self {
            args,
            entries,
            playback,
            sound,
            will_seek,
            entry: 0,
            track,
            coming: Vec::new(),
            last_reel_id: 0,
            reload_error: None,
        })
    }

    pub(super) fn mutes_at_start(&self) -> &Mutes {
        &self.sound.mutes
    }

    fn cue(&mut self, start: Start) -> Result<(), Error> {
        self.last_reel_id += 1;
        let Entry { song, program, .. } = &self.entries[self.entry];
        let track =
            Track::new(self.last_reel_id, self.entry, song, program, self.args.budget, start);
        self.playback.load(track.reel(&self.sound, self.will_seek)?, start);
        self.coming.push(track);
        Ok(())
    }

    pub(super) fn play_entry(&mut self, entry: usize) -> Result<(), Error> {
        (self.entry, self.reload_error) = (entry, None);
        self.cue(Start::Beginning)
    }

    pub(super) fn play_subsong(&mut self, subsong: usize) -> Result<(), Error> {
        self.entries[self.entry].choose_subsong(subsong)?;
        self.cue(Start::Beginning)
    }

    /// The same error is not told twice in a row.
    fn reload_if_due(&mut self) -> Option<News> {
        let (entry, start) = (&mut self.entries[self.entry], Instant::now());
        if !self.args.watch || !entry.watch.is_due(start) {
            return None;
        }
        let loaded = entry.reload(&self.args.run);
        if loaded.is_err() {
            entry.watch.retry_later(Instant::now(), start.elapsed());
        }
        let error = loaded.and_then(|()| self.cue(Start::InPlace)).err();
        let last_error = std::mem::replace(&mut self.reload_error, error.clone());
        error
            .filter(|error| last_error.is_none_or(|last| last.to_string() != error.to_string()))
            .map(News::Problem)
    }

    /// To be called every few hundredths of a second.
    pub(super) fn poll(&mut self) -> Result<Vec<News>, Failure> {
        let events = (self.playback.poll()).map_err(|reason| {
            no_sound(&format!("the sound device failed: {reason}"), &self.entries[self.entry..])
        })?;
        let mut news = Vec::new();
        for event in events {
            self.handle(event, &mut news)?;
        }
        news.extend(self.reload_if_due());
        Ok(news)
    }

    fn handle(&mut self, event: Event, news: &mut Vec<News>) -> Result<(), Error> {
        match event {
            Event::Heard { reel_id } => {
                let arrived = self.coming.partition_point(|track| track.reel_id <= reel_id);
                let Some(track) = self.coming.drain(..arrived).next_back() else { return Ok(()) };
                news.push(if track.start == Start::InPlace {
                    News::Reloaded
                } else {
                    News::Playing
                });
                news.extend(track.survey.is_some().then_some(News::Surveyed));
                self.track = track;
            }
            Event::Surveyed { reel_id, survey } if reel_id == self.track.reel_id => {
                self.track.survey = Some(survey);
                news.push(News::Surveyed);
            }
            Event::Surveyed { reel_id, survey } => {
                if let Some(track) = self.coming.iter_mut().find(|track| track.reel_id == reel_id) {
                    track.survey = Some(survey);
                }
            }
            Event::Refused { reel_id, error } => {
                self.coming.retain(|track| track.reel_id != reel_id);
                news.push(News::Problem(error));
            }
            Event::Ended { error } if self.args.watch => news.extend(error.map(News::Problem)),
            Event::Ended { error: Some(error) } => return Err(error),
            Event::Ended { .. } if !self.coming.is_empty() => {}
            Event::Ended { .. } if self.entry + 1 < self.entries.len() => {
                self.play_entry(self.entry + 1)?
            }
            Event::Ended { .. } => news.push(News::Finished),
        }
        Ok(())
    }
}
