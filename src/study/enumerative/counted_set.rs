//! A set of small integers that counts its members below any value in O(log n).

use crate::Result;
use crate::engine::stream::bits::low_mask;
use crate::memory::{Budget, Buffer};

/// A bitmap under a binary tree of counts. With a leaf for each word, not each
/// value, a million values fit a second-level cache.
#[derive(Debug, Default)]
pub(crate) struct CountedSet {
    words: Buffer<u64>,
    /// For node i, with children 2i and 2i + 1: the members under its left child.
    left_counts: Buffer<u32>,
}

impl CountedSet {
    /// Empties the set, and makes room for the values below `bound`.
    pub(super) fn clear(&mut self, bound: usize, budget: &mut Budget) -> Result<()> {
        let leaves = bound.div_ceil(64).next_power_of_two();
        self.words.clear();
        self.left_counts.clear();
        budget.grow(&mut self.words, leaves, 0)?;
        budget.grow(&mut self.left_counts, leaves, 0)
    }

    #[inline]
    pub(super) fn contains(&self, value: usize) -> bool {
        self.words[value / 64] >> (value % 64) & 1 == 1
    }

    /// Adds a new value, and returns the number of members below it.
    #[inline]
    pub(super) fn insert(&mut self, value: usize) -> u32 {
        let word = &mut self.words[value / 64];
        let mut below = (*word & low_mask(value as u32 % 64)).count_ones();
        *word |= 1 << (value % 64);
        let mut node = self.words.len() + value / 64;
        while node > 1 {
            let is_right = node as u32 & 1;
            node /= 2;
            below += is_right * self.left_counts[node];
            self.left_counts[node] += 1 - is_right;
        }
        below
    }

    /// Adds and returns the absent value that has `skipped` absent values below it.
    #[inline]
    pub(super) fn insert_absent(&mut self, mut skipped: u32) -> u32 {
        let leaves = self.words.len();
        let (mut node, mut left_span) = (1, 32 * leaves as u32);
        while node < leaves {
            let absent = left_span - self.left_counts[node];
            let is_right = u32::from(skipped >= absent);
            skipped -= is_right * absent;
            self.left_counts[node] += 1 - is_right;
            (node, left_span) = (2 * node + is_right as usize, left_span / 2);
        }
        let word = &mut self.words[node - leaves];
        let mut bit = 0;
        for width in [32, 16, 8, 4, 2, 1] {
            let absent = (!*word >> bit & low_mask(width)).count_ones();
            let is_right = u32::from(skipped >= absent);
            skipped -= is_right * absent;
            bit += is_right * width;
        }
        *word |= 1 << bit;
        64 * (node - leaves) as u32 + bit
    }
}
