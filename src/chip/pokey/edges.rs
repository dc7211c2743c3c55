//! The edges of the four channels, put in order of time.
//!
//! Which channel pulses next is as good as random, so a loop that follows all four at once spends its
//! time on mispredicted branches. Here each is listed by itself, and only then are the lists merged.

use super::distortion::Distortion;
use super::registers::{CHANNELS, ChannelSet};
use super::train::Train;

/// Its cycle, then its channel's rank in two bits, then whether the flip-flop changes. Within a cycle
/// the last channel is first, since a filter latches before its channel changes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge(u64);

impl Edge {
    #[inline(always)]
    fn new(cycle: u64, channel: usize, toggles: bool) -> Self {
        Self(cycle << 3 | ((CHANNELS - 1 - channel) as u64) << 1 | u64::from(toggles))
    }

    #[inline(always)]
    pub(super) fn cycle(self) -> u64 {
        self.0 >> 3
    }

    /// Its channel, if the flip-flop changes.
    #[inline(always)]
    pub(super) fn toggled(self) -> ChannelSet {
        [0, 8, 0, 4, 0, 2, 0, 1][self.0 as usize % 8]
    }

    /// The channel whose filter it clocks, if any.
    #[inline(always)]
    pub(super) fn clocked(self) -> ChannelSet {
        [2, 2, 1, 1, 0, 0, 0, 0][self.0 as usize % 8]
    }
}

/// In order of time. It keeps its slots, and writes past its length, to save tests in its loops.
#[derive(Clone, Default)]
struct List {
    slots: Vec<Edge>,
    length: usize,
}

impl List {
    #[inline(always)]
    fn make_room(&mut self, edges: usize) {
        if self.slots.len() < edges {
            self.slots.resize(2 * edges, Edge::default());
        }
    }

    /// Becomes what the two were, and empties them. It is quickest if `long` is by far the longer.
    fn merge(&mut self, long: &mut Self, short: &mut Self) {
        self.length = long.length + short.length;
        self.make_room(self.length);
        let (mut slots, mut rest) = (self.slots.iter_mut(), long.take());
        for &edge in short.take() {
            while let [first, later @ ..] = rest
                && *first < edge
                && let Some(slot) = slots.next()
            {
                (*slot, rest) = (*first, later);
            }
            slots.next().into_iter().for_each(|slot| *slot = edge);
        }
        slots.into_slice()[..rest.len()].copy_from_slice(rest);
    }

    /// Empties it.
    #[inline(always)]
    fn take(&mut self) -> &[Edge] {
        &self.slots[..std::mem::take(&mut self.length)]
    }
}

#[derive(Clone, Default)]
pub(super) struct Edges {
    channels: [List; CHANNELS],
    merged: [List; 2],
}

impl Edges {
    /// Lists the pulses that change a channel's flip-flop, or all of them if it clocks a filter.
    /// Returns the flip-flop after them.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        channel: usize,
        train: Train,
        distortion: Distortion,
        mut is_high: bool,
        clocks_filter: bool,
    ) -> bool {
        let list = &mut self.channels[channel];
        list.make_room(list.length + train.pulses as usize);
        let (slots, mut length) = (&mut list.slots[..], list.length);
        if clocks_filter {
            distortion.for_each_pulse(train, &mut is_high, |cycle, toggles| {
                slots[length] = Edge::new(cycle, channel, toggles);
                length += 1;
            });
        } else {
            distortion.for_each_pulse(train, &mut is_high, |cycle, toggles| {
                slots[length] = Edge::new(cycle, channel, true);
                length += usize::from(toggles);
            });
        }
        list.length = length;
        is_high
    }

    /// All that have been added since the last call.
    #[inline(always)]
    pub(super) fn take_in_order(&mut self) -> &[Edge] {
        let [all, spare] = &mut self.merged;
        // The longest is merged last, and so only once.
        let longest =
            (0..CHANNELS).max_by_key(|&channel| self.channels[channel].length).unwrap_or(0);
        for turn in 1..=CHANNELS {
            let list = &mut self.channels[(longest + turn) % CHANNELS];
            if all.length == 0 {
                std::mem::swap(all, list);
            } else if list.length != 0 {
                spare.merge(list, all);
                std::mem::swap(all, spare);
            }
        }
        all.take()
    }
}
