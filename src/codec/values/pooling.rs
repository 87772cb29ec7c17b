//! Clusters histograms into lanes. A model of over 255 histograms depends on every step, and both
//! sides of a codec may make one: so the results cannot change.
//!
//! It starts from groups of like magnitude and sign, and then takes turns: lanes that do not pay
//! for themselves merge, and each histogram moves to the lane that codes it best, or founds one.

use super::classes::CLASSES;
use super::magnitude::{Target, class_of};
use super::tokens::SPANS;
use crate::Result;
use crate::codec::lanes::MAX_LANES;
use crate::engine::kernels::vectorised;
use crate::log::{ONE_BIT, log2, x_log2_x};
use crate::memory::{Budget, Buffer};
use std::ops::Range;

/// Prices are costs shifted down by this much, to fit 16 bits.
const PRICE_SHIFT: u32 = 5;
/// Lanes are priced this many at a time.
const GROUP: usize = 16;
const ROUNDS: usize = 2;

/// A column, and its count.
pub(super) type Entry = (u32, u32);

/// The size, magnitude and sign of a histogram.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) total: u64,
    weight: u64,
    sign: i64,
}

impl Moments {
    #[inline]
    pub(super) fn add(&mut self, token: u8, count: u32) {
        let span = SPANS[usize::from(token)];
        let middle = span.value(1 << span.width >> 1);
        self.total += u64::from(count);
        self.weight += u64::from(count) * u64::from(Target::of(middle).weight());
        self.sign += i64::from(count) * i64::from(middle.signum());
    }

    pub(super) fn class(self) -> usize {
        class_of((self.weight / self.total.max(1)) as u32)
    }

    fn group(self) -> usize {
        let leans = 6 * self.sign.unsigned_abs() > self.total;
        3 * self.class() + usize::from(leans) * (1 + usize::from(self.sign < 0))
    }
}

#[derive(Debug)]
struct Row {
    entries: Range<usize>,
    total: u64,
    lane: usize,
}

#[derive(Debug, Default)]
pub(super) struct Pooling {
    entries: Buffer<Entry>,
    rows: Buffer<Row>,
    width: usize,
    lanes: usize,
    /// The counts of each lane.
    sums: Buffer<u64>,
    /// For each group of lanes, the price of each column.
    prices: Buffer<[u16; GROUP]>,
    /// One lane's counts, as a histogram of its own.
    spare: Buffer<Entry>,
}

/// About what a lane of this many columns costs before its first value.
fn overhead(columns: usize) -> u64 {
    (40 + 5 * columns as u64) * ONE_BIT
}

/// What a histogram costs under its own counts.
fn entropy(entries: &[Entry], total: u64) -> u64 {
    x_log2_x(total).saturating_sub(entries.iter().map(|&(_, count)| x_log2_x(count.into())).sum())
}

impl Pooling {
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.rows.clear();
        self.width = 0;
    }

    /// Adds a histogram, as ascending columns with counts that are not 0 and sum to less than 2^32.
    pub(super) fn add(
        &mut self,
        entries: &[Entry],
        moments: Moments,
        budget: &mut Budget,
    ) -> Result<()> {
        let start = self.entries.len();
        budget.reserve(&mut self.entries, start + entries.len())?;
        self.entries.extend_from_slice(entries);
        self.width = self.width.max(entries.last().map_or(0, |last| last.0 as usize + 1));
        let row =
            Row { entries: start..self.entries.len(), total: moments.total, lane: moments.group() };
        budget.push(&mut self.rows, row)
    }

    /// The lane of a histogram, after [`Pooling::run`].
    pub(super) fn lane(&self, row: usize) -> usize {
        self.rows[row].lane
    }

    /// Returns the number of lanes.
    pub(super) fn run(&mut self, budget: &mut Budget) -> Result<usize> {
        const { assert!(3 * CLASSES <= MAX_LANES) };
        for _ in 0..ROUNDS {
            self.recount(budget)?;
            if self.merge(budget)? {
                self.recount(budget)?;
            }
            self.assign(budget)?;
        }
        self.renumber();
        Ok(self.lanes)
    }

    /// Numbers the lanes that have members, in the same order.
    fn renumber(&mut self) {
        let mut numbers = [0; 256];
        self.rows.iter().for_each(|row| numbers[row.lane] = 1);
        self.lanes = 0;
        for number in &mut numbers {
            (*number, self.lanes) = (self.lanes, self.lanes + *number);
        }
        self.rows.iter_mut().for_each(|row| row.lane = numbers[row.lane]);
    }

    fn recount(&mut self, budget: &mut Budget) -> Result<()> {
        self.renumber();
        self.sums.clear();
        budget.grow(&mut self.sums, self.lanes * self.width, 0)?;
        (0..self.rows.len()).for_each(|row| self.join(row));
        (0..self.lanes).try_for_each(|lane| self.reprice(lane, budget))
    }

    /// Adds a histogram to the counts of its lane.
    fn join(&mut self, row: usize) {
        let row = &self.rows[row];
        let sums = &mut self.sums[row.lane * self.width..][..self.width];
        for &(column, count) in &self.entries[row.entries.clone()] {
            sums[column as usize] += u64::from(count);
        }
    }

    fn reprice(&mut self, lane: usize, budget: &mut Budget) -> Result<()> {
        let (first, sums) =
            (lane / GROUP * self.width, &self.sums[lane * self.width..][..self.width]);
        budget.grow(&mut self.prices, first + self.width, [0; GROUP])?;
        // A column that has not occurred counts a quarter.
        let all = log2(4 * sums.iter().sum::<u64>() + 4);
        for (prices, &sum) in self.prices[first..].iter_mut().zip(sums) {
            let cost = if sum == 0 { all } else { all.saturating_sub(log2(4 * sum)) };
            prices[lane % GROUP] = (cost >> PRICE_SHIFT).min(u16::MAX.into()) as u16;
        }
        Ok(())
    }

    /// The cheapest lane for a histogram among those `allowed`, and the cost there.
    #[inline(always)]
    fn cheapest(
        &self,
        entries: &[Entry],
        total: u64,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<(u64, usize)> {
        // Counts are scaled down so that their products with prices sum within 32 bits.
        let shift = (total | 1).ilog2().saturating_sub(14);
        let mut best = u64::MAX;
        for first in (0..self.lanes).step_by(GROUP) {
            let prices = &self.prices[first / GROUP * self.width..][..self.width];
            let mut costs = [0u32; GROUP];
            for &(column, count) in entries {
                let count = ((u64::from(count) + (1 << shift >> 1)) >> shift) as u16;
                for (cost, &price) in costs.iter_mut().zip(&prices[column as usize]) {
                    *cost = cost.wrapping_add(u32::from(count) * u32::from(price));
                }
            }
            let least = costs.iter().fold(u32::MAX, |least, &cost| least.min(cost));
            if u64::from(least) << 8 < best {
                let lanes = (first..self.lanes).zip(costs).filter(|&(lane, _)| allowed(lane));
                best = lanes
                    .fold(best, |best, (lane, cost)| best.min(u64::from(cost) << 8 | lane as u64));
            }
        }
        (best != u64::MAX).then(|| (best >> 8 << (shift + PRICE_SHIFT), best as u8 as usize))
    }

    /// Merges each lane that saves less than it costs into the nearest. Returns whether any did.
    fn merge(&mut self, budget: &mut Budget) -> Result<bool> {
        let (mut totals, mut heirs) = ([0; 256], std::array::from_fn::<_, 256, _>(|lane| lane));
        self.rows.iter().for_each(|row| totals[row.lane] += row.total);
        let mut order = heirs;
        order[..self.lanes].sort_unstable_by_key(|&lane| (totals[lane], lane));
        budget.reserve(&mut self.spare, self.width)?;
        for &lane in order[..self.lanes].iter().filter(|&&lane| totals[lane] <= u32::MAX.into()) {
            let sums = (0..).zip(&self.sums[lane * self.width..][..self.width]);
            self.spare.clear();
            self.spare.extend(
                sums.filter(|entry| *entry.1 > 0).map(|(column, &sum)| (column, sum as u32)),
            );
            let is_other = |other: usize| other != lane && heirs[other] == other;
            let Some((cost, other)) = self.cheapest(&self.spare, totals[lane], is_other) else {
                continue;
            };
            // Together they meet part of the way.
            let loss = cost.saturating_sub(entropy(&self.spare, totals[lane]));
            let share = 256 * totals[other] / (totals[lane] + totals[other]).max(1);
            if loss / 256 * share.max(128) < overhead(self.spare.len()) {
                heirs.iter_mut().filter(|heir| **heir == lane).for_each(|heir| *heir = other);
            }
        }
        self.rows.iter_mut().for_each(|row| row.lane = heirs[row.lane]);
        Ok((0..self.lanes).any(|lane| heirs[lane] != lane))
    }

    fn assign(&mut self, budget: &mut Budget) -> Result<()> {
        for index in 0..self.rows.len() {
            let (entries, total) =
                (&self.entries[self.rows[index].entries.clone()], self.rows[index].total);
            let (cost, lane) = vectorised(
                #[inline(always)]
                || self.cheapest(entries, total, |_| true),
            )
            .unwrap_or_default();
            let overhead = overhead(entries.len());
            let founds = self.lanes < MAX_LANES
                && cost > overhead
                && cost > entropy(entries, total) + overhead;
            self.rows[index].lane = if founds { self.lanes } else { lane };
            if founds {
                self.lanes += 1;
                budget.grow(&mut self.sums, self.lanes * self.width, 0)?;
                self.join(index);
                self.reprice(self.lanes - 1, budget)?;
            }
        }
        Ok(())
    }
}
