//! Arrays as vectors. The compiler vectorises most of this with what every CPU of a kind has.

use super::{Kernel, Part, Vector};
use bytemuck::cast;
use std::array::from_fn;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Array>()
}

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Array(Part);

const ONES: u64 = u64::MAX / 255;

/// Defines methods of two vectors by what they do to two bytes.
macro_rules! bytewise {
    ($($method:ident = |$a:ident, $b:ident| $byte:expr,)*) => {$(
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            for i in 0..16 {
                let ($a, $b) = (self.0[i], other.0[i]);
                self.0[i] = $byte;
            }
            self
        }
    )*};
}

impl Vector for Array {
    const LEN: usize = 16;

    bytewise! {
        and = |a, b| a & b,
        or = |a, b| a | b,
        xor = |a, b| a ^ b,
        without = |a, b| a & !b,
        add = |a, b| a.wrapping_add(b),
        sub = |a, b| a.wrapping_sub(b),
        saturating_add = |a, b| a.saturating_add(b),
        saturating_sub = |a, b| a.saturating_sub(b),
        min = |a, b| a.min(b),
        max = |a, b| a.max(b),
        average = |a, b| ((u16::from(a) + u16::from(b) + 1) >> 1) as u8,
        equals = |a, b| u8::from(a == b).wrapping_neg(),
        exceeds = |a, b| u8::from(a as i8 > b as i8).wrapping_neg(),
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self(bytes[..16].as_chunks().0[0])
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self([byte; 16])
    }

    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> Part) -> Self {
        Self(part(0))
    }

    #[inline(always)]
    fn part(self, _: usize) -> Part {
        self.0
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self(from_fn(|i| self.0[i] >> count))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(from_fn(|i| (self.0[i] as i8).unsigned_abs()))
    }

    #[inline(always)]
    fn look_up(self, table: &Part) -> Self {
        Self(from_fn(|i| table[usize::from(self.0[i] % 16)]))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let byte = |i: usize| if i.is_multiple_of(2) { self.0[i / 2] } else { other.0[i / 2] };
        [Self(from_fn(byte)), Self(from_fn(|i| byte(16 + i)))]
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        let [low, high] = cast::<_, [[u8; 8]; 2]>(self.0);
        let eight = |bytes: [u8; 8]| {
            (u64::from_le_bytes(bytes) >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        eight(low) | eight(high) << 8
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        let places = Self(from_fn(|i| 1 << (i % 8)));
        Self(cast([[bits as u8; 8], [(bits >> 8) as u8; 8]])).and(places).equals(places)
    }

    #[inline(always)]
    fn add_up(self, bytes: Self) -> Self {
        let [sums, words] = [self.0, bytes.0].map(cast::<_, [u32; 4]>);
        let pairs = words.map(|word| (word & 0x00FF_00FF) + (word >> 8 & 0x00FF_00FF));
        Self(cast::<[u32; 4], _>(from_fn(|i| sums[i] + (pairs[i] & 0xFFFF) + (pairs[i] >> 16))))
    }

    #[inline(always)]
    fn total(self) -> u32 {
        cast::<_, [u32; 4]>(self.0).iter().sum()
    }
}
