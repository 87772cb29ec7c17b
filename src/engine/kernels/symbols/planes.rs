//! The histogram for AVX-512.
//!
//! 512 bytes become eight planes, one for each bit. A logic operation on those marks the bytes
//! of one value, and a count of ones counts them: no counter goes through memory.

use super::Histogram;
use crate::engine::kernels::zmm::{bytes, compress, first, load, load_part, store};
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
    // Each round moves one bit of a byte's place in its element into the number of its vector.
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

#[target_feature(enable = "avx512vbmi2,avx512vpopcntdq,gfni,bmi2,popcnt")]
pub(super) fn histogram(bytes: &[u8], counts: &mut Histogram) {
    if bytes.len() < MIN_LEN {
        return super::histogram::count(bytes, counts);
    }
    let mut tile = [[_mm512_setzero_si512(); 8]; TILE];
    let (head, rest) = bytes.split_at(bytes.len().min(TILE * CHUNK));
    let rows = count_tile(head, &mut tile, counts);
    if rest.is_empty() {
        return;
    }
    let (mode, &most) =
        counts.iter().enumerate().max_by_key(|&(_, count)| count).unwrap_or((0, &0));
    if rows > 10 || 2 * most as usize > head.len() {
        return count_sifted(rest, mode as u8, &mut tile, counts);
    }
    for part in rest.chunks(TILE * CHUNK) {
        count_tile(part, &mut tile, counts);
    }
}

/// Takes out the commonest value, and parts the others by their top bit, which halves the rows.
#[inline(never)]
#[target_feature(enable = "avx512vbmi2,avx512vpopcntdq,gfni,bmi2,popcnt")]
fn count_sifted(bytes: &[u8], mode: u8, tile: &mut [Planes; TILE], counts: &mut Histogram) {
    let mut lists = [[0; TILE * CHUNK]; 2];
    let (mut lens, mut others) = ([0; 2], 0);
    let (steps, rest) = bytes.as_chunks::<64>();
    for step in steps {
        let symbols = load(step);
        let is_other = _mm512_cmpneq_epi8_mask(symbols, _mm512_set1_epi8(mode as i8));
        let is_high = _mm512_movepi8_mask(symbols);
        for (side, mask) in [is_other & !is_high, is_other & is_high].into_iter().enumerate() {
            let (list, len) = (&mut lists[side], &mut lens[side]);
            if *len > TILE * CHUNK - 64 {
                count_tile(&list[..*len], tile, counts);
                (others, *len) = (others + *len, 0);
            }
            store(&mut list[*len..], compress(mask, symbols));
            *len += mask.count_ones() as usize;
        }
    }
    for (list, len) in lists.iter().zip(lens) {
        count_tile(&list[..len], tile, counts);
        others += len;
    }
    counts[usize::from(mode)] += (64 * steps.len() - others) as u32;
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// Adds at most a tile of `bytes` to `counts`, row by row: a row is the 16 values with one high
/// nibble. Those that do not occur are passed over. Returns the number of the others.
#[inline(never)]
#[target_feature(enable = "avx512bw,avx512vpopcntdq,gfni,bmi2")]
fn count_tile(bytes: &[u8], tile: &mut [Planes; TILE], counts: &mut Histogram) -> usize {
    let (zero, all) = (_mm512_setzero_si512(), _mm512_set1_epi8(-1));
    let Some(&last) = bytes.last() else { return 0 };
    let tile = &mut tile[..bytes.len().div_ceil(CHUNK)];
    let mut seen = [[zero; 4]; 4];
    for (planes, chunk) in tile.iter_mut().zip(bytes.chunks(CHUNK)) {
        // A value that occurs anyway fills the last chunk.
        let mut vectors = [_mm512_set1_epi8(last as i8); 8];
        if let Some(&whole) = chunk.first_chunk::<CHUNK>() {
            vectors = cast(whole);
        } else {
            for (vector, part) in vectors.iter_mut().zip(chunk.chunks(64)) {
                *vector = _mm512_mask_blend_epi8(first(part.len()), *vector, load_part(part));
            }
        }
        *planes = planes_of(vectors);
        let lows = quarters(all, planes[4], planes[5]);
        for (seen, high) in seen.iter_mut().zip(quarters(all, planes[6], planes[7])) {
            for (seen, low) in seen.iter_mut().zip(lows) {
                *seen = _mm512_ternarylogic_epi64::<0xF8>(*seen, high, low);
            }
        }
    }
    let mut rows = 0;
    let row_counts = cast_slice_mut::<u32, [u8; 64]>(counts).iter_mut();
    for (row, (counts, &seen)) in row_counts.zip(seen.as_flattened()).enumerate() {
        if _mm512_test_epi64_mask(seen, seen) != 0 {
            *counts = cast(_mm512_add_epi32(cast(*counts), count_row(tile, row)));
            rows += 1;
        }
    }
    counts[usize::from(last)] -= (CHUNK * tile.len() - bytes.len()) as u32;
    rows
}

/// The 16 counts of a row.
#[inline]
#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
fn count_row(tile: &[Planes], row: usize) -> __m512i {
    let mut flips = [_mm512_setzero_si512(); 4];
    for (bit, flip) in flips.iter_mut().enumerate() {
        *flip = _mm512_set1_epi32((row as i32 >> bit & 1) - 1);
    }
    // Sum v counts the values that have at least the ones of v, which takes one AND each.
    let having = |among, low, high| {
        let with_low = _mm512_and_si512(among, low);
        [among, with_low, _mm512_and_si512(among, high), _mm512_and_si512(with_low, high)]
    };
    let mut sums = [[_mm512_setzero_si512(); 4]; 4];
    for planes in tile {
        let mut in_row = _mm512_xor_si512(planes[4], flips[0]);
        for bit in 1..4 {
            in_row = _mm512_ternarylogic_epi64::<0x60>(in_row, planes[4 + bit], flips[bit]);
        }
        for (sums, among) in sums.iter_mut().zip(having(in_row, planes[2], planes[3])) {
            for (sum, marks) in sums.iter_mut().zip(having(among, planes[0], planes[1])) {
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
    // For each bit, those that have it are taken away from those that may.
    let counts = _mm512_cvtepu16_epi32(cast(totals));
    let counts =
        _mm512_mask_sub_epi32(counts, 0x5555, counts, _mm512_alignr_epi32::<1>(counts, counts));
    let counts =
        _mm512_mask_sub_epi32(counts, 0x3333, counts, _mm512_alignr_epi32::<2>(counts, counts));
    let counts =
        _mm512_mask_sub_epi32(counts, 0x0F0F, counts, _mm512_alignr_epi32::<4>(counts, counts));
    _mm512_mask_sub_epi32(counts, 0x00FF, counts, _mm512_alignr_epi32::<8>(counts, counts))
}
