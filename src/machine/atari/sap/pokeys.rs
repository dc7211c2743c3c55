//! What a SAP program sees of its POKEYs.

use crate::chip::RegisterWrite;
use crate::chip::pokey::{ANY_TIMER, IRQEN, Port, SKCTL, STIMER};

const REGISTERS: usize = 16;
/// SKCTL with the clocks running.
const RUNNING: u8 = 3;

/// The one thing in which the chips that a SAP file starts with differ from a reset.
pub(crate) fn starting_writes(chips: usize) -> Vec<RegisterWrite> {
    let start = |chip| RegisterWrite { cycle: 0, chip, register: SKCTL, value: RUNNING };
    (0..chips as u8).map(start).collect()
}

/// Adds a write to a list that holds only the last one to each register.
pub(crate) fn keep_last(writes: &mut Vec<RegisterWrite>, write: RegisterWrite) {
    let is_replaced =
        |old: &RegisterWrite| (old.chip, old.register) == (write.chip, write.register);
    if let Some(index) = writes.iter().position(is_replaced) {
        writes.remove(index);
    }
    writes.push(write);
}

/// Keeps the last of an init routine's writes to each register, at cycle 0.
pub(crate) fn add_init_writes(kept: &mut Vec<RegisterWrite>, writes: Vec<RegisterWrite>) {
    for write in writes {
        keep_last(kept, RegisterWrite { cycle: 0, ..write });
    }
    // A speaker that is back at rest has not moved, as far as the first frame can tell.
    kept.retain(|write| !write.is_of_beeper() || write.value != 0);
}

/// Most programs never look at the timers, so these do not run until one does. They then take up
/// the last write to each register, on its cycle. A write that restarts them is never put off.
#[derive(Clone, Default)]
pub(super) struct LazyPort {
    port: Port,
    /// By register, each with its place in the order of the writes.
    postponed: [Option<(u64, RegisterWrite)>; REGISTERS],
    postponed_writes: u64,
    has_enabled_a_timer: bool,
}

impl LazyPort {
    fn apply_postponed(&mut self) {
        if std::mem::take(&mut self.postponed_writes) > 0 {
            let mut postponed = std::mem::take(&mut self.postponed);
            postponed.sort_unstable_by_key(|write| write.map(|(place, _)| place));
            postponed.into_iter().flatten().for_each(|(_, write)| self.apply(write));
        }
    }

    fn apply(&mut self, RegisterWrite { cycle, register, value, .. }: RegisterWrite) {
        self.port.run_until(cycle);
        self.port.write(register, value, cycle);
    }

    /// Only the timers can interrupt here: there is no serial port and no keyboard. Says whether
    /// the write has been taken up.
    #[inline]
    pub(super) fn write(&mut self, mut write: RegisterWrite) -> bool {
        if write.register == IRQEN {
            write.value &= ANY_TIMER;
            self.has_enabled_a_timer |= write.value != 0;
        }
        let is_due = self.has_enabled_a_timer || matches!(write.register, SKCTL | STIMER);
        if is_due {
            self.apply_postponed();
            self.apply(write);
        } else {
            self.postponed[usize::from(write.register) % REGISTERS] =
                Some((self.postponed_writes, write));
            self.postponed_writes += 1;
        }
        is_due
    }

    pub(super) fn read(&mut self, register: u8, cycle: u64) -> u8 {
        self.apply_postponed();
        self.port.run_until(cycle);
        self.port.read(register, cycle)
    }

    pub(super) fn next_event_cycle(&self) -> u64 {
        if self.has_enabled_a_timer { self.port.next_event_cycle() } else { u64::MAX }
    }

    /// As [`Port::run_until`].
    #[inline]
    pub(super) fn run_until(&mut self, cycle: u64) -> Option<u64> {
        self.has_enabled_a_timer.then(|| self.port.run_until(cycle)).flatten()
    }

    pub(super) fn irq_is_low(&self) -> bool {
        self.port.irq_is_low()
    }
}
