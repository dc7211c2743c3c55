//! Processors. Each is generic over a small bus trait and knows no machine.
//!
//! Instructions run in chains: each opcode has a function of its own, which ends by calling the
//! next one's. The compiler makes those calls jumps, and a host predicts a jump for each opcode far
//! better than the single one of a `match`.

pub(crate) mod m6502;
pub(crate) mod z80;

/// Rust does not promise that a last call is a jump, so this bounds the host's stack.
/// In WebAssembly none is.
pub(crate) const MAX_CHAIN_STEPS: usize = match (cfg!(unoptimised), cfg!(target_family = "wasm")) {
    (true, _) => 1,
    (false, true) => 255,
    (false, false) => 1024,
};

/// Has the compiler lay a branch aside. No call of it is left.
#[cold]
#[inline]
pub(crate) fn mark_as_rare() {}
