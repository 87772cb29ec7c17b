//! The work on one part, with WebAssembly's SIMD. `parts::plain` says what each function does.

use crate::engine::kernels::blocks::Part;
use bytemuck::cast;
use std::arch::wasm32::*;

#[inline(always)]
pub(crate) fn narrow16(numbers: [i16; 16]) -> Part {
    let [low, high] = cast(numbers);
    cast(i8x16_narrow_i16x8(low, high))
}

#[inline(always)]
pub(crate) fn narrow32(numbers: [i32; 16]) -> Part {
    let [a, b, c, d] = cast(numbers);
    cast(i8x16_narrow_i16x8(i16x8_narrow_i32x4(a, b), i16x8_narrow_i32x4(c, d)))
}

#[inline(always)]
pub(crate) fn widen16(bytes: Part) -> [i16; 16] {
    cast([i16x8_extend_low_i8x16(cast(bytes)), i16x8_extend_high_i8x16(cast(bytes))])
}

#[inline(always)]
pub(crate) fn widen32(bytes: Part) -> [i32; 16] {
    let [low, high] = cast(widen16(bytes));
    let widen = |eight| [i32x4_extend_low_i16x8(eight), i32x4_extend_high_i16x8(eight)];
    cast([widen(low), widen(high)])
}

#[inline(always)]
pub(crate) fn raise(most: Part, bytes: Part, marks: Part) -> Part {
    cast(u8x16_max(cast(most), v128_andnot(cast(marks), u8x16_eq(cast(bytes), u8x16_splat(0)))))
}

#[inline(always)]
pub(crate) fn largest(bytes: Part) -> u8 {
    let eight = u8x16_max(cast(bytes), u64x2_shuffle::<1, 1>(cast(bytes), cast(bytes)));
    let four = u8x16_max(eight, u64x2_shr(eight, 32));
    let two = u8x16_max(four, u64x2_shr(four, 16));
    u8x16_extract_lane::<0>(u8x16_max(two, u64x2_shr(two, 8)))
}

#[inline(always)]
pub(crate) fn beyond(bytes: Part, limit: u8) -> u64 {
    u8x16_bitmask(u8x16_add_sat(i8x16_abs(cast(bytes)), u8x16_splat(127 - limit))).into()
}

#[inline(always)]
pub(crate) fn count_above(numbers: &[i16; 16], limit: i16) -> usize {
    let [low, high] = cast(*numbers);
    let above = |eight| i16x8_gt(eight, i16x8_splat(limit));
    i8x16_bitmask(i8x16_narrow_i16x8(above(low), above(high))).count_ones() as usize
}

#[inline(always)]
pub(crate) fn approach(numbers: [i16; 16], targets: [i16; 16], shift: u8) -> [i16; 16] {
    let ([a, b], [to_a, to_b]) = (cast(numbers), cast(targets));
    let step = |from, to| i16x8_add(from, i16x8_shr(i16x8_sub(to, from), shift.into()));
    cast([step(a, to_a), step(b, to_b)])
}
