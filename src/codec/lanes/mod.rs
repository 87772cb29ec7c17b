//! Lanes of byte tokens, for values and for blocks. A lane holds tokens of like statistics, under
//! shares that both sides know. All lanes of a segment go down their trees together.

pub(crate) mod lengths;
mod priors;
mod saved;
mod shares;
mod tree;

pub(crate) use priors::{Backup, LaneSet, Prior, Priors};
pub(crate) use saved::{halves, load_priors, save_priors};
pub(crate) use shares::{Alphabet, GRADED_TOKENS, Shares, TOTAL};
pub(crate) use tree::{TreeDecoder, TreeEncoder, stored};

/// The most lanes of a segment.
pub(crate) const MAX_LANES: usize = 255;

/// The most tokens of a segment that is coded in lanes, and so the most that are decoded ahead.
pub(crate) const MAX_SEGMENT: usize = 1 << 20;
