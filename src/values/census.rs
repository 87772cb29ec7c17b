//! Histograms of values, for the keys that are in use.

use super::Pair;
use super::tokens::{self, GRADED_TOKENS, fold};
use crate::Result;
use crate::memory::Budget;

/// Folded values below this have a column each. Others have one for each graded token.
pub(super) const BYTES: usize = 256;
const FIRST_WIDE_TOKEN: usize = 48;
pub(super) const COLUMNS: usize = BYTES + GRADED_TOKENS - FIRST_WIDE_TOKEN;

/// Keys that come later share the last row, which bounds the memory at 22 MB.
const MAX_ROWS: usize = 1 << 14;

/// So far past the counts that no column makes it an index.
const NO_ROW: u32 = 1 << 30;

#[inline(always)]
pub(super) fn column(value: i32) -> usize {
    let (folded, token) = (fold(value) as usize, usize::from(tokens::graded(value)));
    std::hint::select_unpredictable(folded < BYTES, folded, token + (BYTES - FIRST_WIDE_TOKEN))
}

/// The graded token of a column's values.
pub(super) fn token_of(column: usize) -> u8 {
    if column < BYTES {
        tokens::graded(tokens::unfold(column as u32))
    } else {
        (column - (BYTES - FIRST_WIDE_TOKEN)) as u8
    }
}

#[derive(Debug, Default)]
pub(super) struct Census {
    /// For each key, where its row starts.
    starts: Vec<u32>,
    /// In the order of first use.
    keys: Vec<u32>,
    counts: Vec<u32>,
    stride: usize,
}

impl Census {
    /// Starts over, for keys below `key_count` and rows of at least `width` counts.
    pub(super) fn begin(
        &mut self,
        key_count: usize,
        width: usize,
        budget: &mut Budget,
    ) -> Result<()> {
        self.keys.drain(..).for_each(|key| self.starts[key as usize] = NO_ROW);
        self.counts.clear();
        // An odd number of cache lines, or the rows' first counts would compete for a few sets.
        self.stride = 16 * (width.div_ceil(16) | 1);
        budget.grow(&mut self.starts, key_count, NO_ROW)
    }

    pub(super) fn keys(&self) -> &[u32] {
        &self.keys
    }

    /// The number of the row that a key had.
    pub(super) fn row_number(rank: usize) -> usize {
        rank.min(MAX_ROWS - 1)
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, u32> {
        self.counts.chunks_exact(self.stride)
    }

    #[inline]
    pub(super) fn row(&mut self, key: u32, budget: &mut Budget) -> Result<&mut [u32]> {
        if self.starts[key as usize] == NO_ROW {
            self.add_row(key, budget)?;
        }
        Ok(&mut self.counts[self.starts[key as usize] as usize..][..self.stride])
    }

    #[cold]
    fn add_row(&mut self, key: u32, budget: &mut Budget) -> Result<()> {
        let start = Self::row_number(self.keys.len()) * self.stride;
        budget.grow(&mut self.counts, start + self.stride, 0)?;
        budget.push(&mut self.keys, key)?;
        self.starts[key as usize] = start as u32;
        Ok(())
    }

    /// Starts over, and counts `pairs`.
    pub(super) fn take(
        &mut self,
        pairs: &[Pair],
        key_count: usize,
        budget: &mut Budget,
    ) -> Result<()> {
        let all = pairs.iter().fold(0, |all, pair| all | fold(pair.value)) as usize;
        if all < BYTES {
            self.begin(key_count, all + 1, budget)?;
            self.count(pairs, |value| fold(value) as usize, budget)
        } else {
            self.begin(key_count, COLUMNS, budget)?;
            self.count(pairs, column, budget)
        }
    }

    #[inline(always)]
    fn count(
        &mut self,
        mut pairs: &[Pair],
        column: impl Fn(i32) -> usize,
        budget: &mut Budget,
    ) -> Result<()> {
        loop {
            let (starts, counts) = (&self.starts[..], &mut self.counts[..]);
            let is_new = |pair: &Pair| {
                let place = starts[pair.key as usize] as usize + column(pair.value);
                counts.get_mut(place).map(|count| *count += 1).is_none()
            };
            let Some(stop) = pairs.iter().position(is_new) else { return Ok(()) };
            pairs = &pairs[stop..];
            self.add_row(pairs[0].key, budget)?;
        }
    }
}
