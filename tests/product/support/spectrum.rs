//! Measuring rendered sound.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex;
use std::f64::consts::TAU;

pub fn rms(values: impl ExactSizeIterator<Item = f32>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| f64::from(value).powi(2)).sum::<f64>() / count).sqrt()
}

/// Left and right.
pub fn side_levels(samples: &[[f32; 2]]) -> [f64; 2] {
    [0, 1].map(|side| rms(samples.iter().map(|sample| sample[side])))
}

/// The power of both sides together under a Hann window, in `bins` from 0 Hz to half of the rate.
pub fn spectrum(samples: &[[f32; 2]], bins: usize) -> Vec<f64> {
    let windowed = samples.iter().enumerate().map(|(index, [left, right])| {
        let window = 0.5 - 0.5 * (TAU * index as f64 / samples.len() as f64).cos();
        Complex::from(window * f64::from(left + right))
    });
    let mut values: Vec<_> = windowed.collect();
    values.resize(2 * bins, Complex::default());
    FftPlanner::new().plan_fft_forward(2 * bins).process(&mut values);
    values[..bins].iter().map(Complex::norm_sqr).collect()
}

/// To a tenth of a hertz.
pub fn strongest_hz(samples: &[[f32; 2]], rate_hz: u32) -> f64 {
    let powers = spectrum(samples, 5 * rate_hz as usize);
    (0..powers.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap() as f64 / 10.0
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// `None` if either is all zeros.
pub fn cosine(a: &[f64], b: &[f64]) -> Option<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    Some(dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()).filter(|cosine| cosine.is_finite())
}

/// Pearson's.
pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let [a, b] = [a, b].map(|values| {
        let mean = mean(values);
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    });
    cosine(&a, &b).unwrap()
}
