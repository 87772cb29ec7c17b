//! The entries in one AVX2 register.
//!
//! SAFETY, for every block here: the intrinsics touch no memory, and an `Avx2`
//! exists only inside `enter`, which runs only on a CPU that has its features.

use super::{Cdf, CdfKernel, InstructionSet};
use bytemuck::cast;
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
struct Avx2;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<J: CdfKernel>(kernel: J) -> J::Output {
    kernel.run(Avx2)
}

impl InstructionSet for Avx2 {
    type Vector = __m256i;

    #[inline(always)]
    fn load(self, values: &Cdf) -> __m256i {
        cast(*values)
    }

    #[inline(always)]
    fn store(self, vector: __m256i) -> Cdf {
        cast(vector)
    }

    #[inline(always)]
    fn splat(self, value: u16) -> __m256i {
        unsafe { _mm256_set1_epi16(value as i16) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        unsafe { _mm256_add_epi16(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m256i, b: __m256i) -> __m256i {
        unsafe { _mm256_sub_epi16(a, b) }
    }

    #[inline(always)]
    fn mul_high(self, a: __m256i, b: __m256i) -> __m256i {
        unsafe { _mm256_mulhi_epu16(a, b) }
    }

    #[inline(always)]
    fn at_most(self, a: __m256i, b: __m256i) -> __m256i {
        unsafe { _mm256_cmpeq_epi16(_mm256_min_epu16(a, b), a) }
    }

    #[inline(always)]
    fn count(self, mask: __m256i) -> usize {
        unsafe { _mm256_movemask_epi8(mask) }.count_ones() as usize / 2
    }

    #[inline(always)]
    fn select(self, mask: __m256i, set: __m256i, clear: __m256i) -> __m256i {
        unsafe { _mm256_blendv_epi8(clear, set, mask) }
    }

    /// Distances to starts above the code wrap to large numbers, so the nearest start on either
    /// side gives an extreme. That is quicker than waiting for the entry.
    #[inline(always)]
    fn bracket(self, starts: __m256i, end: u16, code: u16, _lane: usize) -> (u32, u32) {
        unsafe {
            let least = |half| u32::from(_mm_cvtsi128_si32(_mm_minpos_epu16(half)) as u16);
            let [low, high]: [__m128i; 2] = cast(self.sub(self.splat(code), starts));
            let offset = least(_mm_min_epu16(low, high));
            let above = least(_mm_xor_si128(_mm_max_epu16(low, high), _mm_set1_epi16(-1)));
            (offset, (above + 1).min((end - code).into()) + offset)
        }
    }

    #[inline(always)]
    fn rotate(self, vector: __m256i) -> __m256i {
        unsafe { _mm256_alignr_epi8::<2>(_mm256_permute2x128_si256::<1>(vector, vector), vector) }
    }

    #[inline(always)]
    fn running_sum(self, vector: __m256i) -> __m256i {
        unsafe {
            let sums = self.add(vector, _mm256_slli_si256::<2>(vector));
            let sums = self.add(sums, _mm256_slli_si256::<4>(sums));
            let sums = self.add(sums, _mm256_slli_si256::<8>(sums));
            let half_totals = _mm256_shuffle_epi8(sums, self.splat(0x0F0E));
            self.add(sums, _mm256_permute2x128_si256::<8>(half_totals, half_totals))
        }
    }
}
