//! Split and merge for any instruction set that shuffles 16 bytes. A step takes several
//! vectors, so that one check of its two windows covers all its loads or stores.

use super::Progress;
use super::shuffles::{SHUFFLES, Shuffles, sixteen};
use crate::engine::stream::bits::{load, low_mask};
use std::hint::black_box;

type Vector = [u8; 16];

/// Maps `N` symbols at a time, with a last step that overlaps. Returns how many it has done.
#[inline(always)]
pub(super) fn map<const N: usize>(
    source: &[u8],
    target: &mut [u8],
    step: impl Fn([u8; N]) -> [u8; N],
) -> usize {
    let Some(&last) = source.last_chunk() else { return 0 };
    for (place, &symbols) in target.as_chunks_mut().0.iter_mut().zip(source.as_chunks().0) {
        *place = step(symbols);
    }
    target[source.len() - N..source.len()].copy_from_slice(&step(last));
    source.len()
}

/// `compare` gives the bits of 32 symbols; `shuffle` orders 16 by the OR of two parts.
#[inline(always)]
pub(super) fn split(
    source: &[u8],
    wanted: [bool; 2],
    sides: &mut [u8],
    bits: &mut [u8],
    compare: impl Fn(&[u8; 32]) -> u32,
    shuffle: impl Fn(&Vector, [&Vector; 2]) -> Vector,
) -> Progress {
    let (at, with) = (Progress::default(), (&compare, &shuffle));
    let at = match wanted {
        [true, true] => split_by::<2, true, true>(source, sides, bits, at, with),
        [true, false] => split_by::<2, true, false>(source, sides, bits, at, with),
        [false, true] => split_by::<2, false, true>(source, sides, bits, at, with),
        [false, false] => split_by::<2, false, false>(source, sides, bits, at, with),
    };
    split_tail(source, sides, bits, at, with)
}

/// Splits the rest, if that is 16 symbols or more. The last 16 fill the gap with one store, and
/// the step before them takes only as many as it must.
#[inline(always)]
fn split_tail(
    source: &[u8],
    sides: &mut [u8],
    bits: &mut [u8],
    mut at: Progress,
    (compare, shuffle): (&impl Fn(&[u8; 32]) -> u32, &impl Fn(&Vector, [&Vector; 2]) -> Vector),
) -> Progress {
    let Some(last_start) = source.len().checked_sub(16) else { return at };
    let mask_of = |symbols: &Vector| compare(&bytemuck::cast([*symbols; 2])) as u16;
    let sort = |symbols: &Vector, mask: u16| shuffle(symbols, SHUFFLES.split_parts(mask));
    while at.done < last_start {
        let (symbols, count) = (sixteen(source, at.done), (last_start - at.done).min(16));
        let mask = mask_of(symbols);
        bits[at.done / 8..][..2].copy_from_slice(&mask.to_le_bytes());
        let mask = mask & u16::MAX >> (16 - count);
        let (sorted, gap) = (sort(symbols, mask), at.gap(sides.len()));
        sides[gap.start..][..16].copy_from_slice(&sorted);
        sides[gap.end - 16..][..16].copy_from_slice(&sorted);
        at.advance(count, mask.count_ones() as usize);
    }
    let symbols = sixteen(source, last_start);
    let mask = mask_of(symbols);
    sides[at.zeros..][..16].copy_from_slice(&sort(symbols, mask));
    let last_bytes = mask >> (source.len().wrapping_neg() % 8);
    bits[source.len().div_ceil(8) - 2..][..2].copy_from_slice(&last_bytes.to_le_bytes());
    at.advance(16, mask.count_ones() as usize);
    at
}

/// Splits in steps of `32 * N` symbols, and stores the sides that are asked for.
#[inline(always)]
fn split_by<const N: usize, const ZEROS: bool, const ONES: bool>(
    source: &[u8],
    sides: &mut [u8],
    bits: &mut [u8],
    mut at: Progress,
    (compare, shuffle): (&impl Fn(&[u8; 32]) -> u32, &impl Fn(&Vector, [&Vector; 2]) -> Vector),
) -> Progress {
    let shuffles = in_register();
    let steps = source[at.done..].as_chunks::<32>().0.as_chunks::<N>().0;
    let places = bits[at.done / 8..].as_chunks_mut::<4>().0.as_chunks_mut::<N>().0;
    let range = at.gap(sides.len());
    let mut gap = &mut sides[range];
    for (step, place) in steps.iter().zip(places) {
        // The stores to each end run up to 16 bytes over, and must not reach the other's.
        let len = gap.len();
        if len < 32 * N + 16 {
            break;
        }
        let mut sorted = [[([0; 16], 0); 2]; N];
        let mut ones = 0;
        for i in 0..N {
            let mask = compare(&step[i]);
            place[i] = mask.to_le_bytes();
            let sort = |half: usize| {
                let parts = shuffles.split_parts((mask >> (16 * half)) as u16);
                shuffle(sixteen(&step[i], 16 * half), parts)
            };
            sorted[i] = [(sort(0), ones), (sort(1), ones + (mask as u16).count_ones() as usize)];
            ones += mask.count_ones() as usize;
        }
        // One side after the other: neighbouring stores to one cache line are quicker.
        if ZEROS {
            for (i, (vector, before)) in sorted.as_flattened().iter().enumerate() {
                gap[..32 * N][16 * i - before..][..16].copy_from_slice(vector);
            }
        }
        if ONES {
            for (vector, before) in sorted.as_flattened() {
                gap[len - 32 * N..][32 * N - 16 - before..][..16].copy_from_slice(vector);
            }
        }
        gap = &mut gap[32 * N - ones..len - ones];
        at.advance(32 * N, ones);
    }
    at
}

/// `shuffle` picks 32 symbols. For each 16 it gets the next of the zero side, those of the
/// one side, and two parts whose sum is the order.
#[inline(always)]
pub(super) fn merge(
    sides: &[u8],
    bits: &[u8],
    target: &mut [u8],
    from: Progress,
    shuffle: impl Fn([[&Vector; 4]; 2]) -> [u8; 32],
) -> Progress {
    let at = merge_by::<4>(sides, bits, target, from, |_| false, &shuffle);
    let at = merge_by::<1>(sides, bits, target, at, |_| false, &shuffle);
    merge_tail(sides, bits, target, at, &shuffle)
}

/// Merges the last 32 symbols, some for the second time; or two overlapping halves of a node
/// of 16 or more. `at` is within 32 of the end.
#[inline(always)]
fn merge_tail(
    sides: &[u8],
    bits: &[u8],
    target: &mut [u8],
    at: Progress,
    shuffle: &impl Fn([[&Vector; 4]; 2]) -> [u8; 32],
) -> Progress {
    let len = target.len();
    if len < 16 || at.done == len {
        return at;
    }
    let (start, middle) = (len.saturating_sub(32), len - 16);
    // The four or five bytes from the start on, by two loads that stay within the bits.
    let bytes = &bits[start / 8..len.div_ceil(8)];
    let masks = match (bytes.first_chunk(), bytes.last()) {
        (Some(&four), Some(&last)) => u64::from(u32::from_le_bytes(four)) | u64::from(last) << 32,
        _ => load(bytes, 0),
    } >> (start % 8);
    let zeros_among = |count: usize| (!masks & low_mask(count as u32)).count_ones() as usize;
    let zeros = at.zeros - zeros_among(at.done - start);
    let inputs = |done: usize| {
        let gap = Progress { done, zeros: zeros + zeros_among(done - start) }.gap(len);
        let [low, high] = ((masks >> (done - start)) as u16).to_le_bytes().map(usize::from);
        let (front, back) = (sixteen(sides, gap.start), sixteen(sides, gap.end - 16));
        [front, back, &SHUFFLES.merge_low[low], &SHUFFLES.merge_high[high]]
    };
    let merged = shuffle([inputs(start), inputs(middle)]);
    target[start..][..16].copy_from_slice(&merged[..16]);
    target[middle..].copy_from_slice(&merged[16..]);
    Progress { done: len, zeros: 0 }
}

/// Merges in steps of `32 * N` symbols, or until it has come `far_enough`.
#[inline(always)]
pub(super) fn merge_by<const N: usize>(
    sides: &[u8],
    bits: &[u8],
    target: &mut [u8],
    mut at: Progress,
    far_enough: impl Fn(Progress) -> bool,
    shuffle: &impl Fn([[&Vector; 4]; 2]) -> [u8; 32],
) -> Progress {
    let shuffles = in_register();
    let steps = target[at.done..].as_chunks_mut::<32>().0.as_chunks_mut::<N>().0;
    let masks = bits[at.done / 8..].as_chunks::<4>().0.as_chunks::<N>().0;
    let mut gap = &sides[at.gap(sides.len())];
    for (step, masks) in steps.iter_mut().zip(masks) {
        let len = gap.len();
        if len < 32 * N || far_enough(at) {
            break;
        }
        let (front, back) = (&gap[..32 * N], &gap[len - 32 * N..]);
        let mut ones = 0;
        if N > 1 && *masks == [[0; 4]; N] {
            // A run of the commoner side.
            step.as_flattened_mut().copy_from_slice(front);
        } else {
            for i in 0..N {
                let mask = u32::from_le_bytes(masks[i]);
                let inputs = |half: usize, before: usize| {
                    [
                        sixteen(front, 32 * i + 16 * half - before),
                        sixteen(back, 32 * N - 16 - before),
                        &shuffles.merge_low[usize::from(masks[i][2 * half])],
                        &shuffles.merge_high[usize::from(masks[i][2 * half + 1])],
                    ]
                };
                step[i] = shuffle([
                    inputs(0, ones),
                    inputs(1, ones + (mask as u16).count_ones() as usize),
                ]);
                ones += mask.count_ones() as usize;
            }
        }
        gap = &gap[32 * N - ones..len - ones];
        at.advance(32 * N, ones);
    }
    at
}

/// The tables, at an address that the compiler cannot work out anew for every load.
/// With AVX2 on Zen 4, that saves up to 3% of the time to encode bytes.
#[inline(always)]
fn in_register() -> &'static Shuffles {
    black_box(&SHUFFLES)
}
