//! Rate-distortion search: the size of the open packet, checkpoints and rollback.

use super::Encoder;
use super::encoder::each_section;
use crate::codec::bins::BinMark;
use crate::codec::blocks::BlockMark;
use crate::codec::section::SectionWriter;
use crate::codec::values::ValueMark;
use crate::engine::stream::Mark;
use crate::log::ONE_BIT;
use crate::{Error, Result};

/// Costs are in units of which this many make a bit.
pub const COST_ONE_BIT: u32 = ONE_BIT as u32;

/// A section's kind, its closing bits and half a byte of rounding.
const SECTION_COST: u64 = 13 * ONE_BIT / 2;
const TRAILER_COST: u64 = 16 * ONE_BIT;

#[derive(Debug)]
pub(super) struct Checkpoint {
    items: Mark,
    bins: BinMark,
    values: ValueMark,
    blocks: BlockMark,
}

impl Encoder {
    /// The cost of bins, values and blocks.
    fn cost_of_sections(&mut self) -> Result<u64> {
        self.checked(|this| {
            let (pump, budget) = (&mut this.scratch.pump, &mut this.writer.budget);
            Ok(each_section!(&mut this, |section| section.cost(pump, budget)?).iter().sum())
        })
    }

    /// About the size of the packet if it ended now, in units of [`COST_ONE_BIT`].
    pub fn estimate(&mut self) -> Result<u64> {
        let (sections, items) = (self.cost_of_sections()?, self.writer.cost());
        let [bins, values, blocks] = each_section!(&self, |section| u64::from(!section.is_empty()));
        let count = u64::from(items > 0) + bins + values + blocks;
        let framing = count * SECTION_COST + count.saturating_sub(1) * TRAILER_COST;
        // The last byte of a section of values says two bits more.
        Ok(items + sections + framing + values * 2 * ONE_BIT)
    }

    /// Marks the packet's present state. Checkpoints nest; `finish` commits those still open.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.cost_of_sections()?;
        let checkpoint = Checkpoint {
            items: self.writer.mark(),
            bins: self.bins.checkpoint(),
            values: self.values.checkpoint(),
            blocks: self.blocks.checkpoint(),
        };
        self.checked(|this| this.writer.budget.push(&mut this.checkpoints, checkpoint))
    }

    /// Ends the last checkpoint and undoes all that was added since. An error is not undone.
    pub fn rollback(&mut self) -> Result<()> {
        self.check_open()?;
        let checkpoint = self.checkpoints.pop().ok_or(Error::State)?;
        self.writer.rollback(&checkpoint.items);
        self.checked(|this| {
            let budget = &mut this.writer.budget;
            this.bins.rollback(checkpoint.bins, budget)?;
            this.values.rollback(checkpoint.values, budget)?;
            this.blocks.rollback(checkpoint.blocks, budget)
        })?;
        self.end_checkpoint();
        Ok(())
    }

    /// Ends the last checkpoint and keeps all that was added since.
    pub fn commit(&mut self) -> Result<()> {
        self.check_open()?;
        self.checkpoints.pop().ok_or(Error::State)?;
        self.end_checkpoint();
        Ok(())
    }

    fn end_checkpoint(&mut self) {
        if self.checkpoints.is_empty() {
            each_section!(&mut self, |section| section.commit());
        }
    }
}
