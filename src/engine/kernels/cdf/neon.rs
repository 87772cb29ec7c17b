//! The entries in two NEON registers.
//!
//! SAFETY, for every block here: the intrinsics touch no memory, and this file
//! is compiled only for targets that always have NEON.

use super::{Cdf, InstructionSet};
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
pub(super) struct Neon;

type Pair = [uint16x8_t; 2];

impl InstructionSet for Neon {
    type Vector = Pair;

    #[inline(always)]
    fn load(self, values: &Cdf) -> Pair {
        // SAFETY: both are 32 bytes for which any bits are valid.
        unsafe { std::mem::transmute::<Cdf, Pair>(*values) }
    }

    #[inline(always)]
    fn store(self, vector: Pair) -> Cdf {
        // SAFETY: as in `load`.
        unsafe { std::mem::transmute::<Pair, Cdf>(vector) }
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Pair {
        unsafe { [vdupq_n_u16(value); 2] }
    }

    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        unsafe { [vaddq_u16(a[0], b[0]), vaddq_u16(a[1], b[1])] }
    }

    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        unsafe { [vsubq_u16(a[0], b[0]), vsubq_u16(a[1], b[1])] }
    }

    #[inline(always)]
    fn mul_high(self, a: Pair, b: Pair) -> Pair {
        let half = |a, b| unsafe {
            let (low, high) = (vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b));
            vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high))
        };
        [half(a[0], b[0]), half(a[1], b[1])]
    }

    #[inline(always)]
    fn at_most(self, a: Pair, b: Pair) -> Pair {
        unsafe { [vcleq_u16(a[0], b[0]), vcleq_u16(a[1], b[1])] }
    }

    #[inline(always)]
    fn count(self, mask: Pair) -> usize {
        unsafe { vaddvq_u16(vaddq_u16(mask[0], mask[1])) }.wrapping_neg().into()
    }

    #[inline(always)]
    fn select(self, mask: Pair, set: Pair, clear: Pair) -> Pair {
        unsafe { [vbslq_u16(mask[0], set[0], clear[0]), vbslq_u16(mask[1], set[1], clear[1])] }
    }

    #[inline(always)]
    fn rotate(self, [low, high]: Pair) -> Pair {
        unsafe { [vextq_u16::<1>(low, high), vextq_u16::<1>(high, low)] }
    }

    #[inline(always)]
    fn running_sum(self, [low, high]: Pair) -> Pair {
        let half = |values| unsafe {
            let zero = vdupq_n_u16(0);
            let sums = vaddq_u16(values, vextq_u16::<7>(zero, values));
            let sums = vaddq_u16(sums, vextq_u16::<6>(zero, sums));
            vaddq_u16(sums, vextq_u16::<4>(zero, sums))
        };
        let low = half(low);
        unsafe { [low, vaddq_u16(half(high), vdupq_laneq_u16::<7>(low))] }
    }
}
