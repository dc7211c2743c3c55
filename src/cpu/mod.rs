//! Processors. Each is generic over a small bus trait and knows no machine.

#[allow(dead_code, unused_imports)]
pub(crate) mod m6502;
pub(crate) mod z80;
