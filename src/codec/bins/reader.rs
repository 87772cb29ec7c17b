//! The bins of a decoder.

use super::contexts::{Contexts, Route};
use super::direct::{Interval, given_probability};
use super::inline_state::InlineState;
use super::lane_reader::LaneReader;
use super::model::BinModel;
use crate::codec::section::{Input, SectionReader};
use crate::engine::stream::Reader;
use crate::memory::Budget;
use crate::{ContextModel, Error, Options, Result};

#[derive(Debug)]
pub(crate) struct BinReader {
    is_direct: bool,
    contexts: Contexts,
    lanes: LaneReader,
}

impl BinReader {
    #[inline(always)]
    pub(crate) fn inline_state(&mut self) -> &mut InlineState {
        &mut self.lanes.inline
    }

    pub(crate) fn learnt(&self) -> (&Contexts, &InlineState) {
        (&self.contexts, &self.lanes.inline)
    }

    /// The state, for starting an unread packet from another.
    pub(crate) fn restart(&mut self) -> (&mut Contexts, &mut InlineState) {
        (&mut self.contexts, &mut self.lanes.inline)
    }

    pub(crate) fn snapshot(&self) -> Result<BinModel> {
        self.contexts.snapshot(&self.lanes.inline)
    }

    /// The full path.
    #[inline(always)]
    pub(crate) fn get(&mut self, context: u32, input: &mut Input) -> Result<bool> {
        if !self.is_direct {
            let route = self.contexts.route(&mut self.lanes.inline, context, input.budget)?;
            return self.pop(route, input);
        }
        let estimator =
            self.contexts.direct_estimator(&mut self.lanes.inline, context, input.budget)?;
        let bit = self.get_direct(estimator.probability(), input.reader)?;
        self.lanes.inline.set_cell(context, estimator.learnt(bit).0);
        Ok(bit)
    }

    /// Reads a bin that is one with this probability, of 65536.
    #[inline(always)]
    pub(crate) fn get_with(&mut self, probability: u32, input: &mut Input) -> Result<bool> {
        if self.is_direct {
            self.get_direct(given_probability(probability)?, input.reader)
        } else {
            self.pop(Route::by_probability(probability)?, input)
        }
    }

    #[inline(always)]
    fn pop(&mut self, Route { lane, likely, update }: Route, input: &mut Input) -> Result<bool> {
        let bit = self.lanes.pop(lane, input)? ^ likely;
        update.apply(&mut self.lanes.inline, bit);
        Ok(bit)
    }

    fn get_direct(&mut self, probability: u32, reader: &mut Reader) -> Result<bool> {
        let (interval, bit) = match self.lanes.inline.interval().try_get(probability) {
            Some(found) => found,
            None => self.renormalise(reader)?.try_get(probability).ok_or(Error::Internal)?,
        };
        self.lanes.inline.set_interval(interval);
        Ok(bit)
    }

    /// Brings the section up to date, and returns the interval that is left.
    fn renormalise(&self, reader: &mut Reader) -> Result<Interval> {
        let Interval { offset, range } = self.lanes.inline.interval();
        if range > 0 {
            reader.set_interval(offset, range);
        }
        let (offset, range) = reader.interval();
        reader.tight_status().map(|()| Interval { offset, range })
    }
}

impl SectionReader for BinReader {
    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let lanes = LaneReader::new(InlineState::new(options, budget)?, budget)?;
        let is_direct = options.model == ContextModel::Direct;
        Ok(Self { is_direct, contexts: Contexts::default(), lanes })
    }

    fn is_unread(&self) -> bool {
        self.lanes.is_unread() && self.lanes.inline.interval().range == 0
    }

    fn finish(&mut self, reader: &mut Reader) -> Result<()> {
        if self.lanes.inline.interval().range > 0 {
            self.renormalise(reader).and_then(|_| reader.finish_tightly())
        } else if self.lanes.is_drained() {
            reader.finish()
        } else {
            Err(Error::Corrupt)
        }
    }

    fn end_packet(&mut self, carry: bool) {
        if !carry {
            self.contexts.forget(&mut self.lanes.inline);
        }
        self.lanes.clear();
        self.lanes.inline.set_interval(Interval::default());
        self.lanes.inline.set_open(false);
    }
}
