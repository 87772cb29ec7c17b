//! The histogram for AVX-512.
//!
//! 512 bytes become eight planes, one for each bit. A logic operation on those marks the bytes
//! of one value, and a count of ones counts them: no counter goes through memory.

use super::Histogram;
use crate::kernels::zmm::{bytes, load, load_at, store};
use bytemuck::{cast, cast_slice_mut};
use std::arch::x86_64::*;

/// Below this length, counting byte by byte is quicker.
pub(super) const MIN_LEN: usize = 768;

/// The bytes that make one vector of each plane.
const CHUNK: usize = 512;

/// The chunks that are counted together. Their counts fit 16 bits.
const TILE: usize = 16;

type Planes = [__m512i; 8];

#[inline]
#[target_feature(enable = "avx512bw,gfni")]
fn planes_of(mut vectors: [__m512i; 8]) -> Planes {
    // Byte j of each word gets bit j of its eight bytes.
    for vector in &mut vectors {
        *vector = _mm512_gf2p8affine_epi64_epi8::<0>(bytes!(|i| 1 << (i % 8)), *vector);
    }
    macro_rules! interleave {
        ($low:ident, $high:ident) => {
            let [a, b, c, d, e, f, g, h] = vectors;
            let lows = [$low(a, e), $low(b, f), $low(c, g), $low(d, h)];
            let highs = [$high(a, e), $high(b, f), $high(c, g), $high(d, h)];
            vectors = std::array::from_fn(|i| if i % 2 == 0 { lows[i / 2] } else { highs[i / 2] });
        };
    }
    // Each round moves one bit of a byte's place in its lane into the number of its vector.
    for _ in 0..4 {
        interleave!(_mm512_unpacklo_epi8, _mm512_unpackhi_epi8);
    }
    vectors
}

/// Of the bytes `among`, those whose bits in the planes `low` and `high` make 0, 1, 2 and 3.
#[inline]
#[target_feature(enable = "avx512f")]
fn quarters(among: __m512i, low: __m512i, high: __m512i) -> [__m512i; 4] {
    [
        _mm512_ternarylogic_epi64::<0x10>(among, high, low),
        _mm512_ternarylogic_epi64::<0x20>(among, high, low),
        _mm512_ternarylogic_epi64::<0x40>(among, high, low),
        _mm512_ternarylogic_epi64::<0x80>(among, high, low),
    ]
}

#[target_feature(enable = "avx512bw,avx512vpopcntdq,gfni,bmi2")]
pub(super) fn histogram(bytes: &[u8], counts: &mut Histogram) {
    let (zero, all) = (_mm512_setzero_si512(), _mm512_set1_epi8(-1));
    let mut tile = [[zero; 8]; TILE];
    for part in bytes.chunks(TILE * CHUNK) {
        // A row is the 16 values with one high nibble. Those that do not occur are passed over.
        let mut seen = [[zero; 4]; 4];
        let tile = &mut tile[..part.len().div_ceil(CHUNK)];
        for (planes, chunk) in tile.iter_mut().zip(part.chunks(CHUNK)) {
            let mut vectors = [zero; 8];
            for (i, vector) in vectors.iter_mut().enumerate() {
                *vector = load_at(chunk, 64 * i);
            }
            *planes = planes_of(vectors);
            let lows = quarters(all, planes[4], planes[5]);
            for (seen, high) in seen.iter_mut().zip(quarters(all, planes[6], planes[7])) {
                for (seen, low) in seen.iter_mut().zip(lows) {
                    *seen = _mm512_ternarylogic_epi64::<0xF8>(*seen, high, low);
                }
            }
        }
        let rows = cast_slice_mut::<u32, [u8; 64]>(counts).iter_mut().zip(seen.as_flattened());
        for (row, (counts, &seen)) in rows.enumerate() {
            if _mm512_test_epi64_mask(seen, seen) != 0 {
                let sums = _mm512_add_epi32(load(counts), count_row(tile, row));
                store(counts, sums);
            }
        }
    }
    counts[0] -= (bytes.len().next_multiple_of(CHUNK) - bytes.len()) as u32;
}

/// The 16 counts of a row.
#[inline]
#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
fn count_row(tile: &[Planes], row: usize) -> __m512i {
    let mut flips = [_mm512_setzero_si512(); 4];
    for (bit, flip) in flips.iter_mut().enumerate() {
        *flip = _mm512_set1_epi32((row as i32 >> bit & 1) - 1);
    }
    let mut sums = [[_mm512_setzero_si512(); 4]; 4];
    for planes in tile {
        let mut in_row = _mm512_xor_si512(planes[4], flips[0]);
        for bit in 1..4 {
            in_row = _mm512_ternarylogic_epi64::<0x60>(in_row, planes[4 + bit], flips[bit]);
        }
        for (sums, among) in sums.iter_mut().zip(quarters(in_row, planes[2], planes[3])) {
            for (sum, marks) in sums.iter_mut().zip(quarters(among, planes[0], planes[1])) {
                *sum = _mm512_add_epi64(*sum, _mm512_popcnt_epi64(marks));
            }
        }
    }
    let mut totals = [0; 4];
    for (total, [a, b, c, d]) in totals.iter_mut().zip(sums) {
        let low = _mm512_or_si512(a, _mm512_slli_epi64::<16>(b));
        let high = _mm512_or_si512(_mm512_slli_epi64::<32>(c), _mm512_slli_epi64::<48>(d));
        *total = _mm512_reduce_add_epi64(_mm512_or_si512(low, high));
    }
    _mm512_cvtepu16_epi32(cast(totals))
}
