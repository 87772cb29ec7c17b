//! Sorted sets and non-decreasing sequences.
//!
//! A list is its first value and its gaps. Gaps go in segments, whole or as runs of a
//! common gap, and each array of numbers that results picks its own method by cost.

mod natural;
mod unary;
mod geometric;
mod classes;
mod differences;
mod palette;
mod numbers;
mod segments;
mod integers;
mod keys;

use crate::codec::symbols::BlockScratch;
use crate::engine::pump::Pump;
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer};
use crate::{Level, Result};

/// The most numbers that are coded as one array. It bounds the memory on both sides.
const WINDOW: usize = 1 << 16;

/// How deep arrays may be derived from arrays: enough for a polynomial of degree 5.
const MAX_DEPTH: usize = 4;

/// Buffers that a handle keeps between calls.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    segment: segments::Buffers,
    /// Arrays derived from others, one for each depth.
    derived: [Buffer<u64>; MAX_DEPTH],
    /// Unary bits or symbols, on their way to or from their coder.
    bytes: Buffer<u8>,
    /// Where the ones of a bitmap end.
    ends: Buffer<u32>,
}

/// What writing a list needs.
pub(crate) struct ListWriter<'a> {
    pub(crate) writer: &'a mut Writer,
    pub(crate) pump: &'a mut Pump,
    pub(crate) symbols: &'a mut BlockScratch,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) level: Level,
}

/// What reading a list needs.
pub(crate) struct ListReader<'a> {
    pub(crate) reader: &'a mut Reader,
    pub(crate) budget: &'a mut Budget,
    pub(crate) pump: &'a mut Pump,
    pub(crate) symbols: &'a mut BlockScratch,
    pub(crate) scratch: &'a mut Scratch,
}

impl ListWriter<'_> {
    /// Keeps what `code` writes only if that costs less than `limit`, and tells whether it did.
    fn attempt(&mut self, limit: u64, code: impl FnOnce(&mut Self) -> Result<()>) -> Result<bool> {
        let (mark, before) = (self.writer.mark(), self.writer.cost());
        code(self)?;
        self.writer.status()?;
        let kept = self.writer.cost().saturating_sub(before) < limit;
        if !kept {
            self.writer.rollback(&mark);
        }
        Ok(kept)
    }

    /// What `code` would cost. Nothing of it is kept.
    fn measure(&mut self, code: impl FnOnce(&mut Self) -> Result<()>) -> Result<u64> {
        let (mark, before) = (self.writer.mark(), self.writer.cost());
        code(self)?;
        let cost = self.writer.cost().saturating_sub(before);
        self.writer.rollback(&mark);
        Ok(cost)
    }
}
