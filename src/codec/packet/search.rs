//! Rate-distortion search: costs, checkpoints and rollback.
//!
//! From the first estimate or checkpoint of a packet, every bin takes the full path,
//! where its cost is added up and, under a checkpoint, a note is kept to undo it.
//! The direct model knows its cost, and takes that path only under a checkpoint.
//! Values stay on their quick path, and are priced when they leave its queue.

use super::Encoder;
use crate::codec::bins::direct::{self, Blend, Interval};
use crate::codec::bins::{Pupil, Unpush};
use crate::codec::blocks::{BlockMark, BlockWriter};
use crate::codec::training::Training;
use crate::codec::values::{ValueMark, ValueWriter};
use crate::engine::stream::Mark;
use crate::log::ONE_BIT;
use crate::memory::Buffer;
use crate::{ContextModel, Error, Result};

/// Costs are in units of which this many make a bit.
pub const COST_ONE_BIT: u32 = ONE_BIT as u32;

/// A section's kind, its closing bits and half a byte of rounding.
const SECTION_COST: u64 = 13 * ONE_BIT / 2;
const TRAILER_COST: u64 = 16 * ONE_BIT;

/// The cost of the bins. Counts alone miss what cuts save, so now and then the
/// lanes are really coded, once the cost has grown by a share.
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
    direct: (Mark, Interval),
    blends: usize,
    lessons: usize,
    values: ValueMark,
    blocks: BlockMark,
}

/// A trial coding waits until it takes no longer than coding this many bins for each one
/// tracked since the last. That keeps the time linear, whatever the cost does.
const WORK_PER_BIN: u64 = 256;

#[derive(Debug, Default)]
pub(super) struct Search {
    cost: BinsCost,
    /// The bins since the last trial coding, also those that were rolled back.
    tracked: u64,
    checkpoints: Buffer<Checkpoint>,
    journal: Buffer<(Unpush, Pupil)>,
    /// The same for the direct model.
    blends: Buffer<(u32, Blend)>,
}

impl Search {
    pub(super) fn has_checkpoints(&self) -> bool {
        !self.checkpoints.is_empty()
    }

    pub(super) fn clear(&mut self) {
        (self.cost, self.tracked) = Default::default();
        self.checkpoints.clear();
        self.blends.clear();
        self.journal.clear();
    }
}

impl Encoder {
    /// Notes a bin that is about to be pushed.
    #[inline(never)]
    pub(super) fn track(&mut self, lane: usize, bit: bool, pupil: Pupil) -> Result<()> {
        self.search.cost.since += self.lanes.cost(lane, bit);
        self.search.tracked += 1;
        if self.search.checkpoints.is_empty() {
            return Ok(());
        }
        self.writer.budget.push(&mut self.search.journal, (self.lanes.before_push(lane), pupil))
    }

    /// Notes what a context of the direct model knew before a bin.
    pub(super) fn note_blend(&mut self, context: u32, blend: Blend) -> Result<()> {
        if self.search.checkpoints.is_empty() {
            return Ok(());
        }
        self.writer.budget.push(&mut self.search.blends, (context, blend))
    }

    /// Starts tracking, and measures the bins anew if the cost since last time is too large a share.
    fn refresh_cost(&mut self) -> Result<()> {
        self.check_open()?;
        if self.options.model == ContextModel::Direct {
            return Ok(());
        }
        let is_due = self.search.cost.is_due(self.search.has_checkpoints());
        let is_paid = WORK_PER_BIN * self.search.tracked >= self.lanes.work();
        if self.lanes.board.is_open() || is_due && is_paid {
            self.search.tracked = 0;
            self.lanes.board.set_open(false);
            let (mark, before) = (self.writer.mark(), self.writer.cost());
            let coded =
                self.lanes.encode(&mut self.writer, &mut self.scratch.pump, self.options.level);
            self.search.cost =
                self.search.cost.corrected(self.writer.cost().saturating_sub(before));
            self.writer.rollback(&mark);
            coded.inspect_err(|&error| self.fail(error))?;
        }
        Ok(())
    }

    /// About what this bin would add to the packet now, in units of [`COST_ONE_BIT`].
    pub fn bin_cost(&mut self, context: u32, bit: bool) -> Result<u32> {
        if self.options.model == ContextModel::Direct {
            let blend =
                self.contexts.blend(&mut self.lanes.board, context, &mut self.writer.budget)?;
            return Ok(direct::cost(blend.probability(), bit) as u32);
        }
        let route = self.contexts.route(&mut self.lanes.board, context, &mut self.writer.budget)?;
        Ok(self.lanes.cost(route.lane, bit ^ route.likely) as u32)
    }

    /// About the size of the packet if it ended now, in units of [`COST_ONE_BIT`].
    pub fn estimate(&mut self) -> Result<u64> {
        self.refresh_cost()?;
        let (items, bins) = (
            self.writer.cost(),
            self.search.cost.measured + self.search.cost.since + self.direct_cost(),
        );
        let (values, blocks) = (self.values_cost()?, self.blocks_cost()?);
        let sections = [items > 0, self.has_bins(), values > 0, blocks > 0].map(u64::from);
        let count: u64 = sections.iter().sum();
        // The last byte of a section of values says two bits more.
        let framing = count * SECTION_COST + count.saturating_sub(1) * TRAILER_COST;
        Ok(items + bins + values + blocks + framing + sections[2] * 2 * ONE_BIT)
    }

    pub(super) fn has_bins(&self) -> bool {
        !self.lanes.is_empty() || self.has_direct_bins()
    }

    fn values_cost(&mut self) -> Result<u64> {
        if self.values.get().is_none() { Ok(0) } else { self.with_values(ValueWriter::cost) }
    }

    fn blocks_cost(&mut self) -> Result<u64> {
        if self.blocks.get().is_none() { Ok(0) } else { self.with_blocks(BlockWriter::cost) }
    }

    /// Marks the packet's present state. Checkpoints nest; `finish` commits those still open.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.refresh_cost()?;
        self.values_cost()?;
        self.blocks_cost()?;
        self.lanes.board.set_open(false);
        let checkpoint = Checkpoint {
            direct: (self.direct.mark(), self.lanes.board.interval()),
            blends: self.search.blends.len(),
            lessons: self.training.as_ref().map_or(0, Training::mark),
            values: self.values.get_mut().map(ValueWriter::checkpoint).unwrap_or_default(),
            blocks: self.blocks.get_mut().map(BlockWriter::checkpoint).unwrap_or_default(),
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
        for (context, blend) in self.search.blends.drain(checkpoint.blends..).rev() {
            self.lanes.board.set_cell(context, blend.0);
        }
        self.direct.rollback(&checkpoint.direct.0);
        self.lanes.board.set_interval(checkpoint.direct.1);
        self.training.iter_mut().for_each(|training| training.rollback(checkpoint.lessons));
        self.writer.rollback(&checkpoint.items);
        self.search.cost = checkpoint.cost;
        self.blocks.get_mut().into_iter().for_each(|blocks| blocks.rollback(checkpoint.blocks));
        if self.values.get().is_some() {
            self.with_values(|values, _, budget| values.rollback(checkpoint.values, budget))?;
        }
        self.end_checkpoint();
        Ok(())
    }

    /// Ends the last checkpoint and keeps all that was added since.
    pub fn commit(&mut self) -> Result<()> {
        self.check_open()?;
        self.search.checkpoints.pop().ok_or(Error::State)?;
        self.end_checkpoint();
        Ok(())
    }

    fn end_checkpoint(&mut self) {
        if self.search.checkpoints.is_empty() {
            self.search.journal.clear();
            self.search.blends.clear();
            self.training.iter_mut().for_each(Training::commit);
            self.lanes
                .board
                .set_open(self.options.model == ContextModel::Direct && self.training.is_none());
            self.values.get_mut().into_iter().for_each(ValueWriter::settle);
            self.blocks.get_mut().into_iter().for_each(BlockWriter::settle);
        }
    }
}
