//! Sums up what a context has coded: its mean, and how far that can be trusted.

use crate::Result;
use crate::memory::{Budget, Buffer};

/// A context's numbers are taken in blocks of at most this many, and none spans two packets.
const BLOCK: u32 = 128;

/// The most numbers that a summary counts as.
const MAX_CONFIDENCE: u32 = 512;

/// Sums over numbers below 2^13. They saturate only after 2^30 in one context.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    pub(crate) count: u64,
    pub(crate) sum: u64,
    squares: u64,
    /// Over the ordered pairs within each closed block: their number, first members and products.
    pairs: [u64; 3],
    /// The packet of the open block, and its count, sum and squares.
    packet: u32,
    block: (u32, u32, u64),
}

impl Record {
    pub(crate) fn add(&mut self, number: u32, packet: u32) {
        if self.block.0 == BLOCK || packet != self.packet {
            self.close_block();
        }
        let (square, (count, sum, squares)) = (u64::from(number).pow(2), self.block);
        (self.packet, self.block) = (packet, (count + 1, sum + number, squares + square));
        self.count += 1;
        self.sum += u64::from(number);
        self.squares = self.squares.saturating_add(square);
    }

    fn close_block(&mut self) {
        let (count, sum, squares) = std::mem::take(&mut self.block);
        let (others, sum) = (u64::from(count.saturating_sub(1)), u64::from(sum));
        let more = [u64::from(count) * others, sum * others, sum * sum - squares];
        self.pairs = std::array::from_fn(|i| self.pairs[i].saturating_add(more[i]));
    }

    /// How many numbers the mean is worth. If a share r of the variance lies between the blocks,
    /// and not within them, a block's own first 1/r numbers say as much about it.
    pub(crate) fn confidence(mut self) -> u32 {
        self.close_block();
        // In units of 2^-32, or of its square for what is squared.
        let mean = |sum: u64, count: u64| (u128::from(sum) << 32) / u128::from(count.max(1));
        let variance = |products, sum, count| {
            (mean(products, count) << 32).saturating_sub(mean(sum, count).pow(2))
        };
        let between = variance(self.pairs[2], self.pairs[1], self.pairs[0]);
        let steady =
            variance(self.squares, self.sum, self.count).checked_div(between).unwrap_or(u128::MAX);
        steady.min(self.count.into()).clamp(2, MAX_CONFIDENCE.into()) as u32
    }
}

/// Samples, and what those that can no longer be rolled back sum up to.
#[derive(Debug)]
pub(crate) struct Training<S: Summary> {
    summary: S,
    pending: Buffer<S::Sample>,
    packet: u32,
}

pub(crate) trait Summary: Sized {
    type Sample: Copy + std::fmt::Debug;

    fn new(contexts: usize, budget: &mut Budget) -> Result<Self>;
    fn clear(&mut self);
    fn copy(&self) -> Result<Self>;
    fn add(&mut self, sample: Self::Sample, packet: u32);
}

impl<S: Summary> Training<S> {
    pub(crate) fn new(contexts: u32, budget: &mut Budget) -> Result<Self> {
        Ok(Self { summary: S::new(contexts as usize, budget)?, pending: Buffer::new(), packet: 0 })
    }

    pub(crate) fn restart(&mut self) {
        self.summary.clear();
    }

    pub(crate) fn observe(
        &mut self,
        sample: S::Sample,
        is_provisional: bool,
        budget: &mut Budget,
    ) -> Result<()> {
        if is_provisional {
            return budget.push(&mut self.pending, sample);
        }
        self.add(sample);
        Ok(())
    }

    /// Takes a sample that cannot be rolled back.
    pub(crate) fn add(&mut self, sample: S::Sample) {
        self.summary.add(sample, self.packet);
    }

    /// The number of provisional samples, to roll back to.
    pub(crate) fn mark(&self) -> usize {
        self.pending.len()
    }

    pub(crate) fn rollback(&mut self, mark: usize) {
        self.pending.truncate(mark);
    }

    pub(crate) fn commit(&mut self) {
        self.pending.drain(..).for_each(|sample| self.summary.add(sample, self.packet));
    }

    pub(crate) fn end_packet(&mut self) {
        self.commit();
        self.packet = self.packet.wrapping_add(1);
    }

    /// What all samples sum up to, with `more` after them.
    pub(crate) fn summary(&self, more: impl Iterator<Item = S::Sample>) -> Result<S> {
        let mut summary = self.summary.copy()?;
        self.pending
            .iter()
            .copied()
            .chain(more)
            .for_each(|sample| summary.add(sample, self.packet));
        Ok(summary)
    }
}
