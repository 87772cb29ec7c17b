//! Encodes arrays of bytes, block by block.

use super::effort::{Credit, Effort};
use super::numbers::Guess;
use super::plan::{next_block, plan};
use super::tree::{Node, Tree};
use super::{BLOCK_UNIT, BlockScratch, MAX_BLOCK, MIN_PUMPED, shares};
use crate::engine::kernels::symbols::{Histogram, Kernels, PACK_SLACK};
use crate::engine::pump::{Pump, Shape, Tolerance};
use crate::engine::stream::Writer;
use crate::log::ONE_BIT;
use crate::{Level, Result};

/// Codes the byte arrays of one item.
pub(crate) struct ByteEncoder<'a> {
    pub(super) writer: &'a mut Writer,
    pump: &'a mut Pump,
    scratch: &'a mut BlockScratch,
    level: Level,
    credit: Credit,
    kernels: Kernels,
}

/// The tree of the block before, if there was one, and room for another.
struct Trees<'a> {
    last: &'a mut Tree,
    spare: &'a mut Tree,
    has_last: bool,
}

/// A tree's symbols numbered from its zero side to its one side, so that a fork is a comparison.
/// Ranks are signed, since x86 compares only signed bytes.
struct Ranks {
    of_symbol: [u8; 256],
    /// For each fork, the last rank on its zero side.
    thresholds: [i8; 256],
}

impl Ranks {
    fn new(tree: &Tree) -> Self {
        let mut ranks = Self { of_symbol: [0; 256], thresholds: [0; 256] };
        ranks.number(tree, tree.root, i8::MIN.into());
        ranks
    }

    fn number(&mut self, tree: &Tree, node: Node, next: i32) -> i32 {
        match node {
            Node::Group { first, width } => {
                for (i, &symbol) in tree.group(first, width).iter().enumerate() {
                    self.of_symbol[usize::from(symbol)] = (next + i as i32) as u8;
                }
                next + (1 << width)
            }
            Node::Fork(fork) => {
                let [zero, one] = tree.forks[usize::from(fork)].sides;
                let middle = self.number(tree, zero, next);
                self.thresholds[usize::from(fork)] = (middle - 1) as i8;
                self.number(tree, one, middle)
            }
        }
    }
}

impl<'a> ByteEncoder<'a> {
    pub(crate) fn new(
        writer: &'a mut Writer,
        pump: &'a mut Pump,
        scratch: &'a mut BlockScratch,
        level: Level,
    ) -> Self {
        Self { writer, pump, scratch, level, credit: Credit::START, kernels: Kernels::in_use() }
    }

    /// Codes an array whose length the decoder will know.
    pub(crate) fn encode(&mut self, symbols: &[u8]) -> Result<()> {
        self.encode_counted(symbols, None)
    }

    /// The same, for a caller that may know the array's `counts`.
    pub(super) fn encode_counted(
        &mut self,
        symbols: &[u8],
        counts: Option<&Histogram>,
    ) -> Result<()> {
        let known = counts.filter(|_| symbols.len() <= MAX_BLOCK && self.level != Level::Best);
        let mut trees = self.scratch.take_trees(2, &mut self.writer.budget)?;
        let (last, spare) = trees.split_at_mut(1);
        let pair = Trees { last: &mut last[0], spare: &mut spare[0], has_last: false };
        let encoded = self.encode_blocks(pair, symbols, known);
        self.scratch.trees = trees;
        encoded
    }

    fn encode_blocks(
        &mut self,
        mut trees: Trees,
        mut symbols: &[u8],
        known: Option<&Histogram>,
    ) -> Result<()> {
        while !symbols.is_empty() {
            let longest = symbols.len().min(MAX_BLOCK);
            let (len, counts) = next_block(&symbols[..longest], known, self.level);
            if longest > BLOCK_UNIT {
                self.writer.put_flag(len < longest, shares::CUT_SHORT);
            }
            if len < longest {
                self.writer
                    .put_digit((len / BLOCK_UNIT - 1) as u64, ((longest - 1) / BLOCK_UNIT) as u64);
            }
            let (block, rest) = symbols.split_at(len);
            self.encode_or_store(&mut trees, block, &counts, rest.is_empty())?;
            symbols = rest;
        }
        self.writer.status()
    }

    /// Codes a block, or stores it if that turns out no larger.
    fn encode_or_store(
        &mut self,
        trees: &mut Trees,
        block: &[u8],
        counts: &Histogram,
        is_final: bool,
    ) -> Result<()> {
        let (mark, start) = (self.writer.mark(), self.writer.cost());
        let was_plain = trees.has_last.then(|| trees.last.table.is_plain());
        // A stored block's table takes two bits. The next may need ten to come back from another table.
        let stored = 8 * block.len() as u64;
        let most = if is_final { stored + 2 } else { stored - 10 } * ONE_BIT;
        if let Some(tree) = self.choose_tree(trees, counts, most) {
            self.encode_block(tree, block, counts)?;
            if self.writer.cost() <= start + most {
                return Ok(());
            }
        }
        self.writer.rollback(&mark);
        if let Some(was_plain) = was_plain {
            self.writer.put_flag(was_plain, shares::SAME_TABLE);
        }
        trees.last.table.make_plain();
        trees.last.build();
        if was_plain != Some(true) {
            trees.last.table.write(self.writer);
        }
        self.writer.put_slice(block, 8 * block.len());
        self.writer.status()
    }

    /// Writes the cheaper of the last block's table and a new one. None if the block would cost
    /// more than `most` with either, or had better be stored.
    fn choose_tree<'t>(
        &mut self,
        trees: &'t mut Trees,
        counts: &Histogram,
        most: u64,
    ) -> Option<&'t Tree> {
        let (mark, start) = (self.writer.mark(), self.writer.cost());
        plan(counts, self.level, &mut trees.spare.table);
        trees.spare.build();
        let fresh = &*trees.spare;
        let effort = Effort::new(self.level, fresh);
        let estimate = |tree: &Tree| {
            let (covered, cost) = effort.estimate(tree, tree.root, counts);
            (covered, cost + tree.forks.len() as u64 * ONE_BIT)
        };
        if trees.has_last {
            self.writer.put_flag(false, shares::SAME_TABLE);
        }
        fresh.table.write(self.writer);
        let (len, mut cost) = estimate(fresh);
        cost += self.writer.cost().saturating_sub(start);
        match trees.has_last.then(|| estimate(trees.last)) {
            Some((covered, kept_cost)) if covered == len && kept_cost <= cost => {
                self.writer.rollback(&mark);
                self.writer.put_flag(true, shares::SAME_TABLE);
                cost = kept_cost;
            }
            _ => std::mem::swap(&mut trees.last, &mut trees.spare),
        }
        trees.has_last = true;
        (cost < most && !trees.last.table.is_plain()).then_some(trees.last)
    }

    fn encode_block(&mut self, tree: &Tree, block: &[u8], counts: &Histogram) -> Result<()> {
        let len = block.len();
        if tree.table.symbols.len() == 1 {
            return self.writer.status();
        }
        self.writer.budget.grow(&mut self.scratch.symbols, 2 * len, 0)?;
        self.writer.budget.grow(&mut self.scratch.bits, len + PACK_SLACK, 0)?;
        let (ranked, spare) = self.scratch.symbols[..2 * len].split_at_mut(len);
        let ranks = Ranks::new(tree);
        let largest = tree.table.members.last().copied().unwrap_or(0);
        self.kernels.translate(block, &ranks.of_symbol, largest, ranked);
        let mut walk = Walk {
            writer: self.writer,
            pump: self.pump,
            bits: &mut self.scratch.bits,
            kernels: self.kernels,
            effort: Effort::new(self.level, tree).with_credit(&self.credit, tree, counts, len),
            tolerance: None,
            tree,
            ranks: &ranks,
        };
        walk.encode(tree.root, ranked, spare)?;
        self.credit.settle(walk.effort);
        Ok(())
    }
}

/// Takes one block down its tree.
struct Walk<'a> {
    writer: &'a mut Writer,
    pump: &'a mut Pump,
    bits: &'a mut [u8],
    kernels: Kernels,
    effort: Effort,
    /// Written before the first node that needs it.
    tolerance: Option<Tolerance>,
    tree: &'a Tree,
    ranks: &'a Ranks,
}

impl Walk<'_> {
    /// Codes `ranked`, the symbols under `node`. It and `spare` swap roles at each level.
    fn encode(&mut self, node: Node, ranked: &mut [u8], spare: &mut [u8]) -> Result<()> {
        let len = ranked.len();
        match node {
            _ if len == 0 => Ok(()),
            Node::Group { width: 0, .. } => Ok(()),
            Node::Group { first, width } => {
                let base = self.ranks.of_symbol[usize::from(self.tree.group(first, width)[0])];
                self.kernels.pack(ranked, base, width.into(), self.bits);
                self.writer.put_slice(self.bits, len * usize::from(width));
                Ok(())
            }
            Node::Fork(fork) => {
                let threshold = self.ranks.thresholds[usize::from(fork)];
                let fork = self.tree.forks[usize::from(fork)];
                let wanted = fork.sides.map(|side| self.tree.constant(side).is_none());
                let zeros = self.kernels.split(ranked, threshold, wanted, spare, self.bits);
                self.encode_bits(Shape { len, ones: len - zeros }, Guess::new(len, fork.share))?;
                self.encode(fork.sides[0], &mut spare[..zeros], &mut ranked[..zeros])?;
                self.encode(fork.sides[1], &mut spare[zeros..], &mut ranked[..len - zeros])
            }
        }
    }

    fn encode_bits(&mut self, shape: Shape, guess: Guess) -> Result<()> {
        let search = self.effort.search(self.pump, self.bits, shape, guess);
        if shape.len >= MIN_PUMPED {
            self.writer.put_flag(search.is_some(), shares::pumped(shape.len));
        }
        let Some(search) = search else {
            self.writer.put_slice(self.bits, shape.len);
            return Ok(());
        };
        let tolerance = *self.tolerance.get_or_insert_with(|| {
            self.effort.tolerance().write(self.writer);
            self.effort.tolerance()
        });
        guess.write(self.writer, shape.ones);
        self.pump.encode_block(self.writer, self.bits, shape, tolerance, search)
    }
}
