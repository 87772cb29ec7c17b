//! The kernels for AVX2.

use super::halves::{pair, pick};
use super::shuffles::{JOIN_WORDS, sixteen};
use super::{Progress, pivots, steps};
use bytemuck::cast;
use std::arch::x86_64::*;

/// A table of `16 * ROWS` bytes, at most 128. A shuffle gives zero for a negative index,
/// so each row holds its difference from the one before, and the rows reached add up.
struct Lookup<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Lookup<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &[u8]) -> Self {
        let mut before = _mm256_setzero_si256();
        let mut rows = [before; ROWS];
        for (row, bytes) in rows.iter_mut().zip(table.as_chunks().0) {
            *row = _mm256_xor_si256(pair(bytes, bytes), before);
            before = pair(bytes, bytes);
        }
        Self(rows)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn get(&self, mut index: __m256i) -> __m256i {
        let mut found = _mm256_setzero_si256();
        for row in self.0 {
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, index));
            index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
        }
        found
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn translate(source: &[u8], table: &[u8; 256], largest: u8, target: &mut [u8]) -> usize {
    let low = Lookup::<8>::new(&table[..128]);
    if largest < 128 {
        return steps::map::<32>(source, target, |symbols| cast(low.get(cast(symbols))));
    }
    let high = Lookup::<8>::new(&table[128..]);
    steps::map::<32>(source, target, |symbols| {
        let index = _mm256_and_si256(cast(symbols), _mm256_set1_epi8(127));
        cast(_mm256_blendv_epi8(low.get(index), high.get(index), cast(symbols)))
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn split(
    source: &[u8],
    threshold: i8,
    wanted: [bool; 2],
    sides: &mut [u8],
    bits: &mut [u8],
) -> Progress {
    let threshold = _mm256_set1_epi8(threshold);
    steps::split(
        source,
        wanted,
        sides,
        bits,
        |&symbols| _mm256_movemask_epi8(_mm256_cmpgt_epi8(cast(symbols), threshold)) as u32,
        |&symbols, [&low, &high]| {
            cast(_mm_shuffle_epi8(cast(symbols), _mm_or_si128(cast(low), cast(high))))
        },
    )
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8]) -> Progress {
    let by_halves = |[first, second]: [[&[u8; 16]; 4]; 2]| {
        let both = |i: usize| pair(first[i], second[i]);
        cast(pick(both(0), both(1), _mm256_add_epi8(both(2), both(3))))
    };
    let mut at = Progress::default();
    if target.len() >= pivots::MIN_LEN {
        at = steps::merge_by::<4>(sides, bits, target, at, pivots::can_start, &by_halves);
        at = pivots::merge(sides, bits, target, at);
    }
    steps::merge(sides, bits, target, at, by_halves)
}

#[target_feature(enable = "avx2")]
pub(super) fn pack(source: &[u8], base: u8, width: u32, fields: &mut [u8]) -> usize {
    let base = _mm256_set1_epi8(base as i8);
    let by_two = _mm256_set1_epi16((1u16 | 256 << width) as i16);
    let by_four = _mm256_set1_epi32(1 | 65536 << (2 * width));
    let by_eight = _mm256_set1_epi64x(4 * i64::from(width));
    let join = &JOIN_WORDS[width as usize];
    let (join, stride) = (pair(join, join), 2 * width as usize);
    for (i, &symbols) in source.as_chunks::<32>().0.iter().enumerate() {
        let twos = _mm256_maddubs_epi16(by_two, _mm256_sub_epi8(cast(symbols), base));
        let fours = _mm256_madd_epi16(twos, by_four);
        let eights = _mm256_or_si256(
            _mm256_blend_epi32::<0xAA>(fours, _mm256_setzero_si256()),
            _mm256_sllv_epi64(_mm256_srli_epi64::<32>(fours), by_eight),
        );
        let [low, high]: [[u8; 16]; 2] = cast(_mm256_shuffle_epi8(eights, join));
        let place = &mut fields[2 * i * stride..][..stride + 16];
        place[..16].copy_from_slice(&low);
        place[stride..].copy_from_slice(&high);
    }
    source.len() / 32 * 32
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack(fields: &[u8], shift: usize, symbols: &[u8], target: &mut [u8]) -> usize {
    let width = symbols.len().ilog2() as usize;
    match width {
        5 => unpack_with(fields, shift, width, &Lookup::<2>::new(symbols), target),
        6 => unpack_with(fields, shift, width, &Lookup::<4>::new(symbols), target),
        7 => unpack_with(fields, shift, width, &Lookup::<8>::new(symbols), target),
        _ => {
            let mut row = [0; 16];
            row[..symbols.len()].copy_from_slice(symbols);
            unpack_with(fields, shift, width, &Lookup::<1>::new(&row), target)
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn unpack_with<const ROWS: usize>(
    fields: &[u8],
    shift: usize,
    width: usize,
    lookup: &Lookup<ROWS>,
    target: &mut [u8],
) -> usize {
    // For every second field: the shuffle that fetches its two bytes, and the factor
    // that moves it to the foot of the upper one.
    let reach = |first: usize| {
        let steps = _mm256_setr_epi16(0, 2, 4, 6, 8, 10, 12, 14, 0, 2, 4, 6, 8, 10, 12, 14);
        let offsets = _mm256_mullo_epi16(steps, _mm256_set1_epi16(width as i16));
        let positions = _mm256_add_epi16(offsets, _mm256_set1_epi16(first as i16));
        let bytes = _mm256_mullo_epi16(_mm256_srli_epi16::<3>(positions), _mm256_set1_epi16(0x101));
        let within = _mm256_and_si256(positions, _mm256_set1_epi16(7));
        let halved = _mm256_shuffle_epi8(
            _mm256_set1_epi64x(0x0102_0408_1020_4080),
            _mm256_or_si256(within, _mm256_set1_epi16(i16::MIN)),
        );
        (_mm256_add_epi16(bytes, _mm256_set1_epi16(0x100)), _mm256_add_epi16(halved, halved))
    };
    let (even, odd) = (reach(shift), reach(shift + width));
    let mask = (1 << width) - 1;
    let mut done = 0;
    let mut rest = fields;
    for place in target.as_chunks_mut::<32>().0 {
        if rest.len() < 32 {
            break;
        }
        let packed = pair(sixteen(rest, 0), sixteen(rest, 2 * (width % 8)));
        let even = _mm256_mullo_epi16(_mm256_shuffle_epi8(packed, even.0), even.1);
        let odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(packed, odd.0), odd.1);
        let index = _mm256_or_si256(
            _mm256_and_si256(_mm256_srli_epi16::<8>(even), _mm256_set1_epi16(mask)),
            _mm256_and_si256(odd, _mm256_set1_epi16(mask << 8)),
        );
        *place = cast(lookup.get(index));
        rest = &rest[4 * (width % 8)..];
        done += 32;
    }
    done
}
