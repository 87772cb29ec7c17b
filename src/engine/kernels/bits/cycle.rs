//! One cycle of the entropy pump.
//!
//! Bit i of each even word is paired with bit i of the next word; a last piece of
//! under 128 bits is paired half with half. X says which pairs differ, Z holds the
//! first bits of those, and Y the first bits of the others. An odd bit goes to the
//! end of X, as a one if it is the rare symbol.

use super::BitsAt;
use crate::engine::stream::bits::{load, low_mask, peek_word, store};
use std::array::from_fn;

/// Each has room for half the bits and 80 bytes more.
pub(crate) struct Parts<'a> {
    pub(crate) x: &'a mut [u8],
    pub(crate) y: &'a mut [u8],
    pub(crate) z: &'a mut [u8],
}

/// `x` and `y` have room for half the bits and 80 bytes more; `z` may be cut short.
pub(crate) struct Merge<'a> {
    pub(crate) x: &'a [u8],
    pub(crate) y: &'a [u8],
    pub(crate) z: BitsAt<'a>,
}

/// Appends whole words to a slice, which needs no test of the length.
struct WordAppender<'a> {
    words: &'a mut [[u8; 8]],
    /// The unfinished word: its place, how many bits it has, and those.
    at: usize,
    used: u32,
    pending: u64,
}

impl<'a> WordAppender<'a> {
    #[inline(always)]
    fn new(words: &'a mut [[u8; 8]], position: usize) -> Self {
        let (at, used) = (position / 64, position as u32 % 64);
        Self { pending: u64::from_le_bytes(words[at]) & low_mask(used), words, at, used }
    }

    #[inline(always)]
    fn push(&mut self, value: u64, count: u32) {
        let word = self.pending | value << self.used;
        self.words[self.at] = word.to_le_bytes();
        let (spilled, end) = (value >> 1 >> (63 - self.used), self.used + count);
        self.pending = std::hint::select_unpredictable(end >= 64, spilled, word);
        (self.at, self.used) = (self.at + usize::from(end >= 64), end % 64);
    }

    /// Returns the length in bits.
    #[inline(always)]
    fn finish(self) -> usize {
        self.words[self.at] = self.pending.to_le_bytes();
        64 * self.at + self.used as usize
    }
}

/// `gather(a, x)` packs the bits of `a` where `x` is set, and those where it is
/// clear, for `N` words at once. The first `done` pairs of words are in the parts
/// already, with `z_len` bits in Z.
#[inline(always)]
pub(super) fn split<const N: usize>(
    bits: &[u8],
    len: usize,
    common: u64,
    parts: Parts<'_>,
    (done, z_len): (usize, usize),
    gather: impl Fn([u64; N], [u64; N]) -> ([u64; N], [u64; N]),
) -> usize {
    // One length for both saves a register.
    let room = parts.z.len().min(parts.y.len()) / 8;
    let mut z = WordAppender::new(&mut parts.z.as_chunks_mut().0[..room], z_len);
    let mut y = WordAppender::new(&mut parts.y.as_chunks_mut().0[..room], 64 * done - z_len);
    let whole = len / 128;
    let pairs = &bits.as_chunks::<8>().0.as_chunks::<2>().0[done..whole];
    let (x_words, x_last) = parts.x.as_chunks_mut::<8>().0[done..].split_at_mut(pairs.len());
    let words = |pair: &[[u8; 8]; 2]| pair.map(u64::from_le_bytes);

    let (groups, loose) = pairs.as_chunks::<N>();
    let (x_groups, x_loose) = x_words.as_chunks_mut::<N>();
    for (group, x_group) in groups.iter().zip(x_groups) {
        let a: [u64; N] = from_fn(|i| words(&group[i])[0]);
        let x: [u64; N] = from_fn(|i| a[i] ^ words(&group[i])[1]);
        *x_group = x.map(u64::to_le_bytes);
        let (differing, equal) = gather(a, x);
        for i in 0..N {
            z.push(differing[i], x[i].count_ones());
            y.push(equal[i], x[i].count_zeros());
        }
    }

    // Fewer than N whole pairs are left, and the last piece.
    let (mut a, mut x, mut widths) = ([0; N], [0; N], [0; N]);
    for (i, (pair, place)) in loose.iter().zip(x_loose).enumerate() {
        let [first, second] = words(pair);
        (a[i], x[i], widths[i]) = (first, first ^ second, 64);
        *place = x[i].to_le_bytes();
    }
    let (last, half, start) = (loose.len(), len % 128 / 2, whole * 128);
    a[last] = load(bits, start / 8) & low_mask(half as u32);
    x[last] = a[last] ^ peek_word(bits, start + half) & low_mask(half as u32);
    widths[last] = half as u32;
    let odd = (u64::from(bits[(len - 1) / 8] >> ((len - 1) % 8)) ^ common) & len as u64 & 1;
    x_last[0] = (x[last] | odd << half).to_le_bytes();
    let (differing, equal) = gather(a, x);
    for i in 0..N {
        z.push(differing[i], x[i].count_ones());
        y.push(equal[i], widths[i] - x[i].count_ones());
    }
    y.finish();
    z.finish()
}

/// Where Z and Y are being read.
struct Sources<'a> {
    z: &'a [u8],
    z_at: usize,
    y: &'a [u8],
    y_at: usize,
}

impl Sources<'_> {
    /// The bits of Z and Y for these words of X; None past the end of a damaged section.
    #[inline(always)]
    fn next<const N: usize>(&mut self, x: [u64; N]) -> Option<([u64; N], [u64; N])> {
        let (mut differing, mut equal) = ([0; N], [0; N]);
        for i in 0..N {
            let count = x[i].count_ones() as usize;
            let (low, high) = Self::word(self.z, self.z_at)?;
            // At most half the pairs differ on average, so one load nearly always does.
            differing[i] = if count <= 56 { low } else { rarely(low | high) };
            let (low, high) = Self::word(self.y, self.y_at)?;
            equal[i] = low | high;
            self.z_at += count;
            self.y_at += 64 - count;
        }
        Some((differing, equal))
    }

    /// Two overlapping parts of the word at bit `position`; the first has at least 57 bits.
    #[inline(always)]
    fn word(bytes: &[u8], position: usize) -> Option<(u64, u64)> {
        let window = bytes.get(position / 8..position / 8 + 9)?;
        let (low, high) = (*window.first_chunk()?, *window.last_chunk()?);
        let shift = position % 8;
        Some((u64::from_le_bytes(low) >> shift, u64::from_le_bytes(high) << (8 - shift)))
    }
}

/// Keeps a rare case behind a branch instead of a conditional move.
#[cold]
fn rarely(value: u64) -> u64 {
    value
}

/// `scatter(x, z, y)` spreads the low bits of `z` over the places where `x` is
/// set and those of `y` over the others, for `N` words at once.
#[inline(always)]
pub(super) fn merge<const N: usize>(
    parts: Merge<'_>,
    bits: &mut [u8],
    len: usize,
    common: u64,
    scatter: impl Fn([u64; N], [u64; N], [u64; N]) -> [u64; N],
) {
    let mut sources = Sources { z: parts.z.0, z_at: parts.z.1, y: parts.y, y_at: 0 };
    let whole = len / 128;
    let (pairs, rest) = bits.split_at_mut(whole * 16);
    let (groups, loose) = pairs.as_chunks_mut::<8>().0.as_chunks_mut::<2>().0.as_chunks_mut::<N>();
    let (x_groups, x_loose) = parts.x.as_chunks::<8>().0[..whole].as_chunks::<N>();
    for (group, x_group) in groups.iter_mut().zip(x_groups) {
        let x = x_group.map(u64::from_le_bytes);
        let Some((differing, equal)) = sources.next(x) else { return };
        let a = scatter(x, differing, equal);
        *group = from_fn(|i| [a[i].to_le_bytes(), (a[i] ^ x[i]).to_le_bytes()]);
    }

    let (last, half) = (loose.len(), len as u32 % 128 / 2);
    let x_last = load(parts.x, whole * 8);
    let mut x: [u64; N] = from_fn(|i| x_loose.get(i).map_or(0, |word| u64::from_le_bytes(*word)));
    x[last] = x_last & low_mask(half);
    let Some((differing, equal)) = sources.next(x) else { return };
    let a = scatter(x, differing, equal);
    for (i, pair) in loose.iter_mut().enumerate() {
        *pair = [a[i].to_le_bytes(), (a[i] ^ x[i]).to_le_bytes()];
    }
    merge_last_piece(a[last] & low_mask(half), x_last, rest, len, common);
}

/// Writes the piece of under 128 bits that ends an array, from its `first` half and its word of X.
#[inline(always)]
pub(super) fn merge_last_piece(first: u64, x: u64, rest: &mut [u8], len: usize, common: u64) {
    let half = len as u32 % 128 / 2;
    let odd = (x >> half ^ common) & len as u64 & 1;
    let piece = u128::from(first) | u128::from(first ^ x & low_mask(half) | odd << half) << half;
    if !len.is_multiple_of(128) {
        store(rest, 0, piece as u64);
    }
    if len % 128 > 64 {
        store(rest, 8, (piece >> 64) as u64);
    }
}
