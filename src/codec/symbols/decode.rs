//! Decodes arrays of bytes, block by block.

use super::numbers::Guess;
use super::tree::{Node, Tree};
use super::{BLOCK_UNIT, BlockScratch, MAX_BLOCK, MIN_PUMPED, shares};
use crate::engine::kernels::symbols::Kernels;
use crate::engine::pump::{Pump, Shape, Tolerance};
use crate::engine::stream::Reader;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// Decodes the byte arrays of one item.
pub(crate) struct ByteDecoder<'a> {
    pub(super) reader: &'a mut Reader,
    pub(super) budget: &'a mut Budget,
    pump: &'a mut Pump,
    scratch: &'a mut BlockScratch,
    kernels: Kernels,
}

impl<'a> ByteDecoder<'a> {
    pub(crate) fn new(
        reader: &'a mut Reader,
        budget: &'a mut Budget,
        pump: &'a mut Pump,
        scratch: &'a mut BlockScratch,
    ) -> Self {
        Self { reader, budget, pump, scratch, kernels: Kernels::in_use() }
    }

    /// Fills `symbols`.
    pub(crate) fn decode(&mut self, symbols: &mut [u8]) -> Result<()> {
        let mut trees = self.scratch.take_trees(1, self.budget)?;
        let decoded = self.decode_blocks(&mut trees[0], symbols);
        self.scratch.trees = trees;
        decoded
    }

    fn decode_blocks(&mut self, tree: &mut Tree, mut symbols: &mut [u8]) -> Result<()> {
        let mut is_first = true;
        while !symbols.is_empty() {
            let mut len = symbols.len().min(MAX_BLOCK);
            if len > BLOCK_UNIT && self.reader.get_flag(shares::CUT_SHORT) {
                let cuts = (len - 1) / BLOCK_UNIT;
                len = (self.reader.get_digit(cuts as u64) as usize + 1) * BLOCK_UNIT;
            }
            if is_first || !self.reader.get_flag(shares::SAME_TABLE) {
                tree.table.read(self.reader)?;
                tree.build();
            }
            let (block, rest) = symbols.split_at_mut(len);
            self.decode_block(tree, block)?;
            self.reader.status()?;
            (symbols, is_first) = (rest, false);
        }
        Ok(())
    }

    fn decode_block(&mut self, tree: &Tree, block: &mut [u8]) -> Result<()> {
        let len = block.len();
        if tree.table.is_plain() {
            self.reader.get_slice(block, 8 * len);
            return Ok(());
        }
        self.budget.grow(&mut self.scratch.symbols, len, 0)?;
        let mut walk = Walk {
            reader: self.reader,
            budget: self.budget,
            pump: self.pump,
            bits: &mut self.scratch.bits,
            kernels: self.kernels,
            tolerance: None,
            tree,
        };
        walk.decode(tree.root, block, &mut self.scratch.symbols[..len], 0)
    }
}

/// Brings one block up its tree.
struct Walk<'a> {
    reader: &'a mut Reader,
    budget: &'a mut Budget,
    pump: &'a mut Pump,
    /// The bits of each fork from the root to the present node.
    bits: &'a mut Buffer<u8>,
    kernels: Kernels,
    tolerance: Option<Tolerance>,
    tree: &'a Tree,
}

impl Walk<'_> {
    /// Fills `target` with the symbols under `node`. It and `spare` swap roles at each level.
    /// The forks above keep their bits in the first `held` bytes.
    fn decode(
        &mut self,
        node: Node,
        target: &mut [u8],
        spare: &mut [u8],
        held: usize,
    ) -> Result<()> {
        let len = target.len();
        match node {
            _ if len == 0 => {}
            Node::Group { first, width: 0 } => target.fill(self.tree.group(first, 0)[0]),
            Node::Group { first, width } => {
                let (fields, shift) = self.reader.take(len * usize::from(width));
                self.kernels.unpack(fields, shift, self.tree.group(first, width), target);
            }
            Node::Fork(fork) => {
                let fork = self.tree.forks[usize::from(fork)];
                let end = held + 8 * len.div_ceil(64);
                self.budget.grow(self.bits, end, 0)?;
                let zeros = len - self.decode_bits(held..end, len, fork.share)?;
                let constants = fork.sides.map(|side| self.tree.constant(side));
                if constants[0].is_none() {
                    self.decode(fork.sides[0], &mut spare[..zeros], &mut target[..zeros], end)?;
                }
                if constants[1].is_none() {
                    self.decode(
                        fork.sides[1],
                        &mut spare[zeros..],
                        &mut target[..len - zeros],
                        end,
                    )?;
                }
                self.kernels.merge_constants(
                    spare,
                    zeros,
                    constants,
                    &self.bits[held..end],
                    target,
                );
            }
        }
        Ok(())
    }

    /// Reads a fork's `len` bits into `place`, and returns how many are ones.
    fn decode_bits(
        &mut self,
        place: std::ops::Range<usize>,
        len: usize,
        share: u16,
    ) -> Result<usize> {
        let bits = &mut self.bits[place];
        if len < MIN_PUMPED || !self.reader.get_flag(shares::pumped(len)) {
            let (source, shift) = self.reader.take(len);
            return self.kernels.copy_bits(source, shift, len, bits).ok_or(Error::Corrupt);
        }
        let tolerance = *self.tolerance.get_or_insert_with(|| Tolerance::read(self.reader));
        let ones = Guess::new(len, share).read(self.reader);
        let ones = ones.filter(|&ones| ones <= len).ok_or(Error::Corrupt)?;
        self.pump.decode_block(self.reader, self.budget, bits, Shape { len, ones }, tolerance)?;
        Ok(ones)
    }
}
