//! The encoder's choice of lanes for a pooled segment. None of it is part of the format.

use super::MAX_LANES;
use super::census::{self, BYTES, COLUMNS, Census};
use super::log::Run;
use super::pooling::{Moments, Pooling};
use super::segment::{FLAT, Pools};
use super::tokens::{GRADED_TOKENS, PLAIN_TOKENS, SPANS};
use crate::Result;
use crate::log::{ONE_BIT, x_log2_x};
use crate::memory::Budget;
use crate::stream::Writer;

#[derive(Debug, Default)]
pub(super) struct Plan {
    census: Census,
    pooling: Pooling,
    /// The counts of each lane.
    sums: Vec<[u32; COLUMNS]>,
    /// The lane of each context that the segment uses.
    pub(super) lane_of: Vec<u8>,
}

/// The columns of a row that are not 0, with their counts.
#[inline(always)]
fn for_each_count(row: &[u32], mut visit: impl FnMut(usize, u32)) {
    for (run, counts) in row.as_chunks::<16>().0.iter().enumerate() {
        let mut used = (0..16).fold(0u32, |used, i| used | u32::from(counts[i] > 0) << i);
        while used != 0 {
            let i = used.trailing_zeros() as usize % 16;
            visit(16 * run + i, counts[i]);
            used &= used - 1;
        }
    }
}

fn by_token(row: &[u32]) -> [u32; GRADED_TOKENS] {
    let mut counts = [0; GRADED_TOKENS];
    for_each_count(row, |column, count| counts[usize::from(census::token_of(column))] += count);
    counts
}

impl Plan {
    /// Pools the contexts of `run`, which are below `contexts`. Returns the lanes' lengths.
    pub(super) fn make(
        &mut self,
        run: Run,
        contexts: usize,
        pools: &mut Pools,
        budget: &mut Budget,
    ) -> Result<[u32; 256]> {
        self.census.take(run, contexts, budget)?;
        let is_unordered = self.is_unordered();
        self.pooling.clear();
        for row in self.census.rows() {
            let (mut tallies, mut len, mut moments) = ([(0, 0); COLUMNS], 0, Moments::default());
            let mut note = |column: usize, token: u8, count: u32| {
                (tallies[len], len) = ((column as u32, count), len + 1);
                moments.add(token, count);
            };
            if is_unordered {
                for_each_count(row, |column, count| note(column, census::token_of(column), count));
            } else {
                for_each_count(&by_token(row), |token, count| note(token, token as u8, count));
            }
            self.pooling.add(&tallies[..len], moments, budget)?;
        }
        let lanes = self.pooling.run(MAX_LANES, budget)?;

        self.sums.clear();
        budget.grow(&mut self.sums, lanes, [0; COLUMNS])?;
        for (index, row) in self.census.rows().enumerate() {
            let sums = &mut self.sums[self.pooling.lane(index)];
            sums.iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
        }
        budget.grow(&mut self.lane_of, contexts, 0)?;
        for (rank, &context) in self.census.keys().iter().enumerate() {
            self.lane_of[context as usize] = self.pooling.lane(Census::row_number(rank)) as u8;
        }
        pools.set(self.sums.iter().map(style));
        Ok(std::array::from_fn(|lane| self.sums.get(lane).map_or(0, |sums| sums.iter().sum())))
    }

    /// Whether values that share a graded token are far from equally common. Then two of them
    /// are the same more often than chance has it.
    fn is_unordered(&self) -> bool {
        let (mut same, mut by_chance, mut all) = (0, 0, 0);
        for row in self.census.rows() {
            let (row, mut tokens) = (&row[..row.len().min(BYTES)], [0u64; GRADED_TOKENS]);
            let mut pairs = [0u64; GRADED_TOKENS];
            for_each_count(row, |column, count| {
                let (token, count) = (usize::from(census::token_of(column)), u64::from(count));
                tokens[token] += count;
                pairs[token] += count * (count - 1);
            });
            all += tokens.iter().sum::<u64>();
            for token in (PLAIN_TOKENS..GRADED_TOKENS).filter(|&token| tokens[token] > 1) {
                same += (pairs[token] << SPANS[token].width) / (tokens[token] - 1);
                by_chance += tokens[token];
            }
        }
        same > by_chance + by_chance / 16 + all / 64
    }

    /// Writes the lane of each context, in the order of first use.
    pub(super) fn write_lanes(&self, writer: &mut Writer, pools: &mut Pools) {
        for &context in self.census.keys() {
            pools.write_lane(writer, self.lane_of[context as usize].into());
        }
    }
}

/// Exact tokens for a lane of bytes where they save more than their nodes cost, and else a class.
fn style(sums: &[u32; COLUMNS]) -> u8 {
    let (mut moments, mut graded_loss, mut exact_loss) = (Moments::default(), 0, 256 * ONE_BIT);
    for (token, &count) in by_token(sums).iter().enumerate().filter(|(_, count)| **count > 0) {
        moments.add(token as u8, count);
        let raw = u64::from(count) * u64::from(SPANS[token].width) * ONE_BIT;
        (graded_loss, exact_loss) = (graded_loss + raw, exact_loss + x_log2_x(count.into()));
    }
    for_each_count(&sums[..BYTES], |column, count| {
        graded_loss += x_log2_x(count.into());
        exact_loss += if column < PLAIN_TOKENS { 0 } else { 6 * ONE_BIT };
    });
    // A value beyond the bytes keeps its token's worth, and has up to 32 raw bits.
    for_each_count(&sums[BYTES..], |_, count| {
        graded_loss += x_log2_x(count.into());
        exact_loss += u64::from(count) * 32 * ONE_BIT;
    });
    if exact_loss < graded_loss { FLAT } else { moments.class() as u8 }
}
