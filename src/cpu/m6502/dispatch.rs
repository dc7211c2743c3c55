//! From an opcode to its code, and on to the next, as a [chain](crate::cpu).
//!
//! Each instruction is first tried in a version that calls nothing, and so saves few of the host's
//! registers. If the bus needs more than that, it is done again in full.
//!
//! WebAssembly checks the type and the stack on each call through a table, so there the quick versions
//! are the arms of one loop instead.

use super::{Bus, M6502, Mode, Operation, Pause};
use crate::cpu::{MAX_CHAIN_STEPS, mark_as_rare};
use std::marker::PhantomData;

/// No instruction is quicker than two cycles.
const MAX_CHAIN_CYCLES: u64 = 2 * MAX_CHAIN_STEPS as u64;

/// It is passed the fields of a [`Passed`].
type Handler<B> = fn(&mut M6502, &mut B, u16, u64, u8, u16) -> Pause;

/// What stays in the host's registers from one handler to the next. Until the chain ends, it is out of
/// date in the CPU.
#[derive(Clone, Copy)]
struct Passed {
    pc: u16,
    cycles: u64,
    a: u8,
    last_result: u16,
}

impl Passed {
    #[inline(always)]
    fn of(&M6502 { pc, cycles, a, last_result, .. }: &M6502) -> Self {
        Self { pc, cycles, a, last_result }
    }

    #[inline(always)]
    fn in_place_of(self, cpu: &M6502) -> M6502 {
        let Self { pc, cycles, a, last_result } = self;
        M6502 { pc, cycles, a, last_result, ..*cpu }
    }

    #[inline(always)]
    fn to<B>(self, handler: Handler<B>, cpu: &mut M6502, bus: &mut B) -> Pause {
        handler(cpu, bus, self.pc, self.cycles, self.a, self.last_result)
    }
}

/// The lowest opcode that does just the same, whose handler it shares.
const fn first_alike(opcode: u8) -> u8 {
    let mut other = 0;
    while Operation::of(other) as u8 != Operation::of(opcode) as u8
        || Mode::of(other) as u8 != Mode::of(opcode) as u8
    {
        other += 1;
    }
    other
}

/// BRK pushes, and then looks at the interrupt lines. Players seldom use the others, and each
/// handler adds to the time that a build takes.
const fn is_worth_an_attempt(opcode: u8) -> bool {
    use Operation::{Brk, Dcp, Isc, Jam, Las, Rla, Rra, Sha, Shx, Shy, Slo, Sre, Tas};
    !matches!(
        Operation::of(opcode),
        Brk | Dcp | Isc | Jam | Las | Rla | Rra | Sha | Shx | Shy | Slo | Sre | Tas
    )
}

struct Tables<B>(PhantomData<B>);

impl<B: Bus> Tables<B> {
    const QUICK: [Handler<B>; 256] = seq_macro::seq!(OPCODE in 0..=255 {
        [#(if B::MAY_HAVE_PLAIN_CODE && is_worth_an_attempt(OPCODE) {
            M6502::handle_quickly::<B, { first_alike(OPCODE) }, false>
        } else {
            M6502::handle_in_full::<B, { first_alike(OPCODE) }>
        },)*]
    });
    const QUICK_AND_TALLYING: [Handler<B>; 256] = seq_macro::seq!(OPCODE in 0..=255 {
        [#(if B::MAY_TALLY && is_worth_an_attempt(OPCODE) {
            M6502::handle_quickly::<B, { first_alike(OPCODE) }, true>
        } else {
            M6502::handle_in_full::<B, { first_alike(OPCODE) }>
        },)*]
    });
    const FULL: [Handler<B>; 256] = seq_macro::seq!(OPCODE in 0..=255 {
        [#(M6502::handle_in_full::<B, { first_alike(OPCODE) }>,)*]
    });
}

/// What a bus can do quickly, for the length of one instruction.
struct Attempt<'a, B> {
    bus: &'a mut B,
    /// Nothing is written from then on. No instruction writes before it could fail.
    has_failed: bool,
}

impl<B: Bus> Bus for Attempt<'_, B> {
    #[inline(always)]
    fn fetch(&mut self, address: u16, _cycle: u64) -> u8 {
        self.bus.plain_code(address)
    }

    #[inline(always)]
    fn fetch_word(&mut self, address: u16, _cycle: u64) -> u16 {
        self.bus.plain_word(address)
    }

    #[inline(always)]
    fn read(&mut self, address: u16, cycle: u64) -> u8 {
        self.bus.read_quickly(address, cycle).unwrap_or_else(|| {
            mark_as_rare();
            self.has_failed = true;
            0
        })
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8, cycle: u64) {
        if self.has_failed || !self.bus.write_quickly(address, value, cycle) {
            mark_as_rare();
            self.has_failed = true;
        }
    }

    #[inline(always)]
    fn dummy_read(&mut self, _address: u16, _cycle: u64) {}

    fn interrupt_lines(&mut self, cycle: u64) -> &mut super::InterruptLines {
        self.bus.interrupt_lines(cycle)
    }

    fn deadline_cycle(&self) -> u64 {
        self.bus.deadline_cycle()
    }

    #[inline(always)]
    fn jumping_to(&mut self, address: u16) {
        self.bus.jumping_to(address);
    }
}

impl M6502 {
    /// Runs at least one instruction. Interrupts are taken between calls: see [`Self::poll`].
    #[inline(always)]
    pub(crate) fn run<B: Bus>(&mut self, bus: &mut B) -> Pause {
        loop {
            self.chain_end_cycle = bus.deadline_cycle().min(self.cycles + MAX_CHAIN_CYCLES);
            let prefers_loop = const { cfg!(target_family = "wasm") && B::MAY_HAVE_PLAIN_CODE };
            let pause = match prefers_loop && !bus.is_tallying() {
                true => self.run_in_one_loop(bus),
                false => self.begin_instruction(bus, Passed::of(self), bus.is_tallying()),
            };
            if pause != Pause::Deadline || self.cycles >= bus.deadline_cycle() {
                return pause;
            }
        }
    }

    /// It stops after the first instruction that has to be done in full. Only PC and the cycle are
    /// variables: with more, the loop spends its time on moving those.
    #[inline(never)]
    fn run_in_one_loop<B: Bus>(&mut self, bus: &mut B) -> Pause {
        let (mut pc, mut cycles) = (self.pc, self.cycles);
        while bus.has_plain_code(pc) {
            let opcode = bus.plain_code(pc);
            seq_macro::seq!(OPCODE in 0..=255 {
                match opcode {
                    #(OPCODE if const { is_worth_an_attempt(OPCODE) } => {
                        let passed = Passed { pc, cycles, ..Passed::of(self) };
                        let attempted = self.attempt::<B, { first_alike(OPCODE) }>(bus, passed);
                        let Some((after, pause)) = attempted else { break };
                        *self = Self { pc: self.pc, cycles: self.cycles, ..after };
                        (pc, cycles) = (after.pc, after.cycles);
                        if pause.is_some() || cycles >= after.chain_end_cycle {
                            (self.pc, self.cycles) = (pc, cycles);
                            return pause.unwrap_or(Pause::Deadline);
                        }
                    })*
                    _ => break,
                }
            });
        }
        let passed = Passed { pc, cycles, ..Passed::of(self) };
        if !bus.has_plain_code(pc) {
            return passed.to(Self::begin_in_full, self, bus);
        }
        self.chain_end_cycle = 0;
        passed.to(Tables::<B>::FULL[usize::from(bus.plain_code(pc))], self, bus)
    }

    #[inline(always)]
    fn begin_instruction<B: Bus>(&mut self, bus: &mut B, passed: Passed, tallies: bool) -> Pause {
        if !bus.has_plain_code(passed.pc) {
            mark_as_rare();
            return passed.to(Self::begin_in_full, self, bus);
        }
        let handlers = if tallies { &Tables::<B>::QUICK_AND_TALLYING } else { &Tables::<B>::QUICK };
        passed.to(handlers[usize::from(bus.plain_code(passed.pc))], self, bus)
    }

    #[inline(never)]
    fn begin_in_full<B: Bus>(
        &mut self,
        bus: &mut B,
        pc: u16,
        cycles: u64,
        a: u8,
        last_result: u16,
    ) -> Pause {
        bus.executing(pc, self.s, cycles);
        let handlers = &Tables::<B>::FULL;
        handlers[usize::from(bus.fetch(pc, cycles))](self, bus, pc, cycles, a, last_result)
    }

    /// The CPU once it has fetched the next opcode.
    #[inline(always)]
    fn after_opcode(&self, passed: Passed) -> Self {
        Passed { pc: passed.pc.wrapping_add(1), cycles: passed.cycles + 1, ..passed }
            .in_place_of(self)
    }

    /// The CPU after the instruction, unless that cannot be done quickly.
    #[inline(always)]
    fn attempt<B: Bus, const OPCODE: u8>(
        &self,
        bus: &mut B,
        passed: Passed,
    ) -> Option<(Self, Option<Pause>)> {
        let mut after = self.after_opcode(passed);
        let mut attempt = Attempt { bus, has_failed: false };
        let pause = after.execute(
            &mut attempt,
            const { Operation::of(OPCODE) },
            const { Mode::of(OPCODE) },
        );
        if attempt.has_failed {
            mark_as_rare();
            return None;
        }
        if const { matches!(Operation::of(OPCODE), Operation::Jmp | Operation::Rts) } {
            after.chain_end_cycle = after.chain_end_cycle.min(bus.deadline_cycle());
        }
        Some((after, pause))
    }

    fn handle_quickly<B: Bus, const OPCODE: u8, const TALLIES: bool>(
        &mut self,
        bus: &mut B,
        pc: u16,
        cycles: u64,
        a: u8,
        last_result: u16,
    ) -> Pause {
        let passed = Passed { pc, cycles, a, last_result };
        match self.attempt::<B, OPCODE>(bus, passed) {
            Some((after, pause)) => self.end_instruction(passed, after, pause, bus, TALLIES),
            None => passed.to(Self::handle_in_full::<B, OPCODE>, self, bus),
        }
    }

    #[inline(never)]
    fn handle_in_full<B: Bus, const OPCODE: u8>(
        &mut self,
        bus: &mut B,
        pc: u16,
        cycles: u64,
        a: u8,
        last_result: u16,
    ) -> Pause {
        let passed = Passed { pc, cycles, a, last_result };
        let mut after = self.after_opcode(passed);
        let pause = after.execute(bus, const { Operation::of(OPCODE) }, const { Mode::of(OPCODE) });
        after.chain_end_cycle = after.chain_end_cycle.min(bus.deadline_cycle());
        self.end_instruction(passed, after, pause, bus, bus.is_tallying())
    }

    /// The CPU becomes `after`, but for what is passed, and goes on to the next instruction if it may.
    #[inline(always)]
    fn end_instruction(
        &mut self,
        before: Passed,
        after: Self,
        pause: Option<Pause>,
        bus: &mut impl Bus,
        tallies: bool,
    ) -> Pause {
        let lowest_s = if after.s != self.s { self.lowest_s.min(after.s) } else { self.lowest_s };
        *self = Self { lowest_s, ..Passed::of(self).in_place_of(&after) };
        if tallies {
            bus.tally(before.pc, after.cycles - before.cycles);
        }
        if pause.is_none() && after.cycles < after.chain_end_cycle {
            return self.begin_instruction(bus, Passed::of(&after), tallies);
        }
        mark_as_rare();
        *self = Passed::of(&after).in_place_of(self);
        pause.unwrap_or(Pause::Deadline)
    }
}
