//! Which lane a bin goes to on the full path, and what the contexts have learnt.

use super::classes;
use super::direct::DirectEstimator;
use super::estimator::Estimator;
use super::inline_state::{FIRST_CONTEXT_LANE, InlineState};
use super::model::BinModel;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// A lane, and the value that is stored in it as a zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub(crate) lane: usize,
    pub(crate) likely: bool,
    pub(crate) update: Update,
}

impl Route {
    /// The route of a bin that is one with this probability, of 65536.
    #[inline]
    pub(crate) fn by_probability(probability: u32) -> Result<Self> {
        if probability > 65536 {
            return Err(Error::Argument);
        }
        let (lane, likely) = classes::of_probability(probability);
        Ok(Self { lane, likely, update: Update(None) })
    }
}

/// The adaptive context that learns from a bin, if there is one, and its state before the bin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Update(Option<(u32, Estimator)>);

impl Update {
    #[inline(always)]
    pub(crate) fn apply(self, inline: &mut InlineState, bit: bool) {
        if let Some((context, state)) = self.0 {
            inline.set_estimator(context, state.after(bit));
        }
    }

    pub(crate) fn undo(self, inline: &mut InlineState) {
        if let Some((context, state)) = self.0 {
            inline.set_estimator(context, state);
        }
    }
}

/// How the estimators of either model start, and when they start over.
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
        inline: &mut InlineState,
        context: u32,
        budget: &mut Budget,
    ) -> Result<Route> {
        if context < inline.counted_contexts() {
            let lane = FIRST_CONTEXT_LANE + context as usize;
            return Ok(Route { lane, likely: false, update: Update(None) });
        }
        if context >= inline.adaptive_contexts() {
            return Err(Error::Argument);
        }
        let mut state = inline.estimator(context).settled();
        if state == Estimator::UNUSED {
            budget.push(&mut self.used, context)?;
            state = Estimator::of_cell(self.initial(inline, context));
            inline.set_estimator(context, state);
        }
        let (lane, likely) = state.class();
        Ok(Route { lane, likely, update: Update(Some((context, state))) })
    }

    /// What a context of the direct model knows.
    #[inline(always)]
    pub(crate) fn direct_estimator(
        &mut self,
        inline: &mut InlineState,
        context: u32,
        budget: &mut Budget,
    ) -> Result<DirectEstimator> {
        if context >= inline.direct_contexts() {
            return Err(Error::Argument);
        }
        if inline.cell(context) == DirectEstimator::UNUSED.0 {
            budget.push(&mut self.used, context)?;
            inline.set_cell(context, self.initial(inline, context));
        }
        Ok(DirectEstimator(inline.cell(context)))
    }

    fn initial(&self, inline: &InlineState, context: u32) -> u64 {
        self.trained.get(context as usize).copied().unwrap_or(fresh(inline))
    }

    /// Starts over.
    pub(crate) fn forget(&mut self, inline: &mut InlineState) {
        let unused = unused(inline);
        self.used.drain(..).for_each(|context| inline.set_cell(context, unused));
    }

    pub(crate) fn snapshot(&self, inline: &InlineState) -> Result<BinModel> {
        let cells = |count: u32| {
            (0..count)
                .map(|context| match inline.cell(context) {
                    cell if cell == unused(inline) => (context, self.initial(inline, context)),
                    cell => (context, cell),
                })
                .filter(|&(_, cell)| cell != fresh(inline))
        };
        let estimators = cells(inline.adaptive_contexts())
            .map(|(context, cell)| (context, Estimator::of_cell(cell).settled()));
        let direct =
            cells(inline.direct_contexts()).map(|(context, cell)| (context, DirectEstimator(cell)));
        let mut budget = Budget::new(None);
        Ok(BinModel { estimators: budget.collect(estimators)?, direct: budget.collect(direct)? })
    }

    /// Starts over from a model, now and later. If it fails, nothing has changed.
    pub(crate) fn start_from(
        &mut self,
        inline: &mut InlineState,
        model: &BinModel,
        budget: &mut Budget,
    ) -> Result<()> {
        let knows_any = *model != BinModel::default();
        let len = usize::from(knows_any)
            * (inline.adaptive_contexts() + inline.direct_contexts()) as usize;
        budget.reserve(&mut self.trained, len)?;
        self.trained.clear();
        self.trained.resize(len, fresh(inline));
        let cell_of = |estimator: Estimator| {
            if inline.direct_contexts() > 0 {
                DirectEstimator::like(estimator).0
            } else {
                estimator.cell()
            }
        };
        let estimators =
            model.estimators.iter().map(|&(context, estimator)| (context, cell_of(estimator)));
        let cells = estimators
            .chain(model.direct.iter().map(|&(context, estimator)| (context, estimator.0)));
        cells.take(len).for_each(|(context, cell)| self.trained[context as usize] = cell);
        self.forget(inline);
        Ok(())
    }

    /// Takes over what the contexts of a like handle have learnt. If it fails, nothing has changed.
    pub(crate) fn copy_from(
        &mut self,
        inline: &mut InlineState,
        source: (&Self, &InlineState),
        budget: &mut Budget,
    ) -> Result<()> {
        budget.reserve(&mut self.used, source.0.used.len())?;
        self.forget(inline);
        self.used.extend_from_slice(&source.0.used);
        self.used.iter().for_each(|&context| inline.set_cell(context, source.1.cell(context)));
        Ok(())
    }
}

fn fresh(inline: &InlineState) -> u64 {
    if inline.direct_contexts() > 0 { DirectEstimator::FRESH.0 } else { Estimator::FRESH.cell() }
}

fn unused(inline: &InlineState) -> u64 {
    if inline.direct_contexts() > 0 { DirectEstimator::UNUSED.0 } else { Estimator::UNUSED.cell() }
}
