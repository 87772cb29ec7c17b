//! What the values of the open segment cost, going by their counts so far.

use super::census::{self, BYTES, COLUMNS, Census};
use super::classes::BUILT_IN;
use super::log::{Log, Pair, Place};
use super::magnitude::{LANES, Target, class_of};
use super::state::State;
use crate::Result;
use crate::log::{ONE_BIT, log2};
use crate::memory::Budget;

/// A row ends with its number of values, and a sixteenth of the sum of their weights.
const TOTAL: usize = COLUMNS;
const WEIGHT: usize = COLUMNS + 1;

/// The distribution that is expected counts as this many values.
const PRIOR: u64 = 256;

#[derive(Debug, Default)]
pub(super) struct Tally {
    census: Census,
    /// How far the log has been counted; None before the first use in a segment.
    counted: Option<Place>,
    /// What they cost.
    pub(super) sum: u64,
}

impl Tally {
    pub(super) fn clear(&mut self) {
        (self.counted, self.sum) = (None, 0);
    }

    /// Counts the values of the segment that are new since the last call.
    pub(super) fn catch_up(&mut self, log: &Log, state: &State, budget: &mut Budget) -> Result<()> {
        if self.counted.is_none() && state.given.is_empty() {
            let keys = if state.may_pool() { state.context_count() as usize } else { LANES };
            self.census.begin(keys, WEIGHT + 1, budget)?;
        }
        for pair in log.since(self.counted.replace(log.end()).unwrap_or_default()).pairs() {
            self.sum += self.cost(pair, state, budget)?;
            self.change(pair, 1, state, budget)?;
        }
        Ok(())
    }

    /// Forgets the values from `place` on.
    pub(super) fn truncate(
        &mut self,
        log: &Log,
        place: Place,
        state: &State,
        budget: &mut Budget,
    ) -> Result<()> {
        let Some(counted) = self.counted.filter(|counted| counted.len > place.len) else {
            return Ok(());
        };
        self.counted = Some(place);
        let mut dropped = log.since(place).pairs().take(counted.len - place.len);
        dropped.try_for_each(|pair| self.change(pair, u32::MAX, state, budget))
    }

    fn change(&mut self, pair: Pair, by: u32, state: &State, budget: &mut Budget) -> Result<()> {
        if state.given.is_empty() {
            let row = self.census.row(pair.key, budget)?;
            let weight = Target::of(pair.value).weight() / 16;
            for (column, step) in [(census::column(pair.value), 1), (TOTAL, 1), (WEIGHT, weight)] {
                row[column] = row[column].wrapping_add(by.wrapping_mul(step));
            }
        }
        Ok(())
    }

    /// About what one more value adds, after [`Tally::catch_up`].
    pub(super) fn cost(&mut self, pair: Pair, state: &State, budget: &mut Budget) -> Result<u64> {
        if let Some(shares) = state.given.get(pair.key as usize) {
            return Ok(shares.cost(pair.value));
        }
        let row = self.census.row(pair.key, budget)?;
        let (column, total) = (census::column(pair.value), u64::from(row[TOTAL]));
        let shares = if state.may_pool() {
            // As if one value of middling weight had come first.
            &BUILT_IN[class_of(((16 * u64::from(row[WEIGHT]) + 512) / (total + 1)) as u32)]
        } else {
            state.shares(pair.key as usize)
        };
        let (token, width) = shares.token(pair.value);
        let (counted_bits, raw_bits) = if column < BYTES { (width, 0) } else { (0, width) };
        let expected = (PRIOR * u64::from(shares.parts(token).1)) >> counted_bits;
        let own = (u64::from(row[column]) << 16) + expected;
        Ok(log2((total + PRIOR) << 16).saturating_sub(log2(own)) + u64::from(raw_bits) * ONE_BIT)
    }
}
