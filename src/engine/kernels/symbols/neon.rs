//! The kernels for NEON on little-endian AArch64.

use super::shuffles::JOIN_WORDS;
use super::{Progress, steps};
use bytemuck::cast;
use std::arch::aarch64::*;

/// 64 entries of a table, for one lookup instruction.
#[inline]
fn quarter(table: &[u8; 256], which: usize) -> uint8x16x4_t {
    let row = |i: usize| cast(table.as_chunks::<16>().0[4 * which + i]);
    uint8x16x4_t(row(0), row(1), row(2), row(3))
}

/// Looks up indices below `64 * N`.
#[inline]
#[target_feature(enable = "neon")]
fn look_up<const N: usize>(quarters: &[uint8x16x4_t; N], mut index: uint8x16_t) -> uint8x16_t {
    let mut found = vqtbl4q_u8(quarters[0], index);
    for &quarter in &quarters[1..] {
        index = vsubq_u8(index, vdupq_n_u8(64));
        found = vqtbx4q_u8(found, quarter, index);
    }
    found
}

#[target_feature(enable = "neon")]
pub(super) fn translate(source: &[u8], table: &[u8; 256], largest: u8, target: &mut [u8]) -> usize {
    if largest < 128 {
        let quarters = [0, 1].map(|which| quarter(table, which));
        steps::map::<16>(source, target, |symbols| cast(look_up(&quarters, cast(symbols))))
    } else {
        let quarters = [0, 1, 2, 3].map(|which| quarter(table, which));
        steps::map::<16>(source, target, |symbols| cast(look_up(&quarters, cast(symbols))))
    }
}

#[target_feature(enable = "neon")]
pub(super) fn split(
    source: &[u8],
    threshold: i8,
    wanted: [bool; 2],
    sides: &mut [u8],
    bits: &mut [u8],
) -> Progress {
    let (threshold, weights) = (vdupq_n_s8(threshold), cast([0x8040_2010_0804_0201u64; 2]));
    steps::split(
        source,
        wanted,
        sides,
        bits,
        |&symbols| {
            let [low, high]: [int8x16_t; 2] = cast(symbols);
            let weigh = |half| vandq_u8(vcgtq_s8(half, threshold), weights);
            let twos = vpaddq_u8(weigh(low), weigh(high));
            let fours = vpaddq_u8(twos, twos);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
        },
        |&symbols, [&low, &high]| cast(vqtbl1q_u8(cast(symbols), vorrq_u8(cast(low), cast(high)))),
    )
}

#[target_feature(enable = "neon")]
pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8]) -> Progress {
    let pick = |[&front, &back, &low, &high]: [&[u8; 16]; 4]| {
        // The one side's entries have bit 4 set, which picks the second register.
        let order = vandq_u8(vaddq_u8(cast(low), cast(high)), vdupq_n_u8(31));
        vqtbl2q_u8(uint8x16x2_t(cast(front), cast(back)), order)
    };
    steps::merge(sides, bits, target, Progress::default(), |[first, second]| {
        cast([pick(first), pick(second)])
    })
}

#[target_feature(enable = "neon")]
pub(super) fn pack(source: &[u8], base: u8, width: u32, fields: &mut [u8]) -> usize {
    let (join, stride) = (cast(JOIN_WORDS[width as usize]), 2 * width as usize);
    for (i, &symbols) in source.as_chunks::<16>().0.iter().enumerate() {
        // Three times over, the upper half of each element moves down to just above the lower.
        let ones = vreinterpretq_u16_u8(vsubq_u8(cast(symbols), vdupq_n_u8(base)));
        let upper = vshlq_u16(vshrq_n_u16::<8>(ones), vdupq_n_s16(width as i16));
        let twos = vreinterpretq_u32_u16(vorrq_u16(vandq_u16(ones, vdupq_n_u16(0xFF)), upper));
        let upper = vshlq_u32(vshrq_n_u32::<16>(twos), vdupq_n_s32(2 * width as i32));
        let fours = vreinterpretq_u64_u32(vorrq_u32(vandq_u32(twos, vdupq_n_u32(0xFFFF)), upper));
        let upper = vshlq_u64(vshrq_n_u64::<32>(fours), vdupq_n_s64(4 * i64::from(width)));
        let eights = vorrq_u64(vandq_u64(fours, vdupq_n_u64(0xFFFF_FFFF)), upper);
        let packed: [u8; 16] = cast(vqtbl1q_u8(vreinterpretq_u8_u64(eights), join));
        fields[i * stride..][..16].copy_from_slice(&packed);
    }
    source.len() / 16 * 16
}

#[target_feature(enable = "neon")]
pub(super) fn unpack(fields: &[u8], shift: usize, symbols: &[u8], target: &mut [u8]) -> usize {
    let mut table = [0; 256];
    table[..symbols.len()].copy_from_slice(symbols);
    let width = symbols.len().ilog2() as usize;
    let quarters = [0, 1].map(|which| quarter(&table, which));
    match width {
        ..=4 => unpack_with(fields, shift, width, target, |index| vqtbl1q_u8(quarters[0].0, index)),
        5..=6 => unpack_with(fields, shift, width, target, |index| vqtbl4q_u8(quarters[0], index)),
        _ => unpack_with(fields, shift, width, target, |index| look_up(&quarters, index)),
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn unpack_with(
    fields: &[u8],
    shift: usize,
    width: usize,
    target: &mut [u8],
    symbols_of: impl Fn(uint8x16_t) -> uint8x16_t,
) -> usize {
    // A field is the top of one byte and the bottom of the next.
    let positions: uint8x16_t =
        cast::<[u8; 16], _>(std::array::from_fn(|i| (shift + i * width) as u8));
    let first = vshrq_n_u8::<3>(positions);
    let second = vaddq_u8(first, vdupq_n_u8(1));
    let down = vnegq_s8(vreinterpretq_s8_u8(vandq_u8(positions, vdupq_n_u8(7))));
    let up = vaddq_s8(down, vdupq_n_s8(8));
    let mask = vdupq_n_u8((1 << width) - 1);
    let (mut done, mut rest) = (0, fields);
    for place in target.as_chunks_mut::<16>().0 {
        let Some(&packed) = rest.first_chunk::<16>() else { break };
        let low = vshlq_u8(vqtbl1q_u8(cast(packed), first), down);
        let high = vshlq_u8(vqtbl1q_u8(cast(packed), second), up);
        *place = cast(symbols_of(vandq_u8(vorrq_u8(low, high), mask)));
        rest = &rest[2 * (width % 8)..];
        done += 16;
    }
    done
}
