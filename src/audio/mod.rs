//! From register writes or a module to samples, and from those to a WAV file or a device.

mod block;
mod bursts;
mod chip_sound;
mod converter;
#[cfg(feature = "playback")]
pub(crate) mod device;
mod differences;
mod graoumf;
mod kernel;
mod mixer;
mod samples;
mod steps;
mod synthesiser;
pub(crate) mod wav;

#[cfg(test)]
mod tests;

pub(crate) use graoumf::Interpolation;
pub use samples::{Samples, Sound};

/// Left and right, each from -1 to 1.
pub type StereoSample = [f32; 2];

/// Rounds to the nearest value of a signed integer format of up to 24 bits. There is no dither, so
/// silence stays exactly zero.
#[inline]
fn quantise(sample: f32, bits: u32) -> i32 {
    // Adding 1.5 times a power of two leaves the rounded integer in the low bits. Unlike `round`, it
    // vectorises.
    let full_scale = 1 << (bits - 1);
    if bits <= 16 {
        let offset = (3 << (23 - bits)) as f32;
        let rounded = ((sample + offset).to_bits() as i32).wrapping_sub(offset.to_bits() as i32);
        return rounded.clamp(-full_scale, full_scale - 1);
    }
    let scaled = (sample * full_scale as f32).clamp(-full_scale as f32, (full_scale - 1) as f32);
    (f64::from(scaled) + 6_755_399_441_055_744.0).to_bits() as i32
}
