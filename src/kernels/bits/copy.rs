//! Moving bits between whole words and any place in a section.

use super::BitsAt;
use crate::stream::bits::{load, low_mask, peek_word, store};

#[inline(always)]
pub(super) fn append(source: &[u8], len: usize, (target, shift): (&mut [u8], usize)) {
    // From the second word on, this is a copy from the last byte of the first.
    let first = u64::from(target[0]) & low_mask(shift as u32) | load(source, 0) << shift;
    store(target, 0, first);
    if let Some(rest) = (len + shift).checked_sub(64) {
        let start = 64 - shift;
        copy_words((&source[start / 8..], start % 8), rest, &mut target[8..], |_| {});
    }
}

#[inline(always)]
pub(super) fn copy(source: BitsAt<'_>, len: usize, target: &mut [u8]) -> usize {
    let mut ones = 0;
    copy_words(source, len, target, |word| ones += word.count_ones() as usize);
    ones
}

#[inline(always)]
fn copy_words(
    (source, shift): BitsAt<'_>,
    len: usize,
    target: &mut [u8],
    mut see: impl FnMut(u64),
) {
    let words = source.as_chunks().0;
    let quick = (len / 64).min(words.len().saturating_sub(1));
    let nexts = words.get(1..).unwrap_or_default();
    for ((place, &low), &high) in target.as_chunks_mut().0[..quick].iter_mut().zip(words).zip(nexts)
    {
        // Two shifts, since one of 64 is not defined.
        let word = u64::from_le_bytes(low) >> shift | u64::from_le_bytes(high) << 1 << (63 - shift);
        *place = word.to_le_bytes();
        see(word);
    }
    for start in (64 * quick..len).step_by(64) {
        let word = peek_word(source, shift + start) & low_mask((len - start).min(64) as u32);
        store(target, start / 8, word);
        see(word);
    }
}
