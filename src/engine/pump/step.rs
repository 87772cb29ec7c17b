//! What to do with a node: the pump's stopping rules. Both sides work them out
//! from the shape and the tolerance, so they are part of the format.

use super::{Shape, Tolerance};
use crate::engine::kernels::bits::leaf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// One symbol only: nothing to code.
    Constant,
    /// One rare symbol: its place is the index.
    Single,
    /// Too dense to be worth coding.
    Raw,
    /// A cycle whose X is too dense to be worth coding, and so needs no count.
    CycleRawX,
    /// Quantized Indexing.
    Leaf,
    /// The sparse variant, with this many low bits of each gap.
    Gaps(u32),
    /// A cycle.
    Cycle,
}

/// Beyond this many rare symbols a cycle is quicker than a leaf.
const QUICK_LEAF_RARE: u64 = 20;
/// Up to this many rare symbols, a pass over them beats a tree of small nodes.
const FEW_RARE: u64 = 256;
/// With more, the gaps must be this much shorter to beat cycles.
const LONG_GAP_SHIFT: u32 = 4;

#[inline]
pub(super) fn choose(shape: Shape, tolerance: Tolerance) -> Step {
    let (len, rare, slack) = (shape.len as u64, shape.rare() as u64, tolerance.bits());
    if rare < 2 {
        return if rare == 0 { Step::Constant } else { Step::Single };
    }
    if slack > 0 {
        // Coding saves about 3/4 (len - 2 rare)^2 / len bits, and half of log2(len) for knowing the count.
        let bias = (len - 2 * rare).pow(2) / len;
        if 3 * bias + 2 * u64::from(len.ilog2()) <= 4 * slack {
            return Step::Raw;
        }
        // X has half the length and the square of the bias; its parity wastes a bit.
        if rare > 8 && 3 * bias * bias <= 8 * (slack - 1) * len {
            return Step::CycleRawX;
        }
    }
    let leaf_rare = if slack > 0 { QUICK_LEAF_RARE } else { leaf::MAX_RARE as u64 };
    if shape.len <= leaf::MAX_LEN && rare <= leaf_rare {
        return Step::Leaf;
    }
    // Low bits lose about rare (2^shift / mean gap)^2 / 16 bits; allow half the slack, and 1/8 bit.
    let mean_gap = (len - rare) / rare;
    let affordable = (mean_gap * mean_gap * (8 * slack + 2) / rare).max(1).ilog2() / 2;
    let shift = affordable.min(mean_gap.ilog2());
    if shift >= if rare <= FEW_RARE { 1 } else { LONG_GAP_SHIFT } {
        Step::Gaps(shift)
    } else {
        Step::Cycle
    }
}
