//! Vectors of WebAssembly's SIMD.

use super::{Kernel, Part, Vector, intrinsics};
use bytemuck::cast;
use std::arch::wasm32::*;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Simd128>()
}

#[derive(Clone, Copy)]
struct Simd128(v128);

// The macro serves other instruction sets too, whose intrinsics are unsafe.
#[allow(unsafe_code, unused_unsafe)]
impl Vector for Simd128 {
    const LEN: usize = 16;

    intrinsics! {
        and = v128_and,
        or = v128_or,
        xor = v128_xor,
        without = v128_andnot,
        add = u8x16_add,
        sub = u8x16_sub,
        saturating_add = u8x16_add_sat,
        saturating_sub = u8x16_sub_sat,
        min = u8x16_min,
        max = u8x16_max,
        average = u8x16_avgr,
        equals = u8x16_eq,
        exceeds = i8x16_gt,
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
        Self(u8x16_splat(byte))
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
        Self(u8x16_shr(self.0, count))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(i8x16_abs(self.0))
    }

    #[inline(always)]
    fn look_up(self, table: &Part) -> Self {
        Self(u8x16_swizzle(cast(*table), self.0))
    }

    #[inline(always)]
    fn interleave(self, Self(other): Self) -> [Self; 2] {
        [
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(self.0, other),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(
                self.0, other,
            ),
        ]
        .map(Self)
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        u8x16_bitmask(self.0).into()
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        let places = u64x2_splat(0x8040_2010_0804_0201);
        let bytes = u8x16_swizzle(u16x8_splat(bits as u16), u64x2(0, u64::MAX / 255));
        Self(u8x16_eq(v128_and(bytes, places), places))
    }

    #[inline(always)]
    fn add_up(self, bytes: Self) -> Self {
        Self(u32x4_add(self.0, u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(bytes.0))))
    }

    #[inline(always)]
    fn total(self) -> u32 {
        cast::<_, [u32; 4]>(self.0).iter().sum()
    }
}
