//! Processors. Each is generic over a small bus trait and knows no machine.

pub(crate) mod m6502;
pub(crate) mod z80;
