//! Rate-distortion search: costs, checkpoints and rollback.
//!
//! From the first estimate or checkpoint of a packet, every bin takes the full path,
//! where its cost is added up and, under a checkpoint, a note is kept to undo it.

use super::Encoder;
use crate::bins::{Pupil, Unpush};
use crate::log::ONE_BIT;
use crate::stream::Mark;
use crate::{Error, Result};

/// Costs are in units of which this many make a bit.
pub const COST_ONE_BIT: u32 = ONE_BIT as u32;

/// A section's kind, its closing bits and half a byte of rounding.
const SECTION_COST: u64 = 13 * ONE_BIT / 2;
const TRAILER_COST: u64 = 16 * ONE_BIT;

/// The cost of the bins. Counts alone miss what cuts save, so now and then the
/// lanes are really coded; as that waits for the cost to grow by a share, time stays linear.
#[derive(Clone, Copy, Debug, Default)]
struct BinsCost {
    measured: u64,
    since: u64,
    /// Grows when the counts mislead, and shortens the wait.
    doubt: u64,
}

impl BinsCost {
    /// The cost may grow by one part in this many while there is no doubt.
    const CALM_PARTS: u64 = 32;
    const MAX_DOUBT: u64 = 128;

    fn is_due(self, in_trial: bool) -> bool {
        // A correction inside a trial would count for or against it, so there it waits longer.
        let limit = if in_trial {
            self.measured / 8 + 4096 * ONE_BIT
        } else {
            self.measured / (Self::CALM_PARTS + self.doubt) + 8 * ONE_BIT
        };
        self.since > limit
    }

    fn corrected(self, measured: u64) -> Self {
        let misled = measured.abs_diff(self.measured + self.since) > self.since / 8 + 64 * ONE_BIT;
        let doubt = if misled { Self::MAX_DOUBT } else { self.doubt * 15 / 16 };
        Self { measured, since: 0, doubt }
    }
}

#[derive(Debug)]
struct Checkpoint {
    items: Mark,
    bins: usize,
    cost: BinsCost,
}

#[derive(Debug, Default)]
pub(super) struct Search {
    cost: BinsCost,
    checkpoints: Vec<Checkpoint>,
    journal: Vec<(Unpush, Pupil)>,
}

impl Search {
    pub(super) fn clear(&mut self) {
        self.cost = BinsCost::default();
        self.checkpoints.clear();
        self.journal.clear();
    }
}

impl Encoder {
    /// Notes a bin that is about to be pushed.
    #[inline(never)]
    pub(super) fn track(&mut self, lane: usize, bit: bool, pupil: Pupil) -> Result<()> {
        self.search.cost.since += self.lanes.cost(lane, bit);
        if self.search.checkpoints.is_empty() {
            return Ok(());
        }
        self.writer.budget.push(&mut self.search.journal, (self.lanes.before_push(lane), pupil))
    }

    /// Starts tracking, and measures the bins anew if the cost since last time is too large a share.
    fn refresh_cost(&mut self) -> Result<()> {
        self.check_open()?;
        let in_trial = !self.search.checkpoints.is_empty();
        if self.lanes.board.is_open() || self.search.cost.is_due(in_trial) {
            self.lanes.board.set_open(false);
            let (mark, before) = (self.writer.mark(), self.writer.cost());
            let coded = self.lanes.encode(&mut self.writer, &mut self.scratch.pump, self.level);
            self.search.cost =
                self.search.cost.corrected(self.writer.cost().saturating_sub(before));
            self.writer.rollback(&mark);
            coded.inspect_err(|&error| self.fail(error))?;
        }
        Ok(())
    }

    /// About what this bin would add to the packet now, in units of [`COST_ONE_BIT`].
    pub fn bin_cost(&mut self, context: u32, bit: bool) -> Result<u32> {
        let route = self.contexts.route(&mut self.lanes.board, context, &mut self.writer.budget)?;
        Ok(self.lanes.cost(route.lane, bit ^ route.likely) as u32)
    }

    /// About the size of the packet if it ended now, in units of [`COST_ONE_BIT`].
    pub fn estimate(&mut self) -> Result<u64> {
        self.refresh_cost()?;
        let (items, bins) =
            (self.writer.cost(), self.search.cost.measured + self.search.cost.since);
        let framing = match (items > 0, !self.lanes.is_empty()) {
            (false, false) => 0,
            (true, true) => 2 * SECTION_COST + TRAILER_COST,
            _ => SECTION_COST,
        };
        Ok(items + bins + framing)
    }

    /// Marks the packet's present state. Checkpoints nest; `finish` commits those still open.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.refresh_cost()?;
        let checkpoint = Checkpoint {
            items: self.writer.mark(),
            bins: self.search.journal.len(),
            cost: self.search.cost,
        };
        self.writer
            .budget
            .push(&mut self.search.checkpoints, checkpoint)
            .inspect_err(|&error| self.fail(error))
    }

    /// Ends the last checkpoint and undoes all that was added since. An error is not undone.
    pub fn rollback(&mut self) -> Result<()> {
        self.check_open()?;
        let checkpoint = self.search.checkpoints.pop().ok_or(Error::State)?;
        for (unpush, pupil) in self.search.journal.drain(checkpoint.bins..).rev() {
            self.lanes.unpush(unpush);
            pupil.unlearn(&mut self.lanes.board);
        }
        self.writer.rollback(&checkpoint.items);
        self.search.cost = checkpoint.cost;
        Ok(())
    }

    /// Ends the last checkpoint and keeps all that was added since.
    pub fn commit(&mut self) -> Result<()> {
        self.check_open()?;
        self.search.checkpoints.pop().ok_or(Error::State)?;
        if self.search.checkpoints.is_empty() {
            self.search.journal.clear();
        }
        Ok(())
    }
}
