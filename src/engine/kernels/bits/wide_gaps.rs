//! The sparse variant for AVX-512. The places of the rare symbols are listed first, and then
//! turned into others, 16 at a time.

use super::BitsAt;
use super::gaps::{self, Gaps, WordBuilder};
use crate::engine::kernels::zmm::{bytes, compress, keep, load, load_at, load_part, store};
use crate::engine::stream::bits::{self, Appender};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use std::arch::x86_64::*;

/// How many entries a list gathers before it is worked off.
const BATCH: usize = 128;

/// Whether there are enough rare symbols to fill vectors, and four low parts fit one field.
fn suits(gaps: Gaps) -> bool {
    gaps.rare >= 12 && gaps.shift <= 14
}

/// Room for a batch, for the 64 entries that may complete it, and for a wide store.
const ROOM: usize = BATCH + 64 + 16;

type List = [u32; ROOM];

/// Appends `widen` of each 16 of the first `count` bytes of `offsets`.
#[inline]
#[target_feature(enable = "avx512f")]
fn extend(
    list: &mut [u32],
    mut offsets: __m512i,
    count: usize,
    widen: impl Fn(__m512i) -> __m512i,
) {
    let mut done = 0;
    loop {
        let sixteen = widen(_mm512_cvtepu8_epi32(_mm512_castsi512_si128(offsets)));
        store(cast_slice_mut(&mut list[done..]), sixteen);
        done += 16;
        if done >= count {
            break;
        }
        offsets = _mm512_alignr_epi32::<4>(offsets, offsets);
    }
}

/// Hands `take` the places where the first `len` bits differ from `common`: a count, and vectors
/// that hold them. Only the last count may be no multiple of 16.
#[inline]
#[target_feature(enable = "avx512vbmi2,bmi2,popcnt")]
fn list_places(bits: &[u8], len: usize, common: u64, mut take: impl FnMut(&mut List, usize)) {
    let common = _mm512_set1_epi64(common as i64);
    let (mut occupied, mut starts): (_, List) = ([0; ROOM], [0; ROOM]);
    let (mut places, mut listed): (List, _) = ([0; ROOM], 0);
    let mut at = 0;
    while at < len {
        // First the bytes that hold any, so that each eight of those give at least eight places.
        let mut found = 0;
        while at < len && found < BATCH {
            let rare = if len - at >= 512 {
                _mm512_xor_si512(load(&bits[at / 8..]), common)
            } else {
                keep(_mm512_xor_si512(load_part(&bits[at / 8..]), common), len - at)
            };
            let mask = _mm512_test_epi8_mask(rare, rare);
            let (count, start) = (mask.count_ones() as usize, _mm512_set1_epi32(at as i32));
            store(&mut occupied[found..], compress(mask, rare));
            extend(&mut starts[found..], compress(mask, bytes!(|i| i)), count, |bytes| {
                _mm512_add_epi32(start, _mm512_slli_epi32::<3>(bytes))
            });
            (found, at) = (found + count, at + 512);
        }
        bits::store(&mut occupied, found, 0);
        for first in (0..found).step_by(8) {
            let (mask, starts) = (bits::load(&occupied, first), load(cast_slice(&starts[first..])));
            let count = mask.count_ones() as usize;
            extend(&mut places[listed..], compress(mask, bytes!(|i| i)), count, |offsets| {
                let start = _mm512_permutexvar_epi32(_mm512_srli_epi32::<3>(offsets), starts);
                _mm512_ternarylogic_epi32::<0xF8>(start, offsets, _mm512_set1_epi32(7))
            });
            listed += count;
            if listed >= BATCH {
                let whole = listed / 16 * 16;
                take(&mut places, whole);
                places.copy_within(whole..whole + 16, 0);
                listed -= whole;
            }
        }
    }
    take(&mut places, listed);
}

/// Each element's sum with all before it, and with the last element of `before`.
#[inline]
#[target_feature(enable = "avx512f")]
fn running_sums(before: __m512i, mut sums: __m512i) -> __m512i {
    let zero = _mm512_setzero_si512();
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<15>(sums, zero));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<14>(sums, zero));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<12>(sums, zero));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<8>(sums, zero));
    _mm512_add_epi32(sums, _mm512_permutexvar_epi32(_mm512_set1_epi32(15), before))
}

#[inline]
#[target_feature(enable = "bmi2")]
fn first_lanes(count: usize) -> u16 {
    _bzhi_u32(u32::MAX, count.min(16) as u32) as u16
}

#[target_feature(enable = "avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn split(bits: &[u8], gaps: Gaps, lows: (&mut [u8], usize), unary: &mut [u8]) -> usize {
    if !suits(gaps) {
        return gaps::split(bits, gaps, lows, unary);
    }
    let (mut fields, mut builder) = (Appender::new(lows.0, lows.1), WordBuilder::default());
    let (one, shift) = (_mm512_set1_epi32(1), gaps.shift as usize);
    let (mut before, mut in_unary) = (_mm512_set1_epi32(-1), _mm512_set1_epi32(-1));
    let mut sums = _mm512_setzero_si512();
    list_places(bits, gaps.len, gaps.common, |list, count| {
        for (done, entries) in (0..count).step_by(16).zip(list.as_chunks_mut::<16>().0) {
            let places = cast(*entries);
            let earlier = _mm512_add_epi32(_mm512_alignr_epi32::<15>(places, before), one);
            let gaps = _mm512_maskz_sub_epi32(first_lanes(count - done), places, earlier);
            let highs = _mm512_srlv_epi32(gaps, _mm512_set1_epi32(shift as i32));
            (before, in_unary) = (places, running_sums(in_unary, _mm512_add_epi32(highs, one)));
            *entries = cast(in_unary);

            let lows = _mm512_and_si512(gaps, _mm512_set1_epi32((1 << shift) - 1));
            sums = _mm512_add_epi32(sums, lows);
            let by_two = _mm256_set1_epi32(1 | 65536 << shift);
            let twos = _mm256_madd_epi16(_mm512_cvtepi32_epi16(lows), by_two);
            let mut left = (count - done).min(16) * shift;
            for pair in cast::<_, [u64; 4]>(twos) {
                let width = left.min(4 * shift);
                fields.push(u64::from(pair as u32) | pair >> 32 << (2 * shift), width as u32);
                left -= width;
            }
        }
        builder.set_all(&list[..count], 0, unary);
    });
    _mm512_reduce_add_epi32(sums) as usize
}

/// The low parts of the gaps.
struct Lows<'a> {
    bytes: &'a [u8],
    at: usize,
    stride: usize,
    /// Where each element's four bytes come from, and its bits within those.
    spread: __m512i,
    shifts: __m512i,
    mask: __m512i,
}

impl<'a> Lows<'a> {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new((bytes, start): BitsAt<'a>, width: u32) -> Self {
        let elements = bytes!(|i| if i % 4 == 0 { i / 4 } else { 0 });
        let offsets = _mm512_mullo_epi16(elements, _mm512_set1_epi32(width as i32));
        let starts = _mm512_add_epi32(offsets, _mm512_set1_epi32(start as i32 % 8));
        let firsts = _mm512_shuffle_epi8(_mm512_srli_epi32::<3>(starts), bytes!(|i| i & 12));
        Self {
            bytes,
            at: start / 8,
            stride: 2 * width as usize,
            spread: _mm512_add_epi8(firsts, bytes!(|i| i % 4)),
            shifts: _mm512_and_si512(starts, _mm512_set1_epi32(7)),
            mask: _mm512_set1_epi32((1 << width) - 1),
        }
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi,bmi2")]
    fn next_sixteen(&mut self) -> __m512i {
        let elements = _mm512_permutexvar_epi8(self.spread, load_at(self.bytes, self.at));
        self.at += self.stride;
        _mm512_and_si512(_mm512_srlv_epi32(elements, self.shifts), self.mask)
    }
}

#[target_feature(enable = "avx512vbmi,bmi2")]
pub(super) fn sum_lows(lows: BitsAt<'_>, gaps: Gaps) -> usize {
    let (mut lows, mut sums) = (Lows::new(lows, gaps.shift), _mm512_setzero_si512());
    for done in (0..gaps.rare).step_by(16) {
        sums =
            _mm512_mask_add_epi32(sums, first_lanes(gaps.rare - done), sums, lows.next_sixteen());
    }
    _mm512_reduce_add_epi32(sums) as usize
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn merge(lows: BitsAt<'_>, unary: &[u8], gaps: Gaps, bits: &mut [u8]) {
    if !suits(gaps) {
        return gaps::merge(lows, unary, gaps, bits);
    }
    gaps::fill(bits, gaps.len, gaps.common);
    let (mut lows, mut builder) = (Lows::new(lows, gaps.shift), WordBuilder::default());
    // As in `gaps::merge`.
    let per_one = _mm512_set1_epi32(1 - (1 << gaps.shift));
    let mut offsets = _mm512_set1_epi32((1 << gaps.shift) - 1);
    list_places(unary, 8 * unary.len(), 0, |list, count| {
        for entries in &mut list.as_chunks_mut::<16>().0[..count.div_ceil(16)] {
            offsets = running_sums(offsets, _mm512_add_epi32(lows.next_sixteen(), per_one));
            let highs = _mm512_sllv_epi32(cast(*entries), _mm512_set1_epi32(gaps.shift as i32));
            *entries = cast(_mm512_add_epi32(highs, offsets));
        }
        builder.set_all(&list[..count], gaps.common, bits);
    });
}
