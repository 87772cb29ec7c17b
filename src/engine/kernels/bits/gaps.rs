//! The sparse variant: the low bits of the gaps between rare symbols are nearly
//! uniform and go out whole; what is left of the gaps, in unary, is a denser array.

use super::BitsAt;
use crate::engine::stream::bits::{Appender, load, low_mask, peek, store};
use std::hint::select_unpredictable;

#[derive(Clone, Copy)]
pub(crate) struct Gaps {
    pub(crate) len: usize,
    /// How many rare symbols there are.
    pub(crate) rare: usize,
    /// A word of the other symbol.
    pub(crate) common: u64,
    /// How many low bits of each gap go out whole.
    pub(crate) shift: u32,
}

/// Sets every word that `len` bits reach to `word`.
#[inline(always)]
pub(crate) fn fill(bits: &mut [u8], len: usize, word: u64) {
    bits[..len / 64 * 8].fill(word as u8);
    if !len.is_multiple_of(64) {
        store(bits, len / 64 * 8, word);
    }
}

/// Builds words from ascending positions without reading memory back.
#[derive(Clone, Copy, Default)]
pub(super) struct WordBuilder {
    index: usize,
    word: u64,
}

impl WordBuilder {
    /// Sets a bit, and returns the byte offset and the value of its word.
    #[inline(always)]
    fn set(&mut self, position: usize) -> (usize, u64) {
        let kept = select_unpredictable(position / 64 == self.index, self.word, 0);
        (self.index, self.word) = (position / 64, kept | 1 << (position % 64));
        (self.index * 8, self.word)
    }

    /// Makes these bits differ from `common`.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn set_all(&mut self, positions: &[u32], common: u64, bits: &mut [u8]) {
        let mut builder = *self;
        for &position in positions {
            let (at, word) = builder.set(position as usize);
            store(bits, at, word ^ common);
        }
        *self = builder;
    }
}

/// A table, since the compiler vectorises a load where it would not a shift.
static BIT: [u64; 64] = {
    let (mut bits, mut i) = ([0; 64], 0);
    while i < 64 {
        bits[i] = 1 << i;
        i += 1;
    }
    bits
};

#[inline(always)]
pub(super) fn split(bits: &[u8], gaps: Gaps, lows: (&mut [u8], usize), unary: &mut [u8]) -> usize {
    let mut lows = Appender::new(lows.0, lows.1);
    let mut builder = WordBuilder::default();
    let (mut sum, mut after_last, mut unary_at) = (0, 0, 0);
    let mut add = |position: usize| {
        let gap = position - after_last;
        let low = gap & low_mask(gaps.shift) as usize;
        after_last = position + 1;
        lows.push(low as u64, gaps.shift);
        sum += low;
        unary_at += gap >> gaps.shift;
        let (at, word) = builder.set(unary_at);
        store(unary, at, word);
        unary_at += 1;
    };

    // Empty words are sifted out 64 at a time, so that no branch depends on whether one is empty.
    let words = &bits.as_chunks::<8>().0[..gaps.len / 64];
    let rare_in = |word: &[u8; 8]| u64::from_le_bytes(*word) ^ gaps.common;
    for (number, batch) in words.chunks(64).enumerate() {
        let flags =
            batch.iter().zip(&BIT).map(|(word, &bit)| if rare_in(word) != 0 { bit } else { 0 });
        let mut occupied = flags.fold(0, |all, flag| all | flag);
        let first_of = |occupied: u64| rare_in(&batch[(occupied.trailing_zeros() % 64) as usize]);
        let mut word = first_of(occupied);
        while occupied != 0 {
            add(number * 4096 + (64 * occupied.trailing_zeros() + word.trailing_zeros()) as usize);
            let (rest, later) = (word & (word - 1), occupied & (occupied - 1));
            word = select_unpredictable(rest == 0, first_of(later), rest);
            occupied = select_unpredictable(rest == 0, later, occupied);
        }
    }
    let mut tail = (load(bits, words.len() * 8) ^ gaps.common) & low_mask(gaps.len as u32 % 64);
    while tail != 0 {
        add(words.len() * 64 + tail.trailing_zeros() as usize);
        tail &= tail - 1;
    }
    sum
}

#[inline(always)]
pub(super) fn sum_lows((lows, start): BitsAt<'_>, gaps: Gaps) -> usize {
    let (shift, mask) = (gaps.shift as usize, low_mask(gaps.shift));
    let mut sum = 0;
    // A shift is at most 20, so one load holds two.
    for pair in 0..gaps.rare / 2 {
        let both = peek(lows, start + 2 * pair * shift);
        sum += (both & mask) + (both >> shift & mask);
    }
    if gaps.rare % 2 == 1 {
        sum += peek(lows, start + (gaps.rare - 1) * shift) & mask;
    }
    sum as usize
}

#[inline(always)]
pub(super) fn merge((lows, mut low_at): BitsAt<'_>, unary: &[u8], gaps: Gaps, bits: &mut [u8]) {
    fill(bits, gaps.len, gaps.common);
    let mask = low_mask(gaps.shift);
    // The j-th one at unary position u lies at (u - j) 2^shift + j + the low parts so far.
    let per_one = 1usize.wrapping_sub(1 << gaps.shift);
    let mut offset = 0usize;
    let mut builder = WordBuilder::default();
    for word in unary.as_chunks::<8>().0 {
        let mut word = u64::from_le_bytes(*word);
        while word != 0 {
            offset = offset.wrapping_add((peek(lows, low_at) & mask) as usize);
            low_at += gaps.shift as usize;
            let (at, built) =
                builder.set(offset.wrapping_add((word.trailing_zeros() as usize) << gaps.shift));
            store(bits, at, built ^ gaps.common);
            offset = offset.wrapping_add(per_one);
            word &= word - 1;
        }
        offset = offset.wrapping_add(64 << gaps.shift);
    }
}
