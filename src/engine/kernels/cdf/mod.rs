//! Sixteen 16-bit entries: what the arithmetic coder needs to search and update a CDF.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[allow(unsafe_code)]
mod neon;
mod portable;

use super::{CpuLevel, dispatch};

pub(crate) const ENTRIES: usize = 16;

/// Where each entry's share of 2^16 starts. The first entry is always 0, so in
/// wrapping arithmetic it also stands for the end of the last share.
pub(crate) type Cdf = [u16; ENTRIES];

/// An instruction set. Holding a value proves that the CPU has it. All arithmetic wraps.
pub(crate) trait InstructionSet: Copy {
    type Vector: Copy;

    fn load(self, values: &Cdf) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Cdf;
    fn splat(self, value: u16) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The upper half of each product.
    fn mul_high(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A mask: all ones in the entries where `a` <= `b`, zero in the others.
    fn at_most(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// How many entries of a mask are set.
    fn count(self, mask: Self::Vector) -> usize;
    /// `set` in the entries of a mask, and `clear` in the others.
    fn select(self, mask: Self::Vector, set: Self::Vector, clear: Self::Vector) -> Self::Vector;
    /// Each entry takes the value of the next, and the last that of the first.
    fn rotate(self, vector: Self::Vector) -> Self::Vector;
    /// Each entry takes the sum of itself and all before it.
    fn running_sum(self, vector: Self::Vector) -> Self::Vector;

    /// How far `code` is into the share that holds it, which is that of `entry`, and the share's
    /// width. The last share ends at `end`.
    #[inline(always)]
    fn bracket(self, starts: Self::Vector, end: u16, code: u16, entry: usize) -> (u32, u32) {
        let mut bounds = [end; ENTRIES + 1];
        bounds[..ENTRIES].copy_from_slice(&self.store(starts));
        ((code - bounds[entry]).into(), (bounds[entry + 1] - bounds[entry]).into())
    }

    /// The mask of the first `count` entries.
    #[inline(always)]
    fn first(self, count: usize) -> Self::Vector {
        self.load(&FIRST[count])
    }
}

static FIRST: [Cdf; ENTRIES + 1] = {
    let mut masks = [[0; ENTRIES]; ENTRIES + 1];
    let mut count = 1;
    while count <= ENTRIES {
        masks[count] = masks[count - 1];
        masks[count][count - 1] = u16::MAX;
        count += 1;
    }
    masks
};

/// A loop to compile once for each instruction set. Mark `run` `#[inline(always)]`.
pub(crate) trait CdfKernel {
    type Output;

    fn run(self, cpu: impl InstructionSet) -> Self::Output;
}

/// Runs `kernel` with the kernels of `level`, which is one that the CPU has.
#[inline]
pub(crate) fn run<J: CdfKernel>(level: CpuLevel, kernel: J) -> J::Output {
    dispatch!(level, avx2 => avx2::run(kernel), neon => kernel.run(neon::Neon), _ => portable::run(kernel))
}
