//! Bit strings with a known number of ones: equation (23).

use super::index::{self, TailReader, TailWriter};
use super::{bit_string, bit_string_mut, count_ones, set_bit, words};
use crate::engine::stream::MAX_FIELD_BITS;
use crate::log::{ONE_BIT, log2};
use crate::study::table::{Binomials, Swi, Table, with_binomials};
use crate::{Error, Result};
use std::hint::select_unpredictable;

/// From this mean distance between ones on, searching for each beats visiting every bit.
const SPARSE_DISTANCE: u32 = 5;

/// Ranking gathers this many ones, and the rest of their word, before it looks them up.
const BATCH: usize = 64;

/// What a decoder must know of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    /// The number of ones, k.
    pub ones: u32,
    /// The length of every index with this n and k.
    pub index_bits: u32,
}

impl Table {
    /// The class of the first `n` bits of `bits`.
    pub fn class(&self, bits: &[u8], n: u32) -> Result<Class> {
        let ones = count_ones(bit_string(bits, n.into())?, n);
        Ok(Class { ones, index_bits: self.binomial(n, ones)?.index_bits() })
    }

    /// Fills `index` with the index of the first `n` bits of `bits`, as a little-endian number.
    pub fn rank(&self, bits: &[u8], n: u32, index: &mut [u8]) -> Result<Class> {
        let ones = count_ones(bit_string(bits, n.into())?, n);
        let volume = self.binomial(n, ones)?;
        let rank = |tail: &mut TailWriter| Ok(self.rank_block(bits, n, volume, tail));
        Ok(Class { ones, index_bits: index::write(index, volume, rank)? })
    }

    /// Writes the `n` bits with `k` ones that have this index. An index that is cut,
    /// out of range or in a gap is [`Error::Corrupt`].
    pub fn unrank(&self, index: &[u8], n: u32, k: u32, bits: &mut [u8]) -> Result<()> {
        let volume = self.binomial(n, k)?;
        let bits = bit_string_mut(bits, n.into())?;
        self.unrank_block(index::read(index, volume)?, n, k, bits)
    }

    /// Writes the tail of an index below `volume`, and returns its leading digit.
    #[inline]
    pub(crate) fn rank_block(
        &self,
        bits: &[u8],
        n: u32,
        volume: Swi,
        tail: &mut TailWriter,
    ) -> u64 {
        with_binomials!(self, |binomials| rank(binomials, bits, n, volume, tail))
    }

    /// Sets the ones in `bits`, which is all zero.
    #[inline]
    pub(crate) fn unrank_block(
        &self,
        (leading, tail): (u64, TailReader),
        n: u32,
        k: u32,
        bits: &mut [u8],
    ) -> Result<()> {
        with_binomials!(self, |binomials| if k * SPARSE_DISTANCE <= n {
            unrank_sparse(binomials, leading, tail, n, k, bits)
        } else {
            unrank_dense(binomials, leading, tail, n, k, bits)
        })
    }
}

/// Exponents never fall along a path, so no carry leaves the window.
fn rank(binomials: impl Binomials, bits: &[u8], n: u32, volume: Swi, tail: &mut TailWriter) -> u64 {
    let (mut window, mut exponent, mut k) = (0, 0, 0);
    let (mut words, mut batch) = (words(bits, n), [0; 2 * BATCH]);
    loop {
        // Separate short loops let the processor wait for many addends at once.
        let mut count = 0;
        while count < BATCH
            && let Some((start, mut word)) = words.next()
        {
            while word != 0 {
                batch[count] = u64::from(start + word.trailing_zeros());
                word &= word - 1;
                count += 1;
            }
        }
        if count == 0 {
            return tail.settle(window, volume.exponent - exponent);
        }
        for entry in &mut batch[..count] {
            k += 1;
            *entry = if *entry >= k.into() { binomials.key(*entry as u32, k) } else { 0 };
        }
        for &key in &batch[..count] {
            let addend = Swi::from_key(key, binomials.precision());
            window = tail.settle(window, addend.exponent - exponent) + u64::from(addend.mantissa);
            exponent = addend.exponent;
        }
    }
}

/// Decides bit by bit, without a branch. An index in a gap stays too large at every
/// later step, so it overflows the window or leaves a remainder.
fn unrank_dense(
    binomials: impl Binomials,
    mut window: u64,
    mut tail: TailReader,
    mut n: u32,
    mut k: u32,
    bits: &mut [u8],
) -> Result<()> {
    let mut exponent = binomials.value(n, k).exponent;
    let mut key = if k < n { binomials.key(n - 1, k) } else { 0 };
    let mut byte = 0;
    while 0 < k && k < n {
        n -= 1;
        // Both next addends are fetched before the bit is known, to hide the cache's delay.
        let after_zero = binomials.key(n - 1, k.min(n - 1));
        let after_one = binomials.key(n - 1, k - 1);
        let addend = Swi::from_key(key, binomials.precision());
        window = tail.try_widen(window, exponent - addend.exponent)?;
        exponent = addend.exponent;
        let (rest, zero) = window.overflowing_sub(addend.mantissa.into());
        window = select_unpredictable(zero, window, rest);
        key = select_unpredictable(zero, after_zero, after_one);
        k -= u32::from(!zero);
        byte = byte << 1 | u8::from(!zero);
        bits[n as usize / 8] = byte << (n % 8);
    }
    (0..k).for_each(|offset| set_bit(bits, offset));
    tail.finish(window, exponent)
}

/// Jumps from one to one.
fn unrank_sparse(
    binomials: impl Binomials,
    mut window: u64,
    mut tail: TailReader,
    mut n: u32,
    mut k: u32,
    bits: &mut [u8],
) -> Result<()> {
    let precision = binomials.precision();
    let mut bound = binomials.value(n, k);
    let mut exponent = bound.exponent;
    while k > 0 {
        // The guess need not wait for the window to be filled.
        let fall = logarithm(bound.mantissa.into(), bound.exponent)
            .saturating_sub(logarithm(window, exponent));
        let guess = guess_offset(n, k, fall);
        // Outside gaps, a full window reaches below the next addend.
        loop {
            let fill = window.leading_zeros().min(exponent).min(MAX_FIELD_BITS);
            (window, exponent) = (tail.widen(window, fill), exponent - fill);
            if window >> MAX_FIELD_BITS != 0 || exponent == 0 {
                break;
            }
        }
        if window == 0 {
            (0..k).for_each(|offset| set_bit(bits, offset));
            return Ok(());
        }
        let cut = (64 - window.leading_zeros()).saturating_sub(precision);
        let rest = Swi { mantissa: (window >> cut) as u32, exponent: exponent + cut };
        if rest.key(precision) >= bound.key(precision) {
            return Err(Error::Corrupt);
        }
        n = last_within(|offset| binomials.key(offset, k), rest.key(precision), k..n, guess);
        let addend = binomials.value(n, k);
        let shift = addend.exponent.checked_sub(exponent).ok_or(Error::Corrupt)?;
        window -= u64::from(addend.mantissa) << shift;
        set_bit(bits, n);
        k -= 1;
        bound = binomials.value(n, k);
    }
    tail.finish(window, exponent)
}

#[inline(always)]
fn logarithm(mantissa: u64, exponent: u32) -> u64 {
    log2(mantissa) + u64::from(exponent) * ONE_BIT
}

/// Where column `k` has fallen from its value at `n` by a cost of `fall`, given that C(n, k)
/// is nearly proportional to (n - (k - 1) / 2)^k. It only starts a search, so floats do no harm.
#[inline(always)]
fn guess_offset(n: u32, k: u32, fall: u64) -> u32 {
    let middle = (k - 1) as f32 / 2.0;
    let x = fall as i64 as f32 * (std::f32::consts::LN_2 / ONE_BIT as f32 / k as f32);
    // Padé's approximation of exp(-x).
    let (even, odd) = (12.0 + x * x, 6.0 * x);
    (middle + (n as f32 - middle) * (even - odd) / (even + odd)) as u32
}

/// The last offset in `range` whose key is at most `target`. The first is one, the end is none.
#[inline(always)]
fn last_within(
    key: impl Fn(u32) -> u64,
    target: u64,
    range: std::ops::Range<u32>,
    guess: u32,
) -> u32 {
    let mut low = guess.max(range.start).min(range.end - 1);
    let (mut high, mut step) = (low + 1, 1);
    while key(low) > target {
        (low, high) = (low.saturating_sub(step).max(range.start), low);
        step *= 2;
    }
    while key(high) <= target {
        (low, high) = (high, (high + step).min(range.end));
        step *= 2;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        (low, high) = select_unpredictable(key(middle) <= target, (middle, high), (low, middle));
    }
    low
}
