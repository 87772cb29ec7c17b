//! Cuts a block into pieces where its density changes enough to pay.
//!
//! A range is cut after the largest power of two below its length, and the ones
//! of the first part are sent as if every number were as likely.

use super::{Shape, Tolerance, clear_tail, decode, encode};
use crate::Result;
use crate::engine::kernels::bits::Kernels;
use crate::engine::stream::SHARE_ONE;
use crate::log::{ONE_BIT, log2, log2_binomial};
use crate::memory::{Budget, Buffer};

/// How hard the encoder looks for changes of density. The decoder need not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    None,
    Coarse,
    Medium,
    Fine,
}

impl Search {
    /// The shortest piece that is tried, as a power of two.
    pub(crate) fn granule(self, len: usize) -> usize {
        match self {
            Self::None => len.next_power_of_two().max(64),
            Self::Coarse => (len / 512).next_power_of_two().max(128),
            Self::Medium => (len / 4096).next_power_of_two().max(128),
            Self::Fine => (len / 4096).next_power_of_two().max(64),
        }
    }
}

/// Whether a range has a flag that says if it is cut.
fn may_cut(shape: Shape) -> bool {
    shape.len > 64 && shape.rare() > 2
}

/// Most blocks are not cut at all; below a cut, more are likely.
fn cut_shares(root: bool) -> u32 {
    if root { SHARE_ONE / 4 } else { SHARE_ONE / 2 }
}

/// Where a range is cut, the fewest ones that its first part can have, and how many counts are possible.
fn cut(shape: Shape) -> (usize, usize, u64) {
    let first = 1 << (shape.len - 1).ilog2();
    let fewest = shape.ones.saturating_sub(shape.len - first);
    (first, fewest, (shape.ones.min(first) - fewest + 1) as u64)
}

/// The cost of a range that is not cut, and its one piece.
#[inline(always)]
fn whole(shape: Shape) -> (u64, u32) {
    (log2_binomial(shape.len as u64, shape.ones as u64), 1)
}

/// The cheapest set of cuts, found from the granules up.
#[derive(Debug, Default)]
pub(super) struct Plan {
    granule: usize,
    /// The ones before each granule.
    ones_before: Buffer<u32>,
    /// Whether a cut pays before each granule.
    cut_before: Buffer<bool>,
    /// For the ranges of one size: the cost of each, and its number of pieces.
    ranges: Buffer<(u64, u32)>,
    /// Of the [`STRETCHES`], the one with the most pieces.
    pub(super) busiest: Stretch,
}

/// A block has this many stretches, or at least half as many.
const STRETCHES: usize = 8;

/// A range of the plan: where it starts, its length, its cost and its number of pieces.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) cost: u64,
    pub(super) pieces: u32,
}

impl Plan {
    pub(super) fn make(
        &mut self,
        kernels: Kernels,
        bits: &[u8],
        len: usize,
        search: Search,
        tolerance: Tolerance,
        budget: &mut Budget,
    ) -> Result<()> {
        self.granule = search.granule(len);
        if self.granule >= len {
            return Ok(());
        }
        self.count(kernels, bits, len, search, budget)?;
        self.choose_cuts(len, tolerance);
        Ok(())
    }

    /// The first half of `make`. Returns the number of ones.
    pub(super) fn count(
        &mut self,
        kernels: Kernels,
        bits: &[u8],
        len: usize,
        search: Search,
        budget: &mut Budget,
    ) -> Result<usize> {
        self.granule = search.granule(len);
        let granules = len.div_ceil(self.granule);
        budget.grow(&mut self.ones_before, granules + 1, 0)?;
        budget.grow(&mut self.cut_before, granules, false)?;
        budget.grow(&mut self.ranges, granules, (0, 0))?;
        kernels.count_granules(bits, len, self.granule, &mut self.ones_before[1..=granules]);
        Ok(self.ones_before[granules] as usize)
    }

    /// The second half of `make`. Returns the block's cost and its number of pieces.
    pub(super) fn choose_cuts(&mut self, len: usize, tolerance: Tolerance) -> (u64, u32) {
        // Two flags, and what one more tree loses and takes in time.
        let price = (2 + tolerance.bits()) * ONE_BIT;
        let granules = len.div_ceil(self.granule);
        let shape_of = |start: usize, span: usize| {
            let end = granules.min(start + span);
            let ones = (self.ones_before[end] - self.ones_before[start]) as usize;
            Shape { len: len.min(end * self.granule) - start * self.granule, ones }
        };
        for (range, ends) in self.ranges[..granules - 1].iter_mut().zip(self.ones_before.windows(2))
        {
            *range = whole(Shape { len: self.granule, ones: (ends[1] - ends[0]) as usize });
        }
        self.ranges[granules - 1] = whole(shape_of(granules - 1, 1));
        let (mut half, stretch) = (1, granules.next_power_of_two() / STRETCHES);
        self.busiest = Stretch::default();
        while half < granules {
            for start in (0..granules - half).step_by(2 * half) {
                let shape = shape_of(start, 2 * half);
                let (first, second) = (self.ranges[start], self.ranges[start + half]);
                let (kept, mut parted) = (whole(shape), first.0 + second.0 + price);
                if parted < kept.0 {
                    parted += log2(cut(shape).2);
                }
                let pays = parted < kept.0 && may_cut(shape);
                self.cut_before[start + half] = pays;
                self.ranges[start] = if pays { (parted, first.1 + second.1) } else { kept };
            }
            half *= 2;
            if half == stretch {
                for start in (0..len / (half * self.granule)).map(|i| i * half) {
                    let (cost, pieces) = self.ranges[start];
                    if pieces > self.busiest.pieces {
                        let (start, len) = (start * self.granule, half * self.granule);
                        self.busiest = Stretch { start, len, cost, pieces };
                    }
                }
            }
        }
        self.ranges[0]
    }

    /// Makes the counts those of whole stretches, for another choice of cuts.
    pub(super) fn keep_stretches_whole(&mut self, len: usize) {
        let granule = self.busiest.len;
        let (before, factor) = (len.div_ceil(self.granule), granule / self.granule);
        for i in 1..=len.div_ceil(granule) {
            self.ones_before[i] = self.ones_before[before.min(i * factor)];
        }
        self.granule = granule;
    }

    /// Codes the range that begins at bit `start` of the block.
    pub(super) fn encode(
        &self,
        tree: &mut encode::Tree<'_>,
        bits: &[u8],
        start: usize,
        shape: Shape,
        arena: &mut [u8],
        root: bool,
    ) {
        if may_cut(shape) {
            let (first, fewest, choices) = cut(shape);
            let middle = (start + first) / self.granule;
            let is_cut = first >= self.granule && self.cut_before[middle];
            tree.writer.put_flag(is_cut, cut_shares(root));
            if is_cut {
                let ones =
                    (self.ones_before[middle] - self.ones_before[start / self.granule]) as usize;
                tree.writer.put_digit((ones - fewest) as u64, choices);
                self.encode(tree, bits, start, Shape { len: first, ones }, arena, false);
                let rest = Shape { len: shape.len - first, ones: shape.ones - ones };
                return self.encode(tree, bits, start + first, rest, arena, false);
            }
        }
        tree.node(&bits[start / 8..], shape, arena);
    }
}

pub(super) fn decode(
    tree: &mut decode::Tree<'_>,
    bits: &mut [u8],
    shape: Shape,
    arena: &mut [u8],
    root: bool,
) -> Result<()> {
    if may_cut(shape) && tree.reader.get_flag(cut_shares(root)) {
        let (first, fewest, choices) = cut(shape);
        let ones = fewest + tree.reader.get_digit(choices) as usize;
        let (head, rest) = bits.split_at_mut(first / 8);
        decode(tree, head, Shape { len: first, ones }, arena, false)?;
        return decode(
            tree,
            rest,
            Shape { len: shape.len - first, ones: shape.ones - ones },
            arena,
            false,
        );
    }
    tree.node(bits, shape, arena)?;
    clear_tail(bits, shape.len);
    Ok(())
}
