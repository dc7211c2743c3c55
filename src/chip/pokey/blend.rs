//! Square waves above the audible range, heard as their average level.
//!
//! The pin is not linear, so that level depends on how the waves overlap. Those of two pitches make
//! an audible difference tone, and are not blended.

use super::registers::{CHANNELS, ChannelSet, members};
use super::timers::Timers;

#[derive(Clone, Default)]
pub(super) struct Blend {
    pub(super) channels: ChannelSet,
    /// Those that will join once their timers have counted out an earlier period.
    pub(super) awaited: ChannelSet,
    /// Which of the channels are on together, and for what share of the time.
    overlaps: Vec<(ChannelSet, f32)>,
}

impl Blend {
    /// `squares` are the channels that play a square wave, and `on` those whose output is on at `cycle`.
    pub(super) fn update(
        &mut self,
        timers: &Timers,
        [squares, on]: [ChannelSet; 2],
        ultrasonic_period_cycles: u64,
        cycle: u64,
    ) {
        (self.channels, self.awaited) = (0, 0);
        let (mut edges, mut shared_gap_cycles) = ([(0, 0); CHANNELS], None);
        for channel in members(squares) {
            let gap_cycles = timers.even_gap_cycles(channel);
            let Some(gap_cycles) = gap_cycles.filter(|gap| 2 * gap <= ultrasonic_period_cycles)
            else {
                continue;
            };
            if *shared_gap_cycles.get_or_insert(gap_cycles) != gap_cycles {
                return (self.channels, self.awaited) = (0, 0);
            }
            match timers.next_even_pulse_cycle(channel, gap_cycles) {
                Some(pulse_cycle) if pulse_cycle <= cycle + gap_cycles => {
                    self.channels |= 1 << channel;
                    edges[channel] = (pulse_cycle - cycle, 1 << channel);
                }
                _ => self.awaited |= 1 << channel,
            }
        }
        if let Some(gap_cycles) = shared_gap_cycles {
            edges.sort_unstable();
            self.find_overlaps(edges, on & self.channels, gap_cycles);
        }
    }

    /// Each edge is its offset in cycles, and its channel. A period's second half mirrors its first.
    fn find_overlaps(
        &mut self,
        edges: [(u64, ChannelSet); CHANNELS],
        mut on: ChannelSet,
        gap_cycles: u64,
    ) {
        self.overlaps.clear();
        let mut start = 0;
        for (end, channel) in edges.into_iter().chain([(gap_cycles, 0)]) {
            if end > start {
                let share = (end - start) as f32 / (2 * gap_cycles) as f32;
                self.overlaps.extend([(on, share), (on ^ self.channels, share)]);
            }
            (start, on) = (end, on ^ channel);
        }
    }

    /// `level` gives that of the pin while some channels are on. The blended ones of `on` do not count.
    #[inline(always)]
    pub(super) fn average(&self, on: ChannelSet, level: impl Fn(ChannelSet) -> f32) -> f32 {
        if self.channels == 0 {
            return level(on);
        }
        self.overlaps.iter().map(|&(also, share)| share * level(on & !self.channels | also)).sum()
    }

    /// [`Self::average`] for each set of channels.
    #[inline(always)]
    pub(super) fn averages(&self, level: impl Fn(ChannelSet) -> f32) -> [f32; 1 << CHANNELS] {
        let mut levels = [0.0; 1 << CHANNELS];
        match self.channels {
            0 => (0..).zip(&mut levels).for_each(|(on, slot)| *slot = level(on)),
            _ => (0..).zip(&mut levels).for_each(|(on, slot)| *slot = self.average(on, &level)),
        }
        levels
    }
}
