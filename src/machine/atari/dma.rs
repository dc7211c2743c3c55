//! Which cycles of a scanline ANTIC takes from the CPU. A set of them is a mask, bit 0 first.

pub(super) const LINE_CYCLES: u64 = 114;
/// What refresh alone leaves.
pub(super) const BLANK_LINE_CPU_CYCLES: u64 = LINE_CYCLES - REFRESH_REQUESTS.count_ones() as u64;

pub(super) const MISSILES: u128 = 1 << 0;
pub(super) const INSTRUCTION: u128 = 1 << 1;
pub(super) const PLAYERS: u128 = 0b1111 << 2;
pub(super) const INSTRUCTION_ADDRESS: u128 = 0b11 << 6;

/// Later playfield fetches take place in name only, and leave the CPU running.
const LAST_FETCH_CYCLE: u64 = 105;
const REFRESH_REQUESTS: u128 = (every(4) & cycles_before(9 * 4)) << 25;

/// Cycle 0 and each multiple of `spacing`, which is a power of two.
const fn every(spacing: u32) -> u128 {
    u128::MAX / ((1 << spacing) - 1)
}

pub(super) const fn cycles_before(cycle: u64) -> u128 {
    (1 << cycle) - 1
}

/// A line of display mode 2 to 15. `width` is 1 for narrow, 2 for normal and 3 for wide.
pub(super) fn playfield(mode: u8, is_first_line: bool, width: u8, delay_cycles: u8) -> u128 {
    let spaced = match mode {
        8 | 9 => const { every(8) },
        6 | 7 | 10..=12 => const { every(4) },
        _ => const { every(2) },
    };
    let names =
        (spaced & cycles_before(48 + 16 * u64::from(width))) << (34 - 8 * width + delay_cycles);
    // A text mode fetches glyphs on every line. All else is fetched once, and kept in a buffer.
    let fetches = match (mode < 8, is_first_line) {
        (true, true) => names | names << 3,
        (true, false) => names << 3,
        (false, true) => names << 2,
        (false, false) => 0,
    };
    fetches & cycles_before(LAST_FETCH_CYCLE + 1)
}

/// A refresh waits for a free cycle. Only one can wait, so more that fall due meanwhile are dropped.
fn with_refresh(fetches: u128) -> u128 {
    let (mut stolen, mut is_waiting) = (fetches, false);
    for cycle in 0..LINE_CYCLES {
        is_waiting |= REFRESH_REQUESTS >> cycle & 1 != 0;
        if is_waiting && fetches >> cycle & 1 == 0 {
            stolen |= 1 << cycle;
            is_waiting = false;
        }
    }
    stolen
}

/// The line's CPU cycles against its machine cycles.
#[derive(Clone, Copy)]
pub(super) struct Pattern {
    /// All that is taken apart from refresh.
    pub(super) fetches: u128,
    /// For each cycle of the line, and for its end, how many the CPU has had.
    cpu_cycles_before: [u8; 128],
    /// The cycle of the line on which each of the CPU's falls.
    line_cycles: [u8; 128],
}

impl Pattern {
    pub(super) fn new(fetches: u128) -> Self {
        let stolen = with_refresh(fetches);
        let mut pattern = Self { fetches, cpu_cycles_before: [0; 128], line_cycles: [0; 128] };
        let mut cpu_cycles = 0;
        for cycle in 0..=LINE_CYCLES as u8 {
            pattern.cpu_cycles_before[usize::from(cycle)] = cpu_cycles;
            pattern.line_cycles[usize::from(cpu_cycles)] = cycle;
            cpu_cycles += u8::from(stolen >> cycle & 1 == 0);
        }
        pattern
    }

    #[inline]
    pub(super) fn cpu_cycles_before(&self, line_cycle: u64) -> u64 {
        self.cpu_cycles_before[line_cycle as usize % 128].into()
    }

    #[inline]
    pub(super) fn line_cycle(&self, cpu_cycles: u64) -> u64 {
        self.line_cycles[cpu_cycles as usize % 128].into()
    }
}
