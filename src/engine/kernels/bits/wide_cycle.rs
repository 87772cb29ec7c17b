//! The pump's cycle for AVX-512, eight pairs of words at a time.
//!
//! A pair gives Z and Y 64 bits between them, so one running count of ones places it in both.

use super::cycle::{self, Merge, Parts};
use crate::engine::kernels::zmm::{bytes, load, load_at, select, store, store_part};
use crate::engine::stream::bits::{self, low_mask};
use bytemuck::cast;
use std::arch::x86_64::*;

/// Below this many bits, a word at a time is quicker.
const MIN_SPLIT: usize = 2048;
const MIN_MERGE: usize = 384;

/// How many groups pass before fields that were stored one by one can be loaded together at once.
const LAG: usize = 4;

/// For each word, the sum of the `counts` before it. None is above 255.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn sums_before(counts: __m512i) -> __m512i {
    // Byte 1 is zero.
    let earlier = bytes!(|i| if i % 8 < i / 8 { i % 8 * 8 } else { 1 });
    _mm512_sad_epu8(_mm512_permutexvar_epi8(earlier, counts), _mm512_setzero_si512())
}

#[inline]
#[target_feature(enable = "avx512f")]
fn spread_last(words: __m512i) -> __m512i {
    _mm512_permutexvar_epi64(_mm512_set1_epi64(7), words)
}

/// Joins fields into words. Each field is rotated to its place in a word, and all are summed by
/// xor; a word is then the difference between the sums at its two ends.
struct Joiner<'a> {
    sums: &'a mut [u8],
    filled: usize,
    total: __m512i,
}

impl Joiner<'_> {
    /// `heads` are the parts of the `rotated` fields that lie in the words where they start.
    /// The fields of the mask `ends` reach the end of that word.
    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn add(&mut self, rotated: __m512i, heads: __m512i, ends: u8) {
        let zero = _mm512_setzero_si512();
        let mut sums = _mm512_xor_si512(rotated, _mm512_alignr_epi64::<7>(rotated, zero));
        sums = _mm512_xor_si512(sums, _mm512_alignr_epi64::<6>(sums, zero));
        sums = _mm512_ternarylogic_epi64::<0x96>(
            sums,
            _mm512_alignr_epi64::<4>(sums, zero),
            self.total,
        );
        self.total = spread_last(sums);
        let at_ends = _mm512_ternarylogic_epi64::<0x96>(sums, rotated, heads);
        store(&mut self.sums[self.filled..], _mm512_mask_compress_epi64(at_ends, ends, at_ends));
        self.filled += 8 * ends.count_ones() as usize;
    }

    /// Turns the sums into words, the last of them unfinished.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn finish(self) {
        store(&mut self.sums[self.filled..], self.total);
        for at in (0..self.filled).step_by(64) {
            let window = &mut self.sums[at..at + 72];
            store(window, _mm512_xor_si512(load(window), load(&window[8..])));
        }
    }
}

#[target_feature(enable = "avx512vbmi,avx512dq,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn split(bits: &[u8], len: usize, common: u64, mut parts: Parts<'_>) -> usize {
    let gather = |[a]: [u64; 1], [x]: [u64; 1]| ([_pext_u64(a, x)], [_pext_u64(a, !x)]);
    let done = if len < MIN_SPLIT { 0 } else { len / 1024 * 8 };
    let differing = if done == 0 { 0 } else { split_groups(&bits[..16 * done], &mut parts) };
    cycle::split(bits, len, common, parts, (done, differing), gather)
}

/// Returns the number of pairs that differ.
#[inline(never)]
#[target_feature(enable = "avx512vbmi,avx512dq,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt")]
fn split_groups(bits: &[u8], parts: &mut Parts<'_>) -> usize {
    let (zero, word_bits) = (_mm512_setzero_si512(), _mm512_set1_epi64(64));
    // A pair ends a word of exactly one part, if Y's end only when a bit goes beyond them. So Y
    // first ends a word before its start, and Z is given such a sum too.
    bits::store(parts.z, 0, 0);
    let mut z = Joiner { sums: parts.z, filled: 8, total: zero };
    let mut y = Joiner { sums: parts.y, filled: 0, total: zero };
    let mut z_len = zero;
    // Scalar units take one group apart while vector units join the fields of an earlier one.
    let mut fields = [[[0u64; 8]; 2]; 2 * LAG];
    let groups = bits.as_chunks::<128>().0;
    let x_groups = &mut parts.x.as_chunks_mut::<64>().0[..groups.len()];
    for ahead in 0..groups.len() + LAG {
        if let Some(group) = groups.get(ahead) {
            let fields = &mut fields[ahead % (2 * LAG)];
            for (i, pair) in group.as_chunks().0.as_chunks::<2>().0.iter().enumerate() {
                let [a, b] = pair.map(u64::from_le_bytes);
                (fields[0][i], fields[1][i]) = (_pext_u64(a, a ^ b), _pext_u64(a, !(a ^ b)));
            }
        }
        let number = ahead.wrapping_sub(LAG);
        let Some(&group) = groups.get(number) else { continue };
        let [low, high] = cast(group);
        let x = _mm512_xor_si512(
            _mm512_permutex2var_epi64(low, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), high),
            _mm512_permutex2var_epi64(low, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), high),
        );
        x_groups[number] = cast(x);
        let [differing, equal] = cast(fields[number % (2 * LAG)]);
        let counts = _mm512_popcnt_epi64(x);
        let starts = _mm512_add_epi64(z_len, sums_before(counts));
        z_len = spread_last(_mm512_add_epi64(starts, counts));
        let used = _mm512_and_si512(starts, _mm512_set1_epi64(63));
        let free = _mm512_sub_epi64(word_bits, used);
        let ends = _mm512_cmpge_epu64_mask(counts, free);
        z.add(_mm512_rolv_epi64(differing, used), _mm512_sllv_epi64(differing, used), ends);
        y.add(_mm512_rorv_epi64(equal, used), _mm512_sllv_epi64(equal, free), !ends);
    }
    z.finish();
    y.finish();
    cast::<_, [u64; 8]>(z_len)[0] as usize
}

/// At 16 m + v: the nibble that takes the bits of v from the bottom up where m has ones, and from
/// the top down where it has zeros. Its last bit is the one left over, so m needs only three.
const fn merged_nibble(index: usize) -> usize {
    let (mut nibble, mut bit, mut ones) = (0, 0, 0);
    while bit < 4 {
        let is_one = index >> (4 + bit) & 1;
        nibble |= (index >> if is_one == 1 { ones } else { 3 - (bit - ones) } & 1) << bit;
        ones += is_one;
        bit += 1;
    }
    nibble
}

/// In each word, spreads the low bits of `z` over the ones of `x` and those of `y` over its zeros.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512dq,avx512bitalg,gfni")]
fn scatter(x: __m512i, z: __m512i, y: __m512i) -> __m512i {
    let y = _mm512_shuffle_epi8(y, bytes!(|i| (i % 16) ^ 7));
    let y_backwards = _mm512_gf2p8affine_epi64_epi8::<0>(y, bytes!(|i| 1 << (i % 8)));
    let low_nibbles = _mm512_set1_epi8(15);
    // For one nibble of each byte: `mask` has it in its low bits, and `raised` in its high bits.
    let merge_nibbles = |mask, raised, z_starts, y_offsets| {
        let from_z = _mm512_permutexvar_epi8(mask, bytes!(|i| (1 << (i % 16).count_ones()) - 1));
        let both = select(
            from_z,
            _mm512_multishift_epi64_epi8(z_starts, z),
            _mm512_multishift_epi64_epi8(_mm512_add_epi8(z_starts, y_offsets), y_backwards),
        );
        _mm512_permutex2var_epi8(
            bytes!(|i| 17 * merged_nibble(i)),
            select(low_nibbles, both, raised),
            bytes!(|i| 17 * merged_nibble(64 + i)),
        )
    };
    let starts =
        _mm512_mullo_epi64(_mm512_popcnt_epi8(x), _mm512_set1_epi64(0x0101_0101_0101_0100));
    let middles = _mm512_add_epi8(starts, _mm512_popcnt_epi8(_mm512_and_si512(x, low_nibbles)));
    select(
        low_nibbles,
        merge_nibbles(x, _mm512_slli_epi64::<4>(x), starts, bytes!(|i| 60 - i % 8 * 8)),
        merge_nibbles(_mm512_srli_epi64::<4>(x), x, middles, bytes!(|i| 56 - i % 8 * 8)),
    )
}

/// The words that start at these bits of `bytes`, counted from byte `at`. All are below 512.
#[inline]
#[target_feature(enable = "avx512vbmi2,bmi2")]
fn words_at(bytes: &[u8], at: usize, starts: __m512i) -> __m512i {
    let (low, high) = match bytes.get(at..at.wrapping_add(72)) {
        Some(window) => (load(window), load(&window[8..])),
        None => (load_at(bytes, at), load_at(bytes, at + 8)),
    };
    let index = _mm512_srli_epi64::<6>(starts);
    let (low, high) = (_mm512_permutexvar_epi64(index, low), _mm512_permutexvar_epi64(index, high));
    _mm512_shrdv_epi64(low, high, starts)
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512dq,avx512vpopcntdq,avx512bitalg,gfni")]
#[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn merge(parts: Merge<'_>, bits: &mut [u8], len: usize, common: u64) {
    if len < MIN_MERGE {
        let scatter =
            |[x]: [u64; 1], [z]: [u64; 1], [y]: [u64; 1]| [_pdep_u64(z, x) | _pdep_u64(y, !x)];
        return cycle::merge(parts, bits, len, common, scatter);
    }
    let Merge { x, y, z: (z, mut z_at) } = parts;
    let mut y_at = 0;
    let mut next_pairs = |x: __m512i| {
        let counts = _mm512_popcnt_epi64(x);
        let ones = sums_before(counts);
        let zeros = _mm512_sub_epi64(_mm512_setr_epi64(0, 64, 128, 192, 256, 320, 384, 448), ones);
        let from = |bytes, at: usize, starts| {
            words_at(bytes, at / 8, _mm512_add_epi64(starts, _mm512_set1_epi64(at as i64 % 8)))
        };
        let firsts = scatter(x, from(z, z_at, ones), from(y, y_at, zeros));
        let total = cast::<_, [u64; 8]>(_mm512_add_epi64(ones, counts))[7] as usize;
        (z_at, y_at) = (z_at + total, y_at + 512 - total);
        let seconds = _mm512_xor_si512(firsts, x);
        [
            _mm512_permutex2var_epi64(firsts, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), seconds),
            _mm512_permutex2var_epi64(
                firsts,
                _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15),
                seconds,
            ),
        ]
    };
    let (groups, rest) = bits.split_at_mut(len / 1024 * 128);
    for (group, x) in groups.as_chunks_mut::<128>().0.iter_mut().zip(x.as_chunks::<64>().0) {
        *group = cast(next_pairs(load(x)));
    }
    if len.is_multiple_of(1024) {
        return;
    }
    // Bits past the end of X only disturb those after them.
    let last = next_pairs(load_at(x, len / 1024 * 64));
    let (loose, piece) = rest.split_at_mut(len % 1024 / 128 * 16);
    let (low, high) = loose.split_at_mut(loose.len().min(64));
    store_part(low, last[0]);
    store_part(high, last[1]);
    let first = cast::<_, [u64; 16]>(last)[len % 1024 / 128 * 2] & low_mask(len as u32 % 128 / 2);
    cycle::merge_last_piece(first, bits::load(x, len / 128 * 8), piece, len, common);
}
