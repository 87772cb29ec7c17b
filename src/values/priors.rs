//! What the lanes of the adaptive model have learnt of their tokens.

use super::magnitude::LANES;
use super::shares::{BUILT_IN, CLASSES, Shares};
use super::tokens::{Alphabet, GRADED_TOKENS};
use crate::Result;
use crate::memory::Budget;

/// The built-in distribution counts as this many values.
const BUILT_IN_WEIGHT: u64 = 32;
/// Counts are halved until they sum to less, so that a lane follows drift.
const MEMORY: u32 = 1 << 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Prior {
    pub(super) shares: Shares,
    pub(super) counts: [u16; GRADED_TOKENS],
    /// The values to go until the shares are worked out anew.
    pub(super) wait: u16,
}

impl Prior {
    pub(super) fn fresh(lane: usize) -> Self {
        Self { shares: BUILT_IN[lane % CLASSES], counts: [0; GRADED_TOKENS], wait: 8 }
    }

    /// From stored numbers, unless they are out of range.
    pub(super) fn checked(self) -> Option<Self> {
        let sum: u32 = self.counts.iter().map(|&count| u32::from(count)).sum();
        let is_in_range = self.wait > 0 && sum + u32::from(self.wait) <= 2 * MEMORY;
        self.shares.checked().filter(|_| is_in_range).map(|_| self)
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, lane: usize, token: u8) {
        self.counts[usize::from(token) % GRADED_TOKENS] += 1;
        self.wait -= 1;
        if self.wait == 0 {
            self.learn_all(lane, &[0; GRADED_TOKENS]);
        }
    }

    /// Adds the counts of a whole segment.
    #[inline(never)]
    pub(super) fn learn_all(&mut self, lane: usize, more: &[u32]) {
        let mut counts = self.counts.map(u32::from);
        counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
        let halvings = u32::BITS - (counts.iter().sum::<u32>() / MEMORY).leading_zeros();
        self.counts = counts.map(|count| (count >> halvings) as u16);
        let (mut sums, mut sum) = ([0; GRADED_TOKENS], 0);
        let built_in = &BUILT_IN[lane % CLASSES].lasts;
        for ((place, &count), &last) in sums.iter_mut().zip(&self.counts).zip(built_in) {
            sum += u64::from(count);
            *place = (sum << 16) + BUILT_IN_WEIGHT * (u64::from(last) + 1);
        }
        (self.shares, self.wait) = (Shares::of_sums(Alphabet::Graded, &sums), 8 + sum as u16 / 16);
    }
}

/// Earlier states of the lanes that have changed since some moment.
#[derive(Debug)]
pub(super) struct Backup {
    has: [bool; LANES],
    saved: Vec<(u8, Prior)>,
}

impl Default for Backup {
    fn default() -> Self {
        Self { has: [false; LANES], saved: Vec::new() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Priors {
    pub(super) lanes: Vec<Prior>,
    /// From the start of the packet. The two sides learn a segment at different moments,
    /// so only that state is common to both.
    pub(super) backup: Backup,
}

impl Priors {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let mut priors = Self::default();
        budget.reserve(&mut priors.lanes, LANES)?;
        priors.lanes.extend((0..LANES).map(Prior::fresh));
        Ok(priors)
    }

    /// A lane that is about to learn.
    #[inline(always)]
    pub(super) fn pupil(&mut self, lane: usize, budget: &mut Budget) -> Result<&mut Prior> {
        if !self.backup.has[lane] {
            self.save(lane, budget)?;
        }
        Ok(&mut self.lanes[lane])
    }

    #[inline(never)]
    fn save(&mut self, lane: usize, budget: &mut Budget) -> Result<()> {
        budget.push(&mut self.backup.saved, (lane as u8, self.lanes[lane]))?;
        self.backup.has[lane] = true;
        Ok(())
    }

    /// A lane as it was before the backup began.
    pub(super) fn earlier(&self, lane: usize) -> &Prior {
        let saved = self.backup.saved.iter().find(|saved| usize::from(saved.0) == lane);
        saved.map_or(&self.lanes[lane], |saved| &saved.1)
    }

    /// Keeps what was learnt since the backup began, and begins the next.
    pub(super) fn keep(&mut self) {
        self.backup.saved.clear();
        self.backup.has = [false; LANES];
    }

    /// Goes back to the backup.
    pub(super) fn restore(&mut self) {
        self.backup.saved.iter().for_each(|(lane, prior)| self.lanes[usize::from(*lane)] = *prior);
        self.keep();
    }
}
