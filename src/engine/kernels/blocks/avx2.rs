//! Vectors of AVX2.

// SAFETY, throughout: only `run` leads to the type, and its caller has detected the features.
#![allow(unsafe_code)]

use super::routing::{self, Cursors, Packing};
use super::{Kernel, Part, Vector, intrinsics, scalar};
use crate::engine::kernels::symbols::shuffles::{SHUFFLES, sixteen};
use bytemuck::cast;
use std::arch::x86_64::*;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
pub(super) fn run<K: Kernel, const PEXT: bool>(kernel: K) -> K::Output {
    kernel.run::<Ymm<PEXT>>()
}

/// `PEXT` says whether that and `pdep` are fast.
#[derive(Clone, Copy)]
struct Ymm<const PEXT: bool>(__m256i);

impl<const PEXT: bool> Vector for Ymm<PEXT> {
    const LEN: usize = 32;

    intrinsics! {
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        add = _mm256_add_epi8,
        sub = _mm256_sub_epi8,
        saturating_add = _mm256_adds_epu8,
        saturating_sub = _mm256_subs_epu8,
        min = _mm256_min_epu8,
        max = _mm256_max_epu8,
        average = _mm256_avg_epu8,
        equals = _mm256_cmpeq_epi8,
        exceeds = _mm256_cmpgt_epi8,
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self(cast::<[u8; 32], _>(bytes[..32].as_chunks().0[0]))
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        bytes[..32].as_chunks_mut::<32>().0[0] = cast(self.0);
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(unsafe { _mm256_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> Part) -> Self {
        Self(unsafe { _mm256_setr_m128i(cast(part(0)), cast(part(1))) })
    }

    #[inline(always)]
    fn part(self, index: usize) -> Part {
        cast::<_, [Part; 2]>(self.0)[index]
    }

    #[inline(always)]
    fn without(self, mask: Self) -> Self {
        Self(unsafe { _mm256_andnot_si256(mask.0, self.0) })
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        let words = unsafe { _mm256_srl_epi16(self.0, _mm_cvtsi32_si128(count as i32)) };
        Self(words).and(Self::splat(255 >> count))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { _mm256_abs_epi8(self.0) })
    }

    #[inline(always)]
    fn look_up(self, table: &Part) -> Self {
        Self(unsafe { _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*table)), self.0) })
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        unsafe { [Self(_mm256_unpacklo_epi8(a, b)), Self(_mm256_unpackhi_epi8(a, b))] }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        u64::from(unsafe { _mm256_movemask_epi8(self.0) } as u32)
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        let eighths = cast([[0u8; 8], [1; 8], [2; 8], [3; 8]]);
        let places = Self(cast([[1u8, 2, 4, 8, 16, 32, 64, 128]; 4]));
        let bytes = unsafe { _mm256_shuffle_epi8(_mm256_set1_epi32(bits as i32), eighths) };
        Self(bytes).and(places).equals(places)
    }

    #[inline(always)]
    fn add_up(self, bytes: Self) -> Self {
        Self(unsafe { _mm256_add_epi64(self.0, _mm256_sad_epu8(bytes.0, _mm256_setzero_si256())) })
    }

    #[inline(always)]
    fn total(self) -> u32 {
        unsafe {
            let two = _mm_add_epi64(cast(self.part(0)), cast(self.part(1)));
            _mm_cvtsi128_si32(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) as u32
        }
    }

    #[inline(always)]
    fn deposit(bits: u64, places: u64) -> u64 {
        if PEXT { unsafe { _pdep_u64(bits, places) } } else { scalar::deposit(bits, places, 32) }
    }

    #[inline(always)]
    fn extract(bits: u64, places: u64) -> u64 {
        if PEXT { unsafe { _pext_u64(bits, places) } } else { scalar::extract(bits, places, 32) }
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

impl<const PEXT: bool> Packing for Ymm<PEXT> {
    #[inline(always)]
    fn present(self) -> Self {
        unsafe {
            let (one, byte) = (_mm256_set1_epi32(1), _mm256_set1_epi32(255));
            let first = _mm256_sllv_epi32(one, _mm256_and_si256(self.0, byte));
            let second =
                _mm256_sllv_epi32(one, _mm256_and_si256(_mm256_srli_epi32::<8>(self.0), byte));
            let third =
                _mm256_sllv_epi32(one, _mm256_and_si256(_mm256_srli_epi32::<16>(self.0), byte));
            let fourth = _mm256_sllv_epi32(one, _mm256_srli_epi32::<24>(self.0));
            Self(first).or(Self(second)).or(Self(third)).or(Self(fourth))
        }
    }

    #[inline(always)]
    fn present_bits(self) -> u32 {
        let [low, high] =
            cast::<_, [u64; 2]>(unsafe { _mm_or_si128(cast(self.part(0)), cast(self.part(1))) });
        ((low | high) >> 32 | low | high) as u32
    }

    #[inline(always)]
    fn spread(&mut self, keys: Self, lane: Self, source: &[u8]) -> usize {
        let places = keys.equals(lane).top_bits() as u32;
        // A merge takes the zeros' bytes from its first side, and nothing there for the ones.
        let [a, b, c, d] = (!places).to_le_bytes().map(usize::from);
        let order: Self = halves(&SHUFFLES.merge_low[a], &SHUFFLES.merge_low[c]);
        let order = order.add(halves(&SHUFFLES.merge_high[b], &SHUFFLES.merge_high[d]));
        let bytes: Self =
            halves(sixteen(source, 0), sixteen(source, (places as u16).count_ones() as usize));
        *self = self.or(Self(unsafe { _mm256_shuffle_epi8(bytes.0, order.0) }));
        places.count_ones() as usize
    }

    #[inline(always)]
    fn pack(self, keys: Self, lane: Self, target: &mut [u8]) -> usize {
        let places = keys.equals(lane).top_bits() as u32;
        // A split puts the zeros' bytes first.
        let (low, high) =
            (SHUFFLES.split_parts(!places as u16), SHUFFLES.split_parts((!places >> 16) as u16));
        let order: Self = halves(low[0], high[0]).or(halves(low[1], high[1]));
        let packed = Self(unsafe { _mm256_shuffle_epi8(self.0, order.0) });
        target[..16].copy_from_slice(&packed.part(0));
        target[(places as u16).count_ones() as usize..][..16].copy_from_slice(&packed.part(1));
        places.count_ones() as usize
    }
}

#[inline(always)]
fn halves<const PEXT: bool>(low: &Part, high: &Part) -> Ymm<PEXT> {
    Ymm(unsafe { _mm256_setr_m128i(cast(*low), cast(*high)) })
}
