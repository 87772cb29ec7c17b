//! The direct model: a range coder over the bins section, in the order of the calls.
//! `qic/inline_bins.h` has [`DirectEstimator`] and [`Interval`] in C, so neither can change.
//!
//! The quick path only narrows an interval. When that has grown too short, the full path moves the
//! settled digits to or from the section, so the inline code touches no buffer.

use super::estimator::Estimator;
use crate::log::{ONE_BIT, log2};
use crate::{Error, Result};

const PROBABILITY_BITS: u32 = 15;
/// A one needs at least this much of the interval.
const LEAST_SPLIT: u64 = 1 << 24;

/// Three running means in one word, so that one multiplication moves them all. From the top: a fast
/// and a slow probability of 23 bits each, and 18 bits of their rate, which falls like 1/n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DirectEstimator(pub(crate) u64);

impl DirectEstimator {
    /// Its probability of 0 turns the quick path away.
    pub(crate) const UNUSED: Self = Self(0);
    pub(super) const FRESH: Self = Self::new([1 << 22; 2], 200 << 9);

    const fn new([fast, slow]: [u64; 2], rate: u64) -> Self {
        Self(fast << 41 | slow << 18 | rate)
    }

    /// From a stored number, unless it is out of range.
    pub(crate) fn checked(self) -> Option<Self> {
        let coarse = self.coarse();
        (coarse as u32 >> 18 > 0 && (1..=256).contains(&(coarse & 511))).then_some(self)
    }

    /// About what a context of the adaptive model knows.
    pub(super) fn like(estimator: Estimator) -> Self {
        let [probability, slow, age] = estimator.numbers().map(u64::from);
        let rate = ((1 << 18) / (age + 2)).min(200 << 9);
        Self::new([probability, slow].map(|mean| (2 * mean).max(512)), rate)
    }

    /// The means without their low nine bits.
    #[inline(always)]
    fn coarse(self) -> u64 {
        self.0 >> 9 & Self::new([0x3FFF; 2], 511).0
    }

    /// Of a one, from 1 to 2^15 - 2.
    #[inline(always)]
    pub(crate) fn probability(self) -> u32 {
        (self.0 >> 50) as u32 + (self.coarse() as u32 >> 18)
    }

    /// The fast mean moves by a sixteenth more than the rate.
    #[inline(always)]
    pub(crate) fn learnt(self, bit: bool) -> Self {
        let target = Self::new([if bit { 0x3FFF } else { 1 }; 2], 1);
        let step = target.0.wrapping_sub(self.coarse());
        Self(
            self.0
                .wrapping_add(step.wrapping_mul(self.coarse() & 511))
                .wrapping_add(step >> 41 << 46),
        )
    }
}

/// The coder's form of a caller's probability, of 65536.
pub(crate) fn given_probability(probability: u32) -> Result<u32> {
    let largest = (1 << PROBABILITY_BITS) - 1;
    if probability > 65536 { Err(Error::Argument) } else { Ok((probability / 2).clamp(1, largest)) }
}

pub(crate) fn cost(probability: u32, bit: bool) -> u64 {
    let share = if bit { probability } else { (1 << PROBABILITY_BITS) - probability };
    u64::from(PROBABILITY_BITS) * ONE_BIT - log2(share.into())
}

/// What is left of a section's range. For a writer the offset is where that starts in the range
/// that the section last had; for a reader, where the section's number lies in it.
/// The range is 0 before a packet's first bin.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interval {
    pub(crate) offset: u64,
    pub(crate) range: u64,
}

impl Interval {
    /// The part that a one owns, unless digits must move first.
    #[inline(always)]
    fn split(self, probability: u32) -> Option<u64> {
        Some((self.range >> PROBABILITY_BITS) * u64::from(probability))
            .filter(|&split| split >= LEAST_SPLIT)
    }

    #[inline(always)]
    pub(crate) fn try_put(self, probability: u32, bit: bool) -> Option<Self> {
        let split = self.split(probability)?;
        let zero = Self { offset: self.offset + split, range: self.range - split };
        Some(std::hint::select_unpredictable(bit, Self { range: split, ..self }, zero))
    }

    #[inline(always)]
    pub(crate) fn try_get(self, probability: u32) -> Option<(Self, bool)> {
        let split = self.split(probability)?;
        let (bit, zero) = (
            self.offset < split,
            Self { offset: self.offset.wrapping_sub(split), range: self.range - split },
        );
        Some((std::hint::select_unpredictable(bit, Self { range: split, ..self }, zero), bit))
    }
}
