//! Split and merge for any instruction set that shuffles 16 bytes. A step takes several
//! vectors, so that one check of its two windows covers all its loads or stores.

use super::Progress;
use super::shuffles::{SHUFFLES, Shuffles, sixteen};
use std::hint::black_box;

type Vector = [u8; 16];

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
    split_by::<1, true, true>(source, sides, bits, at, with)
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
                let [low, high] = ((mask >> (16 * half)) as u16).to_le_bytes().map(usize::from);
                let filling = sixteen(&shuffles.split_high, 16 * high + low.count_ones() as usize);
                shuffle(sixteen(&step[i], 16 * half), [&shuffles.split_low[low], filling])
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
    merge_by::<1>(sides, bits, target, at, |_| false, &shuffle)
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
#[inline(always)]
fn in_register() -> &'static Shuffles {
    black_box(&SHUFFLES)
}
