//! The kernels for WebAssembly's SIMD. Its `swizzle` gives zero for any index above 15.

use super::shuffles::JOIN_WORDS;
use super::{Progress, steps};
use bytemuck::cast;
use std::arch::wasm32::*;
use std::array::from_fn;

/// Looks up indices below `16 * rows.len()`.
#[inline(always)]
fn look_up(rows: &[[u8; 16]], mut index: v128) -> v128 {
    let mut found = u8x16_splat(0);
    for &row in rows {
        found = v128_or(found, u8x16_swizzle(cast(row), index));
        index = u8x16_sub(index, u8x16_splat(16));
    }
    found
}

pub(super) fn translate(source: &[u8], table: &[u8; 256], largest: u8, target: &mut [u8]) -> usize {
    // Each row of the table costs a swizzle, so a large one is left to the portable kernel.
    if largest >= 128 {
        return 0;
    }
    let rows = &table.as_chunks().0[..=usize::from(largest / 16)];
    steps::map::<16>(source, target, |symbols| cast(look_up(rows, cast(symbols))))
}

pub(super) fn split(
    source: &[u8],
    threshold: i8,
    wanted: [bool; 2],
    sides: &mut [u8],
    bits: &mut [u8],
) -> Progress {
    let mask_of = |half: v128| u32::from(i8x16_bitmask(i8x16_gt(half, i8x16_splat(threshold))));
    steps::split(
        source,
        wanted,
        sides,
        bits,
        |&symbols| {
            let [low, high] = cast(symbols);
            mask_of(low) | mask_of(high) << 16
        },
        |&symbols, [&low, &high]| {
            cast(u8x16_swizzle(cast(symbols), v128_or(cast(low), cast(high))))
        },
    )
}

pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8]) -> Progress {
    let pick = |[&front, &back, &low, &high]: [&[u8; 16]; 4]| {
        // The one side's entries are 240 and above.
        let order = u8x16_add(cast(low), cast(high));
        let ones = u8x16_swizzle(cast(back), u8x16_add(order, u8x16_splat(16)));
        v128_or(u8x16_swizzle(cast(front), order), ones)
    };
    steps::merge(sides, bits, target, Progress::default(), |[first, second]| {
        cast([pick(first), pick(second)])
    })
}

pub(super) fn pack(source: &[u8], base: u8, width: u32, fields: &mut [u8]) -> usize {
    let (join, stride) = (cast(JOIN_WORDS[width as usize]), 2 * width as usize);
    for (i, &symbols) in source.as_chunks::<16>().0.iter().enumerate() {
        // Three times over, the upper half of each element moves down to just above the lower.
        let ones = u8x16_sub(cast(symbols), u8x16_splat(base));
        let upper = u16x8_shl(u16x8_shr(ones, 8), width);
        let twos = v128_or(v128_and(ones, u16x8_splat(0xFF)), upper);
        let upper = u32x4_shl(u32x4_shr(twos, 16), 2 * width);
        let fours = v128_or(v128_and(twos, u32x4_splat(0xFFFF)), upper);
        let upper = u64x2_shl(u64x2_shr(fours, 32), 4 * width);
        let eights = v128_or(v128_and(fours, u64x2_splat(0xFFFF_FFFF)), upper);
        let packed: [u8; 16] = cast(u8x16_swizzle(eights, join));
        fields[i * stride..][..16].copy_from_slice(&packed);
    }
    source.len() / 16 * 16
}

pub(super) fn unpack(fields: &[u8], shift: usize, symbols: &[u8], target: &mut [u8]) -> usize {
    let mut table = [0; 128];
    table[..symbols.len()].copy_from_slice(symbols);
    let rows = &table.as_chunks().0[..symbols.len().div_ceil(16)];
    let width = symbols.len().ilog2() as usize;
    // Each 16-bit element takes the two bytes around a field, and a product moves that to its top byte.
    let position = |field: usize| shift + field * width;
    let first: v128 = cast::<[u8; 16], _>(from_fn(|i| (position(i / 2) / 8 + i % 2) as u8));
    let second = u8x16_add(first, u8x16_splat(width as u8));
    let powers: v128 = cast::<[u16; 8], _>(from_fn(|i| 256 >> (position(i) % 8)));
    let mask = u8x16_splat((1 << width) - 1);
    let (mut done, mut rest) = (0, fields);
    for place in target.as_chunks_mut::<16>().0 {
        let Some(&packed) = rest.first_chunk::<16>() else { break };
        let eight = |bytes| u16x8_shr(u16x8_mul(u8x16_swizzle(cast(packed), bytes), powers), 8);
        let indices = u8x16_narrow_i16x8(eight(first), eight(second));
        *place = cast(look_up(rows, v128_and(indices, mask)));
        rest = &rest[2 * (width % 8)..];
        done += 16;
    }
    done
}
