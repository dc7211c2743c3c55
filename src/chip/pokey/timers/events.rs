//! Which counters are awake, and what happens next to them.

use super::{NEVER, Timers};
use crate::chip::pokey::registers::{CHANNELS, ChannelSet, has, set_of};

/// An event's key is its cycle, then its rank within the cycle in so many bits.
const RANK_BITS: u32 = 3;
/// The two reloads rank first, and then the channels from the last.
const FIRST_CHANNEL_RANK: usize = 2 + CHANNELS - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::chip::pokey) enum Event {
    /// STIMER has reloaded every counter.
    Restart,
    /// Two-tone mode has reloaded the first two.
    Resync,
    Pulse(usize),
}

impl Timers {
    /// Follows [`Self::wake`], unless it only sends more counters to sleep. The halves of a pair sleep
    /// together, and those of two-tone mode never do.
    pub(in crate::chip::pokey) fn sleep_unless(&mut self, needed: ChannelSet) {
        self.awake = self.with_those_that_interact(needed);
        self.find_next_event();
    }

    fn with_those_that_interact(&self, channels: ChannelSet) -> ChannelSet {
        set_of(|channel| {
            has(channels, channel)
                || self.is_two_tone(channel)
                || self.is_joined(channel) && has(channels, channel ^ 1)
        })
    }

    #[inline(always)]
    pub(super) fn find_next_event(&mut self) {
        self.next_key = self.first_key(self.awake);
    }

    /// The cycle before the next reload, or that of the next pulse that is `watched` or may cause one.
    #[inline(always)]
    pub(in crate::chip::pokey) fn last_calm_cycle(&self, watched: ChannelSet) -> u64 {
        let calm_cycle = self.restart_cycle.min(self.resync_cycle) - 1;
        if watched == 0 && !self.is_two_tone(0) {
            return calm_cycle;
        }
        calm_cycle.min(self.first_key(self.with_those_that_interact(watched)) >> RANK_BITS)
    }

    /// Of the reloads and those counters' pulses. Within a cycle, reloads come first, and a filter
    /// latches before its channel changes.
    #[inline(always)]
    fn first_key(&self, channels: ChannelSet) -> u64 {
        let reload_key = (self.restart_cycle << RANK_BITS).min(self.resync_cycle << RANK_BITS | 1);
        (0..CHANNELS).fold(reload_key, |first, channel| {
            let key = self.counters[channel].pulse_cycle << RANK_BITS
                | (FIRST_CHANNEL_RANK - channel) as u64;
            first.min(key | u64::from(channels >> channel & 1).wrapping_sub(1))
        })
    }

    /// Further off than any run lasts, if there is no event.
    #[inline(always)]
    pub(in crate::chip::pokey) fn next_event_cycle(&self) -> u64 {
        self.next_key >> RANK_BITS
    }

    #[inline(always)]
    pub(in crate::chip::pokey) fn next_event(&self) -> (u64, Event) {
        let event = match self.next_key as usize % (1 << RANK_BITS) {
            0 => Event::Restart,
            1 => Event::Resync,
            rank => Event::Pulse(FIRST_CHANNEL_RANK.wrapping_sub(rank) % CHANNELS),
        };
        (self.next_event_cycle(), event)
    }

    #[inline(always)]
    pub(in crate::chip::pokey) fn run_next_event(&mut self) {
        match self.next_event() {
            (cycle, Event::Pulse(channel)) => _ = self.run_train(channel, cycle),
            (cycle, event) => self.run_reload(cycle, event),
        }
        self.find_next_event();
    }

    #[cold]
    fn run_reload(&mut self, cycle: u64, event: Event) {
        let (due_cycle, channels) = match event {
            Event::Restart => (&mut self.restart_cycle, CHANNELS),
            _ => (&mut self.resync_cycle, 2),
        };
        *due_cycle = NEVER;
        (0..channels).for_each(|channel| self.reload(channel, cycle));
    }
}
