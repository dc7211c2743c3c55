//! Files as people keep them give the same results as clean ones.

mod binaries;
mod c_arrays;
mod control_characters;
mod corpus;
mod forms;
mod mutation;
mod near_misses;
mod sources;
