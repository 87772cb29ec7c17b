//! Work on the 16 bytes of one part, with what every CPU of a kind has. A call for one small block
//! has no time to choose a level, and left to itself the compiler takes such arrays apart.

#[cfg(target_feature = "simd128")]
pub(crate) use super::simd128_parts::*;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    target_feature = "simd128"
)))]
pub(crate) use plain::*;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::*;

#[cfg(any(
    test,
    not(any(all(target_arch = "x86_64", target_feature = "sse2"), target_feature = "simd128"))
))]
pub(super) mod plain {
    use crate::engine::kernels::blocks::{Part, Vector, portable::Array};
    use std::array::from_fn;

    /// The nearest signed bytes.
    #[inline(always)]
    pub(crate) fn narrow16(numbers: [i16; 16]) -> Part {
        from_fn(|i| numbers[i].clamp(-128, 127) as u8)
    }

    #[inline(always)]
    pub(crate) fn narrow32(numbers: [i32; 16]) -> Part {
        from_fn(|i| numbers[i].clamp(-128, 127) as u8)
    }

    /// From signed bytes.
    #[inline(always)]
    pub(crate) fn widen16(bytes: Part) -> [i16; 16] {
        from_fn(|i| (bytes[i] as i8).into())
    }

    #[inline(always)]
    pub(crate) fn widen32(bytes: Part) -> [i32; 16] {
        from_fn(|i| (bytes[i] as i8).into())
    }

    /// Raises each of `most` to its mark, where the byte is not zero.
    #[inline(always)]
    pub(crate) fn raise(most: Part, bytes: Part, marks: Part) -> Part {
        from_fn(|i| most[i].max(marks[i] & u8::from(bytes[i] != 0).wrapping_neg()))
    }

    #[inline(always)]
    pub(crate) fn largest(bytes: Part) -> u8 {
        bytes.into_iter().fold(0, u8::max)
    }

    /// A bit for each signed byte whose magnitude is above `limit`, which is below 64.
    #[inline(always)]
    pub(crate) fn beyond(bytes: Part, limit: u8) -> u64 {
        Array::load(&bytes).abs().saturating_add(Array::splat(127 - limit)).top_bits()
    }

    /// How many of the descending `numbers` are above `limit`.
    #[inline(always)]
    pub(crate) fn count_above(numbers: &[i16; 16], limit: i16) -> usize {
        usize::from(numbers.iter().map(|&number| u16::from(number > limit)).sum::<u16>())
    }

    /// Moves each number by 2^-`shift` of the way to its target, rounding down.
    #[inline(always)]
    pub(crate) fn approach(numbers: [i16; 16], targets: [i16; 16], shift: u8) -> [i16; 16] {
        from_fn(|i| numbers[i].wrapping_add(targets[i].wrapping_sub(numbers[i]) >> (shift % 16)))
    }
}

/// The same.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
// SAFETY, throughout: the build has SSE2.
#[allow(unsafe_code)]
mod sse2 {
    use crate::engine::kernels::blocks::Part;
    use bytemuck::cast;
    use std::arch::x86_64::*;

    #[inline(always)]
    pub(crate) fn narrow16(numbers: [i16; 16]) -> Part {
        let [low, high] = cast::<_, [__m128i; 2]>(numbers);
        cast(unsafe { _mm_packs_epi16(low, high) })
    }

    #[inline(always)]
    pub(crate) fn narrow32(numbers: [i32; 16]) -> Part {
        let [a, b, c, d] = cast::<_, [__m128i; 4]>(numbers);
        cast(unsafe { _mm_packs_epi16(_mm_packs_epi32(a, b), _mm_packs_epi32(c, d)) })
    }

    #[inline(always)]
    pub(crate) fn widen16(bytes: Part) -> [i16; 16] {
        unsafe {
            let (bytes, signs) = (cast(bytes), _mm_cmplt_epi8(cast(bytes), _mm_setzero_si128()));
            cast([_mm_unpacklo_epi8(bytes, signs), _mm_unpackhi_epi8(bytes, signs)])
        }
    }

    #[inline(always)]
    pub(crate) fn widen32(bytes: Part) -> [i32; 16] {
        let [low, high] = cast::<_, [__m128i; 2]>(widen16(bytes));
        unsafe {
            let (low_signs, high_signs) = (_mm_srai_epi16::<15>(low), _mm_srai_epi16::<15>(high));
            let first = [_mm_unpacklo_epi16(low, low_signs), _mm_unpackhi_epi16(low, low_signs)];
            cast([
                first,
                [_mm_unpacklo_epi16(high, high_signs), _mm_unpackhi_epi16(high, high_signs)],
            ])
        }
    }

    #[inline(always)]
    pub(crate) fn raise(most: Part, bytes: Part, marks: Part) -> Part {
        unsafe {
            let is_zero = _mm_cmpeq_epi8(cast(bytes), _mm_setzero_si128());
            cast(_mm_max_epu8(cast(most), _mm_andnot_si128(is_zero, cast(marks))))
        }
    }

    #[inline(always)]
    pub(crate) fn largest(bytes: Part) -> u8 {
        unsafe {
            let eight = _mm_max_epu8(cast(bytes), _mm_shuffle_epi32::<0xEE>(cast(bytes)));
            let four = _mm_max_epu8(eight, _mm_shuffle_epi32::<0x55>(eight));
            let two = _mm_max_epu8(four, _mm_srli_epi32::<16>(four));
            _mm_cvtsi128_si32(_mm_max_epu8(two, _mm_srli_epi32::<8>(two))) as u8
        }
    }

    #[inline(always)]
    pub(crate) fn beyond(bytes: Part, limit: u8) -> u64 {
        unsafe {
            let from_zero = _mm_add_epi8(cast(bytes), _mm_set1_epi8(limit as i8));
            _mm_movemask_epi8(_mm_adds_epu8(from_zero, _mm_set1_epi8(127 - 2 * limit as i8))) as u64
        }
    }

    #[inline(always)]
    pub(crate) fn count_above(numbers: &[i16; 16], limit: i16) -> usize {
        let [low, high] = cast::<_, [__m128i; 2]>(*numbers);
        unsafe {
            let limit = _mm_set1_epi16(limit);
            let above = _mm_packs_epi16(_mm_cmpgt_epi16(low, limit), _mm_cmpgt_epi16(high, limit));
            _mm_movemask_epi8(above).trailing_ones() as usize
        }
    }

    #[inline(always)]
    pub(crate) fn approach(numbers: [i16; 16], targets: [i16; 16], shift: u8) -> [i16; 16] {
        let ([a, b], [to_a, to_b]) =
            (cast::<_, [__m128i; 2]>(numbers), cast::<_, [__m128i; 2]>(targets));
        unsafe {
            let shift = _mm_cvtsi32_si128(shift.into());
            let (by_a, by_b) = (
                _mm_sra_epi16(_mm_sub_epi16(to_a, a), shift),
                _mm_sra_epi16(_mm_sub_epi16(to_b, b), shift),
            );
            cast([_mm_add_epi16(a, by_a), _mm_add_epi16(b, by_b)])
        }
    }
}
