//! Arrays of symbols.
//!
//! Bytes of about the same frequency form flat groups, stored as fields of one width. A
//! Huffman tree over the groups splits a block into one bit array per node, and the pump
//! codes those that are not evenly balanced. Wider symbols and Markov sources are first
//! sorted by context into streams of bytes.

mod decode;
mod effort;
mod encode;
mod lanes;
mod list;
pub(crate) mod markov;
mod membership;
mod numbers;
mod order_one;
mod plan;
mod pooling;
mod routes;
mod set;
mod table;
mod tree;
pub(crate) mod wide;

use crate::Result;
use crate::memory::{Budget, Buffer};
pub(crate) use decode::ByteDecoder;
pub(crate) use encode::ByteEncoder;

/// The longest block. With its two working copies it fits a second-level cache.
const MAX_BLOCK: usize = 1 << 17;

/// A block that is cut short holds a multiple of this many symbols.
const BLOCK_UNIT: usize = 1 << 13;

/// Nodes shorter than this are always stored raw.
const MIN_PUMPED: usize = 24;

/// How often each flag of a block is expected to be set.
mod shares {
    use crate::engine::stream::SHARE_ONE;

    pub(super) const CUT_SHORT: u32 = SHARE_ONE / 256;
    pub(super) const SAME_TABLE: u32 = SHARE_ONE - SHARE_ONE / 256;

    pub(super) fn pumped(len: usize) -> u32 {
        if len < 1024 { SHARE_ONE / 8 } else { SHARE_ONE / 2 }
    }
}

/// Buffers that a handle keeps between calls.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) block: BlockScratch,
    pub(crate) contexts: ContextScratch,
}

/// For one block of bytes.
#[derive(Debug, Default)]
pub(crate) struct BlockScratch {
    symbols: Buffer<u8>,
    bits: Buffer<u8>,
    /// The present tree, and for an encoder another to compare it with.
    trees: Buffer<tree::Tree>,
}

impl BlockScratch {
    /// Lends out `count` trees; they are to be put back.
    fn take_trees(&mut self, count: usize, budget: &mut Budget) -> Result<Buffer<tree::Tree>> {
        budget.reserve(&mut self.trees, count)?;
        self.trees.truncate(count);
        self.trees.extend((self.trees.len()..count).map(|_| Default::default()));
        Ok(std::mem::take(&mut self.trees))
    }
}

/// For sorting symbols by context.
#[derive(Debug, Default)]
pub(crate) struct ContextScratch {
    /// The streams, end to end.
    streams: Buffer<u8>,
    /// Symbols and their other context byte, sorted by the main one.
    extended: Buffer<[u8; 2]>,
    /// The counts under each context.
    pairs: Buffer<pooling::Row>,
    /// The stream of each context.
    routes: Buffer<u16>,
    /// A place in each stream.
    cursors: Buffer<u32>,
}
