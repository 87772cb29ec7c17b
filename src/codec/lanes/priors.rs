//! What the lanes have learnt of their tokens.

use super::MAX_LANES;
use super::shares::{GRADED_TOKENS, Shares};
use crate::Result;
use crate::engine::kernels::vectorised;
use crate::memory::{Budget, Buffer};
use std::marker::PhantomData;

/// The lanes of one model, and where they start.
pub(crate) trait LaneSet: Copy {
    const LANES: usize;
    /// The built-in distribution counts as this many tokens.
    const BUILT_IN_WEIGHT: u32;
    /// Working out the shares takes time, so it waits for at least this many tokens.
    const LEAST_WAIT: u16;
    /// Counts are halved until they sum to less, so that a lane follows drift. At most 2^13.
    const MEMORY: u32;

    fn built_in(lane: usize) -> &'static Shares;
}

/// Counts from training are scaled to sum to less, so that a lane can still learn.
const CONFIDENCE: u64 = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prior<L> {
    pub(crate) shares: Shares,
    pub(crate) counts: [u16; GRADED_TOKENS],
    /// The tokens to go until the shares are worked out anew.
    pub(crate) wait: u16,
    pub(crate) lanes: PhantomData<L>,
}

impl<L: LaneSet> Prior<L> {
    pub(crate) fn fresh(lane: usize) -> Self {
        Self {
            shares: *L::built_in(lane),
            counts: [0; GRADED_TOKENS],
            wait: L::LEAST_WAIT,
            lanes: PhantomData,
        }
    }

    /// From stored numbers, unless they are out of range.
    pub(crate) fn checked(self) -> Option<Self> {
        let sum: u32 = self.counts.iter().map(|&count| u32::from(count)).sum();
        let is_in_range = self.wait > 0 && sum + u32::from(self.wait) <= 2 * L::MEMORY;
        self.shares.checked().filter(|_| is_in_range).map(|_| self)
    }

    /// Learns a token that does not end the wait.
    #[inline(always)]
    pub(crate) fn count(&mut self, token: u8) {
        self.counts[usize::from(token) % GRADED_TOKENS] += 1;
        self.wait -= 1;
    }

    #[inline(always)]
    pub(crate) fn learn(&mut self, lane: usize, token: u8) {
        self.count(token);
        self.renew_if_due(lane);
    }

    /// Adds one of a segment's tokens, of which there are at most 2^15. [`Prior::renew_if_due`] must follow.
    #[inline(always)]
    pub(crate) fn add(&mut self, token: u8) {
        self.counts[usize::from(token) % GRADED_TOKENS] += 1;
        self.wait = self.wait.saturating_sub(1);
    }

    #[inline(always)]
    pub(crate) fn renew_if_due(&mut self, lane: usize) {
        if self.wait == 0 {
            self.renew(lane, &[0; GRADED_TOKENS]);
        }
    }

    /// What the lanes that have had tokens start from, given their counts in training.
    pub(crate) fn summaries(lanes: &[[u64; GRADED_TOKENS]]) -> Result<Buffer<(u8, Self)>> {
        let lanes = lanes.iter().enumerate().filter(|(_, counts)| **counts != [0; GRADED_TOKENS]);
        Budget::new(None).collect(lanes.map(|(lane, counts)| {
            let (mut prior, divisor) =
                (Self::fresh(lane), counts.iter().sum::<u64>() / CONFIDENCE + 1);
            prior.learn_all(lane, &counts.map(|count| ((count + divisor / 2) / divisor) as u32));
            (lane as u8, prior)
        }))
    }

    /// Adds the counts of a whole segment.
    pub(crate) fn learn_all(&mut self, lane: usize, more: &[u32; GRADED_TOKENS]) {
        match more.iter().sum::<u32>() {
            sum if sum < self.wait.into() => {
                self.counts.iter_mut().zip(more).for_each(|(count, &more)| *count += more as u16);
                self.wait -= sum as u16;
            }
            _ => self.renew(lane, more),
        }
    }

    #[inline(never)]
    fn renew(&mut self, lane: usize, more: &[u32; GRADED_TOKENS]) {
        vectorised(
            #[inline(always)]
            || {
                let mut sums = *more;
                sums.iter_mut()
                    .zip(&self.counts)
                    .for_each(|(sum, &count)| *sum += u32::from(count));
                let halvings = u32::BITS - (sums.iter().sum::<u32>() / L::MEMORY).leading_zeros();
                self.counts
                    .iter_mut()
                    .zip(&sums)
                    .for_each(|(count, sum)| *count = (sum >> halvings) as u16);
                let (running, total) = running_sums(&self.counts);
                for ((sum, count), &last) in
                    sums.iter_mut().zip(running).zip(&L::built_in(lane).lasts)
                {
                    *sum = (u32::from(count) << 16) + L::BUILT_IN_WEIGHT * (u32::from(last) + 1);
                }
                self.shares.renew(&sums);
                self.wait = L::LEAST_WAIT + total / 8;
            },
        );
    }
}

/// The sum up to each count, and that of all, which must fit 16 bits. A multiplication makes four.
#[inline(always)]
fn running_sums(counts: &[u16; GRADED_TOKENS]) -> ([u16; GRADED_TOKENS], u16) {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let mut words: [u64; GRADED_TOKENS / 4] = bytemuck::cast(counts.map(u16::to_le));
    let mut total = 0;
    for word in &mut words {
        let own = u64::from_le(*word);
        *word = (own + total).wrapping_mul(EACH).to_le();
        total += own.wrapping_mul(EACH) >> 48;
    }
    (bytemuck::cast::<_, [u16; GRADED_TOKENS]>(words).map(u16::from_le), total as u16)
}

/// Earlier states of the lanes that have changed since some moment.
#[derive(Debug)]
pub(crate) struct Backup<L> {
    has: [bool; MAX_LANES],
    numbers: Buffer<u8>,
    saved: Buffer<Prior<L>>,
}

impl<L> Default for Backup<L> {
    fn default() -> Self {
        Self { has: [false; MAX_LANES], numbers: Buffer::new(), saved: Buffer::new() }
    }
}

#[derive(Debug)]
pub(crate) struct Priors<L> {
    pub(crate) lanes: Buffer<Prior<L>>,
    /// From the start of the packet. The two sides learn a segment at different moments,
    /// so only that state is common to both.
    pub(crate) backup: Backup<L>,
}

impl<L: LaneSet> Priors<L> {
    pub(crate) fn new(budget: &mut Budget) -> Result<Self> {
        let mut priors = Self::unfilled(budget)?;
        priors.fill();
        Ok(priors)
    }

    /// Room for the lanes, whose pages stay untouched until [`Priors::fill`].
    pub(crate) fn unfilled(budget: &mut Budget) -> Result<Self> {
        let mut priors = Self { lanes: Buffer::new(), backup: Backup::default() };
        budget.reserve(&mut priors.lanes, L::LANES).map(|()| priors)
    }

    /// Makes the lanes, unless they are there.
    pub(crate) fn fill(&mut self) {
        self.lanes.extend((self.lanes.len()..L::LANES).map(Prior::fresh));
    }

    /// A lane that is about to learn.
    #[inline(always)]
    pub(crate) fn for_update(&mut self, lane: usize, budget: &mut Budget) -> Result<&mut Prior<L>> {
        if !self.backup.has[lane] {
            self.save(lane, budget)?;
        }
        Ok(&mut self.lanes[lane])
    }

    #[inline(never)]
    fn save(&mut self, lane: usize, budget: &mut Budget) -> Result<()> {
        budget.reserve_more(&mut self.backup.saved, 1)?;
        budget.push(&mut self.backup.numbers, lane as u8)?;
        self.backup.saved.push(self.lanes[lane]);
        self.backup.has[lane] = true;
        Ok(())
    }

    /// A lane as it was before the backup began.
    pub(crate) fn earlier(&self, lane: usize) -> &Prior<L> {
        if !self.backup.has[lane] {
            return &self.lanes[lane];
        }
        let index = self.backup.numbers.iter().position(|&number| usize::from(number) == lane);
        index.map_or(&self.lanes[lane], |index| &self.backup.saved[index])
    }

    /// Keeps what was learnt since the backup began, and begins the next.
    pub(crate) fn keep(&mut self) {
        self.backup.numbers.clear();
        self.backup.saved.clear();
        self.backup.has = [false; MAX_LANES];
    }

    /// Goes back to the backup.
    pub(crate) fn restore(&mut self) {
        for (&lane, prior) in self.backup.numbers.iter().zip(&self.backup.saved) {
            self.lanes[usize::from(lane)] = *prior;
        }
        self.keep();
    }
}
