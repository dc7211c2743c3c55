//! From register writes or a module to samples.

mod audition;
pub(crate) mod block;
mod bursts;
mod chip_sound;
mod converter;
mod differences;
mod fade;
mod graoumf;
mod kernel;
pub(crate) mod log;
mod mixer;
pub(crate) mod rounding;
mod samples;
pub(crate) mod scope;
mod seeker;
mod stage;
mod steps;
mod synthesiser;
pub(crate) mod vectors;

#[cfg(test)]
mod tests;

pub use audition::{Audition, ChannelView, Excerpt};
pub use graoumf::Interpolation;
pub(crate) use rounding::Dither;
pub use samples::{Samples, Sound};
pub use seeker::Seeker;
pub(crate) use seeker::Winding;
pub use stage::Listen;

/// Left and right, each from -1 to 1.
pub type StereoSample = [f32; 2];
