//! Kinds of data, as numbers that each coder's [`Input`](super::Input) cuts to size.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    Zeros,
    /// The largest symbol, repeated.
    Ones,
    /// Most of the alphabet has a count of zero.
    Holes,
    /// Three symbols: the first, the middle and the last of the alphabet.
    Spread,
    Noise,
    /// Zeros, and now and then anything.
    Sparse,
    /// Each symbol half as likely as the one before, which makes deep trees.
    Skewed,
    /// A density that changes every few hundred symbols.
    Patches,
    /// Each symbol nearly follows from the two before it.
    Chained,
    /// Squares with a little jitter, for differences of differences.
    Curve,
}

pub const PATTERNS: [Pattern; 10] = {
    use Pattern::*;
    [Zeros, Ones, Holes, Spread, Noise, Sparse, Skewed, Patches, Chained, Curve]
};

impl Pattern {
    pub fn values(self, n: usize, seed: u64) -> Vec<u32> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut before = [0, 0];
        let mut value = |at: u32| {
            let noise = random.u32(..);
            let value = match self {
                Self::Zeros => 0,
                Self::Ones => u32::MAX,
                Self::Holes => noise % 5 * 51,
                Self::Spread => [0, 0x8000_8080, u32::MAX][noise as usize % 3],
                Self::Noise => noise,
                Self::Sparse if noise.is_multiple_of(61) => noise,
                Self::Sparse => 0,
                Self::Skewed => noise.trailing_zeros(),
                Self::Patches => noise.trailing_zeros() / (1 + at / 300 % 7),
                Self::Chained => (before[0] * 5 + before[1] + noise.trailing_zeros() / 2) % 23,
                Self::Curve => at.wrapping_mul(at).wrapping_add(noise.trailing_zeros() / 6),
            };
            before = [value, before[0]];
            value
        };
        (0..n as u32).map(&mut value).collect()
    }
}
