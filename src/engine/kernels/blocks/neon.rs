//! Vectors of NEON.

// SAFETY, throughout: only `run` leads to the type, and its caller has detected the feature.
#![allow(unsafe_code)]

use super::{Kernel, Part, Vector, intrinsics};
use bytemuck::cast;
use std::arch::aarch64::*;

#[target_feature(enable = "neon")]
#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Neon>()
}

#[derive(Clone, Copy)]
struct Neon(uint8x16_t);

const PLACES: [[u8; 8]; 2] = [[1, 2, 4, 8, 16, 32, 64, 128]; 2];

impl Vector for Neon {
    const LEN: usize = 16;

    intrinsics! {
        and = vandq_u8,
        or = vorrq_u8,
        xor = veorq_u8,
        without = vbicq_u8,
        add = vaddq_u8,
        sub = vsubq_u8,
        saturating_add = vqaddq_u8,
        saturating_sub = vqsubq_u8,
        min = vminq_u8,
        max = vmaxq_u8,
        average = vrhaddq_u8,
        equals = vceqq_u8,
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self(cast::<Part, _>(bytes[..16].as_chunks().0[0]))
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(&self.part(0));
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(unsafe { vdupq_n_u8(byte) })
    }

    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> Part) -> Self {
        Self(cast(part(0)))
    }

    #[inline(always)]
    fn part(self, _: usize) -> Part {
        cast(self.0)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self(unsafe { vshlq_u8(self.0, vdupq_n_s8(-(count as i8))) })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(cast(unsafe { vabsq_s8(cast(self.0)) }))
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> Self {
        Self(unsafe { vcgtq_s8(cast(self.0), cast(other.0)) })
    }

    #[inline(always)]
    fn look_up(self, table: &Part) -> Self {
        Self(unsafe { vqtbl1q_u8(cast(*table), self.0) })
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        unsafe { [Self(vzip1q_u8(self.0, other.0)), Self(vzip2q_u8(self.0, other.0))] }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        unsafe {
            let bits = vandq_u8(vcltzq_s8(cast(self.0)), cast(PLACES));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        unsafe {
            let bytes = vcombine_u8(vdup_n_u8(bits as u8), vdup_n_u8((bits >> 8) as u8));
            Self(vtstq_u8(bytes, cast(PLACES)))
        }
    }

    #[inline(always)]
    fn add_up(self, bytes: Self) -> Self {
        Self(cast(unsafe { vpadalq_u16(cast(self.0), vpaddlq_u8(bytes.0)) }))
    }

    #[inline(always)]
    fn total(self) -> u32 {
        unsafe { vaddvq_u32(cast(self.0)) }
    }
}
