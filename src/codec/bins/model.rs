//! The part of a trained model that serves bins, and its saved form.

use super::direct::DirectEstimator;
use super::estimator::Estimator;
use crate::codec::training::{Record, Summary};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// The contexts that know anything, ascending. At most one list has any.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct BinModel {
    /// These serve both the adaptive model and the direct one.
    pub(super) estimators: Buffer<(u32, Estimator)>,
    /// The exact state of a direct model.
    pub(super) direct: Buffer<(u32, DirectEstimator)>,
}

impl BinModel {
    /// From each context's probability of a one, of 2^22, and the number of bins that it counts as.
    pub(crate) fn of_probabilities(
        known_contexts: impl Iterator<Item = (u32, u32)>,
    ) -> Result<Self> {
        let estimators = known_contexts
            .map(|(probability, confidence)| Estimator::believing(probability, confidence));
        let known = (0..).zip(estimators).filter(|(_, estimator)| *estimator != Estimator::FRESH);
        Ok(Self { estimators: Budget::new(None).collect(known)?, direct: Buffer::new() })
    }

    pub(crate) fn is_direct(&self) -> bool {
        !self.direct.is_empty()
    }

    pub(crate) fn save_estimators(&self, put: &mut dyn FnMut(u32)) {
        save(&self.estimators, put, Estimator::numbers);
    }

    pub(crate) fn save_direct(&self, put: &mut dyn FnMut(u32)) {
        save(&self.direct, put, |estimator| [estimator.0 as u32, (estimator.0 >> 32) as u32]);
    }

    /// Reads the estimators and, if they follow, those of the direct model.
    pub(crate) fn load(
        next: &mut dyn FnMut() -> Result<u32>,
        contexts: u32,
        has_direct: bool,
    ) -> Result<Self> {
        let mut model = Self {
            estimators: load(next, contexts, Estimator::of_numbers)?,
            direct: Buffer::new(),
        };
        if has_direct {
            model.direct = load(next, contexts, |[low, high]| {
                DirectEstimator(u64::from(high) << 32 | u64::from(low)).checked()
            })?;
        }
        if model.is_direct() && !model.estimators.is_empty() {
            Err(Error::Corrupt)
        } else {
            Ok(model)
        }
    }
}

fn save<T: Copy, const N: usize>(
    entries: &[(u32, T)],
    put: &mut dyn FnMut(u32),
    numbers: fn(T) -> [u32; N],
) {
    put(entries.len() as u32);
    for &(context, state) in entries {
        put(context);
        numbers(state).into_iter().for_each(&mut *put);
    }
}

fn load<T, const N: usize>(
    next: &mut dyn FnMut() -> Result<u32>,
    contexts: u32,
    state_of: fn([u32; N]) -> Option<T>,
) -> Result<Buffer<(u32, T)>> {
    let (mut entries, mut least) = (Buffer::new(), 0);
    for _ in 0..next()? {
        let (context, mut numbers) = (next()?, [0; N]);
        for number in &mut numbers {
            *number = next()?;
        }
        let state = state_of(numbers).filter(|_| (least..contexts).contains(&context));
        Budget::new(None).push(&mut entries, (context, state.ok_or(Error::Corrupt)?))?;
        least = context + 1;
    }
    Ok(entries)
}

/// The bins of each context.
#[derive(Debug)]
pub(crate) struct BinSummary(Buffer<Record>);

impl Summary for BinSummary {
    type Sample = (u32, bool);

    fn new(contexts: usize, budget: &mut Budget) -> Result<Self> {
        let mut records = Buffer::new();
        budget.grow(&mut records, contexts, Record::default()).map(|()| Self(records))
    }

    fn clear(&mut self) {
        self.0.fill(Record::default());
    }

    fn copy(&self) -> Result<Self> {
        Budget::new(None).collect(self.0.iter().copied()).map(Self)
    }

    fn add(&mut self, (context, bit): Self::Sample, packet: u32) {
        self.0[context as usize].add(bit.into(), packet);
    }
}

impl BinSummary {
    pub(crate) fn model(&self) -> Result<BinModel> {
        BinModel::of_probabilities(self.0.iter().map(|record| {
            // As if two fifths of a bin of each value had come first.
            let probability =
                ((5 * u128::from(record.sum) + 2) << 22) / (5 * u128::from(record.count) + 4);
            (probability as u32, if record.count == 0 { 0 } else { record.confidence() })
        }))
    }
}
