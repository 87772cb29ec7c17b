//! Counting ones.

use crate::engine::stream::bits::{load, low_mask};

#[inline(always)]
fn count_words(words: &[[u8; 8]]) -> u64 {
    words.iter().map(|word| u64::from(u64::from_le_bytes(*word).count_ones())).sum()
}

#[inline(always)]
pub(super) fn count(bits: &[u8], len: usize) -> usize {
    let mut ones = count_words(&bits.as_chunks().0[..len / 64]);
    if !len.is_multiple_of(64) {
        ones += u64::from((load(bits, len / 64 * 8) & low_mask(len as u32 % 64)).count_ones());
    }
    ones as usize
}

#[inline(always)]
pub(super) fn count_granules(bits: &[u8], len: usize, granule: usize, totals: &mut [u32]) {
    let whole = len / granule;
    let mut total = 0;
    let granules = bits.as_chunks().0.chunks_exact(granule / 64);
    for (place, words) in totals[..whole].iter_mut().zip(granules) {
        total += count_words(words) as u32;
        *place = total;
    }
    if let Some(last) = totals.get_mut(whole) {
        *last = total + count(&bits[whole * granule / 8..], len % granule) as u32;
    }
}
