//! Adding up the handlers' cycles by address, which is several times quicker than logging each step.

use crate::base::image::ADDRESS_SPACE_BYTES;

#[derive(Clone)]
pub(super) struct Tally {
    /// By the address of their instruction.
    pub(super) cycles: [u64; ADDRESS_SPACE_BYTES],
    last_address: u16,
    /// Whether the CPU is in a handler, or was when it last ran.
    pub(super) is_counting: bool,
}

impl Tally {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self { cycles: [0; ADDRESS_SPACE_BYTES], last_address: 0, is_counting: false })
    }

    #[inline(always)]
    pub(super) fn add(&mut self, address: u16, cycles: u64) {
        self.cycles[usize::from(address)] += cycles;
        self.last_address = address;
    }

    /// A wait for WSYNC belongs to the write that asked for it.
    pub(super) fn add_wait(&mut self, cycles: u64) {
        if self.is_counting {
            self.add(self.last_address, cycles);
        }
    }
}
