//! The bit-array coder: the multicycle entropy pump (EP3) with QI at its leaves.
//!
//! An array is cut into blocks, a block into pieces where its density changes,
//! and each piece is the root of a tree of pump cycles.

mod array;
mod decode;
mod encode;
mod leaf;
mod pair_count;
mod pieces;
mod repeats;
mod step;
mod tolerance;

use crate::Result;
use crate::engine::kernels::bits::Kernels;
use crate::engine::stream::bits::{load, low_mask, store};
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer};
use pieces::Plan;
pub(crate) use pieces::Search;
pub(crate) use tolerance::Tolerance;

/// The longest block, in bits. With its scratch it fits a second-level cache.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// An array's length and its number of ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) len: usize,
    pub(crate) ones: usize,
}

impl Shape {
    /// How often the rarer symbol occurs. In a tie, that is the one.
    pub(crate) fn rare(self) -> usize {
        self.ones.min(self.len - self.ones)
    }

    /// A word of the other symbol.
    pub(crate) fn common(self) -> u64 {
        if 2 * self.ones > self.len { u64::MAX } else { 0 }
    }

    /// The shape of `len` bits of which `rare` differ from those of `common`.
    pub(crate) fn with_rare(len: usize, rare: usize, common: u64) -> Self {
        Self { len, ones: if common == 0 { rare } else { len - rare } }
    }
}

/// The pump's kernels and scratch memory.
#[derive(Debug)]
pub(crate) struct Pump {
    kernels: Kernels,
    arena: Buffer<u8>,
    plan: Plan,
}

impl Default for Pump {
    fn default() -> Self {
        Self { kernels: Kernels::in_use(), arena: Buffer::new(), plan: Plan::default() }
    }
}

/// The bytes that a part of `len` bits takes in the arena, with room for wide loads and stores.
fn part_bytes(len: usize) -> usize {
    len / 64 * 8 + 88
}

/// A cycle takes three parts of half its length, and so does each cycle below it.
fn arena_bytes(len: usize) -> usize {
    3 * len / 8 + 8192
}

impl Pump {
    /// The ones among the first `len` bits.
    pub(crate) fn count(&self, bits: &[u8], len: usize) -> usize {
        self.kernels.count(bits, len)
    }

    /// Codes a block whose shape and tolerance the decoder will know, in about
    /// log2 C(len, ones) bits, or fewer where its density varies. Bits past the length are ignored.
    pub(crate) fn encode_block(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        shape: Shape,
        tolerance: Tolerance,
        search: Search,
    ) -> Result<()> {
        if shape.rare() == 0 {
            return Ok(());
        }
        self.plan.make(self.kernels, bits, shape.len, search, tolerance, &mut writer.budget)?;
        self.encode_planned(writer, bits, shape, tolerance)
    }

    fn encode_planned(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        shape: Shape,
        tolerance: Tolerance,
    ) -> Result<()> {
        writer.budget.grow(&mut self.arena, arena_bytes(shape.len), 0)?;
        let mut tree = encode::Tree { kernels: self.kernels, writer, tolerance };
        self.plan.encode(&mut tree, bits, 0, shape, &mut self.arena, true);
        writer.status()
    }

    /// Decodes a block, and clears the rest of its last word as far as `bits` goes.
    /// From a damaged section the number of ones may differ from the shape's.
    pub(crate) fn decode_block(
        &mut self,
        reader: &mut Reader,
        budget: &mut Budget,
        bits: &mut [u8],
        shape: Shape,
        tolerance: Tolerance,
    ) -> Result<()> {
        budget.grow(&mut self.arena, arena_bytes(shape.len), 0)?;
        let end = bits.len().min(shape.len.div_ceil(64) * 8);
        let mut tree = decode::Tree { kernels: self.kernels, reader, tolerance };
        pieces::decode(&mut tree, &mut bits[..end], shape, &mut self.arena, true)?;
        reader.status()
    }
}

/// Clears the bits of the last word that lie past `len`.
#[inline]
fn clear_tail(bits: &mut [u8], len: usize) {
    if !len.is_multiple_of(64) {
        let at = len / 64 * 8;
        store(bits, at, load(bits, at) & low_mask(len as u32 % 64));
    }
}

#[cfg(test)]
mod tests;
