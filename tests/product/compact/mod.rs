//! AKM and AKY.

mod akm;
mod aky;
mod corpus;
mod damage;
mod loading;
mod mutation;
mod official_players;
mod own_player;
pub mod songs;
