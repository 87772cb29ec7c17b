//! Moving bits between whole words and any place in a section.

use super::BitsAt;
use crate::engine::stream::bits::{load, low_mask, peek_word, store};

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
    let (whole, last) = target.split_at_mut(len / 64 * 8);
    let places = whole.as_chunks_mut().0;
    if let Some(words) = source.as_chunks().0.get(..=len / 64) {
        for ((place, &low), &high) in places.iter_mut().zip(words).zip(&words[1..]) {
            // Two shifts, since one of 64 is not defined.
            let word =
                u64::from_le_bytes(low) >> shift | u64::from_le_bytes(high) << 1 << (63 - shift);
            *place = word.to_le_bytes();
            see(word);
        }
    } else {
        for (i, place) in places.iter_mut().enumerate() {
            let word = peek_word(source, shift + 64 * i);
            *place = word.to_le_bytes();
            see(word);
        }
    }
    if !len.is_multiple_of(64) {
        let word = peek_word(source, shift + len / 64 * 64) & low_mask(len as u32 % 64);
        store(last, 0, word);
        see(word);
    }
}
