//! The values of a decoder.

use super::board::Path;
use super::lanes::{LaneDecoder, Source};
use super::model::ValueModel;
use super::segment::{Kind, Pools};
use super::state::{Learning, Method, State};
use crate::codec::lanes::MAX_LANES;
use crate::codec::section::{Input, SectionReader};
use crate::engine::kernels::vectorised;
use crate::engine::stream::Reader;
use crate::memory::Budget;
use crate::{Error, Options, Result};

#[derive(Debug)]
pub(crate) struct ValueReader {
    state: State,
    carries: bool,
    /// The values that an array last gave without the full path. While new contexts come often,
    /// the shorter way would take longer to set up than it saves.
    streak: usize,
    lanes: LaneDecoder,
    pools: Pools,
    /// None before the packet's first value.
    kind: Option<Kind>,
}

impl ValueReader {
    pub(crate) fn inline_board(&mut self) -> *mut u64 {
        self.state.contexts.board.as_mut_ptr()
    }

    /// The state, for starting an unread packet from another.
    pub(crate) fn restart(&mut self) -> &mut State {
        self.state.contexts.board.loan().0.recall_lanes();
        &mut self.state
    }

    pub(crate) fn learnt(&self) -> Learning<'_> {
        (&self.state, (&[], &[]))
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
        reader: &Reader,
    ) -> usize {
        self.state.contexts.board.try_get(contexts, values, reader)
    }

    /// The same for the rest of an array, if that is long enough for a shorter way.
    pub(crate) fn try_get_array(
        &mut self,
        contexts: &[u16],
        values: &mut [i32],
        reader: &Reader,
    ) -> Result<usize> {
        let board = &mut self.state.contexts.board;
        let is_worthwhile = board.has_fixed_lanes() && values.len() >= 4096 && self.streak >= 64;
        let mut done =
            if is_worthwhile { self.lanes.get_array(board, contexts, values)? } else { 0 };
        done += board.try_get(&contexts[done..], &mut values[done..], reader);
        self.streak = done;
        Ok(done)
    }

    /// The full path.
    pub(crate) fn get(&mut self, context: u32, input: &mut Input) -> Result<i32> {
        let context = context as usize;
        if context >= self.state.contexts.board.context_count() {
            return Err(Error::Argument);
        }
        if self.kind != Some(Kind::InOrder) && self.lanes.is_drained(&self.state.contexts.board) {
            self.next_segment(input)?;
        }
        if self.kind == Some(Kind::InOrder) && !self.state.method.is_given() {
            return vectorised(
                #[inline(always)]
                || self.get_in_order(context, input.reader, input.budget),
            );
        }
        let is_fixed = self.kind == Some(Kind::Pooled) || self.state.method.is_given();
        let State { contexts, given, .. } = &mut self.state;
        if !is_fixed {
            contexts.begin(context, input.budget)?;
        } else if contexts.board.fixed_lane(context) == MAX_LANES {
            contexts.pin(context, self.pools.read_lane(input.reader) as u8, input.budget)?;
        }
        let board = &mut contexts.board;
        let lane = if is_fixed {
            board.fixed_lane(context)
        } else {
            board.cell(context).lane(board.recent())
        };
        let held = if self.kind != Some(Kind::InOrder) {
            if board.is_empty(lane) && !self.lanes.refill(lane, board, input.reader) {
                return Err(Error::Corrupt);
            }
            board.pop(lane).ok_or(Error::Internal)?
        } else {
            given[lane].read(input.reader)
        };
        input.reader.status()?;
        Ok(if is_fixed { held } else { self.state.contexts.board.cells().learn(context, held) })
    }

    #[inline(always)]
    fn get_in_order(
        &mut self,
        context: usize,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<i32> {
        let State { contexts, priors, .. } = &mut self.state;
        if contexts.board.cell(context).is_unused() {
            contexts.begin(context, budget)?;
            if let Some(value) = contexts.board.try_get_in_order(context, reader) {
                return Ok(value);
            }
        }
        let lane = contexts.board.cell(context).lane(contexts.board.recent());
        contexts.board.add_shares(lane);
        let (loan, lent) = contexts.board.loan();
        for [lane, token] in loan.recall(reader) {
            priors.pupil(lane.into(), budget)?.count(token);
        }
        let prior = priors.pupil(lane, budget)?;
        let (token, held) = prior.shares.read_graded(reader);
        prior.learn(lane, token);
        loan.lend_lane(lane, prior, &mut lent[lane]);
        reader.status()?;
        loan.lend(reader);
        Ok(contexts.board.cells().learn(context, held))
    }

    fn next_segment(&mut self, input: &mut Input) -> Result<()> {
        let kind = Kind::read(input.reader, self.state.method == Method::Counted);
        let is_running = !self.state.method.is_given();
        let State { contexts, priors, .. } = &mut self.state;
        if kind == Kind::InOrder && is_running {
            priors.fill();
        }
        for (lane, counts) in self.lanes.lessons() {
            priors.fill();
            priors.pupil(lane, input.budget)?.learn_all(lane, &counts);
        }
        contexts.board.set_open(None);
        self.lanes.clear(&mut contexts.board);
        if self.kind.replace(kind) == Some(Kind::Pooled) || kind == Kind::Pooled {
            contexts.forget();
        }
        if kind != Kind::InOrder {
            contexts.board.loan().0.recall_lanes();
        }
        let path = match kind {
            Kind::InOrder => is_running.then_some(Path::InOrder),
            Kind::Routed => {
                self.lanes.read(Source::Routed(&mut self.state), input)?;
                Some(if is_running { Path::Running } else { Path::Fixed })
            }
            Kind::Pooled => {
                self.pools.read(input.reader);
                self.lanes.read(Source::Pooled(&self.pools), input)?;
                Some(Path::Fixed)
            }
        };
        self.lanes.add_windows(&mut self.state.contexts.board);
        self.state.contexts.board.set_open(path);
        Ok(())
    }
}

impl SectionReader for ValueReader {
    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let (state, pools) = (State::new(options, true, budget)?, Pools::new(budget)?);
        Ok(Self {
            state,
            carries: options.carry,
            streak: 0,
            lanes: LaneDecoder::default(),
            pools,
            kind: None,
        })
    }

    fn is_unread(&self) -> bool {
        self.kind.is_none()
    }

    fn finish(&mut self, reader: &mut Reader) -> Result<()> {
        let State { contexts, priors, has_carried, .. } = &mut self.state;
        let is_drained = self.lanes.is_drained(&contexts.board);
        let lessons = contexts.board.loan().0.recall(reader);
        // No backup is needed for a packet that is kept, and one that is not need not be learnt.
        if self.carries {
            *has_carried = true;
            priors.fill();
            self.lanes
                .lessons()
                .for_each(|(lane, counts)| priors.lanes[lane].learn_all(lane, &counts));
            lessons.for_each(|[lane, token]| priors.lanes[usize::from(lane)].count(token));
        }
        if is_drained { reader.finish() } else { Err(Error::Corrupt) }
    }

    fn end_packet(&mut self, carry: bool) {
        let board = &mut self.state.contexts.board;
        board.set_open(None);
        self.lanes.clear(board);
        if !carry {
            board.loan().0.recall_lanes();
        }
        self.kind = None;
        self.state.end_packet(carry);
    }
}
