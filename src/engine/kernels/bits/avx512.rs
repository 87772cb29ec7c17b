//! Counts and copies for AVX-512. Masks let each do its tail too.

use super::BitsAt;
pub(super) use super::wide_cycle::{merge, split};
pub(super) use super::wide_gaps::{merge as merge_gaps, split as split_gaps, sum_lows};
pub(super) use super::x86::with_pext::{rank, unrank};
use crate::engine::kernels::zmm::{keep, load, load_at, load_part, store, store_part};
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx512bw,avx512vpopcntdq,bmi2")]
pub(super) fn count(bits: &[u8], len: usize) -> usize {
    let (steps, rest) = bits.split_at(len / 512 * 64);
    let mut ones = _mm512_popcnt_epi64(keep(load_part(rest), len % 512));
    for step in steps.as_chunks::<64>().0 {
        ones = _mm512_add_epi64(ones, _mm512_popcnt_epi64(load(step)));
    }
    _mm512_reduce_add_epi64(ones) as usize
}

#[target_feature(enable = "avx512bw,avx512vpopcntdq,bmi2,popcnt")]
pub(super) fn count_granules(bits: &[u8], len: usize, granule: usize, totals: &mut [u32]) {
    if granule < 512 {
        return super::count::count_granules(bits, len, granule, totals);
    }
    let mut total = 0;
    for (place, start) in totals.iter_mut().zip((0..len).step_by(granule)) {
        total += count(&bits[start / 8..], granule.min(len - start)) as u32;
        *place = total;
    }
}

#[target_feature(enable = "avx512vbmi2,bmi2")]
pub(super) fn append(source: &[u8], len: usize, (target, shift): (&mut [u8], usize)) {
    let by = _mm512_set1_epi64(shift as i64);
    let kept = u64::from(target[0]) << 56 << (7 - shift) << 1;
    let mut before = _mm512_set1_epi64(kept as i64);
    let mut shifted = |words| {
        let earlier = _mm512_alignr_epi64::<7>(words, std::mem::replace(&mut before, words));
        _mm512_shldv_epi64(words, earlier, by)
    };
    let ((steps, rest), (places, last)) =
        (source.split_at(len / 512 * 64), target.split_at_mut(len / 512 * 64));
    for (place, step) in places.as_chunks_mut::<64>().0.iter_mut().zip(steps.as_chunks::<64>().0) {
        store(place, shifted(load(step)));
    }
    store_part(last, shifted(keep(load_part(rest), len % 512)));
    if len % 512 + shift >= 512 {
        store_part(&mut last[64..], shifted(_mm512_setzero_si512()));
    }
}

#[target_feature(enable = "avx512vbmi2,avx512vpopcntdq,bmi2")]
pub(super) fn copy((source, shift): BitsAt<'_>, len: usize, target: &mut [u8]) -> usize {
    let by = _mm512_set1_epi64(shift as i64);
    let words = |at: usize| _mm512_shrdv_epi64(load_at(source, at), load_at(source, at + 8), by);
    let end = target.len().min(len.div_ceil(64) * 8);
    let (places, rest) = target[..end].split_at_mut(len / 512 * 64);
    let last = keep(words(places.len()), len % 512);
    store_part(rest, last);
    let mut ones = _mm512_popcnt_epi64(last);
    for (i, place) in places.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        let step = words(64 * i);
        store(place, step);
        ones = _mm512_add_epi64(ones, _mm512_popcnt_epi64(step));
    }
    _mm512_reduce_add_epi64(ones) as usize
}
