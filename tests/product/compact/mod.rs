//! AKM and AKY.

mod akm;
mod aky;
pub mod corpus;
mod damage;
mod loading;
mod mutation;
mod official_players;
mod own_player;
pub mod songs;
