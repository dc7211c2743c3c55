//! The edges of the four channels, put in order of time.
//!
//! Which channel pulses next is as good as random, so a loop that follows all four at once spends its
//! time on mispredicted branches. Here each is listed by itself, and only then are the lists merged.

use super::distortion::Distortion;
use super::registers::{CHANNELS, ChannelSet};
use super::strides::{Strides, WORD_PULSES};
use super::train::Train;
use std::hint::select_unpredictable;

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
    fn later(self, gap_cycles: u64, gaps: u64) -> Self {
        Self(self.0 + gaps * (gap_cycles << 3))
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

const CHUNK_EDGES: usize = 8;
/// Where one list has so many edges for each of the other's, a branch that is wrong once a run is the cheaper.
const MIN_RUN_EDGES: usize = 10;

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

    /// `next` is called for whole chunks, since a host mispredicts the end of a loop whose length varies.
    #[inline(always)]
    fn push_chunks(&mut self, edges: usize, mut next: impl FnMut() -> Edge) {
        let slots = self.length..self.length + edges.next_multiple_of(CHUNK_EDGES);
        self.make_room(slots.end);
        for chunk in self.slots[slots].as_chunks_mut::<CHUNK_EDGES>().0 {
            chunk.fill_with(&mut next);
        }
        self.length += edges;
    }

    /// Gives the edges of both in order, in its own slots.
    fn merge(&mut self, long: &[Edge], short: &[Edge]) -> &[Edge] {
        self.make_room(long.len() + short.len());
        let slots = &mut self.slots[..long.len() + short.len()];
        match long.len() > MIN_RUN_EDGES * short.len() {
            true => merge_runs(long, short, slots),
            false => merge_without_branches(long, short, slots),
        }
        slots
    }

    /// Empties it.
    #[inline(always)]
    fn take(&mut self) -> &[Edge] {
        &self.slots[..std::mem::take(&mut self.length)]
    }
}

/// It works from both ends at once, since each choice must wait for the one before it.
#[inline(always)]
fn merge_without_branches(one: &[Edge], other: &[Edge], slots: &mut [Edge]) {
    let at =
        |list: &[Edge], index: usize, beyond: u64| list.get(index).map_or(beyond, |edge| edge.0);
    let (mut heads, mut tails) = ([0, 0], [one.len().wrapping_sub(1), other.len().wrapping_sub(1)]);
    let mut last = || {
        let edges = [at(one, tails[0], 0), at(other, tails[1], 0)];
        let is_other = usize::from(edges[1] > edges[0]);
        tails = [tails[0].wrapping_sub(1 - is_other), tails[1].wrapping_sub(is_other)];
        Edge(edges[0].max(edges[1]))
    };
    let (early, late) = slots.split_at_mut(slots.len() / 2);
    let mut late = late.iter_mut().rev();
    for (early, late) in early.iter_mut().zip(&mut late) {
        let edges = [at(one, heads[0], u64::MAX), at(other, heads[1], u64::MAX)];
        let is_other = usize::from(edges[1] < edges[0]);
        heads = [heads[0] + 1 - is_other, heads[1] + is_other];
        (*early, *late) = (Edge(edges[0].min(edges[1])), last());
    }
    late.for_each(|middle| *middle = last());
}

#[inline(always)]
fn merge_runs(mut long: &[Edge], short: &[Edge], slots: &mut [Edge]) {
    let mut slots = slots.iter_mut();
    for &edge in short {
        while let [first, later @ ..] = long
            && *first < edge
            && let Some(slot) = slots.next()
        {
            (*slot, long) = (*first, later);
        }
        slots.next().into_iter().for_each(|slot| *slot = edge);
    }
    slots.into_slice().copy_from_slice(long);
}

#[derive(Clone)]
pub(super) struct Edges {
    channels: [List; CHANNELS],
    merged: [List; CHANNELS - 1],
    strides: Strides,
}

impl Edges {
    pub(super) fn new() -> Self {
        Self { channels: Default::default(), merged: Default::default(), strides: Strides::NONE }
    }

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
        if distortion.is_square_wave() {
            let first = Edge::new(train.first_cycle, channel, true);
            let mut pulses = 0..;
            list.push_chunks(train.pulses as usize, || {
                first.later(train.gap_cycles, pulses.next().unwrap_or(0))
            });
            return is_high ^ (train.pulses % 2 == 1);
        }
        for part in train.parts(WORD_PULSES) {
            let mut toggles = distortion.toggles(part, &mut is_high, &mut self.strides);
            if clocks_filter {
                let mut cycle = part.first_cycle;
                list.push_chunks(part.pulses as usize, || {
                    let edge = Edge::new(cycle, channel, toggles & 1 != 0);
                    (cycle, toggles) = (cycle + part.gap_cycles, toggles >> 1);
                    edge
                });
            } else {
                let first = Edge::new(part.first_cycle, channel, true);
                list.push_chunks(toggles.count_ones() as usize, || {
                    let pulse = toggles.trailing_zeros();
                    toggles &= toggles.wrapping_sub(1);
                    first.later(part.gap_cycles, pulse.into())
                });
            }
        }
        is_high
    }

    /// All that have been added since the last call.
    #[inline(always)]
    pub(super) fn take_in_order(&mut self) -> &[Edge] {
        let mut lists = self.channels.each_mut().map(List::take);
        // The longest is merged last, and so only once. This network sorts four, longest first.
        for (one, other) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            let (kept, swapped) = ((lists[one], lists[other]), (lists[other], lists[one]));
            (lists[one], lists[other]) =
                select_unpredictable(kept.0.len() < kept.1.len(), swapped, kept);
        }
        let [longer @ .., mut all] = lists;
        for (list, room) in longer.into_iter().rev().zip(&mut self.merged) {
            all = if all.is_empty() { list } else { room.merge(list, all) };
        }
        all
    }
}
