//! The values of a decoder.

use super::MAX_LANES;
use super::board::Routing;
use super::lanes::{LaneDecoder, Source};
use super::model::ValueModel;
use super::segment::{Kind, Pools};
use super::state::State;
use crate::kernels::vectorised;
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

    #[inline(never)]
    pub(crate) fn try_get_one(&mut self, context: u32) -> Option<i32> {
        let mut value = [0];
        (self.try_get(&[context], &mut value) == 1).then_some(value[0])
    }

    #[inline(always)]
    pub(crate) fn is_in_order(&self) -> bool {
        self.kind == Some(Kind::InOrder)
    }

    /// Reads a value in order, unless it is the first of its context or its lane in this packet.
    /// The section's end is heeded only now and then, so a cut one may give more values at first.
    #[inline(always)]
    pub(crate) fn try_get_in_order(&mut self, context: u32, reader: &mut Reader) -> Option<i32> {
        vectorised(
            #[inline(always)]
            move || {
                let mut cells = self.state.contexts.board.cells();
                let lane = cells.lane(context as usize)?;
                let prior = self.state.priors.ready_pupil(lane).filter(|prior| prior.wait > 1)?;
                let (token, held) = prior.shares.read_graded(reader);
                prior.count(token);
                Some(cells.learn(context as usize, held))
            },
        )
    }

    /// The full path.
    pub(crate) fn get(
        &mut self,
        context: u32,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<i32> {
        let context = context as usize;
        if context >= self.state.contexts.board.context_count() {
            return Err(Error::Argument);
        }
        if !self.is_in_order() && self.is_drained() {
            self.next_segment((reader, pump, budget))?;
        }
        let is_pooled = self.kind == Some(Kind::Pooled);
        let is_fixed = is_pooled || self.state.routing() == Routing::Fixed;
        let (is_in_order, State { contexts, priors, given, .. }) =
            (self.is_in_order(), &mut self.state);
        if !is_fixed {
            contexts.begin(context, budget)?;
        } else if contexts.board.fixed_lane(context) == MAX_LANES {
            contexts.pin(context, self.pools.read_lane(reader) as u8, budget)?;
        }
        let board = &mut contexts.board;
        let lane = if is_fixed {
            board.fixed_lane(context)
        } else {
            board.cells().lane(context).ok_or(Error::Internal)?
        };
        let held = if !is_in_order {
            if board.is_empty(lane) && !self.lanes.refill(lane, board, reader) {
                return Err(Error::Corrupt);
            }
            board.pop(lane).ok_or(Error::Internal)?
        } else if is_fixed {
            given[lane].read(reader)
        } else {
            let prior = priors.pupil(lane, budget)?;
            let (token, held) = prior.shares.read_graded(reader);
            prior.learn(lane, token);
            held
        };
        reader.status()?;
        Ok(if is_fixed { held } else { board.cells().learn(context, held) })
    }

    fn next_segment(
        &mut self,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<()> {
        self.close_quick_path();
        self.lanes.clear(&mut self.state.contexts.board);
        let kind = Kind::read(reader, self.state.may_pool());
        if self.kind.replace(kind) == Some(Kind::Pooled) || kind == Kind::Pooled {
            self.state.contexts.forget();
        }
        let (routing, source) = match kind {
            Kind::InOrder => return Ok(()),
            Kind::Routed => (self.state.routing(), Source::Routed(&mut self.state)),
            Kind::Pooled => {
                self.pools.read(reader);
                (Routing::Fixed, Source::Pooled(&self.pools))
            }
        };
        self.lanes.read(source, (reader, pump, budget))?;
        self.state.contexts.board.set_open(Some(routing));
        Ok(())
    }
}
