//! AVX2 vectors as two halves, since a shuffle works within each.

use bytemuck::cast;
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pair(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
    _mm256_set_m128i(cast(*high), cast(*low))
}

/// An index with its top bit set gives zero, so each side fills only its own places.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pick(zero_side: __m256i, one_side: __m256i, order: __m256i) -> __m256i {
    let flipped = _mm256_xor_si256(order, _mm256_set1_epi8(i8::MIN));
    _mm256_or_si256(_mm256_shuffle_epi8(zero_side, order), _mm256_shuffle_epi8(one_side, flipped))
}
