//! The state of the CPU and of each chip, at its offset in a snapshot's header.

use crate::cpu::z80::Registers;
use crate::machine::Machine;
use crate::machine::free::{CpcChips, Raster};

pub(super) const HEADER_BYTES: usize = 0x100;

const CRTC_REGISTERS: usize = 0x43;
const HORIZONTAL_TOTAL: usize = CRTC_REGISTERS;
const VERTICAL_TOTAL: usize = CRTC_REGISTERS + 4;
const VERTICAL_ADJUST: usize = CRTC_REGISTERS + 5;
const VSYNC_ROW: usize = CRTC_REGISTERS + 7;
const LAST_LINE_OF_ROW: usize = CRTC_REGISTERS + 9;

/// The CRTC draws a character in a NOP.
const CYCLES_PER_CHARACTER: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Header<'a>(pub(super) &'a [u8; HEADER_BYTES]);

impl Header<'_> {
    fn word(self, offset: usize) -> u16 {
        u16::from_le_bytes([self.0[offset], self.0[offset + 1]])
    }

    fn count(self, offset: usize) -> u64 {
        self.0[offset].into()
    }

    pub(super) fn version(self) -> u8 {
        self.0[0x10]
    }

    /// The memory that follows the header, unpacked.
    pub(super) fn dump_bytes(self) -> usize {
        usize::from(self.word(0x6B)) * 1024
    }

    pub(super) fn registers(self) -> Registers {
        let pairs = |first: usize| std::array::from_fn(|pair| self.word(first + 2 * pair));
        Registers {
            pairs: pairs(0x11),
            r: self.0[0x19],
            i: self.0[0x1A],
            iff1: self.0[0x1B] & 1 != 0,
            iff2: self.0[0x1C] & 1 != 0,
            ix: self.word(0x1D),
            iy: self.word(0x1F),
            sp: self.word(0x21),
            pc: self.word(0x23),
            interrupt_mode: self.0[0x25].min(2),
            shadow_pairs: pairs(0x26),
        }
    }

    pub(super) fn chips(self) -> CpcChips {
        CpcChips {
            rom_configuration: self.0[0x40],
            ram_configuration: self.0[0x41],
            ppi_port_a: self.0[0x56],
            ppi_port_c: self.0[0x58],
            ppi_control: self.0[0x59],
            psg_address: self.0[0x5A],
            psg_registers: std::array::from_fn(|register| self.0[0x5B + register]),
            raster: if self.version() >= 3 { self.raster() } else { Raster::default() },
        }
    }

    fn lines_per_row(self) -> u64 {
        self.count(LAST_LINE_OF_ROW) + 1
    }

    pub(super) fn has_usual_frame(self) -> bool {
        let cpc = Machine::Cpc.spec();
        let lines =
            (self.count(VERTICAL_TOTAL) + 1) * self.lines_per_row() + self.count(VERTICAL_ADJUST);
        let cycles_per_line = (self.count(HORIZONTAL_TOTAL) + 1) * CYCLES_PER_CHARACTER;
        (lines, cycles_per_line) == (cpc.lines_per_frame, cpc.cycles_per_line)
    }

    /// The CRTC counts from the top of the picture, and a frame here from VSYNC.
    fn raster(self) -> Raster {
        let cpc = Machine::Cpc.spec();
        let [column, row, line_in_row] = [0xA9, 0xAB, 0xAC].map(|offset| self.count(offset));
        let line = row * self.lines_per_row() + line_in_row;
        let vsync_line = self.count(VSYNC_ROW) * self.lines_per_row() % cpc.lines_per_frame;
        let cycle = (line + cpc.lines_per_frame - vsync_line) * cpc.cycles_per_line
            + column * CYCLES_PER_CHARACTER;
        Raster {
            cycle: cycle % cpc.cycles_per_frame(),
            interrupt_counter: self.0[0xB3],
            requests_interrupt: self.0[0xB4] & 1 != 0,
        }
    }
}
