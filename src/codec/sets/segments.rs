//! Gaps of any count, as segments: one window of numbers, or runs over many windows.
//!
//! Runs make time and size follow the holes of a nearly full set, however long it is.

use super::natural::{get_bounded, get_natural, put_bounded, put_natural};
use super::numbers::Summary;
use super::{ListReader, ListWriter, WINDOW, geometric};
use crate::engine::kernels::sample::sample;
use crate::engine::stream::SHARE_ONE;
use crate::log::ONE_BIT;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// Gives a list's gaps from the one at `start` on, or refuses an unsorted list.
pub(super) type Source<'a> = &'a dyn Fn(usize, &mut [u64]) -> Result<()>;

/// Takes a list's gaps in order, and fails if they add up to too much.
pub(super) trait Sink {
    fn extend(&mut self, gaps: &[u64]) -> Result<()>;

    /// Takes, for each length, that many of `common` and then the matching one of `others`.
    /// At the end come `tail` more of `common`.
    fn runs(&mut self, common: u64, lengths: &[u64], others: &[u64], tail: usize) -> Result<()>;
}

#[derive(Debug, Default)]
pub(super) struct Buffers {
    window: Buffer<u64>,
    lengths: Buffer<u64>,
    others: Buffer<u64>,
}

/// Runs are used where at most one gap in this many differs from the common one.
const RARITY: usize = 3;

/// The gaps that differ from a common one, and the runs before them.
struct Runs<'a> {
    common: u64,
    lengths: &'a mut Buffer<u64>,
    others: &'a mut Buffer<u64>,
    found: usize,
    /// The gaps gone through, and those of them up to the last that differs.
    covered: usize,
    closed: usize,
}

impl Runs<'_> {
    /// Adds `window`, unless more than `most` of its gaps differ.
    fn absorb(&mut self, window: &[u64], most: usize, budget: &mut Budget) -> Result<bool> {
        const GROUP: usize = 8;
        let limit = WINDOW.min(self.found + most);
        budget.grow(self.lengths, limit + GROUP, 0)?;
        budget.grow(self.others, limit + GROUP, 0)?;
        let (places, others) = (&mut self.lengths[..], &mut self.others[..]);
        let (common, mut found) = (self.common, self.found);
        for (index, group) in window.chunks(GROUP).enumerate() {
            if group.iter().fold(0, |differ, gap| differ | gap ^ common) == 0 {
                continue;
            }
            for (place, &gap) in (self.covered + index * GROUP..).zip(group) {
                (places[found], others[found]) = (place as u64, gap);
                found += usize::from(gap != common);
            }
            if found > limit {
                return Ok(false);
            }
        }
        for (length, other) in places[self.found..found].iter_mut().zip(&mut others[self.found..]) {
            let place = *length as usize;
            *length = (place - self.closed) as u64;
            self.closed = place + 1;
            *other -= u64::from(*other > common);
        }
        (self.found, self.covered) = (found, self.covered + window.len());
        Ok(true)
    }
}

/// The gap that most of a sample has, if there is one.
fn majority(window: &[u64]) -> Option<u64> {
    let sampled = sample(window, 64).copied();
    let (mut leader, mut lead) = (0, 0);
    for gap in sampled.clone() {
        leader = if lead == 0 { gap } else { leader };
        lead += if gap == leader { 1 } else { -1 };
    }
    (5 * sampled.clone().filter(|&gap| gap == leader).count() > 3 * sampled.len()).then_some(leader)
}

impl ListWriter<'_> {
    pub(super) fn gaps(&mut self, count: usize, source: Source<'_>) -> Result<()> {
        self.writer.budget.grow(&mut self.scratch.segment.window, count.min(WINDOW), 0)?;
        let mut buffers = std::mem::take(&mut self.scratch.segment);
        let mut outcome = Ok(0);
        while let Ok(start) = outcome
            && start < count
        {
            outcome = self.segment(start, count, source, &mut buffers).map(|len| start + len);
        }
        self.scratch.segment = buffers;
        outcome.map(drop)
    }

    /// Writes the segment that begins at `start`, and returns its length.
    fn segment(
        &mut self,
        start: usize,
        count: usize,
        source: Source<'_>,
        buffers: &mut Buffers,
    ) -> Result<usize> {
        let len = WINDOW.min(count - start);
        source(start, &mut buffers.window[..len])?;
        let voted = majority(&buffers.window[..len]);
        if let Some(common) = voted
            && let Some(covered) = self.runs(common, start, count, source, buffers)?
        {
            return Ok(covered);
        }
        let summary = Summary::of(&buffers.window[..len]);
        // A sample can miss that a set is nearly full; the sum cannot.
        if voted != Some(summary.least)
            && summary.sum_above(summary.least, len) <= (len / RARITY) as u128
            && let Some(covered) = self.runs(summary.least, start, count, source, buffers)?
        {
            return Ok(covered);
        }
        self.writer.put_flag(false, SHARE_ONE / 2);
        self.summed_numbers(&mut buffers.window[..len], summary, 0)?;
        self.writer.status().map(|()| len)
    }

    /// Writes runs from the loaded window on and returns their length, or leaves all as it was.
    fn runs(
        &mut self,
        common: u64,
        start: usize,
        count: usize,
        source: Source<'_>,
        Buffers { window, lengths, others }: &mut Buffers,
    ) -> Result<Option<usize>> {
        let mut runs = Runs { common, lengths, others, found: 0, covered: 0, closed: 0 };
        let first_len = WINDOW.min(count - start);
        if !runs.absorb(&window[..first_len], first_len / RARITY, &mut self.writer.budget)? {
            return Ok(None);
        }
        while start + runs.covered < count {
            let next = &mut window[..WINDOW.min(count - start - runs.covered)];
            source(start + runs.covered, next)?;
            if !runs.absorb(next, WINDOW / RARITY, &mut self.writer.budget)? {
                break;
            }
        }
        let Runs { found, covered, .. } = runs;
        let (lengths, others) = (&mut lengths[..found], &mut others[..found]);
        // Runs have two arrays' headers, which a list of one window may not earn back.
        let limit = if count <= WINDOW { plain_limit(common, count, others) } else { u64::MAX };
        let kept = self.attempt(limit, |list| {
            list.writer.put_flag(true, SHARE_ONE / 2);
            put_natural(list.writer, common);
            let windows = |gaps: usize| gaps.div_ceil(WINDOW) as u64;
            list.writer.put_digit(windows(covered) - 1, windows(count - start));
            put_bounded(list.writer, found as u64, covered.min(WINDOW) as u64);
            list.numbers(lengths, 0)?;
            list.numbers(others, 0)
        })?;
        Ok(kept.then_some(covered))
    }
}

/// What runs may cost before the enumerative code of all `count` gaps is surely better.
fn plain_limit(common: u64, count: usize, others: &[u64]) -> u64 {
    let gaps = others.iter().map(|&other| other + u64::from(other >= common));
    let base = gaps.clone().fold(common.min(1), u64::min);
    let sum = gaps.map(|gap| u128::from(gap - base)).sum::<u128>()
        + u128::from(common - base) * (count - others.len()) as u128;
    let ideal = geometric::ideal_cost(count, sum);
    ideal + geometric::allowance(ideal) + 40 * ONE_BIT
}

impl ListReader<'_> {
    pub(super) fn gaps(&mut self, count: usize, sink: &mut dyn Sink) -> Result<()> {
        let mut buffers = std::mem::take(&mut self.scratch.segment);
        let mut outcome = Ok(count);
        while let Ok(left @ 1..) = outcome {
            outcome = self.segment(left, sink, &mut buffers).map(|len| left - len);
        }
        self.scratch.segment = buffers;
        outcome.map(drop)
    }

    /// Reads a segment of at most `left` gaps, and returns its length.
    fn segment(
        &mut self,
        left: usize,
        sink: &mut dyn Sink,
        buffers: &mut Buffers,
    ) -> Result<usize> {
        if !self.reader.get_flag(SHARE_ONE / 2) {
            let gaps = self.fill(&mut buffers.window, left.min(WINDOW))?;
            return sink.extend(gaps).map(|()| gaps.len());
        }
        let common = get_natural(self.reader);
        let windows = self.reader.get_digit(left.div_ceil(WINDOW) as u64) as usize + 1;
        let covered = left.min(windows.saturating_mul(WINDOW));
        let found = get_bounded(self.reader, covered.min(WINDOW) as u64)? as usize;
        self.reader.status()?;
        let lengths = self.fill(&mut buffers.lengths, found)?;
        let others = self.fill(&mut buffers.others, found)?;
        others.iter_mut().for_each(|other| *other = other.wrapping_add((*other >= common).into()));
        let in_runs: u128 = lengths.iter().map(|&length| u128::from(length)).sum();
        let tail = ((covered - found) as u128).checked_sub(in_runs).ok_or(Error::Corrupt)?;
        sink.runs(common, lengths, others, tail as usize).map(|()| covered)
    }

    fn fill<'b>(&mut self, buffer: &'b mut Buffer<u64>, count: usize) -> Result<&'b mut [u64]> {
        self.budget.grow(buffer, count, 0)?;
        self.numbers(&mut buffer[..count], 0)?;
        Ok(&mut buffer[..count])
    }
}
