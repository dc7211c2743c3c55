//! From the generators to the steps of one channel's output.

use super::generators::{Envelope, STEPS_PER_RAMP, Tone};
use super::noise::{Noise, Shifts, WINDOW_SHIFTS};
use super::{Amplitude, Levels, Model, Registers, levels};
use crate::chip::{Burst, StepSink, Toggles};
use std::ops::Range;

/// Up to this period, an envelope takes more than a step for every two samples at 48 kHz, and its
/// ramps go to the sink whole.
const MAX_BURST_PERIOD_TICKS: u64 = 8;

/// From each level of a ramp to the next: falling, and then rising.
type RampDeltas = [[f32; STEPS_PER_RAMP as usize - 1]; 2];

fn ramp_deltas(levels: &Levels) -> RampDeltas {
    let rising = std::array::from_fn(|step| levels[step + 1] - levels[step]);
    let mut falling = rising.map(|delta| -delta);
    falling.reverse();
    [falling, rising]
}

/// What the channels have in common.
#[derive(Clone)]
pub(super) struct Shared {
    levels: Levels,
    ramp_deltas: RampDeltas,
    envelope_steps_per_level: u64,
    cycles_per_tick: u64,
    /// That at which these two generators stand. No channel that uses either is behind it.
    tick: u64,
    noise: Noise,
    pub(super) envelope: Envelope,
}

impl Shared {
    pub(super) fn new(model: Model, cycles_per_tick: u64) -> Self {
        let levels = levels(model);
        Self {
            levels,
            ramp_deltas: ramp_deltas(&levels),
            envelope_steps_per_level: if model == Model::Ay38910 { 2 } else { 1 },
            cycles_per_tick,
            tick: 0,
            noise: Noise::default(),
            envelope: Envelope::default(),
        }
    }

    pub(super) fn set_levels(&mut self, levels: Levels) {
        (self.levels, self.ramp_deltas) = (levels, ramp_deltas(&levels));
    }

    /// The last that has happened. Time does not go back.
    pub(super) fn tick_at(&self, cycle: u64) -> u64 {
        (cycle / self.cycles_per_tick).max(self.tick)
    }

    /// Every channel that uses the noise or the envelope must have run up to `tick`.
    pub(super) fn load_periods(&mut self, registers: &Registers, tick: u64) {
        (self.noise, self.envelope) = (self.noise_at(tick), self.envelope_at(tick));
        self.tick = tick;
        self.noise.counter.set_period(registers.noise_period());
        self.envelope.counter.set_period(registers.envelope_period());
    }

    #[inline(always)]
    fn noise_at(&self, tick: u64) -> Noise {
        let mut noise = self.noise;
        noise.advance(tick - self.tick);
        noise
    }

    #[inline(always)]
    fn envelope_at(&self, tick: u64) -> Envelope {
        let mut envelope = self.envelope;
        envelope.advance(tick - self.tick);
        envelope
    }
}

/// Which generators reach the output. One that does not counts as high, so with none a channel is
/// a plain DAC.
#[derive(Clone, Copy, Default)]
struct Routing {
    tone: bool,
    noise: bool,
    envelope: bool,
    /// What the envelope's level, or else 1, is multiplied by.
    gain: f32,
}

#[derive(Clone)]
pub(super) struct Channel {
    index: usize,
    /// The last that it has run.
    tick: u64,
    tone: Tone,
    routing: Routing,
    /// As last told to the sink.
    pub(super) level: f32,
}

impl Channel {
    pub(super) fn new(index: usize) -> Self {
        Self { index, tick: 0, tone: Tone::default(), routing: Routing::default(), level: 0.0 }
    }

    pub(super) fn follows_envelope(&self) -> bool {
        self.routing.envelope
    }

    pub(super) fn uses_shared_generator(&self, registers: &Registers) -> bool {
        self.routing.noise | (registers.amplitude(self.index) == Amplitude::Envelope)
    }

    /// Takes up the registers on `cycle`, to which it has run.
    #[inline]
    pub(super) fn follow(
        &mut self,
        registers: &Registers,
        shared: &Shared,
        cycle: u64,
        sink: &mut impl StepSink,
    ) {
        self.tone.counter.set_period(registers.tone_period(self.index));
        let (level, envelope) = match registers.amplitude(self.index) {
            Amplitude::Fixed(0) => (0.0, false),
            Amplitude::Fixed(volume) => (shared.levels[usize::from(volume) * 2 + 1], false),
            Amplitude::Envelope => {
                let envelope = shared.envelope_at(self.tick);
                (shared.levels[envelope.level()], !envelope.is_holding())
            }
        };
        let is_heard = envelope || level != 0.0;
        let tone = is_heard && registers.tone_enabled(self.index);
        let noise = is_heard && registers.noise_enabled(self.index);
        self.routing = Routing { tone, noise, envelope, gain: if envelope { 1.0 } else { level } };
        let mut tone_share = f32::from(u8::from(self.tone.high || !tone));
        if tone && self.is_tone_heard_as_average(shared, sink.ultrasonic_period_cycles()) {
            tone_share = 0.5;
            (self.routing.tone, self.routing.gain) = (false, self.routing.gain * tone_share);
        }
        let noise_share = f32::from(u8::from(!noise || shared.noise_at(self.tick).high()));
        self.set_level(cycle, level * tone_share * noise_share, sink);
    }

    /// An ultrasonic tone still beats audibly with another generator that changes within its cycle.
    fn is_tone_heard_as_average(&self, shared: &Shared, ultrasonic_period_cycles: u64) -> bool {
        let wave_ticks = 2 * self.tone.counter.period_ticks();
        let level_ticks = shared.envelope.counter.period_ticks() * shared.envelope_steps_per_level;
        wave_ticks * shared.cycles_per_tick <= ultrasonic_period_cycles
            && (!self.routing.noise || shared.noise.ticks_per_shift() >= wave_ticks)
            && (!self.routing.envelope || level_ticks >= wave_ticks)
    }

    #[inline(always)]
    fn set_level(&mut self, cycle: u64, level: f32, sink: &mut impl StepSink) {
        sink.step(self.index, cycle, level - std::mem::replace(&mut self.level, level));
    }

    /// Emits every step up to and including `last_tick`.
    #[inline(never)]
    pub(super) fn run_until(&mut self, last_tick: u64, shared: &Shared, sink: &mut impl StepSink) {
        if last_tick <= self.tick {
            return;
        }
        let (mut tick, end_tick) = (self.tick, last_tick + 1);
        let (is_high, period_ticks) = (self.tone.high, self.tone.counter.period_ticks());
        let mut edge_tick = tick + self.tone.counter.ticks_to_fire();
        let edges = self.tone.advance(last_tick - tick);
        self.tick = last_tick;
        match self.routing {
            Routing { tone: false, noise: false, envelope: false, .. } => {}
            Routing { tone: false, .. } => self.emit_while_high(tick, end_tick, shared, sink),
            Routing { noise: false, envelope: false, gain, .. } => {
                let mut delta = if is_high { gain } else { -gain };
                let steps = (0..edges as usize).map(|edge| {
                    delta = -delta;
                    ((edge_tick + edge as u64 * period_ticks) * shared.cycles_per_tick, delta)
                });
                sink.steps(self.index, steps);
                self.level = gain * f32::from(u8::from(self.tone.high));
            }
            _ => {
                if !is_high {
                    (tick, edge_tick) = (edge_tick, edge_tick + period_ticks);
                }
                while tick < end_tick {
                    self.emit_while_high(tick, edge_tick.min(end_tick), shared, sink);
                    if edge_tick < end_tick {
                        self.set_level(edge_tick * shared.cycles_per_tick, 0.0, sink);
                    }
                    (tick, edge_tick) = (edge_tick + period_ticks, edge_tick + 2 * period_ticks);
                }
            }
        }
    }

    /// For ticks in which the tone is high or does not count.
    #[inline(always)]
    fn emit_while_high(
        &mut self,
        mut tick: u64,
        end_tick: u64,
        shared: &Shared,
        sink: &mut impl StepSink,
    ) {
        let Routing { noise, envelope, gain, .. } = self.routing;
        let shifts = shared.noise.shifts_from(shared.tick);
        if !envelope {
            return self.emit_noise(gain, tick..end_tick, shifts, shared.cycles_per_tick, sink);
        }
        if !noise {
            return self.emit_envelope(tick, end_tick, shared, sink);
        }
        let mut envelope = shared.envelope_at(tick);
        let mut step_tick = tick + envelope.counter.ticks_to_fire();
        while tick < end_tick {
            let level_end_tick =
                if envelope.is_holding() { end_tick } else { step_tick.min(end_tick) };
            self.emit_noise(
                shared.levels[envelope.level()] * gain,
                tick..level_end_tick,
                shifts,
                shared.cycles_per_tick,
                sink,
            );
            envelope.take_steps(1);
            (tick, step_tick) = (level_end_tick, step_tick + envelope.counter.period_ticks());
        }
    }

    /// For ticks in which only the envelope changes.
    #[inline(always)]
    fn emit_envelope(
        &mut self,
        tick: u64,
        end_tick: u64,
        shared: &Shared,
        sink: &mut impl StepSink,
    ) {
        let (envelope, gain, channel) = (shared.envelope_at(tick), self.routing.gain, self.index);
        let level_at = |step: u64| shared.levels[envelope.level_at(step)] * gain;
        let gap_cycles = envelope.counter.period_ticks() * shared.cycles_per_tick;
        let steps = envelope.steps_within(end_tick - 1 - tick);
        let first_cycle = (tick + envelope.counter.ticks_to_fire()) * shared.cycles_per_tick;
        let cycle_of = |step: u64| first_cycle + (step - steps.start) * gap_cycles;
        self.set_level(tick * shared.cycles_per_tick, level_at(steps.start - 1), sink);
        let (shift, mut next_step) = (shared.envelope_steps_per_level.ilog2(), steps.start);
        loop {
            let ramp_step = next_step.next_multiple_of(STEPS_PER_RAMP);
            let bursts = envelope.counter.period_ticks() <= MAX_BURST_PERIOD_TICKS
                && ramp_step + STEPS_PER_RAMP <= steps.end;
            let end_step = if bursts { ramp_step + 1 } else { steps.end };
            let [first, end] = [next_step, end_step].map(|step| ((step - 1) >> shift) as usize + 1);
            let mut level = self.level;
            let changes = (first..end).map(|index| (index as u64) << shift).map(|step| {
                (cycle_of(step), level_at(step) - std::mem::replace(&mut level, level_at(step)))
            });
            sink.steps(channel, changes);
            self.level = level;
            if !bursts {
                return;
            }
            let is_rising = envelope.level_at(ramp_step) == 0;
            let deltas = &shared.ramp_deltas[usize::from(is_rising)];
            let burst = Burst { id: is_rising.into(), gap_cycles, deltas };
            sink.burst(channel, cycle_of(ramp_step + 1), burst, gain);
            next_step = ramp_step + STEPS_PER_RAMP;
            self.level = level_at(next_step - 1);
        }
    }

    /// For ticks in which only the noise changes. `level` is that while it is high.
    #[inline(always)]
    fn emit_noise(
        &mut self,
        level: f32,
        Range { start: tick, end: end_tick }: Range<u64>,
        shifts: Shifts,
        cycles_per_tick: u64,
        sink: &mut impl StepSink,
    ) {
        let (mut shift, end_shift) = (shifts.count_before(tick + 1), shifts.count_before(end_tick));
        let mut outputs = shifts.outputs_before(shift);
        let level_of = |outputs: u64| f32::from_bits(level.to_bits() * (outputs & 1) as u32);
        self.set_level(tick * cycles_per_tick, level_of(outputs), sink);
        if level == 0.0 {
            return;
        }
        loop {
            let count = WINDOW_SHIFTS.min(end_shift - shift);
            let toggles = Toggles {
                first_cycle: (shifts.first_tick + shift * shifts.gap_ticks) * cycles_per_tick,
                gap_cycles: shifts.gap_ticks * cycles_per_tick,
                slots: (outputs ^ outputs >> 1) & ((1 << count) - 1),
            };
            sink.toggles(self.index, toggles, level - 2.0 * level_of(outputs));
            shift += count;
            if shift == end_shift {
                return self.level = level_of(outputs >> count);
            }
            outputs = shifts.outputs_before(shift);
        }
    }
}
