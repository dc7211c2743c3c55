//! Atari's POKEY, clocked by the CPU's clock.
//!
//! [`Port`] is the side that a CPU sees, and [`Pokey`] the side that is heard. Both run the same
//! timers, and jump over evenly spaced pulses. Timing and levels follow Altirra. Serial input
//! and the paddles are left out, and so is the two-cycle lag from a timer to the output pin.

mod blend;
mod distortion;
mod edges;
mod mix;
mod polynomial;
mod port;
mod registers;
mod serial;
mod snapshot;
mod sounding;
mod strides;
mod timers;
mod train;

#[cfg(test)]
mod tests;

pub(crate) use mix::level_of_one_channel;
pub(crate) use port::{ANY_TIMER, Port, Ticks};
pub(crate) use registers::{AUDCTL, CHANNELS, IRQEN, SKCTL, STIMER};
pub(crate) use snapshot::{Snapshot, Voice, Wave};
pub(crate) use timers::CYCLES_PER_64_KHZ_TICK;

use super::{RegisterWrite, StepSink};
use blend::Blend;
use distortion::Distortion;
use edges::{Edge, Edges};
use mix::Mix;
use registers::{ChannelSet, audc, audctl, has, set_of};
use timers::{Event, Timers};

const ALL_CHANNELS: ChannelSet = 0b1111;
/// Channels 1 and 2. Those that clock their filters are two further on.
const FILTERABLE: ChannelSet = 0b0011;
/// From so many edges in a run, it pays to work out the pin's 16 levels first.
const MIN_TABULATED_EDGES: usize = 12;

#[derive(Clone)]
pub(crate) struct Pokey {
    timers: Timers,
    audc: [u8; CHANNELS],
    distortions: [Distortion; CHANNELS],
    /// The flip-flops.
    high: ChannelSet,
    /// Each one as its high-pass filter last latched it. That stays set while the filter is off.
    latched: ChannelSet,
    filtered: ChannelSet,
    volume_only: ChannelSet,
    /// Those whose every pulse may change the level.
    stepped: ChannelSet,
    blend: Blend,
    edges: Edges,
    mix: Mix,
    level: f32,
    sink_channel: usize,
}

/// Whether a register is an AUDF, an AUDC, AUDCTL or STIMER. The others serve the keyboard, the
/// serial port and the interrupts too.
pub(crate) fn shapes_sound(register: u8) -> bool {
    register <= STIMER
}

/// Nothing is heard until a volume is raised.
pub(crate) fn may_start_a_sound(write: &RegisterWrite) -> bool {
    registers::audc_channel(write.register).is_some() && write.value & audc::VOLUME != 0
}

/// Whether a write to an AUDC gives a steady level, as for a sample, and no tone or noise.
pub(crate) fn sets_a_level(write: &RegisterWrite) -> bool {
    write.value & audc::VOLUME_ONLY != 0
}

fn follows_timer(audc: u8) -> bool {
    audc & audc::VOLUME_ONLY == 0 && audc & audc::VOLUME != 0
}

#[inline(always)]
fn with_channel(channels: ChannelSet, channel: usize, is_member: bool) -> ChannelSet {
    channels & !(1 << channel) | u8::from(is_member) << channel
}

impl Pokey {
    /// The four channels share a pin, so they reach the sink as one.
    pub(crate) fn new(sink_channel: usize) -> Self {
        let timers = Timers::default();
        Self {
            distortions: [Distortion::new(0, 0, timers.noise(), None); CHANNELS],
            timers,
            audc: [0; CHANNELS],
            high: 0,
            latched: FILTERABLE,
            filtered: 0,
            volume_only: 0,
            stepped: 0,
            blend: Blend::default(),
            edges: Edges::new(),
            mix: Mix::silent(),
            level: 0.0,
            sink_channel,
        }
    }

    pub(crate) fn move_to(&mut self, sink_channel: usize, cycle: u64, sink: &mut impl StepSink) {
        self.run_until(cycle, sink);
        sink.step(self.sink_channel, cycle, -self.level);
        sink.step(sink_channel, cycle, self.level);
        self.sink_channel = sink_channel;
    }

    /// A muted channel is taken off the pin from its next change on. Its timer and filter run on.
    pub(crate) fn set_muted(&mut self, channel: usize, is_muted: bool) {
        self.mix.set_muted(channel, is_muted);
        self.mix.set_volume(channel, self.audc[channel]);
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, write: RegisterWrite, sink: &mut impl StepSink) {
        let RegisterWrite { cycle, register, value, .. } = write;
        if let Some(channel) = registers::audc_channel(register) {
            let old = self.audc[channel];
            // A sample repeats a value too irregularly for a branch on that to pay.
            if value & audc::VOLUME_ONLY == 0 && value == old {
                return;
            }
            self.run_until(cycle, sink);
            self.mix.set_volume(channel, value);
            self.audc[channel] = value;
            if (old ^ value) & !audc::VOLUME != 0 || follows_timer(old) != follows_timer(value) {
                self.reconfigure(cycle, sink, |_| {});
            }
        } else if self.timers.are_changed_by(register, value, cycle) {
            self.run_until(cycle, sink);
            self.reconfigure(cycle, sink, |timers| timers.write(register, value, cycle));
        } else {
            return;
        }
        self.update_level(cycle, sink);
    }

    /// Makes a change with every timer up to date, then lets those that nobody hears sleep.
    #[inline(never)]
    fn reconfigure(&mut self, cycle: u64, sink: &impl StepSink, change: impl FnOnce(&mut Timers)) {
        self.timers.wake(cycle, |channel, trains| {
            let was_high = has(self.high, channel);
            let is_high = self.distortions[channel].after_trains(was_high, trains);
            self.high = with_channel(self.high, channel, is_high);
        });
        change(&mut self.timers);
        let Self { timers, audc, .. } = self;
        self.distortions = std::array::from_fn(|channel| {
            Distortion::new(channel, audc[channel], timers.noise(), timers.start_cycle)
        });
        self.volume_only = set_of(|channel| audc[channel] & audc::VOLUME_ONLY != 0);
        self.filtered = set_of(|channel| {
            audctl::HIGH_PASS.get(channel).is_some_and(|bit| timers.audctl & bit != 0)
        });
        self.latched |= FILTERABLE & !self.filtered;
        let (heard, coupled) =
            (set_of(|channel| follows_timer(audc[channel])), self.filtered | self.filtered << 2);
        let squares =
            heard & !coupled & set_of(|channel| self.distortions[channel].is_square_wave());
        self.blend.update(
            timers,
            [squares, self.high ^ self.latched],
            sink.ultrasonic_period_cycles(),
            cycle,
        );
        self.stepped = heard & !self.blend.channels | coupled;
        timers.sleep_unless(self.stepped);
    }

    /// Runs up to and including `cycle`.
    #[inline(always)]
    pub(crate) fn run_until(&mut self, cycle: u64, sink: &mut impl StepSink) {
        if self.timers.next_event_cycle() <= cycle {
            self.run_events(cycle, sink);
        }
    }

    #[inline(never)]
    fn run_events(&mut self, last_cycle: u64, sink: &mut impl StepSink) {
        while let (cycle, event) = self.timers.next_event()
            && cycle <= last_cycle
        {
            if let Event::Pulse(_) = event {
                let calm_cycle = self.timers.last_calm_cycle(self.blend.awaited).min(last_cycle);
                self.run_pulses(calm_cycle, sink);
                if self.blend.awaited != 0 {
                    self.reconfigure(calm_cycle, sink, |_| {});
                    self.update_level(calm_cycle, sink);
                }
                continue;
            }
            self.timers.run_next_event();
            if event == Event::Restart {
                self.high = ALL_CHANNELS;
                self.reconfigure(cycle, sink, |_| {});
                self.update_level(cycle, sink);
            }
        }
    }

    #[inline(always)]
    fn run_pulses(&mut self, last_cycle: u64, sink: &mut impl StepSink) {
        let Self { timers, distortions, edges, blend, mix, .. } = self;
        let (mut high, stepped, filtered) = (self.high, self.stepped, self.filtered);
        timers.run_awake(last_cycle, |channel, trains| {
            let (distortion, was_high) = (distortions[channel], has(self.high, channel));
            let is_high = if has(stepped, channel) {
                let clocks_filter = has(filtered << 2, channel);
                trains.iter().fold(was_high, |is_high, train| {
                    edges.add(channel, train, distortion, is_high, clocks_filter)
                })
            } else {
                distortion.after_trains(was_high, trains)
            };
            self.high = with_channel(self.high, channel, is_high);
        });
        let (mut latched, volume_only, mut level) = (self.latched, self.volume_only, self.level);
        let edges = edges.take_in_order();
        let mut step_to =
            |cycle, new_level: f32| (cycle, new_level - std::mem::replace(&mut level, new_level));
        let level_of = |on: ChannelSet| blend.average(on | volume_only, |on| mix.level(on));
        let first_on = high ^ latched;
        let mut follow = |edge: &Edge| {
            latched ^= (latched ^ high) & edge.clocked() & filtered;
            high ^= edge.toggled();
            high ^ latched
        };
        if edges.len() < MIN_TABULATED_EDGES {
            let steps = edges.iter().map(|edge| step_to(edge.cycle(), level_of(follow(edge))));
            sink.changes(self.sink_channel, steps);
        } else {
            let levels = blend.averages(|on| mix.level(on | volume_only));
            let mut step_to =
                |edge: &Edge, on: ChannelSet| step_to(edge.cycle(), levels[usize::from(on % 16)]);
            if filtered == 0 {
                let mut on = first_on;
                sink.steps(
                    self.sink_channel,
                    edges.iter().map(|edge| {
                        on ^= edge.toggled();
                        step_to(edge, on)
                    }),
                );
            } else {
                sink.changes(
                    self.sink_channel,
                    edges.iter().map(|edge| step_to(edge, follow(edge))),
                );
            }
        }
        (self.latched, self.level) = (latched, level);
    }

    #[inline(always)]
    fn update_level(&mut self, cycle: u64, sink: &mut impl StepSink) {
        let level = self
            .blend
            .average(self.high ^ self.latched | self.volume_only, |on| self.mix.level(on));
        sink.step(self.sink_channel, cycle, level - std::mem::replace(&mut self.level, level));
    }
}
