//! Kernels that split symbols by one bit of their code, and merge them again.
//!
//! A split keeps both sides in one slice: those with a zero bit from its front, those
//! with a one bit from its back, in reverse. So one shuffle serves both sides, and no
//! pattern of bits can lead a merge out of the slice.
//!
//! A kernel for AVX2, NEON or SIMD128 says how far it came, and the portable one does the rest.

// Some arguments and tables serve only the vector kernels.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code, unused_variables)
)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod halves;
mod histogram;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod pivots;
#[cfg(target_arch = "x86_64")]
mod planes;
mod portable;
pub(super) mod shuffles;
#[cfg(target_feature = "simd128")]
mod simd128;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
mod steps;

use super::{CpuLevel, bits, dispatch};
pub(crate) use histogram::Histogram;

/// The bytes that [`Kernels::pack`] may write beyond its fields.
pub(crate) const PACK_SLACK: usize = 64;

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

/// Runs the vector form of a kernel, if the level has one. With AVX-512 that leaves nothing to do.
macro_rules! vector {
    ($kernels:expr, $name:ident($($argument:expr),*)) => {
        dispatch!(
            $kernels.0,
            avx512 => return avx512::$name($($argument),*),
            avx2 => avx2::$name($($argument),*),
            neon => neon::$name($($argument),*),
            simd128 => simd128::$name($($argument),*),
            _ => Default::default(),
        )
    };
}

impl Kernels {
    pub(crate) fn in_use() -> Self {
        Self(CpuLevel::in_use())
    }

    /// How often each value occurs among fewer than 2^32 `bytes`.
    #[inline]
    pub(crate) fn histogram(self, bytes: &[u8]) -> Histogram {
        let mut counts = [0; 256];
        dispatch!(
            self.0,
            avx512 => planes::histogram(bytes, &mut counts),
            _ => histogram::count(bytes, &mut counts),
        );
        counts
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
    /// So may the rest of the last word of `bits`. Returns the number of zero bits.
    pub(crate) fn split(
        self,
        source: &[u8],
        threshold: i8,
        wanted: [bool; 2],
        sides: &mut [u8],
        bits: &mut [u8],
    ) -> usize {
        let progress: Progress = vector!(self, split(source, threshold, wanted, sides, bits));
        if progress.done == source.len() {
            return progress.zeros;
        }
        portable::split(source, threshold, sides, bits, progress)
    }

    /// Undoes [`Kernels::split`].
    pub(crate) fn merge(self, sides: &[u8], bits: &[u8], target: &mut [u8]) {
        let progress: Progress = vector!(self, merge(sides, bits, target));
        if progress.done < target.len() {
            portable::merge(sides, bits, target, progress);
        }
    }

    /// The same where a side may be one of the `constants` throughout, and then holds anything.
    #[inline]
    pub(crate) fn merge_constants(
        self,
        sides: &mut [u8],
        zeros: usize,
        constants: [Option<u8>; 2],
        bits: &[u8],
        target: &mut [u8],
    ) {
        dispatch!(self.0, avx512 => return avx512::merge_constants(sides, constants, bits, target), _ => ());
        let (zero_side, one_side) = sides.split_at_mut(zeros);
        for (side, constant) in [zero_side, one_side].into_iter().zip(constants) {
            if let Some(symbol) = constant {
                side.fill(symbol);
            }
        }
        self.merge(sides, bits, target);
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
        let is_there = source.len() / 8 > len / 64;
        is_there.then(|| bits::Kernels(self.0).copy((source, shift), len, target))
    }
}

/// [`Kernels::histogram`] at the level in use.
#[inline]
pub(crate) fn histogram(bytes: &[u8]) -> Histogram {
    Kernels::in_use().histogram(bytes)
}

#[cfg(test)]
mod tests;
