//! Runs plain Rust as compiled for the CPU level in use, for loops that the compiler can vectorise.

#![allow(unsafe_code)]

use super::{CpuLevel, dispatch};

/// Runs `body`, which must be a closure marked `#[inline(always)]`, as must all that it calls.
#[inline(always)]
pub(crate) fn vectorised<T>(body: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    #[inline(never)]
    fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
    #[inline(never)]
    fn plain<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
    dispatch!(CpuLevel::in_use(), avx2 => with_avx2(body), _ => plain(body))
}

/// How many of the ascending `numbers` are below `limit`.
#[inline(always)]
pub(crate) fn count_below(numbers: &[u16; 32], limit: u16) -> usize {
    // Left to itself, the compiler would add up a mask bit by bit.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the build has SSE2.
    unsafe {
        use std::arch::x86_64::*;
        let (limit, zero) = (_mm_set1_epi16(limit as i16), _mm_setzero_si128());
        let [a, b, c, d]: [__m128i; 4] = bytemuck::cast(*numbers);
        let reaches = |eight| _mm_cmpeq_epi16(_mm_subs_epu16(limit, eight), zero);
        let low = _mm_movemask_epi8(_mm_packs_epi16(reaches(a), reaches(b))) as u32;
        let high = _mm_movemask_epi8(_mm_packs_epi16(reaches(c), reaches(d))) as u32;
        (low | high << 16).trailing_zeros() as usize
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    usize::from(numbers.iter().map(|&number| u16::from(number < limit)).sum::<u16>())
}
