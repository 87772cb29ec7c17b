//! The values of a decoder.

use super::board::Routing;
use super::lanes::{LaneDecoder, Source};
use super::magnitude::Cell;
use super::model::ValueModel;
use super::segment::{Kind, Pools};
use super::state::State;
use crate::memory::Budget;
use crate::pump::Pump;
use crate::stream::Reader;
use crate::{Error, Options, Result};

#[derive(Debug)]
pub(crate) struct ValueReader {
    pub(crate) state: State,
    lanes: LaneDecoder,
    pools: Pools,
    /// None before the packet's first value.
    kind: Option<Kind>,
}

impl ValueReader {
    pub(crate) fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let (state, pools) = (State::new(options, true, budget)?, Pools::new(budget)?);
        Ok(Self { state, lanes: LaneDecoder::default(), pools, kind: None })
    }

    pub(crate) fn inline_board(&mut self) -> *mut u64 {
        self.state.contexts.board.as_mut_ptr()
    }

    pub(crate) fn is_unread(&self) -> bool {
        self.kind.is_none()
    }

    /// Whether every value that was decoded ahead has been taken.
    pub(crate) fn is_drained(&mut self) -> bool {
        self.lanes.is_drained(&self.state.contexts.board)
    }

    /// Turns every value to the full path.
    pub(crate) fn close_quick_path(&mut self) {
        self.state.contexts.board.set_open(None);
    }

    pub(crate) fn end_packet(&mut self, carry: bool) {
        self.close_quick_path();
        self.lanes.clear(&mut self.state.contexts.board);
        self.kind = None;
        self.state.end_packet(carry);
    }

    pub(crate) fn snapshot(&self) -> Result<Option<ValueModel>> {
        self.state.snapshot((&[], &[]))
    }

    /// Reads values as far as the quick path goes, and returns how many.
    #[inline(always)]
    pub(crate) fn try_get<C: Copy + Into<u32>>(
        &mut self,
        contexts: &[C],
        values: &mut [i32],
    ) -> usize {
        self.state.contexts.board.try_get(contexts, values)
    }

    /// The full path.
    #[inline(always)]
    pub(crate) fn get(
        &mut self,
        context: u32,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<i32> {
        let context = context as usize;
        if context >= self.state.contexts.board.context_count() {
            return Err(Error::Argument);
        }
        if !self.is_in_order()
            && let Some(value) = self.get_from_lane(context, (reader, pump, budget))?
        {
            return Ok(value);
        }
        let value = self.get_in_order(context, reader, budget)?;
        reader.status().map(|()| value)
    }

    #[inline(always)]
    fn is_in_order(&self) -> bool {
        self.kind == Some(Kind::InOrder)
    }

    #[inline(always)]
    fn get_in_order(
        &mut self,
        context: usize,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<i32> {
        let State { contexts, priors, given, .. } = &mut self.state;
        let mut cells = contexts.board.cells();
        let mut cell = cells.get(context);
        if !given.is_empty() {
            return Ok(given[cell.fixed_lane()].read(reader));
        }
        if cell.is_unused() {
            cell = contexts.begin(context, contexts.peek(context), budget)?;
            cells = contexts.board.cells();
        }
        let lane = cell.lane(*cells.recent);
        let prior = priors.pupil(lane, budget)?;
        let (token, value) = prior.shares.read_graded(reader);
        let value = cell.oriented(value);
        cells.learn(context, cell, value);
        prior.learn(lane, token);
        Ok(value)
    }

    /// None if the values from here on are in order.
    #[inline(never)]
    fn get_from_lane(
        &mut self,
        context: usize,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<Option<i32>> {
        if self.is_drained() && self.next_segment((reader, pump, budget))? == Kind::InOrder {
            return Ok(None);
        }
        let is_pooled = self.kind == Some(Kind::Pooled);
        let is_fixed = is_pooled || self.state.routing() == Routing::Fixed;
        let contexts = &mut self.state.contexts;
        let mut cell = contexts.board.cell(context);
        if cell.is_unused() {
            let first = if is_pooled {
                Cell::in_lane(self.pools.read_lane(reader) as u8)
            } else {
                contexts.peek(context)
            };
            cell = contexts.begin(context, first, budget)?;
            reader.status()?;
        }
        let board = &mut contexts.board;
        let lane = if is_fixed { cell.fixed_lane() } else { cell.lane(board.recent()) };
        if board.is_empty(lane) && !self.lanes.refill(lane, board, reader) {
            return Err(Error::Corrupt);
        }
        let value = cell.oriented(board.pop(lane).ok_or(Error::Internal)?);
        if !is_fixed {
            board.cells().learn(context, cell, value);
        }
        Ok(Some(value))
    }

    fn next_segment(
        &mut self,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<Kind> {
        self.close_quick_path();
        self.lanes.clear(&mut self.state.contexts.board);
        let kind = Kind::read(reader, self.state.may_pool());
        if self.kind.replace(kind) == Some(Kind::Pooled) || kind == Kind::Pooled {
            self.state.contexts.forget();
        }
        let (routing, source) = match kind {
            Kind::InOrder => return Ok(kind),
            Kind::Routed => (self.state.routing(), Source::Routed(&mut self.state)),
            Kind::Pooled => {
                self.pools.read(reader);
                (Routing::Fixed, Source::Pooled(&self.pools))
            }
        };
        self.lanes.read(source, (reader, pump, budget))?;
        self.state.contexts.board.set_open(Some(routing));
        Ok(kind)
    }
}
