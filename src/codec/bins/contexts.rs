//! Which lane a bin goes to on the full path, and what the contexts have learnt.

use super::board::{Board, FIRST_CONTEXT_LANE};
use super::classes;
use super::direct::Blend;
use super::estimator::Estimator;
use super::model::BinModel;
use crate::memory::{Budget, Buffer};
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

/// How the estimators or blends on a board start, and when they start over.
#[derive(Debug, Default)]
pub(crate) struct Contexts {
    used: Buffer<u32>,
    /// Where each context starts; empty without a trained model.
    trained: Buffer<u64>,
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
            state = Estimator::of_cell(self.initial(board, context));
            board.set_estimator(context, state);
        }
        let (lane, likely) = state.class();
        Ok(Route { lane, likely, pupil: Pupil(Some((context, state))) })
    }

    /// What a context of the direct model knows.
    #[inline(always)]
    pub(crate) fn blend(
        &mut self,
        board: &mut Board,
        context: u32,
        budget: &mut Budget,
    ) -> Result<Blend> {
        if context >= board.direct_contexts() {
            return Err(Error::Argument);
        }
        if board.cell(context) == Blend::UNUSED.0 {
            budget.push(&mut self.used, context)?;
            board.set_cell(context, self.initial(board, context));
        }
        Ok(Blend(board.cell(context)))
    }

    fn initial(&self, board: &Board, context: u32) -> u64 {
        self.trained.get(context as usize).copied().unwrap_or(fresh(board))
    }

    /// Starts over.
    pub(crate) fn forget(&mut self, board: &mut Board) {
        let unused = unused(board);
        self.used.drain(..).for_each(|context| board.set_cell(context, unused));
    }

    pub(crate) fn snapshot(&self, board: &Board) -> Result<BinModel> {
        let cells = |count: u32| {
            (0..count)
                .map(|context| match board.cell(context) {
                    cell if cell == unused(board) => (context, self.initial(board, context)),
                    cell => (context, cell),
                })
                .filter(|&(_, cell)| cell != fresh(board))
        };
        let estimators = cells(board.adaptive_contexts())
            .map(|(context, cell)| (context, Estimator::of_cell(cell).settled()));
        let blends = cells(board.direct_contexts()).map(|(context, cell)| (context, Blend(cell)));
        let mut budget = Budget::new(None);
        Ok(BinModel { estimators: budget.collect(estimators)?, blends: budget.collect(blends)? })
    }

    /// Starts over from a model, now and later. If it fails, nothing has changed.
    pub(crate) fn start_from(
        &mut self,
        board: &mut Board,
        model: &BinModel,
        budget: &mut Budget,
    ) -> Result<()> {
        let knows_any = *model != BinModel::default();
        let len =
            usize::from(knows_any) * (board.adaptive_contexts() + board.direct_contexts()) as usize;
        budget.reserve(&mut self.trained, len)?;
        self.trained.clear();
        self.trained.resize(len, fresh(board));
        let cell_of = |estimator: Estimator| {
            if board.direct_contexts() > 0 { Blend::like(estimator).0 } else { estimator.cell() }
        };
        let estimators =
            model.estimators.iter().map(|&(context, estimator)| (context, cell_of(estimator)));
        let cells =
            estimators.chain(model.blends.iter().map(|&(context, blend)| (context, blend.0)));
        cells.take(len).for_each(|(context, cell)| self.trained[context as usize] = cell);
        self.forget(board);
        Ok(())
    }

    /// Takes over what the contexts of a like board have learnt. If it fails, nothing has changed.
    pub(crate) fn copy_from(
        &mut self,
        board: &mut Board,
        source: (&Self, &Board),
        budget: &mut Budget,
    ) -> Result<()> {
        budget.reserve(&mut self.used, source.0.used.len())?;
        self.forget(board);
        self.used.extend_from_slice(&source.0.used);
        self.used.iter().for_each(|&context| board.set_cell(context, source.1.cell(context)));
        Ok(())
    }
}

fn fresh(board: &Board) -> u64 {
    if board.direct_contexts() > 0 { Blend::FRESH.0 } else { Estimator::FRESH.cell() }
}

fn unused(board: &Board) -> u64 {
    if board.direct_contexts() > 0 { Blend::UNUSED.0 } else { Estimator::UNUSED.cell() }
}
