//! Which lane a bin goes to on the full path, and what the adaptive model has learnt.

use super::board::{Board, FIRST_CONTEXT_LANE};
use super::estimator::Estimator;
use super::{TrainedModel, classes};
use crate::memory::Budget;
use crate::{ContextModel, Error, Options, Result};

/// A lane, and the value that is stored in it as a zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub(crate) lane: usize,
    pub(crate) likely: bool,
    pub(crate) pupil: Pupil,
}

impl Route {
    /// The route of a bin that is one with this probability, of 65536.
    #[inline]
    pub(crate) fn by_probability(probability: u32) -> Result<Self> {
        if probability > 65536 {
            return Err(Error::Argument);
        }
        let (lane, likely) = classes::of_probability(probability);
        Ok(Self { lane, likely, pupil: Pupil(None) })
    }
}

/// The adaptive context that learns from a bin, if there is one, and its state before the bin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pupil(Option<(u32, Estimator)>);

impl Pupil {
    #[inline(always)]
    pub(crate) fn learn(self, board: &mut Board, bit: bool) {
        if let Some((context, state)) = self.0 {
            board.set_estimator(context, state.after(bit));
        }
    }

    pub(crate) fn unlearn(self, board: &mut Board) {
        if let Some((context, state)) = self.0 {
            board.set_estimator(context, state);
        }
    }
}

/// How the estimators on a board start, and when they start over.
#[derive(Debug)]
pub(crate) struct Contexts {
    used: Vec<u32>,
    /// Where each context starts; empty without a trained model.
    trained: Vec<Estimator>,
    model: ContextModel,
    carry: bool,
}

impl Contexts {
    pub(crate) fn new(&Options { model, carry, .. }: &Options) -> Result<Self> {
        if carry && model == ContextModel::Counted {
            return Err(Error::Argument);
        }
        Ok(Self { used: Vec::new(), trained: Vec::new(), model, carry })
    }

    /// The route of a context's next bin.
    #[inline(always)]
    pub(crate) fn route(
        &mut self,
        board: &mut Board,
        context: u32,
        budget: &mut Budget,
    ) -> Result<Route> {
        if context < board.counted_contexts() {
            let lane = FIRST_CONTEXT_LANE + context as usize;
            return Ok(Route { lane, likely: false, pupil: Pupil(None) });
        }
        if context >= board.adaptive_contexts() {
            return Err(Error::Argument);
        }
        let mut state = board.estimator(context).settled();
        if state == Estimator::UNUSED {
            budget.push(&mut self.used, context)?;
            state = self.initial(context);
            board.set_estimator(context, state);
        }
        let (lane, likely) = state.class();
        Ok(Route { lane, likely, pupil: Pupil(Some((context, state))) })
    }

    fn initial(&self, context: u32) -> Estimator {
        self.trained.get(context as usize).copied().unwrap_or(Estimator::FRESH)
    }

    /// Ends a packet. What a failed one taught is unknown to the other side, so it never carries.
    pub(crate) fn end_packet(&mut self, board: &mut Board, succeeded: bool) {
        if !(self.carry && succeeded) {
            for context in self.used.drain(..) {
                board.set_estimator(context, Estimator::UNUSED);
            }
        }
    }

    pub(crate) fn snapshot(&self, board: &Board) -> Result<TrainedModel> {
        if self.model != ContextModel::Adaptive {
            return Err(Error::Argument);
        }
        TrainedModel::from_states((0..board.adaptive_contexts()).map(|context| {
            let state = board.estimator(context).settled();
            if state == Estimator::UNUSED { self.initial(context) } else { state }
        }))
    }

    pub(crate) fn start_from(
        &mut self,
        board: &mut Board,
        model: &TrainedModel,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.model != ContextModel::Adaptive || model.contexts() != board.adaptive_contexts() {
            return Err(Error::Argument);
        }
        budget.grow(&mut self.trained, model.contexts() as usize, Estimator::FRESH)?;
        model.copy_to(&mut self.trained);
        self.end_packet(board, false);
        Ok(())
    }
}
