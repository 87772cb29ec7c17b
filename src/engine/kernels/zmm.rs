//! What the kernels for AVX-512 share. Loads and stores are masked where a slice may be short.

#![allow(unsafe_code)]

use bytemuck::cast;
use std::arch::x86_64::*;

/// A vector whose byte `$i` is `$byte`, worked out at compile time.
macro_rules! bytes {
    (|$i:ident| $byte:expr) => {
        bytemuck::cast::<[u8; 64], std::arch::x86_64::__m512i>(
            const {
                let (mut bytes, mut $i) = ([0; 64], 0usize);
                while $i < 64 {
                    bytes[$i] = $byte as u8;
                    $i += 1;
                }
                bytes
            },
        )
    };
}
pub(super) use bytes;

/// The mask of the first `count` elements, or of all 64.
#[inline]
#[target_feature(enable = "bmi2")]
pub(super) fn first(count: usize) -> u64 {
    _bzhi_u64(u64::MAX, count.min(64) as u32)
}

/// The first 64 bytes, which must be there.
#[inline(always)]
pub(super) fn load(bytes: &[u8]) -> __m512i {
    cast::<[u8; 64], _>(bytes[..64].as_chunks().0[0])
}

#[inline(always)]
pub(super) fn store(bytes: &mut [u8], vector: __m512i) {
    bytes[..64].as_chunks_mut::<64>().0[0] = cast(vector);
}

/// Up to 64 bytes, and zeros after them.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) fn load_part(bytes: &[u8]) -> __m512i {
    // SAFETY: elements outside the mask are not read.
    unsafe { _mm512_maskz_loadu_epi8(first(bytes.len()), bytes.as_ptr().cast()) }
}

/// Stores as many bytes as fit.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) fn store_part(bytes: &mut [u8], vector: __m512i) {
    // SAFETY: elements outside the mask are not written.
    unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), first(bytes.len()), vector) }
}

/// [`load_part`] from byte `at` on, which may lie past the end.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) fn load_at(bytes: &[u8], at: usize) -> __m512i {
    match bytes.get(at..at.wrapping_add(64)) {
        Some(whole) => load(whole),
        None => load_part(&bytes[at.min(bytes.len())..]),
    }
}

/// Clears all but the first `len` bits, at most 512.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn keep(vector: __m512i, len: usize) -> __m512i {
    let ends = _mm512_setr_epi64(64, 128, 192, 256, 320, 384, 448, 512);
    let surplus = _mm512_subs_epu16(ends, _mm512_set1_epi64(len as i64));
    _mm512_and_si512(vector, _mm512_srlv_epi64(_mm512_set1_epi8(-1), surplus))
}

/// The bytes of `mask`, and anything after them. The form that zeroes those waits for its
/// target register on AMD's cores.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
pub(super) fn compress(mask: u64, bytes: __m512i) -> __m512i {
    _mm512_mask_compress_epi8(bytes, mask, bytes)
}

/// The bits of `set` where `mask` has ones, and those of `clear` elsewhere.
#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn select(mask: __m512i, set: __m512i, clear: __m512i) -> __m512i {
    _mm512_ternarylogic_epi64::<0xCA>(mask, set, clear)
}
