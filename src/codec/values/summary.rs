//! Sums up the values that an encoder has coded, as a model to start from.

use super::classes::Prior;
use super::log::Pair;
use super::magnitude::{Cell, LANES, Recent, Target};
use super::model::{Learnt, ValueModel};
use super::tokens::{self};
use crate::Result;
use crate::codec::lanes::GRADED_TOKENS;
use crate::codec::training::{Record, Summary};
use crate::memory::{Budget, Buffer};

/// A value under its context, and as its lane holds it.
pub(super) type Sample = (Pair, Pair);

#[derive(Debug)]
pub(super) struct ValueSummary {
    /// The weights of each context, and the sum of its leans.
    contexts: Buffer<(Record, u64)>,
    lanes: Buffer<[u64; GRADED_TOKENS]>,
}

impl Summary for ValueSummary {
    type Sample = Sample;

    fn new(contexts: usize, budget: &mut Budget) -> Result<Self> {
        let mut summary = Self { contexts: Buffer::new(), lanes: Buffer::new() };
        budget.grow(&mut summary.contexts, contexts, Default::default())?;
        budget.grow(&mut summary.lanes, LANES, [0; GRADED_TOKENS])?;
        Ok(summary)
    }

    fn clear(&mut self) {
        self.contexts.fill(Default::default());
        self.lanes.fill([0; GRADED_TOKENS]);
    }

    fn copy(&self) -> Result<Self> {
        let mut budget = Budget::new(None);
        let contexts = budget.collect(self.contexts.iter().copied())?;
        Ok(Self { contexts, lanes: budget.collect(self.lanes.iter().copied())? })
    }

    fn add(&mut self, (given, held): Sample, packet: u32) {
        let ((weights, leans), target) =
            (&mut self.contexts[given.key as usize], Target::of(given.value));
        weights.add(target.weight(), packet);
        *leans += u64::from(target.lean());
        self.lanes[held.key as usize][usize::from(tokens::graded(held.value))] += 1;
    }
}

impl ValueSummary {
    /// None if there have been no values.
    pub(super) fn model(&self) -> Result<Option<ValueModel>> {
        let used = (0..).zip(&self.contexts).filter(|(_, (weights, _))| weights.count > 0);
        let (count, sum) = used
            .clone()
            .fold((0, 0), |all, (_, (weights, _))| (all.0 + weights.count, all.1 + weights.sum));
        let Some(mean) = u64::checked_div(sum, count) else { return Ok(None) };
        let mut budget = Budget::new(None);
        let cells = budget.collect(used.map(|(context, (weights, leans))| {
            let level = (u128::from(weights.sum) << 16) / u128::from(weights.count);
            // As if four values without a sign had come first.
            let lean = 256 * (leans + 510) / (weights.count + 4);
            (context, Cell::believing(level as u32, lean as u16, weights.confidence()))
        }))?;
        let lanes = Prior::summaries(&self.lanes)?;
        Ok(Some(ValueModel::Learnt(Learnt { recent: Recent(4 * mean as u32), cells, lanes })))
    }
}
