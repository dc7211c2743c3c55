//! What a run as a whole shows: whether it reached the song and the chip, and whether it kept time.

use super::chips::ChannelUse;
use super::{Frame, Purpose};
use crate::base::{Code, Diagnostic, Findings};
use crate::run::Chips;

/// Whether a run has come to its song.
#[derive(Clone, Debug, Default)]
pub(super) enum Reach {
    /// The song cannot be told from its player, so only a sound shows that it plays.
    #[default]
    Unknown,
    Reached,
    /// With the evidence.
    Missed(String),
}

/// What only the machine can tell of its run so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    pub(super) song: Reach,
    /// Set if the player's outputs miss the sound chip, or hit it only by chance.
    pub(super) unreached_chip: Option<Diagnostic>,
    /// Set if only its init routine reaches the chip.
    pub(super) idle_play: Option<String>,
    /// Set if code whose cycles are in no frame's cost writes to the sound chip.
    pub(super) uncounted: Option<String>,
}

/// Why a run's figures are not those of its music.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unmeasured {
    /// The run never reached the song or the chip.
    NotPlayed(String),
    /// The music plays, but not all of it in the cycles that are counted.
    Uncounted(String),
}

impl Unmeasured {
    pub(crate) fn reason(&self) -> &str {
        let (Self::NotPlayed(reason) | Self::Uncounted(reason)) = self;
        reason
    }
}

#[derive(Clone)]
pub(crate) struct Audit {
    chips: Chips,
    pub(super) channel_use: ChannelUse,
    has_written: bool,
    last_frame: Option<u64>,
    /// How far an Atari song is behind after that frame.
    late_frames: u64,
    seconds_per_frame: f64,
    /// A called Z80 player has a finding of its own, which names its ports.
    tells_of_unwritten_chip: bool,
    /// A profile has a verdict on the tempo instead.
    tells_of_drag: bool,
}

impl Audit {
    pub(crate) fn new(
        chips: Chips,
        seconds_per_frame: f64,
        are_ports_watched: bool,
        purpose: Purpose,
    ) -> Self {
        Self {
            chips,
            channel_use: ChannelUse::default(),
            has_written: false,
            last_frame: None,
            late_frames: 0,
            seconds_per_frame,
            tells_of_unwritten_chip: !are_ports_watched,
            tells_of_drag: !purpose.is_traced(),
        }
    }

    pub(super) fn record(&mut self, frame: &Frame) {
        let writes = &frame.writes;
        self.has_written = self.has_written
            || writes.iter().filter(|write| self.chips.shapes_sound(write)).count()
                > frame.host_writes;
        self.chips.note_use(writes, &mut self.channel_use);
        self.last_frame = Some(frame.index);
        let tempo = frame.video.as_ref().and_then(|video| video.tempo);
        self.late_frames = tempo.map_or(0, |tempo| tempo.late_frames);
    }

    fn unwritten_chip(&self) -> Option<String> {
        let last_frame = self.last_frame.filter(|_| !self.has_written)?;
        Some(format!("the sound chip is never written, up to frame {last_frame}"))
    }

    pub(super) fn unmeasured(&self, doubts: Doubts) -> Option<Unmeasured> {
        let missed_song = match doubts.song {
            Reach::Missed(evidence) => Some(evidence),
            Reach::Unknown if !self.channel_use.has_sounded() => {
                Some("no volume is raised in this run, so it may not have reached the song".into())
            }
            Reach::Unknown | Reach::Reached => None,
        };
        let not_played = doubts
            .unreached_chip
            .map(|finding| finding.message().to_owned())
            .or(doubts.idle_play)
            .or_else(|| self.unwritten_chip())
            .or(missed_song);
        not_played.map(Unmeasured::NotPlayed).or(doubts.uncounted.map(Unmeasured::Uncounted))
    }

    /// The warnings that hold for the run up to here.
    pub(super) fn findings(&self) -> Findings {
        let unwritten = self.unwritten_chip().filter(|_| self.tells_of_unwritten_chip);
        let drag = (self.tells_of_drag && self.late_frames > 0).then(|| {
            let late_seconds = self.late_frames as f64 * self.seconds_per_frame;
            Code::SongDrags.warning(format_args!(
                "the song drags, as the CPU cannot keep up, and ends {late_seconds:.2} seconds \
                 behind; profile says from where"
            ))
        });
        unwritten
            .map(|reason| Code::ChipNeverWritten.warning(reason))
            .into_iter()
            .chain(drag)
            .collect()
    }
}
