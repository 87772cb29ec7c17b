//! The primitives for AArch64.

use super::sieve::{MOVES, ONES};
use bytemuck::cast;
use std::arch::aarch64::*;

super::compile_kernels!(
    #[target_feature(enable = "neon")],
    |a: [u64; 2], x: [u64; 2]| (cast(extract(cast(a), cast(x))), cast(extract(cast(a), vmvnq_u8(cast(x))))),
    |x: [u64; 2], z: [u64; 2], y: [u64; 2]| cast(vbslq_u8(cast(x), spread(cast(z), cast(x)), spread(cast(y), vmvnq_u8(cast(x))))),
    |keys, key| count_above(keys, key)
);

#[inline]
#[target_feature(enable = "neon")]
fn count_above(keys: &[u32; leaf::WINDOW], key: u32) -> usize {
    let key = vdupq_n_u32(key);
    let keys: [[uint32x4_t; 2]; 4] = cast(*keys);
    let [a, b, c, d] = keys.map(|[a, b]| vaddq_u32(vcgtq_u32(a, key), vcgtq_u32(b, key)));
    vaddvq_u32(vaddq_u32(vaddq_u32(a, b), vaddq_u32(c, d))).wrapping_neg() as usize
}

/// What a mask asks of each step.
struct Plan {
    moves: [uint8x16_t; 2],
    /// The ones in the low half of each element of 8, 16, 32 and 64 bits. A shift
    /// reads only the lowest byte of its count, so the other bytes hold anything.
    low_ones: [int8x16_t; 4],
}

#[inline]
#[target_feature(enable = "neon")]
fn plan(mask: uint8x16_t) -> Plan {
    let (low, high) = (vandq_u8(mask, vdupq_n_u8(15)), vshrq_n_u8(mask, 4));
    let moves = |table: [u8; 16]| {
        vsliq_n_u8(vqtbl1q_u8(cast(table), low), vqtbl1q_u8(cast(table), high), 4)
    };
    let in_bytes = vcntq_u8(mask);
    let in_halves = vpaddlq_u8(in_bytes);
    Plan {
        moves: [moves(MOVES[0]), moves(MOVES[1])],
        low_ones: [
            cast(vqtbl1q_u8(cast(ONES), low)),
            cast(in_bytes),
            cast(in_halves),
            cast(vpaddlq_u16(in_halves)),
        ],
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn extract(values: uint8x16_t, mask: uint8x16_t) -> uint8x16_t {
    let Plan { moves, low_ones } = plan(mask);
    let mut v = vandq_u8(values, mask);
    let join = |v, low_half, high| vorrq_u8(vandq_u8(v, low_half), high);
    v = vsraq_n_u8(vbicq_u8(v, moves[0]), vandq_u8(v, moves[0]), 1);
    v = vsraq_n_u8(vbicq_u8(v, moves[1]), vandq_u8(v, moves[1]), 2);
    v = join(v, vdupq_n_u8(15), vshlq_u8(vshrq_n_u8(v, 4), low_ones[0]));
    v = join(
        v,
        cast(vdupq_n_u16(0xFF)),
        cast(vshlq_u16(vshrq_n_u16(cast(v), 8), cast(low_ones[1]))),
    );
    v = join(
        v,
        cast(vdupq_n_u32(0xFFFF)),
        cast(vshlq_u32(vshrq_n_u32(cast(v), 16), cast(low_ones[2]))),
    );
    join(
        v,
        cast(vdupq_n_u64(0xFFFF_FFFF)),
        cast(vshlq_u64(vshrq_n_u64(cast(v), 32), cast(low_ones[3]))),
    )
}

/// Deposits `values` where `mask` is set; the other bits hold anything.
#[inline]
#[target_feature(enable = "neon")]
fn spread(values: uint8x16_t, mask: uint8x16_t) -> uint8x16_t {
    let Plan { moves, low_ones } = plan(mask);
    // A negative count shifts right.
    let down = low_ones.map(|count| vnegq_s8(count));
    let mut v = values;
    v = cast(vsliq_n_u64(cast(v), vshlq_u64(cast(v), cast(down[3])), 32));
    v = cast(vsliq_n_u32(cast(v), vshlq_u32(cast(v), cast(down[2])), 16));
    v = cast(vsliq_n_u16(cast(v), vshlq_u16(cast(v), cast(down[1])), 8));
    v = vsliq_n_u8(v, vshlq_u8(v, down[0]), 4);
    v = vbslq_u8(moves[1], vshlq_n_u8(v, 2), v);
    vbslq_u8(moves[0], vshlq_n_u8(v, 1), v)
}
