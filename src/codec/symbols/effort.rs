//! The encoder's choice of which nodes go to the pump. None of it is part of the format.

use super::MIN_PUMPED;
use super::numbers::Guess;
use super::tree::{Node, Tree};
use crate::Level;
use crate::engine::kernels::sample;
use crate::engine::kernels::symbols::Histogram;
use crate::engine::pump::{Pump, Search, Shape, Tolerance};
use crate::log::{ONE_BIT, log2_binomial};

/// A node's density is counted in this many parts.
const PARTS: usize = 8;

/// And sampled in this many short pieces.
const PIECES: usize = 16;

/// About what a hurried block loses, in bits.
const HURRY_LOSS: u64 = 128;

/// Only a block of this many bits may hurry, so that the loss is about 0.1% at most.
const MIN_HURRIED: u64 = 1024 * HURRY_LOSS;

/// The bits that an item may still give up for speed at the default level: a few bytes at
/// first, and then part of what following its drift has saved.
pub(super) struct Credit(u64);

impl Credit {
    pub(super) const START: Self = Self(3 * HURRY_LOSS);

    /// Books a block that has been coded.
    pub(super) fn settle(&mut self, effort: Effort) {
        let lost = if effort.is_hurried { HURRY_LOSS } else { 0 };
        self.0 = self.0 - lost + effort.drift_saving / 4;
    }
}

/// The choices for one block.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    level: Level,
    /// How many different symbols the block has.
    kinds: u64,
    /// Whether the pump may end its nodes earlier than is usual at the default level.
    is_hurried: bool,
    /// What a search was expected to save. The default level searches one node at most, since
    /// that takes longer than the coding.
    drift_saving: u64,
}

impl Effort {
    pub(super) fn new(level: Level, tree: &Tree) -> Self {
        Self { level, kinds: tree.table.symbols.len() as u64, is_hurried: false, drift_saving: 0 }
    }

    /// Hurries if there is credit for it and the block is large enough.
    pub(super) fn with_credit(
        mut self,
        credit: &Credit,
        tree: &Tree,
        counts: &Histogram,
        len: usize,
    ) -> Self {
        self.is_hurried = self.level == Level::Default
            && credit.0 >= HURRY_LOSS
            && 8 * len as u64 >= MIN_HURRIED
            && self.estimate(tree, tree.root, counts).1 >= MIN_HURRIED * ONE_BIT;
        self
    }

    pub(super) fn tolerance(self) -> Tolerance {
        match self.level {
            Level::Fast => Tolerance(8),
            Level::Default if self.is_hurried => Tolerance(3),
            Level::Default => Tolerance(1),
            Level::Best => Tolerance(0),
        }
    }

    /// What a node of even density costs in the pump, if that saves enough to be worth the time.
    fn pumped_cost(self, shape: Shape, guess: Guess) -> Option<u64> {
        let len = shape.len as u64;
        let least_saving = match self.level {
            Level::Fast => 1024 + len / 4,
            Level::Default if self.is_hurried => 24 + len / 8192,
            Level::Default => 6 + len / 8192,
            Level::Best => 4,
        };
        // A node saves no more than its imbalance, which settles most of them.
        if shape.len < MIN_PUMPED || len.abs_diff(2 * shape.ones as u64) < least_saving {
            return None;
        }
        let cost =
            log2_binomial(len, shape.ones as u64) + u64::from(guess.bits(shape.ones)) * ONE_BIT;
        (cost + least_saving * ONE_BIT < len * ONE_BIT).then_some(cost)
    }

    /// How the pump is to search a node's `bits`, or None if they are better stored raw.
    pub(super) fn search(
        &mut self,
        pump: &Pump,
        bits: &[u8],
        shape: Shape,
        guess: Guess,
    ) -> Option<Search> {
        let pays = self.pumped_cost(shape, guess).is_some();
        if self.level == Level::Best {
            let is_worth_it = pays
                || drift_saving(pump, bits, shape) > 24
                || ripple_saving(pump, bits, shape, Search::Fine) > 24;
            return is_worth_it.then_some(Search::Fine);
        }
        if self.level == Level::Default && self.drift_saving == 0 && shape.len >= 4096 {
            let saving = drift_saving(pump, bits, shape);
            // A small alphabet has a shallow tree, which leaves more time to search.
            let least = 128 + shape.len as u64 * self.kinds / 16384;
            // Ripples take many cuts, which are slow to decode, so they must save much more.
            if saving > least
                || ripple_saving(pump, bits, shape, Search::Coarse) > shape.len as u64 / 4
            {
                self.drift_saving = saving.max(least);
                return Some(Search::Coarse);
            }
        }
        pays.then_some(Search::None)
    }

    /// How many of `counts` lie under `node`, and about what they cost there.
    pub(super) fn estimate(self, tree: &Tree, node: Node, counts: &Histogram) -> (usize, u64) {
        match node {
            Node::Group { first, width } => {
                let group = tree.group(first, width).iter();
                let len: u32 = group.map(|&symbol| counts[usize::from(symbol)]).sum();
                (len as usize, u64::from(len) * u64::from(width) * ONE_BIT)
            }
            Node::Fork(fork) => {
                let fork = tree.forks[usize::from(fork)];
                let [(zeros, zero_cost), (ones, one_cost)] =
                    fork.sides.map(|side| self.estimate(tree, side, counts));
                let len = zeros + ones;
                let pumped = self.pumped_cost(Shape { len, ones }, Guess::new(len, fork.share));
                (len, zero_cost + one_cost + pumped.unwrap_or(len as u64 * ONE_BIT))
            }
        }
    }
}

/// About how many bits it would save to know the density of each part of a node.
fn drift_saving(pump: &Pump, bits: &[u8], shape: Shape) -> u64 {
    let part = shape.len / PARTS / 8;
    let (mut ones, mut apart) = (0, 0);
    for i in 0..PARTS {
        let count = pump.count(&bits[i * part..], 8 * part) as u64;
        ones += count;
        apart += log2_binomial(8 * part as u64, count);
    }
    // The counts themselves take about as much as their range.
    let counts = (PARTS as u64 - 1) * u64::from((shape.rare() + 1).ilog2());
    let whole = log2_binomial((8 * PARTS * part) as u64, ones);
    (whole.saturating_sub(apart) / ONE_BIT).saturating_sub(counts)
}

/// The same for pieces as short as `search` cuts. A density that changes with a period, as
/// in records, is the same in all long parts.
fn ripple_saving(pump: &Pump, bits: &[u8], shape: Shape, search: Search) -> u64 {
    let piece = search.granule(shape.len).max(128);
    let (mut len, mut ones, mut apart) = (0, 0, 0);
    for place in sample::places(shape.len / piece, PIECES) {
        let count = pump.count(&bits[place * piece / 8..], piece) as u64;
        (len, ones) = (len + piece as u64, ones + count);
        // With the count itself, and the flags of its cut.
        apart += log2_binomial(piece as u64, count) + u64::from(piece.ilog2() + 2) * ONE_BIT;
    }
    log2_binomial(len, ones).saturating_sub(apart) / ONE_BIT * shape.len as u64 / len.max(1)
}
