//! The values of a decoder.

use super::inline_state::Path;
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
    pub(crate) fn inline_pointer(&mut self) -> *mut u64 {
        self.state.contexts.inline.as_mut_ptr()
    }

    /// The state, for starting an unread packet from another.
    pub(crate) fn restart(&mut self) -> &mut State {
        self.state.contexts.inline.in_order().0.close_lanes();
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
        self.state.contexts.inline.try_get(contexts, values, reader)
    }

    /// The same for the rest of an array, if that is long enough for a shorter way.
    pub(crate) fn try_get_array(
        &mut self,
        contexts: &[u16],
        values: &mut [i32],
        reader: &Reader,
    ) -> Result<usize> {
        let inline = &mut self.state.contexts.inline;
        let is_worthwhile = inline.has_fixed_lanes() && values.len() >= 4096 && self.streak >= 64;
        let mut done =
            if is_worthwhile { self.lanes.get_array(inline, contexts, values)? } else { 0 };
        done += inline.try_get(&contexts[done..], &mut values[done..], reader);
        self.streak = done;
        Ok(done)
    }

    /// The full path.
    pub(crate) fn get(&mut self, context: u32, input: &mut Input) -> Result<i32> {
        let context = context as usize;
        if context >= self.state.contexts.inline.context_count() {
            return Err(Error::Argument);
        }
        if self.kind != Some(Kind::InOrder) && self.lanes.is_drained(&self.state.contexts.inline) {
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
        } else if contexts.inline.fixed_lane(context) == MAX_LANES {
            contexts.pin(context, self.pools.read_lane(input.reader) as u8, input.budget)?;
        }
        let inline = &mut contexts.inline;
        let lane = if is_fixed {
            inline.fixed_lane(context)
        } else {
            inline.cell(context).lane(inline.recent())
        };
        let held = if self.kind != Some(Kind::InOrder) {
            if inline.is_empty(lane) && !self.lanes.refill(lane, inline, input.reader) {
                return Err(Error::Corrupt);
            }
            inline.pop(lane).ok_or(Error::Internal)?
        } else {
            given[lane].read(input.reader)
        };
        input.reader.status()?;
        Ok(if is_fixed { held } else { self.state.contexts.inline.cells().learn(context, held) })
    }

    #[inline(always)]
    fn get_in_order(
        &mut self,
        context: usize,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<i32> {
        let State { contexts, priors, .. } = &mut self.state;
        if contexts.inline.cell(context).is_unused() {
            contexts.begin(context, budget)?;
            if let Some(value) = contexts.inline.try_get_in_order(context, reader) {
                return Ok(value);
            }
        }
        let lane = contexts.inline.cell(context).lane(contexts.inline.recent());
        contexts.inline.add_shares(lane);
        let (in_order, shares) = contexts.inline.in_order();
        for [lane, token] in in_order.hand_back(reader) {
            priors.for_update(lane.into(), budget)?.count(token);
        }
        let prior = priors.for_update(lane, budget)?;
        let (token, held) = prior.shares.read_graded(reader);
        prior.learn(lane, token);
        in_order.open_lane(lane, prior, &mut shares[lane]);
        reader.status()?;
        in_order.take_over(reader);
        Ok(contexts.inline.cells().learn(context, held))
    }

    fn next_segment(&mut self, input: &mut Input) -> Result<()> {
        let kind = Kind::read(input.reader, self.state.method == Method::Counted);
        let lanes_learn = !self.state.method.is_given();
        let State { contexts, priors, .. } = &mut self.state;
        if kind == Kind::InOrder && lanes_learn {
            priors.fill();
        }
        for (lane, counts) in self.lanes.pending_counts() {
            priors.fill();
            priors.for_update(lane, input.budget)?.learn_all(lane, &counts);
        }
        contexts.inline.set_open(None);
        self.lanes.clear(&mut contexts.inline);
        if self.kind.replace(kind) == Some(Kind::Pooled) || kind == Kind::Pooled {
            contexts.forget();
        }
        if kind != Kind::InOrder {
            contexts.inline.in_order().0.close_lanes();
        }
        let path = match kind {
            Kind::InOrder => lanes_learn.then_some(Path::InOrder),
            Kind::Routed => {
                self.lanes.read(Source::Routed(&mut self.state), input)?;
                Some(if lanes_learn { Path::Running } else { Path::Fixed })
            }
            Kind::Pooled => {
                self.pools.read(input.reader);
                self.lanes.read(Source::Pooled(&self.pools), input)?;
                Some(Path::Fixed)
            }
        };
        self.lanes.add_windows(&mut self.state.contexts.inline);
        self.state.contexts.inline.set_open(path);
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
        let is_drained = self.lanes.is_drained(&contexts.inline);
        let noted = contexts.inline.in_order().0.hand_back(reader);
        // No backup is needed for a packet that is kept, and one that is not need not be learnt.
        if self.carries {
            *has_carried = true;
            priors.fill();
            self.lanes
                .pending_counts()
                .for_each(|(lane, counts)| priors.lanes[lane].learn_all(lane, &counts));
            noted.for_each(|[lane, token]| priors.lanes[usize::from(lane)].count(token));
        }
        if is_drained { reader.finish() } else { Err(Error::Corrupt) }
    }

    fn end_packet(&mut self, carry: bool) {
        let inline = &mut self.state.contexts.inline;
        inline.set_open(None);
        self.lanes.clear(inline);
        if !carry {
            inline.in_order().0.close_lanes();
        }
        self.kind = None;
        self.state.end_packet(carry);
    }
}
