//! Vectors of AVX-512.

// SAFETY, throughout: only `run` leads to the type, and its caller has detected the features.
#![allow(unsafe_code)]

use super::routing::{self, Cursors, Packing};
use super::{Kernel, Part, Vector, intrinsics};
use crate::engine::kernels::zmm;
use bytemuck::cast;
use std::arch::x86_64::*;

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Zmm>()
}

#[derive(Clone, Copy)]
struct Zmm(__m512i);

impl Vector for Zmm {
    const LEN: usize = 64;

    intrinsics! {
        and = _mm512_and_si512,
        or = _mm512_or_si512,
        xor = _mm512_xor_si512,
        add = _mm512_add_epi8,
        sub = _mm512_sub_epi8,
        saturating_add = _mm512_adds_epu8,
        saturating_sub = _mm512_subs_epu8,
        min = _mm512_min_epu8,
        max = _mm512_max_epu8,
        average = _mm512_avg_epu8,
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self(zmm::load(bytes))
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        zmm::store(bytes, self.0);
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(unsafe { _mm512_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> Part) -> Self {
        unsafe {
            let low = _mm256_setr_m128i(cast(part(0)), cast(part(1)));
            let high = _mm256_setr_m128i(cast(part(2)), cast(part(3)));
            Self(_mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high))
        }
    }

    #[inline(always)]
    fn part(self, index: usize) -> Part {
        cast::<_, [Part; 4]>(self.0)[index]
    }

    #[inline(always)]
    fn without(self, mask: Self) -> Self {
        Self(unsafe { _mm512_andnot_si512(mask.0, self.0) })
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        let words = unsafe { _mm512_srl_epi16(self.0, _mm_cvtsi32_si128(count as i32)) };
        Self(words).and(Self::splat(255 >> count))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { _mm512_abs_epi8(self.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self::from_bits(unsafe { _mm512_cmpeq_epi8_mask(self.0, other.0) })
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> Self {
        Self::from_bits(unsafe { _mm512_cmpgt_epi8_mask(self.0, other.0) })
    }

    #[inline(always)]
    fn look_up(self, table: &Part) -> Self {
        Self(unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(cast(*table)), self.0) })
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        unsafe { [Self(_mm512_unpacklo_epi8(a, b)), Self(_mm512_unpackhi_epi8(a, b))] }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        unsafe { _mm512_movepi8_mask(self.0) }
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        Self(unsafe { _mm512_movm_epi8(bits) })
    }

    #[inline(always)]
    fn add_up(self, bytes: Self) -> Self {
        Self(unsafe { _mm512_add_epi64(self.0, _mm512_sad_epu8(bytes.0, _mm512_setzero_si512())) })
    }

    #[inline(always)]
    fn total(self) -> u32 {
        unsafe { _mm512_reduce_add_epi64(self.0) as u32 }
    }

    #[inline(always)]
    fn deposit(bits: u64, places: u64) -> u64 {
        unsafe { _pdep_u64(bits, places) }
    }

    #[inline(always)]
    fn extract(bits: u64, places: u64) -> u64 {
        unsafe { _pext_u64(bits, places) }
    }

    #[inline(always)]
    fn gather(keys: &[u8], count: usize, lanes: &[u8], cursors: &mut Cursors, tokens: &mut [u8]) {
        routing::gather::<Self>(keys, count, lanes, cursors, tokens);
    }

    #[inline(always)]
    fn scatter(keys: &[u8], count: usize, lanes: &mut [u8], cursors: &mut Cursors, tokens: &[u8]) {
        routing::scatter::<Self>(keys, count, lanes, cursors, tokens);
    }
}

impl Packing for Zmm {
    #[inline(always)]
    fn present(self) -> Self {
        unsafe {
            let (one, byte) = (_mm512_set1_epi32(1), _mm512_set1_epi32(255));
            let first = _mm512_sllv_epi32(one, _mm512_and_si512(self.0, byte));
            let second =
                _mm512_sllv_epi32(one, _mm512_and_si512(_mm512_srli_epi32::<8>(self.0), byte));
            let third =
                _mm512_sllv_epi32(one, _mm512_and_si512(_mm512_srli_epi32::<16>(self.0), byte));
            let fourth = _mm512_sllv_epi32(one, _mm512_srli_epi32::<24>(self.0));
            Self(first).or(Self(second)).or(Self(third)).or(Self(fourth))
        }
    }

    #[inline(always)]
    fn present_bits(self) -> u32 {
        unsafe { _mm512_reduce_or_epi32(self.0) as u32 }
    }

    #[inline(always)]
    fn spread(&mut self, keys: Self, lane: Self, source: &[u8]) -> usize {
        let places = unsafe { _mm512_cmpeq_epi8_mask(keys.0, lane.0) };
        self.0 = unsafe { _mm512_mask_expand_epi8(self.0, places, zmm::load(source)) };
        places.count_ones() as usize
    }

    #[inline(always)]
    fn pack(self, keys: Self, lane: Self, target: &mut [u8]) -> usize {
        let places = unsafe { _mm512_cmpeq_epi8_mask(keys.0, lane.0) };
        zmm::store(target, unsafe { zmm::compress(places, self.0) });
        places.count_ones() as usize
    }
}
