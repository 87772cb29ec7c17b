//! Histograms of values, for the keys that are in use.

use super::log::{LARGE, Run};
use super::tokens::{self, BYTE_TOKENS, fold};
use crate::codec::lanes::GRADED_TOKENS;
use crate::engine::kernels::vectorised;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// Folded values below this have a column each. Others have one for each graded token.
pub(super) const BYTES: usize = 256;
pub(super) const COLUMNS: usize = BYTES + GRADED_TOKENS - BYTE_TOKENS;

/// Keys that come later share the last row, which bounds the memory at about 25 MB.
const MAX_ROWS: usize = 1 << 14;

/// So far past the counts that no column makes it an index.
const NO_ROW: u32 = 1 << 30;

#[inline(always)]
pub(super) fn column(value: i32) -> usize {
    let (folded, token) = (fold(value) as usize, usize::from(tokens::graded(value)));
    std::hint::select_unpredictable(folded < BYTES, folded, token + (BYTES - BYTE_TOKENS))
}

/// The graded token of a column's values.
#[inline(always)]
pub(super) fn token_of(column: usize) -> u8 {
    static TOKENS: [u8; COLUMNS] = {
        let (mut all, mut column) = ([0; COLUMNS], 0);
        while column < COLUMNS {
            let wide = (column + BYTE_TOKENS) as u8;
            all[column] =
                if column < BYTES { tokens::graded(tokens::unfold(column as u32)) } else { wide };
            column += 1;
        }
        all
    };
    TOKENS[column]
}

#[derive(Debug, Default)]
pub(super) struct KeyCounts {
    /// For each key, where its row starts.
    starts: Buffer<u32>,
    /// In the order of first use.
    keys: Buffer<u32>,
    counts: Buffer<u32>,
    stride: usize,
    /// For [`KeyCounts::take_few_keys`].
    by_byte: Buffer<u32>,
}

impl KeyCounts {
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

    #[inline(always)]
    pub(super) fn row(&mut self, key: u32, budget: &mut Budget) -> Result<&mut [u32]> {
        if self.starts[key as usize] == NO_ROW {
            self.add_row(key, budget)?;
        }
        Ok(&mut self.counts[self.starts[key as usize] as usize..][..self.stride])
    }

    #[cold]
    fn add_row(&mut self, key: u32, budget: &mut Budget) -> Result<()> {
        let start = Self::row_number(self.keys.len()) * self.stride;
        budget.reserve_within(&mut self.counts, start + self.stride, MAX_ROWS * self.stride)?;
        budget.grow(&mut self.counts, start + self.stride, 0)?;
        budget.push(&mut self.keys, key)?;
        self.starts[key as usize] = start as u32;
        Ok(())
    }

    /// Starts over, and counts `run`.
    pub(super) fn take(&mut self, run: Run, key_count: usize, budget: &mut Budget) -> Result<()> {
        let all = vectorised(
            #[inline(always)]
            || run.entries.iter().fold(0, |all, entry| all | entry),
        );
        let bytes = usize::from(all as u8) + 1;
        self.begin(key_count, if run.large.is_empty() { bytes } else { COLUMNS }, budget)?;
        let mut rest = run.entries;
        if all >> 8 < 256 && rest.len() >= 1 << 17 {
            return self.take_few_keys(run, bytes, budget);
        }
        while let Some(stop) = count(rest, &self.starts, &mut self.counts) {
            rest = &rest[stop..];
            self.add_row(rest[0] >> 8, budget)?;
        }
        self.move_large(run, budget)
    }

    /// With keys below 256, an entry is the place of its own count and needs no check.
    fn take_few_keys(&mut self, run: Run, bytes: usize, budget: &mut Budget) -> Result<()> {
        budget.grow(&mut self.by_byte, 1 << 16, 0)?;
        let table: &mut [u32; 1 << 16] = self.by_byte.first_chunk_mut().ok_or(Error::Internal)?;
        table[..256 * bytes].fill(0);
        // By byte first, so that the counts of common values lie together.
        let mut count = |&entry: &u32| table[usize::from((entry as u16).swap_bytes())] += 1;
        let (runs, rest) = run.entries.as_chunks::<8>();
        runs.iter().for_each(|run| run.iter().for_each(&mut count));
        rest.iter().for_each(count);
        let is_used =
            |key: &usize| table[*key..256 * bytes].iter().step_by(256).any(|&count| count > 0);
        let used = (0..256).filter(is_used).count();
        for key in run.entries.iter().map(|&entry| entry >> 8) {
            if self.keys.len() == used {
                break;
            }
            if self.starts[key as usize] == NO_ROW {
                self.add_row(key, budget)?;
                let row = &mut self.counts[self.starts[key as usize] as usize..][..bytes];
                row.iter_mut()
                    .zip(self.by_byte[key as usize..].iter().step_by(256))
                    .for_each(|(place, &count)| *place = count);
            }
        }
        self.move_large(run, budget)
    }

    /// Moves the count of each large value to its column.
    fn move_large(&mut self, run: Run, budget: &mut Budget) -> Result<()> {
        for pair in run.large {
            let row = self.row(pair.key, budget)?;
            row[usize::from(LARGE)] -= 1;
            row[column(pair.value)] += 1;
        }
        Ok(())
    }
}

/// Counts entries of the log up to the first whose key has no row, if there is one.
#[inline(never)]
fn count(entries: &[u32], starts: &[u32], counts: &mut [u32]) -> Option<usize> {
    let mut is_new = |&entry: &u32| {
        let place = starts[entry as usize >> 8] + u32::from(entry as u8);
        counts.get_mut(place as usize).map(|count| *count += 1).is_none()
    };
    let (runs, rest) = entries.as_chunks::<8>();
    let in_runs = runs
        .iter()
        .enumerate()
        .find_map(|(i, run)| Some(8 * i + run.iter().position(&mut is_new)?));
    in_runs.or_else(|| Some(8 * runs.len() + rest.iter().position(is_new)?))
}
