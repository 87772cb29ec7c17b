//! What an encoder and a decoder both know about values, and keep from packet to packet.

use super::classes::{Prior, Priors, ValueLanes};
use super::contexts::Contexts;
use super::inline_state::InlineState;
use super::log::Log;
use super::magnitude::{Cell, LANES, Recent};
use super::model::{Given, Learnt, ValueModel};
use crate::codec::lanes::{LaneSet, Shares};
use crate::memory::{Budget, Buffer};
use crate::{ContextModel, Options, Result};

/// How values find their lanes, and lanes their distributions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// The running magnitudes choose the lane, and lanes learn.
    Adaptive,
    /// As adaptive, unless a segment pools its contexts and sends their distributions.
    Counted,
    /// The caller's histograms fix both.
    Given {
        /// Whether each context is the number of its lane.
        has_lane_per_context: bool,
    },
}

impl Method {
    pub(super) fn is_given(self) -> bool {
        matches!(self, Self::Given { .. })
    }
}

#[derive(Debug)]
pub(crate) struct State {
    pub(super) method: Method,
    /// The method without histograms.
    default_method: Method,
    pub(super) contexts: Contexts,
    /// A decoder fills these only when a lane first learns.
    pub(super) priors: Priors,
    /// The lanes that a trained model starts differently.
    trained: Buffer<(u8, Prior)>,
    /// The lanes of the caller's histograms; empty without any.
    pub(super) given: Buffer<Shares>,
    /// Whether the priors differ from their start by more than their backup.
    pub(super) has_carried: bool,
}

/// A state, and the contexts and values that it has yet to learn from.
pub(crate) type Learning<'a> = (&'a State, (&'a [u32], &'a [i32]));

impl State {
    pub(super) fn new(options: &Options, has_windows: bool, budget: &mut Budget) -> Result<Self> {
        let method = match options.model {
            ContextModel::Counted => Method::Counted,
            ContextModel::Adaptive | ContextModel::Direct => Method::Adaptive,
        };
        Ok(Self {
            method,
            default_method: method,
            contexts: Contexts::new(InlineState::new(options.contexts, has_windows, budget)?),
            priors: if has_windows { Priors::unfilled(budget)? } else { Priors::new(budget)? },
            trained: Buffer::new(),
            given: Buffer::new(),
            has_carried: false,
        })
    }

    pub(super) fn context_count(&self) -> u32 {
        self.contexts.inline.context_count() as u32
    }

    /// The lanes of a segment that is not pooled.
    pub(super) fn lane_count(&self) -> usize {
        if self.method.is_given() { self.given.len() } else { LANES }
    }

    #[inline(always)]
    pub(super) fn shares(&self, lane: usize) -> &Shares {
        let learnt = || self.priors.lanes.get(lane).map(|prior| &prior.shares);
        self.given.get(lane).or_else(learnt).unwrap_or_else(|| ValueLanes::built_in(lane))
    }

    /// A lane as the packet found it.
    fn earlier(&self, lane: usize) -> Prior {
        if self.priors.lanes.is_empty() { Prior::fresh(lane) } else { *self.priors.earlier(lane) }
    }

    /// Learns the tokens that a lane had in a segment that was not pooled.
    pub(super) fn learn(
        &mut self,
        lane: usize,
        counts: &[u32; 256],
        budget: &mut Budget,
    ) -> Result<()> {
        if !self.method.is_given() {
            self.priors.for_update(lane, budget)?.learn_all(lane, &counts.as_chunks().0[0]);
        }
        Ok(())
    }

    /// Logs values under their lanes, and as those hold them.
    pub(super) fn route<C: Copy + Into<u32>>(
        &mut self,
        values: (&[C], &[i32]),
        log: &mut Log,
        budget: &mut Budget,
    ) -> Result<()> {
        match self.method {
            Method::Adaptive | Method::Counted => self.contexts.route(values, log, budget),
            Method::Given { has_lane_per_context: true } => log.extend_as_they_are(values, budget),
            Method::Given { has_lane_per_context: false } => {
                let inline = &self.contexts.inline;
                log.extend(
                    values,
                    |context| inline.fixed_lane(context.into() as usize) as u32,
                    budget,
                )
            }
        }
    }

    pub(super) fn end_packet(&mut self, carry: bool) {
        if carry {
            self.has_carried = true;
            return self.priors.keep();
        }
        self.contexts.forget();
        self.priors.restore();
        if std::mem::take(&mut self.has_carried) {
            self.priors.lanes.clear();
            self.priors.fill();
            for (lane, prior) in &self.trained {
                self.priors.lanes[usize::from(*lane)] = *prior;
            }
        }
    }

    /// Makes room for [`State::start_from`].
    pub(crate) fn reserve_for(&mut self, model: &ValueModel, budget: &mut Budget) -> Result<()> {
        match model {
            ValueModel::Given(given) => budget.reserve(&mut self.given, given.lanes.len()),
            ValueModel::Learnt(learnt) => {
                let count = self.context_count() as usize;
                budget.reserve(&mut self.contexts.trained, count)?;
                budget.reserve(&mut self.trained, learnt.lanes.len())
            }
        }
    }

    /// Starts over from a model that has as many contexts, or from none.
    pub(crate) fn start_from(&mut self, model: Option<&ValueModel>) {
        let count = self.context_count() as usize;
        let contexts = &mut self.contexts;
        if self.method.is_given() {
            (0..count).for_each(|context| contexts.inline.cells().set(context, Cell::UNUSED));
        }
        self.method = self.default_method;
        self.given.clear();
        self.trained.clear();
        contexts.trained.clear();
        contexts.first_recent = Recent::START;
        if let Some(ValueModel::Learnt(learnt)) = model {
            contexts.trained.resize(count, Cell::UNUSED);
            learnt
                .cells
                .iter()
                .for_each(|&(context, cell)| contexts.trained[context as usize] = cell);
            contexts.first_recent = learnt.recent;
            self.trained.extend_from_slice(&learnt.lanes);
        }
        self.has_carried = true;
        self.end_packet(false);
        if let Some(ValueModel::Given(given)) = model {
            self.given.extend_from_slice(&given.lanes);
            let (mut cells, mut lanes) =
                (self.contexts.inline.cells(), given.lane_of.iter().enumerate());
            lanes.clone().for_each(|(context, &lane)| cells.pin(context, lane));
            let has_lane_per_context = lanes.all(|(context, &lane)| context == lane.into());
            self.method = Method::Given { has_lane_per_context };
        }
    }

    /// Makes room for [`State::copy_from`].
    pub(crate) fn reserve_for_copy(
        &mut self,
        (source, pending): Learning,
        budget: &mut Budget,
    ) -> Result<()> {
        self.contexts.reserve(source.contexts.used().len() + pending.0.len(), budget)
    }

    /// Takes over what [`State::snapshot`] would give, or starts over if the source has no values.
    pub(crate) fn copy_from(
        &mut self,
        source: Option<Learning>,
        budget: &mut Budget,
    ) -> Result<()> {
        let Some((source, pending)) = source.filter(|_| !self.method.is_given()) else {
            self.end_packet(false);
            return Ok(());
        };
        self.end_packet(true);
        self.priors.fill();
        (0..LANES).for_each(|lane| self.priors.lanes[lane] = source.earlier(lane));
        self.contexts.copy_from(&source.contexts, pending, budget)
    }

    /// The contexts as they are after `pending`, and the lanes as the packet found them.
    /// None if that is where a new handle starts.
    pub(super) fn snapshot(&self, pending: (&[u32], &[i32])) -> Result<Option<ValueModel>> {
        let mut budget = Budget::new(None);
        if self.method.is_given() {
            let inline = &self.contexts.inline;
            let lane_of =
                (0..inline.context_count()).map(|context| inline.fixed_lane(context) as u8);
            let (lane_of, lanes) =
                (budget.collect(lane_of)?, budget.collect(self.given.iter().copied())?);
            return Ok(Some(ValueModel::Given(Given { lane_of, lanes })));
        }
        let (cells, recent) = self.contexts.after(pending, drop)?;
        let cells = budget
            .collect((0..).zip(cells.iter().copied()).filter(|(_, cell)| !cell.is_unused()))?;
        let lanes = (0..LANES).map(|lane| (lane as u8, self.earlier(lane)));
        let lanes =
            budget.collect(lanes.filter(|(lane, prior)| *prior != Prior::fresh((*lane).into())))?;
        let is_fresh = cells.is_empty() && lanes.is_empty();
        Ok((!is_fresh).then_some(ValueModel::Learnt(Learnt { recent, cells, lanes })))
    }
}
