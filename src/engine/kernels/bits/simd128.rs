//! The primitives for WebAssembly's SIMD.
//!
//! A vector holds one word twice: under its mask, and under the mask's complement. Elements cannot be
//! shifted each by its own count, so they are multiplied, and the halves of a word move as scalars.

use super::sieve::{MOVES, ONES};
use bytemuck::cast;
use std::arch::wasm32::*;

super::compile_kernels!(, gather, scatter, count_above);

const LOW_HALF: u64 = 0xFFFF_FFFF;

#[inline(always)]
fn count_above(keys: &[u32; leaf::WINDOW], key: u32) -> usize {
    let above = |keys: v128| i32x4_gt(keys, u32x4_splat(key));
    let eight = |[a, b]: [v128; 2]| i16x8_narrow_i32x4(above(a), above(b));
    let sixteen = |[a, b]: [[v128; 2]; 2]| i8x16_bitmask(i8x16_narrow_i16x8(eight(a), eight(b)));
    let [low, high] = cast(*keys);
    (u32::from(sixteen(low)) | u32::from(sixteen(high)) << 16).count_ones() as usize
}

/// What a mask asks of each step.
struct Plan {
    moves: [v128; 2],
    /// In every byte of an element of 8, 16 and 32 bits, the ones in that element's low half.
    low_ones: [v128; 3],
}

#[inline(always)]
fn plan(mask: v128) -> Plan {
    let (low, high) = (v128_and(mask, u8x16_splat(15)), u8x16_shr(mask, 4));
    let look_up = |table: [u8; 16], nibbles| u8x16_swizzle(cast(table), nibbles);
    let moves = |table| v128_or(look_up(table, low), u16x8_shl(look_up(table, high), 4));
    let in_nibbles = look_up(ONES, low);
    let in_bytes = u8x16_add(in_nibbles, look_up(ONES, high));
    let in_halves = u8x16_add(in_bytes, u16x8_shr(in_bytes, 8));
    Plan {
        moves: [moves(MOVES[0]), moves(MOVES[1])],
        low_ones: [
            in_nibbles,
            u8x16_swizzle(in_bytes, u8x16(0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14)),
            u8x16_swizzle(in_halves, u8x16(0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12)),
        ],
    }
}

/// Two to the power of each byte, or zero where that is not in a byte.
#[inline(always)]
fn powers(exponents: v128) -> v128 {
    u8x16_swizzle(u8x16(1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0), exponents)
}

/// These three shift each element left by the count that is in all of its bytes.
#[inline(always)]
fn shift_left_8(values: v128, counts: v128) -> v128 {
    let (powers, even) = (powers(counts), u16x8_splat(0xFF));
    let odd = u16x8_mul(v128_andnot(values, even), u16x8_shr(powers, 8));
    v128_or(v128_and(u16x8_mul(values, powers), even), odd)
}

#[inline(always)]
fn shift_left_16(values: v128, counts: v128) -> v128 {
    u16x8_mul(values, powers(u8x16_sub(counts, u16x8_splat(0x0800))))
}

#[inline(always)]
fn shift_left_32(values: v128, counts: v128) -> v128 {
    u32x4_mul(values, powers(u8x16_sub(counts, u32x4_splat(0x1810_0800))))
}

#[inline(always)]
fn gather([a]: [u64; 1], [x]: [u64; 1]) -> ([u64; 1], [u64; 1]) {
    let mask = u64x2(x, !x);
    let Plan { moves, low_ones } = plan(mask);
    let lower = |v, moving, by| v128_or(v128_andnot(v, moving), u16x8_shr(v128_and(v, moving), by));
    let join = |v, low_half, high| v128_or(v128_and(v, low_half), high);
    let mut v = lower(lower(v128_and(u64x2_splat(a), mask), moves[0], 1), moves[1], 2);
    v = join(v, u8x16_splat(15), shift_left_8(u8x16_shr(v, 4), low_ones[0]));
    v = join(v, u16x8_splat(0xFF), shift_left_16(u16x8_shr(v, 8), low_ones[1]));
    v = join(v, u32x4_splat(0xFFFF), shift_left_32(u32x4_shr(v, 16), low_ones[2]));
    let join_halves = |word: u64, count: u32| word & LOW_HALF | word >> 32 << count;
    let ones = (x as u32).count_ones();
    let (set, clear) = (u64x2_extract_lane::<0>(v), u64x2_extract_lane::<1>(v));
    ([join_halves(set, ones)], [join_halves(clear, 32 - ones)])
}

#[inline(always)]
fn scatter([x]: [u64; 1], [set]: [u64; 1], [clear]: [u64; 1]) -> [u64; 1] {
    let mask = u64x2(x, !x);
    let Plan { moves, low_ones } = plan(mask);
    let low_zeros = |step: usize| u8x16_sub(u8x16_splat(4 << step), low_ones[step]);
    let part_halves = |word: u64, count: u32| word & LOW_HALF | word >> count << 32;
    let ones = (x as u32).count_ones();
    // Bits above a field's count are left as they come; the mask clears them at the end.
    let mut v = u64x2(part_halves(set, ones), part_halves(clear, 32 - ones));
    v = v128_bitselect(v, shift_left_32(v, low_zeros(2)), u32x4_splat(0xFFFF));
    v = v128_bitselect(v, shift_left_16(v, low_zeros(1)), u16x8_splat(0xFF));
    v = v128_bitselect(v, shift_left_8(v, low_zeros(0)), u8x16_splat(15));
    v = v128_bitselect(u16x8_shl(v, 2), v, moves[1]);
    v = v128_and(v128_bitselect(u16x8_shl(v, 1), v, moves[0]), mask);
    [u64x2_extract_lane::<0>(v) | u64x2_extract_lane::<1>(v)]
}
