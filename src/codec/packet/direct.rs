//! The full path of the direct model's bins.

use super::{Decoder, Encoder};
use crate::codec::bins::direct::Interval;
use crate::engine::stream::Writer;
use crate::log::log2;
use crate::{Error, Result};

impl Encoder {
    pub(super) fn put_direct(&mut self, context: u32, bit: bool) -> Result<()> {
        let blend = self.contexts.blend(&mut self.lanes.board, context, &mut self.writer.budget)?;
        self.note_blend(context, blend)?;
        self.lanes.board.set_cell(context, blend.learnt(bit).0);
        self.put_direct_with(blend.probability(), bit)
    }

    pub(super) fn put_direct_with(&mut self, probability: u32, bit: bool) -> Result<()> {
        let interval = match self.lanes.board.interval().try_put(probability, bit) {
            Some(interval) => interval,
            None => self.settle_direct()?.try_put(probability, bit).ok_or(Error::Internal)?,
        };
        self.lanes.board.set_interval(interval);
        Ok(())
    }

    /// Moves the settled digits to the section, and returns the interval that is left.
    fn settle_direct(&mut self) -> Result<Interval> {
        let Interval { offset, range } = self.lanes.board.interval();
        if range > 0 {
            self.direct.borrowing(&mut self.writer.budget, |section| section.narrow(offset, range));
        }
        self.direct.status().map(|()| Interval { offset: 0, range: self.direct.range() })
    }

    pub(super) fn has_direct_bins(&self) -> bool {
        self.lanes.board.interval().range > 0
    }

    pub(super) fn direct_cost(&self) -> u64 {
        if !self.has_direct_bins() {
            return 0;
        }
        let left = self.lanes.board.interval().range;
        self.direct.cost() + log2(self.direct.range()).saturating_sub(log2(left))
    }

    /// Ends the section of direct bins, and appends it to the others.
    pub(super) fn close_direct(&mut self) -> Result<usize> {
        self.settle_direct()?;
        let size = self.direct.borrowing(&mut self.writer.budget, Writer::close_tightly);
        self.writer.put_bytes(self.direct.bytes());
        self.direct.status().map(|()| size)
    }
}

impl Decoder {
    pub(super) fn get_direct(&mut self, context: u32) -> Result<bool> {
        let blend = self.contexts.blend(&mut self.lanes.board, context, &mut self.budget)?;
        let bit = self.get_direct_with(blend.probability())?;
        self.lanes.board.set_cell(context, blend.learnt(bit).0);
        Ok(bit)
    }

    pub(super) fn get_direct_with(&mut self, probability: u32) -> Result<bool> {
        let (interval, bit) = match self.lanes.board.interval().try_get(probability) {
            Some(found) => found,
            None => self.settle_direct()?.try_get(probability).ok_or(Error::Internal)?,
        };
        self.lanes.board.set_interval(interval);
        Ok(bit)
    }

    /// Fails unless all the bins of the packet have been read.
    pub(super) fn finish_bins(&mut self) -> Result<()> {
        if self.lanes.board.interval().range == 0 {
            return self.lanes.finish();
        }
        self.settle_direct().and_then(|_| self.lanes.reader.finish_tightly())
    }

    /// Brings the section up to date, and returns the interval that is left.
    fn settle_direct(&mut self) -> Result<Interval> {
        let (Interval { offset, range }, reader) =
            (self.lanes.board.interval(), &mut self.lanes.reader);
        if range > 0 {
            reader.set_interval(offset, range);
        }
        let (offset, range) = reader.interval();
        reader.tight_status().map(|()| Interval { offset, range })
    }
}
