//! The encoder's choice of lanes for a pooled segment. None of it is part of the format.

use super::key_counts::{self, BYTES, COLUMNS, KeyCounts};
use super::log::Run;
use super::pooling::{Entry, Moments, Pooling};
use super::segment::{FLAT, Pools};
use super::tokens::{BYTE_TOKENS, PLAIN_TOKENS, SPANS};
use crate::Result;
use crate::codec::lanes::GRADED_TOKENS;
use crate::engine::kernels::vectorised;
use crate::engine::stream::Writer;
use crate::log::{ONE_BIT, log2, x_log2_x};
use crate::memory::{Budget, Buffer};
use std::hint::select_unpredictable;

/// With fewer values for each context, sending the contexts' lanes costs more than learning magnitudes.
const LEAST_VALUES_PER_CONTEXT: usize = 96;

#[derive(Debug, Default)]
pub(super) struct Plan {
    key_counts: KeyCounts,
    /// The counts that are not 0, row after row, and where each row ends.
    entries: Buffer<Entry>,
    ends: Buffer<usize>,
    is_unordered: bool,
    pooling: Pooling,
    /// The counts of each lane.
    sums: Buffer<[u32; COLUMNS]>,
    /// The lane of each context that the segment uses.
    pub(super) lane_of: Buffer<u8>,
}

/// Visits the columns of a row that are not 0, with their counts.
#[inline(always)]
fn for_each_count(row: &[u32], mut visit: impl FnMut(usize, u32)) {
    for (run, counts) in row.as_chunks::<16>().0.iter().enumerate().filter(|run| *run.1 != [0; 16])
    {
        let mut used = (0..16).fold(0u32, |used, i| used | u32::from(counts[i] > 0) << i);
        while used != 0 {
            let i = used.trailing_zeros() as usize % 16;
            visit(16 * run + i, counts[i]);
            used &= used - 1;
        }
    }
}

fn rows<'a>(entries: &'a [Entry], ends: &'a [usize]) -> impl Iterator<Item = &'a [Entry]> {
    ends.iter().scan(0, |start, &end| Some(&entries[std::mem::replace(start, end)..end]))
}

/// Visits the tokens of a row in ascending order, each with its count and the sum of its columns' squares.
#[inline(always)]
fn for_each_token(row: &[Entry], mut visit: impl FnMut(u8, u32, u64)) {
    // The columns of a token and of its negative twin take turns.
    let pair_of = |entry: &Entry| key_counts::token_of(entry.0 as usize) / 2;
    for entries in row.chunk_by(|a, b| pair_of(a) == pair_of(b)) {
        let mut signs = [(0, 0); 2];
        for &(column, count) in entries {
            let sign = &mut signs[column as usize % 2];
            *sign = (sign.0 + count, sign.1 + u64::from(count).pow(2));
        }
        for (sign, (count, squares)) in (0..).zip(signs).filter(|sign| sign.1.0 > 0) {
            visit(2 * pair_of(&entries[0]) + sign, count, squares);
        }
    }
}

/// Whether pooling could beat the `cost` that a run of under 512 values has in order. A survey would
/// take longer than the coding.
pub(super) fn may_beat(run: Run, cost: u64) -> bool {
    /// The least that a pooled segment spends on its lanes and streams.
    const OVERHEAD: u64 = 88 * ONE_BIT;
    let (mut seen, mut contexts, mut repeats) = ([0; SLOTS], 0u64, 0);
    for &entry in run.entries {
        let is_shared = usize::from(entry as u8) >= PLAIN_TOKENS;
        let before = std::mem::replace(&mut seen[slot_of(entry)], entry as u16);
        repeats += usize::from((before == entry as u16) & is_shared);
        contexts |= 1 << ((entry >> 8) % 64);
    }
    // The survey asks for as much: many values for each context, or ones that seem unordered.
    (run.len() >= LEAST_VALUES_PER_CONTEXT * contexts.count_ones() as usize || repeats > 3)
        && hoped_cost(run, cost / run.len() as u64) + OVERHEAD < cost
}

const SLOTS: usize = 1024;

/// A hash of a context and a value.
#[inline(always)]
fn slot_of(entry: u32) -> usize {
    (entry.wrapping_mul(0x9E37_79B1) >> 22) as usize
}

/// A value that its context has had costs what its count there says, and any other the `mean`.
/// A context that is pooled also saves what it took to learn its magnitude.
fn hoped_cost(run: Run, mean: u64) -> u64 {
    static LOGS: [u32; 512] = {
        let (mut logs, mut count) = ([0; 512], 1);
        while count < logs.len() {
            logs[count] = log2(count as u64) as u32;
            count += 1;
        }
        logs
    };
    let (mut pairs, mut contexts, mut hoped, mut used) = ([0u16; SLOTS], [0u16; SLOTS], 0, 0);
    for &entry in run.entries {
        let (pair, context) =
            (&mut pairs[slot_of(entry)], &mut contexts[(entry >> 8) as usize % SLOTS]);
        let [same, all] = [*pair, *context].map(|count| LOGS[usize::from(count) % 512]);
        hoped += select_unpredictable(*pair == 0, mean, all.saturating_sub(same).into());
        used += u64::from(*context == 0);
        (*pair, *context) = (*pair + 1, *context + 1);
    }
    hoped.saturating_sub(4 * ONE_BIT * used)
}

impl Plan {
    /// Counts the values of `run`, whose contexts are below `contexts`. Returns whether pooling may
    /// well do better than the running magnitudes.
    pub(super) fn survey(
        &mut self,
        run: Run,
        contexts: usize,
        budget: &mut Budget,
    ) -> Result<bool> {
        self.key_counts.take(run, contexts, budget)?;
        self.entries.clear();
        self.ends.clear();
        vectorised(
            #[inline(always)]
            || {
                for row in self.key_counts.rows() {
                    budget.reserve_more(&mut self.entries, row.len())?;
                    for_each_count(row, |column, count| self.entries.push((column as u32, count)));
                    budget.push(&mut self.ends, self.entries.len())?;
                }
                Ok(())
            },
        )?;
        self.is_unordered = self.seems_unordered(run.len() as u64);
        Ok(self.is_unordered
            || run.len() >= LEAST_VALUES_PER_CONTEXT * self.key_counts.keys().len())
    }

    /// Whether values that share a graded token are far from equally common. Then two of them
    /// are the same more often than chance has it.
    fn seems_unordered(&self, len: u64) -> bool {
        let (mut same, mut by_chance) = (0, 0);
        for row in rows(&self.entries, &self.ends) {
            let shared = &row[row.partition_point(|entry| (entry.0 as usize) < PLAIN_TOKENS)..];
            for_each_token(shared, |token, count, squares| {
                if count > 1 && usize::from(token) < BYTE_TOKENS {
                    let count = u64::from(count);
                    same += ((squares - count) << SPANS[usize::from(token)].width) / (count - 1);
                    by_chance += count;
                }
            });
        }
        same > by_chance + by_chance / 16 + len / 64
    }

    /// Pools the contexts that were surveyed, and returns the lanes' lengths.
    pub(super) fn make(
        &mut self,
        contexts: usize,
        pools: &mut Pools,
        budget: &mut Budget,
    ) -> Result<[u32; 256]> {
        self.pooling.clear();
        let mut by_token = [(0, 0); GRADED_TOKENS];
        for row in rows(&self.entries, &self.ends) {
            let (mut len, mut moments) = (0, Moments::default());
            for_each_token(row, |token, count, _| {
                (by_token[len], len) = ((token.into(), count), len + 1);
                moments.add(token, count);
            });
            self.pooling.add(
                if self.is_unordered { row } else { &by_token[..len] },
                moments,
                budget,
            )?;
        }
        let lanes = self.pooling.run(budget)?;

        self.sums.clear();
        budget.grow(&mut self.sums, lanes, [0; COLUMNS])?;
        for (index, row) in rows(&self.entries, &self.ends).enumerate() {
            let sums = &mut self.sums[self.pooling.lane(index)];
            row.iter().for_each(|&(column, count)| sums[column as usize] += count);
        }
        budget.grow(&mut self.lane_of, contexts.max(256), 0)?;
        for (rank, &context) in self.key_counts.keys().iter().enumerate() {
            self.lane_of[context as usize] = self.pooling.lane(KeyCounts::row_number(rank)) as u8;
        }
        pools.set(self.sums.iter().map(style));
        Ok(std::array::from_fn(|lane| self.sums.get(lane).map_or(0, |sums| sums.iter().sum())))
    }

    /// Whether the contexts in use are all below 256.
    pub(super) fn has_few_contexts(&self) -> bool {
        self.key_counts.keys().iter().all(|&context| context < 256)
    }

    /// Writes the lane of each context, in the order of first use.
    pub(super) fn write_lanes(&self, writer: &mut Writer, pools: &mut Pools) {
        for &context in self.key_counts.keys() {
            pools.write_lane(writer, self.lane_of[context as usize].into());
        }
    }
}

/// Exact tokens for a lane of bytes where they save more than their nodes cost, and else a class.
pub(super) fn style(sums: &[u32; COLUMNS]) -> u8 {
    let (mut moments, mut graded_loss, mut exact_loss) = (Moments::default(), 0, 256 * ONE_BIT);
    let mut by_token = [0; GRADED_TOKENS];
    for_each_count(sums, |column, count| {
        by_token[usize::from(key_counts::token_of(column))] += count
    });
    for (token, &count) in by_token.iter().enumerate().filter(|(_, count)| **count > 0) {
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
