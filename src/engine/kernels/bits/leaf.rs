//! Quantized Indexing of the pump's leaves.
//!
//! A table entry is one 32-bit key that sorts like its value, so that a vector
//! compare along a row finds the next one of a leaf.

use super::BitsAt;
use crate::engine::stream::bits::{load, low_mask, peek};

pub(crate) const MAX_LEN: usize = 256;
pub(crate) const MAX_RARE: usize = 48;
/// The most that leaves a key room for its exponent.
pub(crate) const PRECISION: u32 = 24;
/// How many keys one search step compares. Rows start with as many zeros.
pub(crate) const WINDOW: usize = 32;

/// `rows[k][WINDOW + n]` is the key of the quantized C(n, k).
pub(crate) type Rows = [[u32; WINDOW + MAX_LEN + 1]; MAX_RARE + 1];

/// A little-endian index, with room for wide loads at its top.
pub(crate) type Index = [u8; 40];

#[inline(always)]
pub(crate) const fn key(mantissa: u32, exponent: u32) -> u32 {
    (exponent << (PRECISION - 1)) + mantissa
}

/// The mantissa and the exponent of a key.
#[inline(always)]
pub(crate) fn unpack(key: u32) -> (u64, usize) {
    let exponent = (key >> (PRECISION - 1)).saturating_sub(1);
    (u64::from(key - (exponent << (PRECISION - 1))), exponent as usize)
}

#[inline(always)]
pub(super) fn rank(rows: &Rows, bits: &[u8], len: usize, common: u64) -> Index {
    // Limbs 32 bits apart have room for every addend, so carries wait until the end.
    let mut limbs = [0u64; 8];
    let mut rows = rows[1..].iter();
    for start in (0..len).step_by(64) {
        let mut word = (load(bits, start / 8) ^ common) & low_mask((len - start) as u32);
        while word != 0 {
            let Some(row) = rows.next() else { break };
            let (mantissa, exponent) =
                unpack(row[WINDOW + start % MAX_LEN + word.trailing_zeros() as usize]);
            limbs[exponent / 32 % 8] += mantissa << (exponent % 32);
            word &= word - 1;
        }
    }
    let mut index = [0; 40];
    let mut carry = 0;
    for (place, pair) in index.as_chunks_mut().0.iter_mut().zip(limbs.as_chunks::<2>().0) {
        let sum = carry + u128::from(pair[0]) + (u128::from(pair[1]) << 32);
        *place = (sum as u64).to_le_bytes();
        carry = sum >> 64;
    }
    index
}

/// `count_above(keys, key)` counts the keys that are larger than `key`; they ascend.
#[inline(always)]
pub(super) fn unrank(
    rows: &Rows,
    top: u64,
    (low, low_start): BitsAt<'_>,
    mut low_count: usize,
    len: usize,
    rare: usize,
    count_above: impl Fn(&[u32; WINDOW], u32) -> usize,
) -> Option<[u64; 4]> {
    let mut words = [0; 4];
    // What is left of the index is `window`, followed by `low_count` unread bits.
    let (mut window, mut end) = (top, len);
    for row in rows[2..=rare].iter().rev() {
        // Neighbours in a row differ by under 2^8, so with 32 bits the entry found lies inside the window.
        while window >> 32 == 0 && low_count > 0 {
            let taken = low_count.min(32);
            low_count -= taken;
            window = window << taken | peek(low, low_start + low_count) & low_mask(taken as u32);
        }
        let dropped = 64 - PRECISION - (window | 1 << (PRECISION - 1)).leading_zeros();
        let wanted = key((window >> dropped) as u32, low_count as u32 + dropped);
        loop {
            let above = count_above(row[end..].first_chunk()?, wanted);
            end -= above;
            if above < WINDOW {
                break;
            }
        }
        end -= 1;
        let (mantissa, exponent) = unpack(row[WINDOW + end]);
        window -= mantissa << exponent.checked_sub(low_count)?;
        words[end / 64 % 4] |= 1 << (end % 64);
    }
    // C(n, 1) is n, so the rest of the index is the place of the first one.
    if low_count > 0 || window >= end as u64 {
        return None;
    }
    words[window as usize / 64 % 4] |= 1 << (window % 64);
    Some(words)
}
