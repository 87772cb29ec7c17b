//! The entries as an array, in loops that a compiler can vectorise.

use super::{Cdf, CdfKernel, ENTRIES, InstructionSet};

#[derive(Clone, Copy)]
struct Portable;

#[inline(never)]
pub(super) fn run<J: CdfKernel>(kernel: J) -> J::Output {
    kernel.run(Portable)
}

#[inline(always)]
fn each(value_of: impl Fn(usize) -> u16) -> Cdf {
    let mut vector = [0; ENTRIES];
    for (entry, value) in vector.iter_mut().enumerate() {
        *value = value_of(entry);
    }
    vector
}

impl InstructionSet for Portable {
    type Vector = Cdf;

    #[inline(always)]
    fn load(self, values: &Cdf) -> Cdf {
        *values
    }

    #[inline(always)]
    fn store(self, vector: Cdf) -> Cdf {
        vector
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Cdf {
        [value; ENTRIES]
    }

    #[inline(always)]
    fn add(self, a: Cdf, b: Cdf) -> Cdf {
        each(|i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn sub(self, a: Cdf, b: Cdf) -> Cdf {
        each(|i| a[i].wrapping_sub(b[i]))
    }

    #[inline(always)]
    fn mul_high(self, a: Cdf, b: Cdf) -> Cdf {
        each(|i| ((u32::from(a[i]) * u32::from(b[i])) >> 16) as u16)
    }

    #[inline(always)]
    fn at_most(self, a: Cdf, b: Cdf) -> Cdf {
        each(|i| u16::from(a[i] <= b[i]).wrapping_neg())
    }

    #[inline(always)]
    fn count(self, mask: Cdf) -> usize {
        mask.into_iter().fold(0, u16::wrapping_sub).into()
    }

    #[inline(always)]
    fn select(self, mask: Cdf, set: Cdf, clear: Cdf) -> Cdf {
        each(|i| set[i] & mask[i] | clear[i] & !mask[i])
    }

    #[inline(always)]
    fn rotate(self, vector: Cdf) -> Cdf {
        each(|i| vector[(i + 1) % ENTRIES])
    }

    #[inline(always)]
    fn running_sum(self, mut vector: Cdf) -> Cdf {
        for i in 1..ENTRIES {
            vector[i] = vector[i].wrapping_add(vector[i - 1]);
        }
        vector
    }
}
