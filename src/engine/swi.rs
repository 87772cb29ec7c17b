//! Sliding window integers.

/// The integer `mantissa` x 2^`exponent`. At precision g the mantissa is below
/// 2^g, and at least 2^(g - 1) unless the exponent is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Swi {
    /// The significant bits.
    pub mantissa: u32,
    /// The number of zero bits below them.
    pub exponent: u32,
}

impl Swi {
    pub(crate) const ZERO: Self = Self { mantissa: 0, exponent: 0 };
    pub(crate) const ONE: Self = Self { mantissa: 1, exponent: 0 };

    /// The smallest value at `precision` that is at least `value` x 2^`exponent`.
    /// Unless `exponent` is 0, `value` has at least `precision` bits.
    pub(crate) const fn round_up(value: u64, exponent: u32, precision: u32) -> Self {
        let shift = (64 - value.leading_zeros()).saturating_sub(precision);
        let rounded = value.div_ceil(1 << shift);
        let overflow = (rounded >> precision) as u32;
        Self { mantissa: (rounded >> overflow) as u32, exponent: exponent + shift + overflow }
    }

    /// The sum, rounded up: one step of equation (21).
    pub(crate) const fn add_up(self, other: Self, precision: u32) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = large.exponent - small.exponent;
        // Rounding the smaller one up first changes nothing: the sum is rounded at least as coarsely.
        let aligned = (small.mantissa as u64).div_ceil(1 << if gap < 32 { gap } else { 32 });
        Self::round_up(large.mantissa as u64 + aligned, large.exponent, precision)
    }

    /// The sum of up to 2^31 terms, rounded up once. The terms are reordered.
    pub(crate) fn sum_up(terms: &mut [Self], precision: u32) -> Self {
        // As in `add_up`, what lies below the next exponent may be rounded up early.
        terms.sort_unstable_by_key(|term| term.exponent);
        let (sum, exponent) = terms.iter().fold((0u64, 0), |(sum, exponent), term| {
            let aligned = sum.div_ceil(1 << (term.exponent - exponent).min(63));
            (aligned + u64::from(term.mantissa), term.exponent)
        });
        Self::round_up(sum, exponent, precision)
    }

    /// The product, rounded up: one step of equation (B.9). `factor` is at least 1.
    pub(crate) const fn times_up(self, factor: u32, precision: u32) -> Self {
        Self::round_up(self.mantissa as u64 * factor as u64, self.exponent, precision)
    }

    /// The bits that hold every index below this value.
    pub const fn index_bits(self) -> u32 {
        self.exponent.saturating_add(32 - self.mantissa.saturating_sub(1).leading_zeros())
    }

    /// The value's place among all values at `precision`: keys sort like values.
    #[inline(always)]
    pub(crate) const fn key(self, precision: u32) -> u64 {
        ((self.exponent as u64) << (precision - 1)) + self.mantissa as u64
    }

    #[inline(always)]
    pub(crate) const fn from_key(key: u64, precision: u32) -> Self {
        let exponent = (key >> (precision - 1)).saturating_sub(1);
        Self { mantissa: (key - (exponent << (precision - 1))) as u32, exponent: exponent as u32 }
    }
}
