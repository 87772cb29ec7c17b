//! The variants, and what each does with an array.

use super::probability::Probability;

/// The longest block of EP4.
pub const MAX_BLOCK_LEN: u32 = 128;

/// Which pump to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// One cycle on pairs of bits, whose tags go to a ternary coder.
    Ep1,
    /// Two cycles: the tags become the bit arrays X and Y, and EP1 codes each.
    Ep2,
    /// Cycles on X and Y until they meet the stopping rule.
    Ep3(Stop),
    /// One cycle on blocks of bits, each tagged with its number of ones.
    Ep4 {
        /// The length d of a block: 2 to [`MAX_BLOCK_LEN`].
        block_len: u32,
    },
}

/// When EP3 ends at an array of n bits whose rarer symbol has the probability p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    /// The array is copied if p > 1/2 - `dense` / (256 sqrt(n)): the report's p_max.
    pub dense: u32,
    /// Otherwise it is coded if n <= `min_len`: the report's n_min.
    pub min_len: u32,
    /// It is also coded if p <= `sparse` / (256 n): the report's p_min.
    pub sparse: u32,
    /// Tests `min_len` before `dense`. The report's text does not, but its Tables 4 and 5 do.
    pub length_first: bool,
}

impl Default for Stop {
    /// The settings of the report's Table 4.
    fn default() -> Self {
        Self { dense: 128, min_len: 256, sparse: 256, length_first: true }
    }
}

/// What the decoder knows of an array before it reads it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) len: u32,
    pub(super) p: Probability,
    pub(super) depth: usize,
}

pub(super) enum Action {
    Copy,
    Code,
    /// A cycle whose tags become the arrays X and Y.
    Split,
    /// A cycle on blocks of this length, whose tags are coded.
    LastCycle(u32),
}

impl Variant {
    pub(super) fn action(self, node: Node) -> Action {
        match self {
            Self::Ep2 if node.depth == 0 => Action::Split,
            Self::Ep1 | Self::Ep2 => Action::LastCycle(2),
            Self::Ep3(stop) => stop.action(node),
            Self::Ep4 { block_len } => Action::LastCycle(block_len),
        }
    }
}

impl Stop {
    fn action(self, node: Node) -> Action {
        let (len, rarer) = (u128::from(node.len), node.p.rarer());
        let bias = u128::from(Probability::CERTAIN / 2 - rarer);
        let scaled = |setting: u32| u128::from(setting) * u128::from(Probability::CERTAIN / 256);
        let is_short = node.len <= self.min_len.max(1);
        if bias * bias * len < scaled(self.dense).pow(2) && !(is_short && self.length_first) {
            Action::Copy
        } else if is_short || u128::from(rarer) * len <= scaled(self.sparse) {
            Action::Code
        } else {
            Action::Split
        }
    }
}
