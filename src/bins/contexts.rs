//! Which lane a bin goes to, and what the adaptive model has learnt.

use super::estimator::Estimator;
use super::{InlinePath, TrainedModel, classes};
use crate::memory::Budget;
use crate::{ContextModel, Error, MAX_CONTEXTS, Options, Result};

/// A lane, and the value that is stored in it as a zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub(crate) lane: usize,
    pub(crate) likely: bool,
}

/// What undoes the learning of one bin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unlearn(Option<(u32, Estimator)>);

impl Unlearn {
    pub(crate) const NOTHING: Self = Self(None);
}

/// Lanes are the counted contexts, if any, followed by the classes.
#[derive(Debug)]
pub(crate) struct Contexts {
    counted: u32,
    states: Vec<Estimator>,
    used: Vec<u32>,
    /// Where each context starts; empty without a trained model.
    trained: Vec<Estimator>,
    model: ContextModel,
    carry: bool,
    /// Whether bins may skip the checks of the full path.
    pub(crate) quick: bool,
}

impl Contexts {
    pub(crate) fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        if options.contexts > MAX_CONTEXTS {
            return Err(Error::Limit);
        }
        let (mut states, mut counted) = (Vec::new(), 0);
        match options.model {
            ContextModel::Counted if options.carry => return Err(Error::Argument),
            ContextModel::Counted => counted = options.contexts,
            ContextModel::Adaptive => {
                budget.grow(&mut states, options.contexts as usize, Estimator::UNUSED)?
            }
        }
        let (model, carry) = (options.model, options.carry);
        Ok(Self {
            counted,
            states,
            used: Vec::new(),
            trained: Vec::new(),
            model,
            carry,
            quick: false,
        })
    }

    /// The number of lanes that belong to counted contexts.
    pub(crate) fn counted(&self) -> usize {
        self.counted as usize
    }

    /// Whether the `span` contexts from `first` on exist.
    pub(crate) fn has(&self, first: u32, span: u32) -> bool {
        u64::from(first) + u64::from(span) <= (self.counted() + self.states.len()) as u64
    }

    /// The route of a bin whose context needs no attention.
    #[inline(always)]
    pub(crate) fn quick_route(&self, context: u32) -> Option<Route> {
        if context < self.counted {
            return Some(Route { lane: context as usize, likely: false });
        }
        let (lane, likely) =
            self.states.get(context as usize).filter(|state| !state.is_unused())?.class();
        Some(Route { lane, likely })
    }

    /// The route of a context's next bin.
    #[inline]
    pub(crate) fn route(&mut self, context: u32, budget: &mut Budget) -> Result<Route> {
        if self.states.get(context as usize).is_some_and(Estimator::is_unused) {
            budget.push(&mut self.used, context)?;
            self.states[context as usize] = self.initial(context as usize);
        }
        self.quick_route(context).ok_or(Error::Argument)
    }

    /// The route of a bin that is one with this probability, of 65536.
    #[inline]
    pub(crate) fn route_by_probability(&self, probability: u32) -> Result<Route> {
        let (class, likely) = classes::of_probability(probability);
        if probability > 65536 {
            Err(Error::Argument)
        } else {
            Ok(Route { lane: self.counted() + class, likely })
        }
    }

    /// Follows a route that was given for `context`.
    #[inline(always)]
    pub(crate) fn learn(&mut self, context: u32, bit: bool) {
        if let Some(state) = self.states.get_mut(context as usize) {
            state.learn(bit);
        }
    }

    pub(crate) fn before_learning(&self, context: u32) -> Unlearn {
        Unlearn(self.states.get(context as usize).map(|&state| (context, state)))
    }

    pub(crate) fn unlearn(&mut self, undo: Unlearn) {
        if let Some((context, state)) = undo.0 {
            self.states[context as usize] = state;
        }
    }

    fn initial(&self, context: usize) -> Estimator {
        self.trained.get(context).copied().unwrap_or(Estimator::FRESH)
    }

    /// Ends a packet. What a failed one taught is unknown to the other side, so it never carries.
    pub(crate) fn end_packet(&mut self, succeeded: bool) {
        if !(self.carry && succeeded) {
            for context in self.used.drain(..) {
                self.states[context as usize] = Estimator::UNUSED;
            }
        }
    }

    pub(crate) fn snapshot(&self) -> Result<TrainedModel> {
        if self.model != ContextModel::Adaptive {
            return Err(Error::Argument);
        }
        let current = |(context, state): (usize, &Estimator)| {
            if state.is_unused() { self.initial(context) } else { *state }
        };
        TrainedModel::from_states(self.states.iter().enumerate().map(current))
    }

    pub(crate) fn start_from(&mut self, model: &TrainedModel, budget: &mut Budget) -> Result<()> {
        if self.model != ContextModel::Adaptive || model.contexts() as usize != self.states.len() {
            return Err(Error::Argument);
        }
        budget.grow(&mut self.trained, self.states.len(), Estimator::FRESH)?;
        model.copy_to(&mut self.trained);
        self.end_packet(false);
        Ok(())
    }

    pub(crate) fn inline_path(&mut self, words: *mut u64) -> InlinePath {
        let (counted, adaptive) =
            if self.quick { (self.counted, self.states.len() as u32) } else { (0, 0) };
        InlinePath {
            counted,
            adaptive,
            words,
            states: self.states.as_mut_ptr().cast(),
            classes: classes::TABLE.as_ptr(),
        }
    }
}
