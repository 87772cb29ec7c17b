//! The primitives for x86-64.

use super::leaf::WINDOW;
use super::sieve::{MOVES, ONES};
use bytemuck::cast;
use std::arch::x86_64::*;

pub(super) mod with_pext {
    use std::arch::x86_64::{_pdep_u64, _pext_u64};

    super::super::compile_kernels!(
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")],
        |[a]: [u64; 1], [x]: [u64; 1]| ([_pext_u64(a, x)], [_pext_u64(a, !x)]),
        |[x]: [u64; 1], [z]: [u64; 1], [y]: [u64; 1]| [_pdep_u64(z, x) | _pdep_u64(y, !x)],
        |keys, key| super::count_above(keys, key)
    );
}

pub(super) mod without_pext {
    use super::{deposit, extract};
    use bytemuck::cast;

    super::super::compile_kernels!(
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")],
        |a: [u64; 4], x: [u64; 4]| (extract(a, x), extract(a, x.map(|x| !x))),
        |x: [u64; 4], z: [u64; 4], y: [u64; 4]| cast(super::_mm256_or_si256(deposit(z, x), deposit(y, x.map(|x| !x)))),
        |keys, key| super::count_above(keys, key)
    );
}

#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn count_above(keys: &[u32; WINDOW], key: u32) -> usize {
    let key = _mm256_set1_epi32(key as i32);
    let [a, b, c, d]: [__m256i; 4] = cast(*keys);
    let low = _mm256_packs_epi32(_mm256_cmpgt_epi32(a, key), _mm256_cmpgt_epi32(b, key));
    let high = _mm256_packs_epi32(_mm256_cmpgt_epi32(c, key), _mm256_cmpgt_epi32(d, key));
    _mm256_movemask_epi8(_mm256_packs_epi16(low, high)).count_ones() as usize
}

#[inline]
#[target_feature(enable = "avx2")]
fn look_up(table: [u8; 16], indices: __m256i) -> __m256i {
    _mm256_shuffle_epi8(cast([table; 2]), indices)
}

/// What a mask asks of each step.
struct Plan {
    moves: [__m256i; 2],
    /// The ones in the low half of each element of 8, 16, 32 and 64 bits.
    low_ones: [__m256i; 4],
}

#[inline]
#[target_feature(enable = "avx2")]
fn plan(mask: __m256i) -> Plan {
    let low = _mm256_and_si256(mask, _mm256_set1_epi8(15));
    let high = _mm256_and_si256(_mm256_srli_epi16(mask, 4), _mm256_set1_epi8(15));
    let moves = |table: [u8; 16]| {
        _mm256_or_si256(look_up(table, low), _mm256_slli_epi16(look_up(table, high), 4))
    };
    let in_nibbles = look_up(ONES, low);
    let in_bytes = _mm256_add_epi8(in_nibbles, look_up(ONES, high));
    Plan {
        moves: [moves(MOVES[0]), moves(MOVES[1])],
        low_ones: [
            in_nibbles,
            _mm256_and_si256(in_bytes, _mm256_set1_epi16(0xFF)),
            _mm256_maddubs_epi16(in_bytes, _mm256_set1_epi32(0x0101)),
            _mm256_sad_epu8(_mm256_slli_epi64(in_bytes, 32), _mm256_setzero_si256()),
        ],
    }
}

/// Shifts each 16-bit element left by its count, at most 8.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_left_16(values: __m256i, counts: __m256i) -> __m256i {
    const POWERS_LESS_ONE: [u8; 16] = [0, 1, 3, 7, 15, 31, 63, 127, 255, 0, 0, 0, 0, 0, 0, 0];
    _mm256_add_epi16(values, _mm256_mullo_epi16(values, look_up(POWERS_LESS_ONE, counts)))
}

/// Shifts each byte left by its count, at most 4.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_left_8(values: __m256i, counts: __m256i) -> __m256i {
    const POWERS: [u8; 16] = [1, 2, 4, 8, 16, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let (powers, even) = (look_up(POWERS, counts), _mm256_set1_epi16(0xFF));
    let low = _mm256_and_si256(_mm256_mullo_epi16(values, powers), even);
    _mm256_or_si256(
        low,
        _mm256_mullo_epi16(_mm256_andnot_si256(even, values), _mm256_srli_epi16(powers, 8)),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
fn extract(values: [u64; 4], mask: [u64; 4]) -> [u64; 4] {
    let Plan { moves, low_ones } = plan(cast(mask));
    let mut v = _mm256_and_si256(cast(values), cast(mask));
    let join = |v, low_half, high| _mm256_or_si256(_mm256_and_si256(v, low_half), high);
    v = _mm256_or_si256(
        _mm256_andnot_si256(moves[0], v),
        _mm256_srli_epi16(_mm256_and_si256(v, moves[0]), 1),
    );
    v = _mm256_or_si256(
        _mm256_andnot_si256(moves[1], v),
        _mm256_srli_epi16(_mm256_and_si256(v, moves[1]), 2),
    );
    let nibble = _mm256_set1_epi8(15);
    v = join(
        v,
        nibble,
        shift_left_8(_mm256_and_si256(_mm256_srli_epi16(v, 4), nibble), low_ones[0]),
    );
    v = join(v, _mm256_set1_epi16(0xFF), shift_left_16(_mm256_srli_epi16(v, 8), low_ones[1]));
    v = join(
        v,
        _mm256_set1_epi32(0xFFFF),
        _mm256_sllv_epi32(_mm256_srli_epi32(v, 16), low_ones[2]),
    );
    cast(join(
        v,
        _mm256_set1_epi64x(0xFFFF_FFFF),
        _mm256_sllv_epi64(_mm256_srli_epi64(v, 32), low_ones[3]),
    ))
}

#[inline]
#[target_feature(enable = "avx2")]
fn deposit(values: [u64; 4], mask: [u64; 4]) -> __m256i {
    let Plan { moves, low_ones } = plan(cast(mask));
    // Bits above a field's count are left as they come; the mask clears them at the end.
    let select = |mask, set, clear| {
        _mm256_or_si256(_mm256_and_si256(mask, set), _mm256_andnot_si256(mask, clear))
    };
    let mut v: __m256i = cast(values);
    v = _mm256_blend_epi32(v, _mm256_slli_epi64(_mm256_srlv_epi64(v, low_ones[3]), 32), 0xAA);
    v = _mm256_blend_epi16(v, _mm256_slli_epi32(_mm256_srlv_epi32(v, low_ones[2]), 16), 0xAA);
    v = select(
        _mm256_set1_epi16(0xFF),
        v,
        shift_left_16(v, _mm256_sub_epi16(_mm256_set1_epi16(8), low_ones[1])),
    );
    v = select(
        _mm256_set1_epi8(15),
        v,
        shift_left_8(v, _mm256_sub_epi8(_mm256_set1_epi8(4), low_ones[0])),
    );
    v = select(moves[1], _mm256_slli_epi16(v, 2), v);
    v = select(moves[0], _mm256_slli_epi16(v, 1), v);
    _mm256_and_si256(v, cast(mask))
}
