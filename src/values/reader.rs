//! The values of a decoder.

use super::board::Routing;
use super::lanes::{LaneDecoder, Source};
use super::magnitude::{Cell, ENTRIES};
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
        self.state.snapshot(&[])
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
        if context >= self.state.context_count() {
            return Err(Error::Argument);
        }
        if self.kind != Some(Kind::InOrder)
            && let Some(value) = self.get_from_lane(context, (reader, pump, budget))?
        {
            return Ok(value);
        }
        let value = self.get_in_order(context, reader, budget)?;
        reader.status().map(|()| value)
    }

    #[inline(always)]
    fn get_in_order(
        &mut self,
        context: u32,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<i32> {
        let State { contexts, priors, given, .. } = &mut self.state;
        let cell = contexts.board.cells()[context as usize];
        if !given.is_empty() {
            return Ok(given[usize::from(cell.place) / 4].read(reader).1);
        }
        if cell.is_unused() {
            contexts.begin(context, contexts.peek(context), budget)?;
        }
        let (head, cells) = contexts.board.parts();
        let cell = &mut cells[context as usize];
        let lane = cell.lane(head.recent);
        let prior = priors.pupil(lane, budget)?;
        let (token, value) = prior.shares.read(reader);
        let value = cell.oriented(value);
        cell.learn(&mut head.recent, lane as u8, ENTRIES[usize::from(token)]);
        prior.learn(lane, token);
        Ok(value)
    }

    /// None if the values from here on are in order.
    #[inline(never)]
    fn get_from_lane(
        &mut self,
        context: u32,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<Option<i32>> {
        if self.is_drained() && self.next_segment((reader, pump, budget))? == Kind::InOrder {
            return Ok(None);
        }
        let is_pooled = self.kind == Some(Kind::Pooled);
        let is_fixed = is_pooled || self.state.routing() == Routing::Fixed;
        let contexts = &mut self.state.contexts;
        let mut cell = contexts.board.cells()[context as usize];
        if cell.is_unused() {
            cell = if is_pooled {
                Cell::placed(4 * self.pools.read_lane(reader) as u16)
            } else {
                contexts.peek(context)
            };
            contexts.begin(context, cell, budget)?;
            reader.status()?;
        }
        let board = &mut contexts.board;
        let lane =
            if is_fixed { usize::from(cell.place) / 4 } else { cell.lane(board.head().recent) };
        if board.is_empty(lane) && !self.lanes.refill(lane, board, reader) {
            return Err(Error::Corrupt);
        }
        let mut value = [0];
        if board.try_get(&[context], &mut value) == 1 {
            Ok(Some(value[0]))
        } else {
            Err(Error::Internal)
        }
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
