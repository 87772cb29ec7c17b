//! Probabilities in fixed point.

/// The probability of a one, in units of 2^-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Probability(u64);

impl Probability {
    pub(super) const CERTAIN: u64 = 1 << 32;

    pub(super) fn of(ones: u32, len: u32) -> Self {
        Self((u64::from(ones) << 32) / u64::from(len.max(1)))
    }

    pub(super) fn one(self) -> u64 {
        self.0
    }

    pub(super) fn zero(self) -> u64 {
        Self::CERTAIN - self.0
    }

    /// Of the less frequent symbol.
    pub(super) fn rarer(self) -> u64 {
        self.one().min(self.zero())
    }

    /// That two bits differ: equation (17).
    pub(super) fn of_differing(self) -> Self {
        Self((self.one() * self.zero()) >> 31)
    }

    /// That two equal bits are ones: equation (22).
    pub(super) fn among_equal(self) -> Self {
        let (ones, zeros) = (u128::from(self.one()).pow(2), u128::from(self.zero()).pow(2));
        Self(((ones << 32) / (ones + zeros)) as u64)
    }
}
