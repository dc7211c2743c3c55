//! From an opcode to its code, and on to the next, as a [chain](crate::cpu).

use super::operand::Pointer;
use super::{Bus, HALT_OPCODE, Prefix, State, StepEnd, Z80};
use crate::cpu::mark_as_rare;
use std::marker::PhantomData;
use std::mem::replace;

/// PC, the count of cycles and A are passed so that they stay in the host's registers. Until the chain
/// ends, they are out of date in the CPU and the bus.
type Handler<B> = fn(&mut Z80, B, u16, u64, u8);

const UNPREFIXED: usize = 0;
const BITS: usize = 1;
const EXTENDED: usize = 2;
const INDEXED: usize = 3;

/// Whether it names H, L or HL, or is a prefix other than ED.
const fn heeds_index_prefix(opcode: u8) -> bool {
    matches!(
        (opcode >> 6, opcode >> 3 & 7, opcode & 7),
        (0, 1 | 3 | 7, 1)
            | (0, 4 | 5, 1..=3)
            | (0, 4..=6, 4..=6)
            | (1, 4..=6, _)
            | (1 | 2, _, 4..=6)
    ) || matches!(opcode, 0xE1 | 0xE3 | 0xE5 | 0xE9 | 0xF9 | 0xCB | 0xDD | 0xFD)
}

/// Outside these, ED and any byte do nothing.
const fn is_extended_instruction(opcode: u8) -> bool {
    matches!((opcode, opcode & 7), (0x40..=0x7F, _) | (0xA0..=0xBB, 0..=3))
}

const EI_OPCODE: u8 = 0xFB;

/// Whether ED and this byte are `LD A,I` or `LD A,R`.
const fn copies_iff2(opcode: u8) -> bool {
    matches!(opcode, 0x57 | 0x5F)
}

/// Whether it is a jump, a call or a return.
const fn may_jump(table: usize, opcode: u8) -> bool {
    match (table, opcode >> 6, opcode & 7) {
        (EXTENDED, 1, 5) => true,
        (EXTENDED | BITS, ..) => false,
        (_, 0, 0) => opcode >= 0x10,
        (_, 3, 0 | 2 | 4 | 7) => true,
        _ => matches!(opcode, 0xC3 | 0xC9 | 0xCD | 0xE9),
    }
}

/// Where `BIT`, `RES` and `SET` have the number of their bit. All eight numbers share a handler.
const BIT_NUMBER_FIELD: u8 = 0x38;

const fn has_bit_number(opcode: u8) -> bool {
    opcode >= 0x40
}

struct Table<B, const TABLE: usize>(PhantomData<B>);

impl<B: Bus, const TABLE: usize> Table<B, TABLE> {
    /// Opcodes that do the same share a handler, which spares the compiler half of them.
    #[expect(
        clippy::erasing_op,
        clippy::identity_op,
        reason = "the macro writes the mask out for every opcode"
    )]
    const HANDLERS: [Handler<B>; 256] = seq_macro::seq!(OPCODE in 0..=255 {
        [#(match TABLE {
            INDEXED if !heeds_index_prefix(OPCODE) => Z80::handle::<B, UNPREFIXED, OPCODE>,
            EXTENDED if !is_extended_instruction(OPCODE) => Z80::handle::<B, EXTENDED, 0>,
            BITS if has_bit_number(OPCODE) => Z80::handle::<B, BITS, { OPCODE & !BIT_NUMBER_FIELD }>,
            _ => Z80::handle::<B, TABLE, OPCODE>,
        },)*]
    });

    #[inline(always)]
    fn enter(cpu: &mut Z80, bus: B, Passed { pc, cycle, a }: Passed) {
        let handlers = &Self::HANDLERS;
        handlers[usize::from(bus.peek(pc))](cpu, bus, pc, cycle, a);
    }
}

/// What one [`Handler`] passes to the next.
#[derive(Clone, Copy, Default)]
struct Passed {
    pc: u16,
    cycle: u64,
    a: u8,
}

impl Z80 {
    /// Runs an instruction or accepts an interrupt. Then runs on for as long as the bus says, or up to
    /// a `HALT`, without another look at the interrupt lines.
    #[inline(always)]
    pub(crate) fn run<B: Bus>(&mut self, mut bus: B) {
        if let State::Prefixed(prefix) = self.state {
            self.state = State::Running;
            let passed = self.exchange(&mut bus, Passed::default());
            return self.follow_prefix(prefix, bus, passed);
        }
        if !self.accept_interrupt(&mut bus) {
            if self.state == State::Running {
                let passed = self.exchange(&mut bus, Passed::default());
                return Table::<B, UNPREFIXED>::enter(self, bus, passed);
            }
            // A halted Z80 keeps fetching, and ignoring, the byte after the HALT.
            bus.fetch(self.pc);
            self.count_refresh();
        }
        bus.end_step(StepEnd { pc: self.pc, may_have_jumped: true, moved_sp: None });
    }

    /// A handler exchanges what it is passed for the stale values, and later puts those back. The
    /// compiler sees that memory is then as it was, and never touches it.
    #[inline(always)]
    fn exchange(&mut self, bus: &mut impl Bus, Passed { pc, cycle, a }: Passed) -> Passed {
        let (pc, a) = (replace(&mut self.pc, pc), replace(&mut self.a, a));
        Passed { pc, cycle: bus.replace_cycle(cycle), a }
    }

    #[inline(always)]
    fn follow_prefix<B: Bus>(&mut self, prefix: Prefix, bus: B, passed: Passed) {
        match prefix {
            Prefix::Bits => Table::<B, BITS>::enter(self, bus, passed),
            Prefix::Extended => Table::<B, EXTENDED>::enter(self, bus, passed),
            Prefix::Index(pointer) => {
                self.is_index_iy = pointer == Pointer::Iy;
                Table::<B, INDEXED>::enter(self, bus, passed);
            }
        }
    }

    /// All that this calls must be inlined or take no reference to `bus`, or its last call is no jump.
    fn handle<B: Bus, const TABLE: usize, const OPCODE: u8>(
        &mut self,
        mut bus: B,
        pc: u16,
        cycle: u64,
        a: u8,
    ) {
        let stale = self.exchange(&mut bus, Passed { pc: pc.wrapping_add(1), cycle, a });
        bus.fetch(pc);
        self.count_refresh();
        let prefix = const { Prefix::of(OPCODE) };
        if let (UNPREFIXED, Some(prefix)) = (TABLE, prefix) {
            let passed = self.exchange(&mut bus, stale);
            return self.follow_prefix(prefix, bus, passed);
        }
        let (previous_q, old_sp) = (std::mem::take(&mut self.aftermath.q), self.sp);
        let index = if self.is_index_iy { Pointer::Iy } else { Pointer::Ix };
        if const { TABLE == BITS } {
            let bit_number =
                if has_bit_number(OPCODE) { bus.peek(pc) & BIT_NUMBER_FIELD } else { 0 };
            self.execute_bits(&mut bus, OPCODE | bit_number);
        } else if const { TABLE == EXTENDED } {
            self.execute_extended(&mut bus, OPCODE);
        } else if const { TABLE == INDEXED && matches!(Prefix::of(OPCODE), Some(Prefix::Bits)) } {
            self.execute_indexed_bits(&mut bus, index);
        } else {
            let pointer = if TABLE == INDEXED { index } else { Pointer::Hl };
            self.execute(&mut bus, OPCODE, pointer, previous_q);
        }
        let may_go_on = bus.end_step(StepEnd {
            pc: self.pc,
            may_have_jumped: const { may_jump(TABLE, OPCODE) },
            moved_sp: (self.sp != old_sp).then_some(self.sp),
        });
        let leaves_running = matches!(TABLE, BITS | EXTENDED)
            || OPCODE != HALT_OPCODE && !matches!(prefix, Some(Prefix::Index(_)));
        let passed = self.exchange(&mut bus, stale);
        if may_go_on && leaves_running {
            return Table::<B, UNPREFIXED>::enter(self, bus, passed);
        }
        mark_as_rare();
        self.exchange(&mut bus, passed);
        // An interrupt is offered only between two chains, so only the last step need clear these.
        self.aftermath.enabled_interrupts &= const { TABLE == UNPREFIXED && OPCODE == EI_OPCODE };
        self.aftermath.copied_iff2 &= const { TABLE == EXTENDED && copies_iff2(OPCODE) };
    }
}
