//! The adaptive model's estimate for one context. `qic/inline_bins.h` has its layout and
//! [`Estimator::learnt`] in C, so neither can change.

use super::classes::{self, SURE};
use bytemuck::cast;

const PRECISION: u32 = 22;
/// Certainty.
const ONE: i32 = 1 << PRECISION;
/// The steps of probability that the quick path tells apart.
pub(super) const STEPS: usize = 1024;
/// Within this many steps of certainty the likelier bit teaches nothing more, so runs cost no update.
pub(super) const SURE_STEPS: usize = 4;
const SURE_MARGIN: i32 = SURE_STEPS as i32 * (ONE / STEPS as i32);
/// The age at which the slow estimate's window is full.
const MATURE: i32 = 510;
/// Below this age the fast estimate's window is not, and it copies the slow one.
const INFANT: i32 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Estimator {
    /// Of a one. It follows the mean of the last bits and the slow estimate.
    /// The values 0 and 1 stand for being sure of that bit.
    probability: i32,
    /// The slow estimate, less [`ONE`] for each bin that it lacks of being mature.
    slow: i32,
}

impl Estimator {
    pub(super) const FRESH: Self = Self { probability: ONE / 2, slow: ONE / 2 - MATURE * ONE };
    /// A context that has not been used yet, so that starting over visits only those that have.
    pub(super) const UNUSED: Self = Self { probability: 2, slow: 0 };

    #[inline(always)]
    pub(super) fn of_cell(cell: u64) -> Self {
        let [probability, slow] = cast(cell);
        Self { probability, slow }
    }

    #[inline(always)]
    pub(super) fn cell(self) -> u64 {
        cast([self.probability, self.slow])
    }

    /// From the probability, the slow estimate and the age, unless they are out of range.
    pub(super) fn of_numbers(numbers: [u32; 3]) -> Option<Self> {
        let [probability, slow, age] = numbers.map(|number| number.min(ONE as u32) as i32);
        // An infant's slow estimate becomes its probability, and must not pass for a mark.
        let least_slow = if age < INFANT { ONE / 64 } else { 0 };
        let valid = probability < ONE && (least_slow..ONE).contains(&slow) && age <= MATURE;
        let probability = probability.max(SURE_MARGIN - 1);
        valid.then(|| Self { probability, slow: slow - (MATURE - age) * ONE }.settled())
    }

    /// As sure of a probability, of 2^22, as if it were the mean of `confidence` bins.
    pub(super) fn believing(probability: u32, confidence: u32) -> Self {
        let probability = probability.clamp(1, ONE as u32 - 1);
        let least_age = if probability < ONE as u32 / 64 { INFANT } else { 0 };
        let age = confidence.saturating_sub(1).clamp(least_age as u32, MATURE as u32);
        Self::of_numbers([probability, probability, age])
            .filter(|_| confidence > 0)
            .unwrap_or(Self::FRESH)
    }

    pub(super) fn numbers(self) -> [u32; 3] {
        let probability = self.sure_of().map_or(self.probability, |bit| i32::from(bit) * (ONE - 1));
        [probability, self.slow & (ONE - 1), MATURE + (self.slow >> PRECISION)].map(|n| n as u32)
    }

    /// The same estimator, marked as sure if it has come that close. The quick path leaves this out.
    #[inline(always)]
    pub(super) fn settled(self) -> Self {
        let is_near = !(SURE_MARGIN..ONE - SURE_MARGIN).contains(&self.probability);
        if is_near && self.probability > Self::UNUSED.probability {
            return Self { probability: (self.probability >= ONE / 2).into(), ..self };
        }
        self
    }

    #[inline(always)]
    pub(super) fn sure_of(self) -> Option<bool> {
        (self.probability as u32 <= 1).then_some(self.probability == 1)
    }

    /// Which of the [`STEPS`] the probability is in; 0 for a sure or unused estimator.
    #[inline(always)]
    pub(super) fn step(self) -> usize {
        (self.probability >> (PRECISION - STEPS.ilog2())) as usize % STEPS
    }

    /// The class of a settled estimator's next bin, and its likelier value.
    #[inline(always)]
    pub(super) fn class(self) -> (usize, bool) {
        match self.sure_of() {
            Some(bit) => (SURE, bit),
            None => classes::of_probability(self.probability as u32 >> (PRECISION - 16)),
        }
    }

    /// A settled estimator after one more bin.
    #[inline(always)]
    pub(super) fn after(self, bit: bool) -> Self {
        let probability = match self.sure_of() {
            Some(expected) if expected == bit => return self,
            Some(false) => SURE_MARGIN,
            Some(true) => ONE - SURE_MARGIN,
            None => self.probability,
        };
        Self { probability, ..self }.learnt(bit).settled()
    }

    /// An estimator that is not sure, after one more bin.
    #[inline(always)]
    pub(super) fn learnt(self, bit: bool) -> Self {
        let (target, slow) = (i32::from(bit) << PRECISION, self.slow & (ONE - 1));
        let probability = self.probability + ((target + slow - 2 * self.probability) >> 5);
        if self.slow >= 0 {
            return Self { probability, slow: slow + ((target - slow) >> 9) };
        }
        let age = MATURE + (self.slow >> PRECISION);
        let step = (target - slow) / (age + 2).max(2);
        let probability = if age < INFANT { slow + step } else { probability };
        Self { probability, slow: self.slow + ONE + step }
    }
}
