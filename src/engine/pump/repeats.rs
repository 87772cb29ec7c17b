//! Blocks whose words repeat their neighbours, as in arrays of integers.
//!
//! Cuts are chosen as if the bits were independent. But a cycle finds repeats by itself, the
//! better the longer its piece, so there most cuts lose both size and time.

use super::{Pump, Shape, Tolerance, arena_bytes, encode};
use crate::Result;
use crate::engine::kernels::sample::sample;
use crate::engine::stream::Writer;
use crate::log::ONE_BIT;

/// A stretch with fewer pieces has too little to gain from a trial.
const MIN_PIECES: u32 = 6;

/// About how many pairs of a cycle differ in `bits`, which hold at least one pair of words.
fn differing_pairs(bits: &[u8]) -> u64 {
    let pairs = bits.as_chunks::<8>().0.as_chunks::<2>().0;
    let sampled = sample(pairs, 64).map(|pair| pair.map(u64::from_le_bytes));
    let count = sampled.len() as u64;
    let differing: u32 = sampled.map(|[first, second]| (first ^ second).count_ones()).sum();
    u64::from(differing) * pairs.len() as u64 / count
}

impl Pump {
    /// Tries the plan's busiest stretch with its cuts and without. If the cuts lose, gives what
    /// the whole block may be expected to take with them, less a margin for error.
    /// The plan has this `cost`; the `tolerances` are for short pieces and for long ones.
    pub(super) fn try_without_cuts(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        cost: u64,
        tolerances: [Tolerance; 2],
    ) -> Result<Option<u64>> {
        let stretch = self.plan.busiest;
        if stretch.pieces < MIN_PIECES {
            return Ok(None);
        }
        let (part, kernels) = (&bits[stretch.start / 8..], self.kernels);
        // Of independent bits, pairs differ in over a fifth of their cost unless they are sparse.
        if differing_pairs(&part[..stretch.len / 8]) * ONE_BIT > stretch.cost / 8 {
            return Ok(None);
        }
        writer.budget.grow(&mut self.arena, arena_bytes(stretch.len), 0)?;
        let shape = Shape { len: stretch.len, ones: kernels.count(part, stretch.len) };
        let (mark, before) = (writer.mark(), writer.cost());
        let take_back = |writer: &mut Writer| {
            let taken = writer.cost().saturating_sub(before);
            writer.rollback(&mark);
            taken
        };
        let mut tree = encode::Tree { kernels, writer, tolerance: tolerances[0] };
        self.plan.encode(&mut tree, bits, stretch.start, shape, &mut self.arena, false);
        let with_cuts = take_back(tree.writer);
        if with_cuts > stretch.cost / 4 * 3 {
            return Ok(None);
        }
        tree.tolerance = tolerances[1];
        tree.node(part, shape, &mut self.arena);
        let cuts_lose = take_back(writer) < with_cuts - with_cuts / 256;
        let expected = (u128::from(cost) * u128::from(with_cuts) / u128::from(stretch.cost)) as u64;
        Ok(cuts_lose.then_some(expected - expected / 128))
    }
}
