//! The kernels for AVX-512. Masks let each do its tail too.

use crate::engine::kernels::zmm::{
    bytes, compress, first, load, load_at, load_part, select, store, store_part,
};
use crate::engine::stream::bits;
use std::arch::x86_64::*;

/// Sets each 64 bytes of `target` to what `make` gives for their number.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
fn fill_with(target: &mut [u8], make: impl Fn(usize) -> __m512i) {
    let (steps, rest) = target.as_chunks_mut::<64>();
    for (i, place) in steps.iter_mut().enumerate() {
        store(place, make(i));
    }
    store_part(rest, make(steps.len()));
}

#[target_feature(enable = "avx512vbmi,bmi2")]
pub(super) fn translate(source: &[u8], table: &[u8; 256], largest: u8, target: &mut [u8]) {
    let [a, b, c, d] = [0, 64, 128, 192].map(|at| load(&table[at..]));
    if largest < 128 {
        return fill_with(target, |i| _mm512_permutex2var_epi8(a, load_at(source, 64 * i), b));
    }
    fill_with(target, |i| {
        let symbols = load_at(source, 64 * i);
        let high = _mm512_movepi8_mask(symbols);
        let low_done = _mm512_mask2_permutex2var_epi8(a, symbols, !high, b);
        _mm512_mask2_permutex2var_epi8(c, low_done, high, d)
    });
}

/// The first `count` bytes, backwards.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn reverse(symbols: __m512i, count: usize) -> __m512i {
    let order = _mm512_add_epi8(bytes!(|i| 255 - i), _mm512_set1_epi8(count as i8));
    _mm512_permutexvar_epi8(order, symbols)
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn split(
    source: &[u8],
    threshold: i8,
    wanted: [bool; 2],
    sides: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let (threshold, len) = (_mm512_set1_epi8(threshold), source.len());
    let sides = &mut sides[..len];
    // The stores to each end run up to 64 bytes over, so the last steps must be masked.
    let mut done = len.saturating_sub(64) / 64 * 64;
    let mut zeros = match wanted {
        _ if done == 0 => 0,
        [true, true] => split_steps::<true, true>(&source[..done], threshold, sides, bits),
        [true, false] => split_steps::<true, false>(&source[..done], threshold, sides, bits),
        [false, true] => split_steps::<false, true>(&source[..done], threshold, sides, bits),
        [false, false] => split_steps::<false, false>(&source[..done], threshold, sides, bits),
    };
    if len - done > 64 {
        let (symbols, gap) = (load(&source[done..]), &mut sides[zeros..][..len - done]);
        let mask = _mm512_cmpgt_epi8_mask(symbols, threshold);
        let ones = mask.count_ones() as usize;
        bits::store(bits, done / 8, mask);
        store(gap, compress(!mask, symbols));
        store_part(&mut gap[len - done - ones..], reverse(compress(mask, symbols), ones));
        (done, zeros) = (done + 64, zeros + 64 - ones);
    }
    let (symbols, left) = (load_part(&source[done..]), len - done);
    let mask = _mm512_mask_cmpgt_epi8_mask(first(left), symbols, threshold);
    let last_zeros = left - mask.count_ones() as usize;
    bits::store(bits, done / 8, mask);
    let one_side = reverse(compress(mask, symbols), left);
    let both = _mm512_mask_blend_epi8(first(last_zeros), one_side, compress(!mask, symbols));
    store_part(&mut sides[zeros..][..left], both);
    zeros + last_zeros
}

/// Splits whole steps into `sides`, which is at least a step longer. Returns the number of zeros.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn split_steps<const ZEROS: bool, const ONES: bool>(
    source: &[u8],
    threshold: __m512i,
    sides: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let start = sides.as_ptr().addr();
    let mut gap = sides;
    for (step, place) in source.as_chunks::<64>().0.iter().zip(bits.as_chunks_mut().0) {
        let (symbols, len) = (load(step), gap.len());
        assert!(len >= 128);
        let mask = _mm512_cmpgt_epi8_mask(symbols, threshold);
        *place = mask.to_le_bytes();
        if ZEROS {
            store(gap, compress(!mask, symbols));
        }
        if ONES {
            store(&mut gap[len - 64..], reverse(compress(mask, symbols), 64));
        }
        let ones = mask.count_ones() as usize;
        gap = &mut gap[64 - ones..][..len - 64];
    }
    gap.as_ptr().addr() - start
}

#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn expand(others: __m512i, mask: u64, symbols: __m512i) -> __m512i {
    _mm512_mask_expand_epi8(others, mask, symbols)
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8]) {
    merge_with(sides, bits, target, |mask, zeros, ones| {
        expand(expand(zeros, !mask, zeros), mask, ones)
    });
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn merge_constants(
    sides: &[u8],
    constants: [Option<u8>; 2],
    bits: &[u8],
    target: &mut [u8],
) {
    let [zero, one] = constants.map(|symbol| symbol.unwrap_or(0) as i8);
    let (zero, one) = (_mm512_set1_epi8(zero), _mm512_set1_epi8(one));
    match constants {
        [None, None] => merge(sides, bits, target),
        [None, _] => merge_with(sides, bits, target, |mask, zeros, _| expand(one, !mask, zeros)),
        [_, None] => merge_with(sides, bits, target, |mask, _, ones| expand(zero, mask, ones)),
        _ => merge_with(sides, bits, target, |mask, _, _| _mm512_mask_blend_epi8(mask, zero, one)),
    }
}

/// `pick` gets the bits of a step, and the next symbols of each side.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn merge_with(
    sides: &[u8],
    bits: &[u8],
    target: &mut [u8],
    pick: impl Fn(u64, __m512i, __m512i) -> __m512i,
) {
    let mut gap = &sides[..target.len()];
    let (steps, rest) = target.as_chunks_mut::<64>();
    let last_mask = bits::load(bits, 8 * steps.len());
    for (place, &mask) in steps.iter_mut().zip(bits.as_chunks().0) {
        let (mask, len) = (u64::from_le_bytes(mask), gap.len());
        store(place, pick(mask, load(gap), reverse(load(&gap[len - 64..]), 64)));
        gap = &gap[mask.count_zeros() as usize..][..len - 64];
    }
    let both = load_part(gap);
    store_part(rest, pick(last_mask, both, reverse(both, gap.len())));
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2")]
pub(super) fn pack(source: &[u8], base: u8, width: u32, fields: &mut [u8]) {
    let base = _mm512_set1_epi8(base as i8);
    let by_two = _mm512_set1_epi16((1u16 | 256 << width) as i16);
    let by_four = _mm512_set1_epi32(1 | 65536 << (2 * width));
    let down = _mm512_set1_epi64(32 - 4 * i64::from(width));
    let low_half = _mm512_set1_epi64((1 << (4 * width)) - 1);
    let join = compress(0x0101_0101_0101_0101 * ((1 << width) - 1), bytes!(|i| i));
    let packed = |symbols| {
        let twos = _mm512_maddubs_epi16(by_two, _mm512_sub_epi8(symbols, base));
        let fours = _mm512_madd_epi16(twos, by_four);
        _mm512_permutexvar_epi8(join, select(low_half, fours, _mm512_srlv_epi64(fours, down)))
    };
    let (steps, rest) = source.as_chunks::<64>();
    let stride = 8 * width as usize;
    for (i, step) in steps.iter().enumerate() {
        store(&mut fields[i * stride..], packed(load(step)));
    }
    let last = _mm512_mask_blend_epi8(first(rest.len()), base, load_part(rest));
    store(&mut fields[steps.len() * stride..], packed(last));
}

#[target_feature(enable = "avx512vbmi,bmi2")]
pub(super) fn unpack(fields: &[u8], shift: usize, symbols: &[u8], target: &mut [u8]) {
    let width = symbols.len().ilog2() as usize;
    // No product here reaches the next byte.
    let times_width = |bytes| _mm512_mullo_epi16(bytes, _mm512_set1_epi16(width as i16));
    // Each word gets the bytes of eight fields, and each byte its field from there.
    let spread = _mm512_add_epi8(times_width(bytes!(|i| i / 8)), bytes!(|i| i % 8));
    let starts = _mm512_add_epi8(times_width(bytes!(|i| i % 8)), _mm512_set1_epi8(shift as i8));
    let indices = |step: usize| {
        let words = _mm512_permutexvar_epi8(spread, load_at(fields, 8 * width * step));
        _mm512_multishift_epi64_epi8(starts, words)
    };
    let low = load_part(symbols);
    if width == 7 {
        let high = load(&symbols[64..]);
        return fill_with(target, |step| _mm512_permutex2var_epi8(low, indices(step), high));
    }
    // Repeated, so that the bits above a field do not matter.
    let repeat = _mm512_and_si512(bytes!(|i| i), _mm512_set1_epi8(symbols.len() as i8 - 1));
    let table = _mm512_permutexvar_epi8(repeat, low);
    fill_with(target, |step| _mm512_permutexvar_epi8(indices(step), table));
}
