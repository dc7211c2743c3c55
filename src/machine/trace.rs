//! What a CPU did during one frame.

/// Why an instruction runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// A call of the player, or an interrupt's handler: what a frame's cost is made of.
    Player,
    /// Not an instruction, but the CPU's way into the handler at the step's address.
    InterruptEntry,
    /// What an interrupt breaks into: an Atari's main program, or a halted Z80.
    Main,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) address: u16,
    /// Memory from that address on, as it was then: players patch themselves.
    pub(crate) bytes: [u8; 4],
    /// With wait states, and without DMA.
    pub(crate) cycles: u16,
    pub(crate) context: Context,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub(crate) steps: Vec<Step>,
    /// Since the run began.
    pub(crate) stack: StackUse,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StackUse {
    /// The deepest, with the return address.
    pub(crate) bytes: u16,
    /// Whether SP has pointed outside the stack, where an interrupt would overwrite data.
    pub(crate) is_left: bool,
}

impl Trace {
    /// Leaves room for as many steps again, and the stack's use to go on from.
    pub(crate) fn take(&mut self) -> Self {
        let room = Vec::with_capacity(self.steps.capacity());
        Self { steps: std::mem::replace(&mut self.steps, room), stack: self.stack }
    }
}
