//! The papers' equations in unbounded integers: what the enumerative coders are compared with.

#![allow(dead_code, reason = "each test uses its own part")]

use num_bigint::BigUint;
use qic_core::table::Swi;
use qic_core::{Decoder, Encoder, Options, Result};

/// A precision that rounds nothing.
pub const EXACT: u32 = u32::MAX;

pub fn big(value: Swi) -> BigUint {
    BigUint::from(value.mantissa) << value.exponent
}

pub fn number(index: &[u8]) -> BigUint {
    BigUint::from_bytes_le(index)
}

/// `value` in at least `size` bytes.
pub fn bytes(value: &BigUint, size: usize) -> Vec<u8> {
    let mut bytes = value.to_bytes_le();
    bytes.resize(size.max(bytes.len()), 0);
    bytes
}

pub fn round_up(value: BigUint, precision: u32) -> BigUint {
    let shift = value.bits().saturating_sub(precision.into());
    (value + (BigUint::from(1u8) << shift) - 1u8) >> shift << shift
}

/// Equation (21) for bits. Each row ends with Q(n, n + 1) = 0.
pub fn binomials(max_n: usize, precision: u32) -> Vec<Vec<BigUint>> {
    let mut rows = vec![vec![BigUint::from(1u8), BigUint::ZERO]];
    for n in 0..max_n {
        let sums = rows[n].windows(2).map(|pair| round_up(&pair[0] + &pair[1], precision));
        rows.push([1u8.into()].into_iter().chain(sums).chain([BigUint::ZERO]).collect());
    }
    rows
}

/// Equations (B.8) and (B.9): the index and the volume.
pub fn mixed_radix(digits: &[u32], radices: &[u32], precision: u32) -> (BigUint, BigUint) {
    let start = (BigUint::ZERO, BigUint::from(1u8));
    digits.iter().zip(radices).fold(start, |(index, volume), (&digit, &radix)| {
        (index + &volume * digit, round_up(volume * radix, precision))
    })
}

pub fn pack(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| 2 * byte + u8::from(bit));
    bits.chunks(8).map(byte).collect()
}

/// `len` bits, of which exactly `ones` are set.
pub fn shuffled_bits(rng: &mut fastrand::Rng, len: usize, ones: usize) -> Vec<bool> {
    let mut bits: Vec<bool> = (0..len).map(|at| at < ones).collect();
    rng.shuffle(&mut bits);
    bits
}

pub fn packet_of(encode: impl FnOnce(&mut Encoder) -> Result<()>) -> Vec<u8> {
    let mut encoder = Encoder::new(&Options::default()).unwrap();
    encode(&mut encoder).unwrap();
    encoder.packet().unwrap().to_vec()
}

pub fn read_packet(packet: &[u8], decode: impl FnOnce(&mut Decoder) -> Result<()>) -> Result<()> {
    let mut decoder = Decoder::new(&Options::default())?;
    decoder.start(packet)?;
    decode(&mut decoder)?;
    decoder.finish()
}

/// Up to `max_size` random bytes, and a last one that marks a packet of items.
pub fn noise(rng: &mut fastrand::Rng, max_size: usize) -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..rng.usize(..max_size)).map(|_| rng.u8(..)).collect();
    bytes.push(rng.u8(..0x60));
    bytes
}
