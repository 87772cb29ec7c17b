//! Kernels that split symbols by one bit of their code, and merge them again.
//!
//! A split keeps both sides in one slice: those with a zero bit from its front, those
//! with a one bit from its back, in reverse. So one shuffle serves both sides, and no
//! pattern of bits can lead a merge out of the slice.
//!
//! A vector kernel does the whole steps that fit and says how far it came; the portable
//! one does the rest.

// Some arguments and tables serve only the vector kernels.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code, unused_variables)
)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod histogram;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod pivots;
mod portable;
mod shuffles;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod steps;

use super::CpuLevel;
use crate::stream::bits::{low_mask, peek_word, store};
pub(crate) use histogram::{Histogram, histogram};

/// The bytes that [`Kernels::pack`] may write beyond its fields.
pub(crate) const PACK_SLACK: usize = 32;

/// How many symbols a split or merge has done, and how many of them had a zero bit.
#[derive(Clone, Copy, Default)]
struct Progress {
    done: usize,
    zeros: usize,
}

impl Progress {
    /// The part of `len` symbols that lies between the two sides.
    #[inline(always)]
    fn gap(self, len: usize) -> std::ops::Range<usize> {
        self.zeros..self.zeros + (len - self.done)
    }

    #[inline(always)]
    fn advance(&mut self, count: usize, ones: usize) {
        self.done += count;
        self.zeros += count - ones;
    }
}

/// The kernels of a level that this CPU can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(CpuLevel);

/// Runs the vector form of a kernel, if the level has one.
macro_rules! vector {
    ($kernels:expr, $name:ident($($argument:expr),*)) => {
        match $kernels.0 {
            // SAFETY: a `Kernels` only ever holds a level that was detected.
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            CpuLevel::Avx2 | CpuLevel::Avx2Pext => unsafe { avx2::$name($($argument),*) },
            // SAFETY: the same.
            #[cfg(target_arch = "aarch64")]
            #[allow(unsafe_code)]
            CpuLevel::Neon => unsafe { neon::$name($($argument),*) },
            _ => Default::default(),
        }
    };
}

impl Kernels {
    pub(crate) fn in_use() -> Self {
        Self(CpuLevel::in_use())
    }

    /// Sets `target[i]` to `table[source[i]]`. No symbol is above `largest`.
    pub(crate) fn translate(
        self,
        source: &[u8],
        table: &[u8; 256],
        largest: u8,
        target: &mut [u8],
    ) {
        let done: usize = vector!(self, translate(source, table, largest, target));
        portable::translate(&source[done..], table, &mut target[done..]);
    }

    /// Sets bit i of `bits` if `source[i]`, signed, is above `threshold`, and splits `source` by it
    /// into `sides`, of the same length. A side that is not `wanted` may be left with anything.
    /// Returns the number of zero bits.
    pub(crate) fn split(
        self,
        source: &[u8],
        threshold: i8,
        wanted: [bool; 2],
        sides: &mut [u8],
        bits: &mut [u8],
    ) -> usize {
        let progress = vector!(self, split(source, threshold, wanted, sides, bits));
        portable::split(source, threshold, sides, bits, progress)
    }

    /// Undoes [`Kernels::split`].
    pub(crate) fn merge(self, sides: &[u8], bits: &[u8], target: &mut [u8]) {
        let progress = vector!(self, merge(sides, bits, target));
        portable::merge(sides, bits, target, progress);
    }

    /// Packs each `source[i] - base` into `width` bits, 1 to 7.
    pub(crate) fn pack(self, source: &[u8], base: u8, width: u32, fields: &mut [u8]) {
        let done: usize = vector!(self, pack(source, base, width, fields));
        portable::pack(&source[done..], base, width, &mut fields[done / 8 * width as usize..]);
    }

    /// Looks up the fields from bit `shift` (below 8) of `fields` on in `symbols`, which has
    /// 2, 4, ... or 128 entries. Fields past the end of the slice are zero.
    pub(crate) fn unpack(self, fields: &[u8], shift: usize, symbols: &[u8], target: &mut [u8]) {
        let done: usize = vector!(self, unpack(fields, shift, symbols, target));
        let position = shift + done * symbols.len().ilog2() as usize;
        portable::unpack(fields, position, symbols, &mut target[done..]);
    }

    /// Copies `len` bits from bit `shift` (below 8) of `source` on to whole words of `target`, and
    /// counts their ones. None if `source` ends less than eight bytes after the last whole word.
    pub(crate) fn copy_bits(
        self,
        source: &[u8],
        shift: usize,
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        let words = source.as_chunks().0.get(..=len / 64)?;
        let (whole, last) = target.as_chunks_mut().0.split_at_mut(len / 64);
        let tail = peek_word(source, shift + len / 64 * 64) & low_mask(len as u32 % 64);
        store(last.as_flattened_mut(), 0, tail);
        let ones: Option<usize> = vector!(self, copy_words(words, shift, whole));
        Some(
            ones.unwrap_or_else(|| portable::copy_words(words, shift, whole))
                + tail.count_ones() as usize,
        )
    }
}

#[cfg(test)]
mod tests;
