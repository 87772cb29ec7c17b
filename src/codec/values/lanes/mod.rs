//! The lanes of a segment: their lengths, their trees of tokens, and their raw bits.

mod decode;
mod encode;

pub(super) use decode::LaneDecoder;
pub(super) use encode::{LaneEncoder, lengths_of};

use super::segment::Pools;
use super::state::State;
use super::tokens::{SPANS, graded, unfold};
use crate::Result;
use crate::codec::lanes::{Shares, stored};
use crate::memory::Budget;

/// Tables for the vector kernels, which serve the values that fold into a byte. By folded value:
/// its stored token, and which of its bits are raw.
static TOKENS_BY_BYTE: [u8; 256] = BYTE_TABLES[0];
static MASKS_BY_BYTE: [u8; 256] = BYTE_TABLES[1];
/// By token: its least folded value, and the same mask.
static BYTES_BY_TOKEN: [u8; 256] = BYTE_TABLES[2];
static MASKS_BY_TOKEN: [u8; 256] = BYTE_TABLES[3];

const BYTE_TABLES: [[u8; 256]; 4] = {
    let (mut tables, mut byte) = ([[0; 256]; 4], 0);
    while byte < 256 {
        let token = graded(unfold(byte as u32));
        let span = SPANS[token as usize];
        let mask = (2 << span.width) - 2;
        (tables[0][byte], tables[1][byte]) = (stored(token), mask);
        (tables[2][token as usize], tables[3][token as usize]) = (span.folded as u8, mask);
        byte += 1;
    }
    tables
};

/// Where the lanes of a segment get their distributions.
pub(super) enum Source<'a> {
    Routed(&'a mut State),
    Pooled(&'a Pools),
}

impl Source<'_> {
    fn is_learning(&self) -> bool {
        matches!(self, Self::Routed(state) if !state.method.is_given())
    }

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

    fn learn(&mut self, lane: usize, counts: &[u32; 256], budget: &mut Budget) -> Result<()> {
        match self {
            Self::Routed(state) => state.learn(lane, counts, budget),
            Self::Pooled(_) => Ok(()),
        }
    }
}
