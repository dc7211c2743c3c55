//! From register writes or a module to samples, and from those to a WAV file or a device.

mod block;
mod bursts;
mod chip_sound;
mod converter;
mod differences;
mod graoumf;
mod kernel;
#[cfg(feature = "playback")]
pub(crate) mod live;
pub(crate) mod log;
mod mixer;
mod rounding;
mod samples;
mod steps;
mod synthesiser;
pub(crate) mod wav;

#[cfg(test)]
mod tests;

pub(crate) use graoumf::Interpolation;
pub(crate) use rounding::Dither;
pub use samples::{Samples, Sound};

/// Left and right, each from -1 to 1.
pub type StereoSample = [f32; 2];
