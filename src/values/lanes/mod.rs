//! The lanes of a segment: their lengths, their trees of tokens, and their raw bits.

mod decode;
mod encode;

pub(super) use decode::LaneDecoder;
pub(super) use encode::LaneEncoder;

use super::segment::Pools;
use super::shares::Shares;
use super::state::State;
use crate::Result;
use crate::memory::Budget;

/// Where the lanes of a segment get their distributions.
pub(super) enum Source<'a> {
    Routed(&'a mut State),
    Pooled(&'a Pools),
}

impl Source<'_> {
    fn lane_count(&self) -> usize {
        match self {
            Self::Routed(state) => state.lane_count(),
            Self::Pooled(pools) => pools.len(),
        }
    }

    fn shares(&self, lane: usize) -> &Shares {
        match self {
            Self::Routed(state) => state.shares(lane),
            Self::Pooled(pools) => pools.shares(lane),
        }
    }

    fn learn(&mut self, lane: usize, counts: &[u32], budget: &mut Budget) -> Result<()> {
        match self {
            Self::Routed(state) => state.learn(lane, counts, budget),
            Self::Pooled(_) => Ok(()),
        }
    }
}
