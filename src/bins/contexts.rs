//! Which lane a bin goes to on the full path, and what the adaptive model has learnt.

use super::board::{Board, FIRST_CONTEXT_LANE};
use super::classes;
use super::estimator::Estimator;
use crate::memory::Budget;
use crate::{Error, Result};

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
#[derive(Debug, Default)]
pub(crate) struct Contexts {
    used: Vec<u32>,
    /// Where each context starts; empty without a trained model.
    trained: Vec<Estimator>,
}

impl Contexts {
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

    /// Starts over.
    pub(crate) fn forget(&mut self, board: &mut Board) {
        for context in self.used.drain(..) {
            board.set_estimator(context, Estimator::UNUSED);
        }
    }

    /// The contexts that have learnt anything, ascending.
    pub(crate) fn snapshot(&self, board: &Board) -> Result<Vec<(u32, Estimator)>> {
        let states = (0..board.adaptive_contexts()).map(|context| {
            let state = board.estimator(context).settled();
            (context, if state == Estimator::UNUSED { self.initial(context) } else { state })
        });
        Budget::new(None).collect(states.filter(|(_, state)| *state != Estimator::FRESH))
    }

    /// Starts over from what [`Contexts::snapshot`] gave, now and later.
    pub(crate) fn start_from(
        &mut self,
        board: &mut Board,
        states: &[(u32, Estimator)],
        budget: &mut Budget,
    ) -> Result<()> {
        let len = if states.is_empty() { 0 } else { board.adaptive_contexts() as usize };
        budget.reserve(&mut self.trained, len)?;
        self.trained.clear();
        self.trained.resize(len, Estimator::FRESH);
        states.iter().for_each(|&(context, state)| self.trained[context as usize] = state);
        self.forget(board);
        Ok(())
    }
}
