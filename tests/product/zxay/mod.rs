//! Z80 programs that have the machine to themselves: AY files and CPC snapshots.

mod beeper;
mod code;
mod corpus;
mod files;
mod loading;
mod mutation;
mod playing;
mod snapshots;
