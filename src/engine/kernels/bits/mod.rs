//! The pump's kernels. Each loop is written once and compiled for every CPU level.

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

use super::{CpuLevel, dispatch};
pub(crate) use cycle::{Merge, Parts};
pub(crate) use gaps::{Gaps, fill};
use leaf::{Index, Rows};

/// A place in a slice, in bits.
pub(crate) type BitsAt<'a> = (&'a [u8], usize);

/// The kernels of a level that this CPU can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(pub(super) CpuLevel);

macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {
        impl Kernels {
            $($(#[$doc])*
            #[inline]
            pub(crate) fn $name(self, $($arg: $kind),*) $(-> $result)? {
                dispatch!(
                    self.0,
                    avx512 => avx512::$name($($arg),*),
                    avx2_pext => x86::with_pext::$name($($arg),*),
                    avx2 => x86::without_pext::$name($($arg),*),
                    neon => neon::$name($($arg),*),
                    simd128 => simd128::$name($($arg),*),
                    _ => portable::$name($($arg),*),
                )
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

/// Defines a level's kernels from three primitives: see `cycle::split`, `cycle::merge` and `leaf::unrank`.
macro_rules! compile_kernels {
    ($(#[$features:meta])?, $gather:expr, $scatter:expr, $count_above:expr) => {
        use $crate::engine::kernels::bits::leaf::{self, Index, Rows};
        use $crate::engine::kernels::bits::{BitsAt, Gaps, Merge, Parts, copy, count, cycle, gaps};

        $(#[$features])?
        #[inline(never)]
        pub(crate) fn count(bits: &[u8], len: usize) -> usize {
            count::count(bits, len)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn count_granules(bits: &[u8], len: usize, granule: usize, totals: &mut [u32]) {
            count::count_granules(bits, len, granule, totals);
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn append(source: &[u8], len: usize, target: (&mut [u8], usize)) {
            copy::append(source, len, target);
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn copy(source: BitsAt<'_>, len: usize, target: &mut [u8]) -> usize {
            copy::copy(source, len, target)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn split(bits: &[u8], len: usize, common: u64, parts: Parts<'_>) -> usize {
            cycle::split(bits, len, common, parts, (0, 0), $gather)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn merge(parts: Merge<'_>, bits: &mut [u8], len: usize, common: u64) {
            cycle::merge(parts, bits, len, common, $scatter);
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn split_gaps(bits: &[u8], gaps: Gaps, lows: (&mut [u8], usize), unary: &mut [u8]) -> usize {
            gaps::split(bits, gaps, lows, unary)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn sum_lows(lows: BitsAt<'_>, gaps: Gaps) -> usize {
            gaps::sum_lows(lows, gaps)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn merge_gaps(lows: BitsAt<'_>, unary: &[u8], gaps: Gaps, bits: &mut [u8]) {
            gaps::merge(lows, unary, gaps, bits);
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn rank(rows: &Rows, bits: &[u8], len: usize, common: u64) -> Index {
            leaf::rank(rows, bits, len, common)
        }
        $(#[$features])?
        #[inline(never)]
        pub(crate) fn unrank(rows: &Rows, top: u64, low: BitsAt<'_>, low_count: usize, len: usize, rare: usize) -> Option<[u64; 4]> {
            leaf::unrank(rows, top, low, low_count, len, rare, $count_above)
        }
    };
}
use compile_kernels;

impl Kernels {
    #[inline]
    pub(crate) fn in_use() -> Self {
        Self(CpuLevel::in_use())
    }

    /// The kernels of every level that this CPU has.
    #[cfg(test)]
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        CpuLevel::available().map(Self)
    }
}

#[cfg(test)]
mod tests;
