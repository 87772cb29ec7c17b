//! The pump's kernels. Each loop is written once and compiled for every CPU level.

// Calling code that was compiled for detected CPU features is the only unsafe act here.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx512;
mod copy;
mod count;
mod cycle;
mod gaps;
pub(crate) mod leaf;
mod portable;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
mod sieve;
#[cfg(target_feature = "simd128")]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod wide_cycle;
#[cfg(target_arch = "x86_64")]
mod wide_gaps;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::CpuLevel;
pub(crate) use cycle::{Merge, Parts};
pub(crate) use gaps::{Gaps, fill};
use leaf::{Index, Rows};

/// A place in a slice, in bits.
pub(crate) type BitsAt<'a> = (&'a [u8], usize);

macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {
        /// The kernels of one CPU level. Only levels that the CPU has are handed out.
        #[derive(Debug)]
        pub(crate) struct Kernels {
            $($name: unsafe fn($($kind),*) $(-> $result)?,)*
        }

        impl Kernels {
            $($(#[$doc])*
            #[inline]
            pub(crate) fn $name(&self, $($arg: $kind),*) $(-> $result)? {
                // SAFETY: a `Kernels` is reachable only for a level that was detected.
                unsafe { (self.$name)($($arg),*) }
            })*
        }
    };
}

kernels! {
    /// The ones among the first `len` bits.
    fn count(bits: &[u8], len: usize) -> usize;
    /// Sets `totals[i]` to the ones in the first i + 1 granules of `granule` bits, a multiple of 64.
    fn count_granules(bits: &[u8], len: usize, granule: usize, totals: &mut [u32]);
    /// Writes `len` bits from a bit below 8 of `target` on, and anything after them. There are 16 bytes to spare.
    fn append(source: &[u8], len: usize, target: (&mut [u8], usize));
    /// Copies `len` bits from a bit below 8 of `source` on, with zeros past its end, and counts their
    /// ones. Clears the rest of their last word as far as `target` goes.
    fn copy(source: BitsAt<'_>, len: usize, target: &mut [u8]) -> usize;
    /// One pump cycle. Returns the number of pairs that differ.
    fn split(bits: &[u8], len: usize, common: u64, parts: Parts<'_>) -> usize;
    /// Undoes a cycle.
    fn merge(parts: Merge<'_>, bits: &mut [u8], len: usize, common: u64);
    /// Appends the low bits of each gap to `lows` and sets the rest, in unary, in
    /// the zeroed `unary`. Returns the sum of the low parts.
    fn split_gaps(bits: &[u8], gaps: Gaps, lows: (&mut [u8], usize), unary: &mut [u8]) -> usize;
    /// The sum of the low parts.
    fn sum_lows(lows: BitsAt<'_>, gaps: Gaps) -> usize;
    /// Undoes `split_gaps`.
    fn merge_gaps(lows: BitsAt<'_>, unary: &[u8], gaps: Gaps, bits: &mut [u8]);
    /// The index of a leaf, by equation (23).
    fn rank(rows: &Rows, bits: &[u8], len: usize, common: u64) -> Index;
    /// The leaf with `rare` ones whose index is `top`, followed by `low_count` bits of `low`.
    fn unrank(rows: &Rows, top: u64, low: BitsAt<'_>, low_count: usize, len: usize, rare: usize) -> Option<[u64; 4]>;
}

/// Defines `KERNELS` from three primitives: see `cycle::split`, `cycle::merge` and `leaf::unrank`.
macro_rules! compile_kernels {
    ($(#[$features:meta])?, $gather:expr, $scatter:expr, $count_above:expr) => {
        use $crate::engine::kernels::bits::leaf::{self, Index, Rows};
        use $crate::engine::kernels::bits::{BitsAt, Gaps, Kernels, Merge, Parts, copy, count, cycle, gaps};

        pub(in $crate::engine::kernels::bits) static KERNELS: Kernels =
            Kernels { count, count_granules, append, copy, split, merge, split_gaps, sum_lows, merge_gaps, rank, unrank };

        $(#[$features])?
        fn count(bits: &[u8], len: usize) -> usize {
            count::count(bits, len)
        }
        $(#[$features])?
        fn count_granules(bits: &[u8], len: usize, granule: usize, totals: &mut [u32]) {
            count::count_granules(bits, len, granule, totals);
        }
        $(#[$features])?
        fn append(source: &[u8], len: usize, target: (&mut [u8], usize)) {
            copy::append(source, len, target);
        }
        $(#[$features])?
        fn copy(source: BitsAt<'_>, len: usize, target: &mut [u8]) -> usize {
            copy::copy(source, len, target)
        }
        $(#[$features])?
        fn split(bits: &[u8], len: usize, common: u64, parts: Parts<'_>) -> usize {
            cycle::split(bits, len, common, parts, (0, 0), $gather)
        }
        $(#[$features])?
        fn merge(parts: Merge<'_>, bits: &mut [u8], len: usize, common: u64) {
            cycle::merge(parts, bits, len, common, $scatter);
        }
        $(#[$features])?
        fn split_gaps(bits: &[u8], gaps: Gaps, lows: (&mut [u8], usize), unary: &mut [u8]) -> usize {
            gaps::split(bits, gaps, lows, unary)
        }
        $(#[$features])?
        fn sum_lows(lows: BitsAt<'_>, gaps: Gaps) -> usize {
            gaps::sum_lows(lows, gaps)
        }
        $(#[$features])?
        fn merge_gaps(lows: BitsAt<'_>, unary: &[u8], gaps: Gaps, bits: &mut [u8]) {
            gaps::merge(lows, unary, gaps, bits);
        }
        $(#[$features])?
        fn rank(rows: &Rows, bits: &[u8], len: usize, common: u64) -> Index {
            leaf::rank(rows, bits, len, common)
        }
        $(#[$features])?
        fn unrank(rows: &Rows, top: u64, low: BitsAt<'_>, low_count: usize, len: usize, rare: usize) -> Option<[u64; 4]> {
            leaf::unrank(rows, top, low, low_count, len, rare, $count_above)
        }
    };
}
use compile_kernels;

impl Kernels {
    /// The kernels of the level in use.
    pub(crate) fn in_use() -> &'static Self {
        Self::of_available(CpuLevel::in_use())
    }

    /// The kernels of every level that this CPU has.
    #[cfg(test)]
    pub(crate) fn all() -> impl Iterator<Item = &'static Self> {
        CpuLevel::available().map(Self::of_available)
    }

    #[inline]
    pub(super) fn of_available(level: CpuLevel) -> &'static Self {
        match level {
            #[cfg(target_arch = "x86_64")]
            CpuLevel::Avx512 => &avx512::KERNELS,
            #[cfg(target_arch = "x86_64")]
            CpuLevel::Avx2Pext => &x86::with_pext::KERNELS,
            #[cfg(target_arch = "x86_64")]
            CpuLevel::Avx2 => &x86::without_pext::KERNELS,
            #[cfg(target_arch = "aarch64")]
            CpuLevel::Neon => &neon::KERNELS,
            #[cfg(target_feature = "simd128")]
            CpuLevel::Simd128 => &simd128::KERNELS,
            _ => &portable::KERNELS,
        }
    }
}

#[cfg(test)]
mod tests;
