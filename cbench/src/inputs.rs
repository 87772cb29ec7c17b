//! Seeded synthetic inputs, and the bound that sizes are held against.

use crate::coder::Input;
use fastrand::Rng;

pub const MBIT: usize = 1 << 20;

pub const DENSITIES: [(&str, f64); 8] = [
    ("0.4", 0.4),
    ("1/4", 1.0 / 4.0),
    ("1/8", 1.0 / 8.0),
    ("1/16", 1.0 / 16.0),
    ("1/64", 1.0 / 64.0),
    ("1/256", 1.0 / 256.0),
    ("1/1024", 1.0 / 1024.0),
    ("1/4096", 1.0 / 4096.0),
];

/// `count` different inputs, the same in every run.
pub fn several(count: usize, mut make: impl FnMut(&mut Rng) -> Input) -> Vec<Input> {
    let mut rng = Rng::with_seed(2005);
    (0..count).map(|_| make(&mut rng)).collect()
}

/// The number of failures before the first success.
pub fn geometric(rng: &mut Rng, probability: f64) -> usize {
    ((1.0 - rng.f64()).ln() / (1.0 - probability).ln()) as usize
}

/// With a mean of 0 and a standard deviation of 1.
pub fn gaussian(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

pub fn bernoulli(rng: &mut Rng, nbits: usize, density: f64) -> Vec<u8> {
    let mut bytes = vec![0; nbits / 8];
    let mut position = geometric(rng, density);
    while position < nbits {
        bytes[position / 8] |= 1 << (position % 8);
        position += 1 + geometric(rng, density);
    }
    bytes
}

pub fn with_ones(rng: &mut Rng, nbits: usize, ones: usize) -> Vec<u8> {
    let mut bytes = vec![0; nbits / 8];
    let mut missing = ones;
    while missing > 0 {
        let position = rng.usize(..nbits);
        missing -= usize::from(bytes[position / 8] >> (position % 8) & 1 == 0);
        bytes[position / 8] |= 1 << (position % 8);
    }
    bytes
}

/// The paper's "Vary": the 32-bit integers ..., -2, -1, 0, 1, 2, ... So that inputs differ,
/// zero lies up to a sixteenth of the length off the middle.
pub fn vary(rng: &mut Rng, nbits: usize) -> Vec<u8> {
    let count = (nbits / 32) as i32;
    let first = rng.i32(-count / 16..=count / 16) - count / 2;
    (first..first + count).flat_map(i32::to_le_bytes).collect()
}

pub fn log2_binomial(n: u64, k: u64) -> f64 {
    (1..=k.min(n - k)).map(|i| ((n - i + 1) as f64 / i as f64).log2()).sum()
}

/// log2 C(n, k) + log2(n + 1) bits, in bytes: the index and the count.
pub fn bound_bytes(bits: &[u8]) -> f64 {
    let ones = bits.iter().map(|byte| u64::from(byte.count_ones())).sum();
    let nbits = 8 * bits.len() as u64;
    (log2_binomial(nbits, ones) + (nbits as f64 + 1.0).log2()) / 8.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_counts_strings_and_counts() {
        assert!((bound_bytes(&[0b0010_1001]) * 8.0 - (56.0f64 * 9.0).log2()).abs() < 1e-9);
    }

    #[test]
    fn arrays_have_the_ones_asked_for() {
        let ones = |bytes: Vec<u8>| bytes.iter().map(|byte| byte.count_ones()).sum::<u32>();
        let mut rng = Rng::with_seed(1);
        assert_eq!(ones(with_ones(&mut rng, 4096, 2048)), 2048);
        assert!(ones(bernoulli(&mut rng, MBIT, 0.25)).abs_diff(1 << 18) < 2000);
    }
}
