//! A vector of bytes for each CPU level. The kernels of blocks are written once, over [`Vector`].

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
pub(crate) mod parts;
mod portable;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod routing;
mod scalar;
#[cfg(target_feature = "simd128")]
mod simd128;
#[cfg(target_feature = "simd128")]
mod simd128_parts;

pub(crate) use routing::{Cursors, LANE_SLACK, ROUTED_LANES};

use super::{CpuLevel, dispatch};

/// No vector is longer.
pub(crate) const MAX_LEN: usize = 64;

/// A vector is made of *parts* of 16 bytes, and no shuffle crosses from one to another.
pub(crate) type Part = [u8; 16];

/// Bytes, unsigned unless a method says otherwise. A *mask* has 0 or 255 in each.
///
/// The types that implement this are private, so only [`run`] leads to one, at a level that was
/// detected. That makes their methods safe.
pub(crate) trait Vector: Copy {
    const LEN: usize;

    /// The first [`Vector::LEN`] bytes.
    fn load(bytes: &[u8]) -> Self;
    fn store(self, bytes: &mut [u8]);
    fn splat(byte: u8) -> Self;
    fn from_parts(part: impl Fn(usize) -> Part) -> Self;
    fn part(self, index: usize) -> Part;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Clears the bytes of `mask`.
    fn without(self, mask: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Rounded up.
    fn average(self, other: Self) -> Self;
    fn shift_right(self, count: u32) -> Self;
    /// Of signed bytes.
    fn abs(self) -> Self;
    fn equals(self, other: Self) -> Self;
    /// Of signed bytes.
    fn exceeds(self, other: Self) -> Self;
    /// Every byte is below 16.
    fn look_up(self, table: &Part) -> Self;
    /// Within each part, the bytes of both in turn: those of the low halves, and those of the high.
    fn interleave(self, other: Self) -> [Self; 2];

    /// Bit i is the top bit of byte i.
    fn top_bits(self) -> u64;
    /// The mask that has these top bits.
    fn from_bits(bits: u64) -> Self;

    /// Adds `bytes` to sums that began as zeros, and stay below 2^32.
    fn add_up(self, bytes: Self) -> Self;
    /// The total of such sums.
    fn total(self) -> u32;

    /// Spreads the low bits of `bits` over the ones of `places`, which has [`Vector::LEN`] bits.
    #[inline(always)]
    fn deposit(bits: u64, places: u64) -> u64 {
        scalar::deposit(bits, places, Self::LEN)
    }

    /// Undoes [`Vector::deposit`].
    #[inline(always)]
    fn extract(bits: u64, places: u64) -> u64 {
        scalar::extract(bits, places, Self::LEN)
    }

    /// Takes the next token for each of the first `count` keys. A cursor outside `lanes` gives any
    /// token. `keys` and `tokens` have [`MAX_LEN`] bytes to spare, and `lanes` has [`LANE_SLACK`].
    #[inline(always)]
    fn gather(keys: &[u8], count: usize, lanes: &[u8], cursors: &mut Cursors, tokens: &mut [u8]) {
        routing::gather_singly(&keys[..count], lanes, cursors, tokens);
    }

    /// Undoes [`Vector::gather`], where each lane has that slack.
    #[inline(always)]
    fn scatter(keys: &[u8], count: usize, lanes: &mut [u8], cursors: &mut Cursors, tokens: &[u8]) {
        routing::scatter_singly(&keys[..count], lanes, cursors, tokens);
    }
}

/// Work for any type of vector. Its `run` must be `#[inline(always)]`, as must all that uses vectors.
pub(crate) trait Kernel {
    type Output;

    fn run<V: Vector>(self) -> Self::Output;
}

/// Runs a kernel at the level in use.
#[inline(always)]
pub(crate) fn run<K: Kernel>(kernel: K) -> K::Output {
    run_at(CpuLevel::in_use(), kernel)
}

/// The level must be available.
#[inline(always)]
fn run_at<K: Kernel>(level: CpuLevel, kernel: K) -> K::Output {
    dispatch!(
        level,
        avx512 => avx512::run(kernel),
        avx2_pext => avx2::run::<K, true>(kernel),
        avx2 => avx2::run::<K, false>(kernel),
        neon => neon::run(kernel),
        simd128 => simd128::run(kernel),
        _ => portable::run(kernel),
    )
}

/// The mask of the first `count` bytes, or of all.
#[inline(always)]
pub(crate) fn first<V: Vector>(count: usize) -> V {
    static ONES_THEN_ZEROS: [[u8; MAX_LEN]; 2] = [[255; MAX_LEN], [0; MAX_LEN]];
    V::load(&ONES_THEN_ZEROS.as_flattened()[MAX_LEN - count.min(MAX_LEN)..])
}

/// Turns 16 rows of 16 bytes into 16 columns, in each part.
#[inline(always)]
pub(crate) fn transpose<V: Vector>(mut rows: [V; 16]) -> [V; 16] {
    for _ in 0..4 {
        let before = rows;
        for i in 0..8 {
            [rows[2 * i], rows[2 * i + 1]] = before[i].interleave(before[i + 8]);
        }
    }
    rows
}

/// Defines methods of two vectors, each by the one intrinsic that it is.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
macro_rules! intrinsics {
    ($($method:ident = $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
use intrinsics;

#[cfg(test)]
mod tests;
