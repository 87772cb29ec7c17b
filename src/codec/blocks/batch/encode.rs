//! From the tiles of a batch to its tokens, their lanes and their signs.

use super::diagonals::{self, Line, ROOM, Side, Trail, is_forced, store};
use super::lane_buffers::LaneBuffers;
use super::transposition::{self, SPARE};
use super::{Batch, Ends, MAX_BATCH, vectors};
use crate::Result;
use crate::codec::blocks::gains::{Gains, Sums};
use crate::codec::blocks::signs;
use crate::codec::lanes::stored;
use crate::engine::kernels::blocks::{self, Kernel, Vector};
use crate::engine::stream::bits::BitString;
use crate::memory::{Budget, Buffer};

#[derive(Clone, Debug)]
struct Scratch {
    trail: Trail,
    /// The tokens of one diagonal, as their lanes hold them.
    held: Line,
}

#[derive(Debug)]
pub(in crate::codec::blocks) struct BatchEncoder {
    diagonals: Buffer<u8>,
    /// One, since it is too large for the stack.
    scratch: Buffer<Scratch>,
    /// Those of the last batch.
    pub(crate) ends: Ends,
    /// What the batches of a segment have given so far.
    pub(crate) lanes: LaneBuffers,
    pub(crate) signs: BitString,
}

impl BatchEncoder {
    pub(crate) fn new() -> Self {
        let (diagonals, scratch, signs) = Default::default();
        Self { diagonals, scratch, ends: Ends::new(), lanes: LaneBuffers::new(), signs }
    }

    /// Begins a segment.
    pub(crate) fn clear(&mut self, budget: &mut Budget) -> Result<()> {
        if self.scratch.is_empty() {
            budget.push(&mut self.scratch, Scratch { trail: Trail::new(), held: [0; ROOM] })?;
        }
        self.signs.clear();
        self.lanes.clear(budget)
    }

    /// Adds the tiles that start at `starts` in `tiles`.
    pub(crate) fn add(
        &mut self,
        batch: Batch,
        (tiles, starts): (&[u8], &[u32]),
        gains: (&mut Gains, &mut Sums),
        budget: &mut Budget,
    ) -> Result<()> {
        budget.grow(&mut self.diagonals, transposition::room(batch), 0)?;
        let mut all_starts = [starts[0]; MAX_BATCH];
        all_starts[..batch.len].copy_from_slice(starts);
        blocks::run(Encoding { encoder: self, batch, tiles, starts: &all_starts, gains, budget })
    }
}

struct Encoding<'a> {
    encoder: &'a mut BatchEncoder,
    batch: Batch,
    tiles: &'a [u8],
    starts: &'a [u32; MAX_BATCH],
    gains: (&'a mut Gains, &'a mut Sums),
    budget: &'a mut Budget,
}

impl Kernel for Encoding<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Result<()> {
        let Self {
            encoder: BatchEncoder { diagonals, scratch, ends, lanes, signs },
            batch,
            budget,
            ..
        } = self;
        transposition::from_tiles::<V>(batch, self.tiles, self.starts, diagonals);
        let (signed, count, Scratch { trail, held }) =
            (&diagonals[SPARE..], batch.tokens(), &mut scratch[0]);
        find_ends::<V>(batch, signed, ends);
        let mut side = Known { signed, held, lanes, budget, status: Ok(()) };
        diagonals::run::<V>((batch, ends), self.gains, trail, &mut side);
        side.status?;
        signs.append(
            count,
            budget,
            #[inline(always)]
            |signs| signs::extract::<V>(signed, count, signs),
        )
    }
}

#[inline(always)]
fn find_ends<V: Vector>(batch: Batch, signed: &[u8], ends: &mut Ends) {
    let (layout, shape) = (batch.layout, batch.layout.shape());
    for at in vectors::<V>(batch.len) {
        let (mut diagonals, mut rows) = (V::splat(0), V::splat(0));
        for diagonal in layout.first()..layout.limit() {
            let start = layout.positions() - shape.before(diagonal + 1);
            for index in 0..shape.diagonal_len(diagonal) {
                let is_zero =
                    V::load(&signed[(start + index) * batch.len + at..]).equals(V::splat(0));
                let row = V::splat((shape.first_row(diagonal) + index) as u8);
                diagonals = diagonals.max(V::splat(diagonal as u8).without(is_zero));
                rows = rows.and(is_zero).or(row.without(is_zero));
            }
        }
        diagonals.store(&mut ends.diagonals[at..]);
        rows.store(&mut ends.rows[at..]);
    }
}

/// The encoder's side, whose tokens are known.
struct Known<'a> {
    signed: &'a [u8],
    held: &'a mut Line,
    lanes: &'a mut LaneBuffers,
    budget: &'a mut Budget,
    status: Result<()>,
}

impl Side for Known<'_> {
    #[inline(always)]
    fn tokens<V: Vector>(&mut self, start: usize, at: usize, keys: V) -> V {
        let tokens = V::load(&self.signed[start + at..]).abs();
        store(self.held, at, tokens.add(is_forced(keys)).xor(V::splat(stored(0))));
        tokens
    }

    #[inline(always)]
    fn end<V: Vector>(&mut self, keys: &[u8], count: usize) {
        match self.lanes.reserve(count, self.budget) {
            Ok(()) => {
                V::scatter(keys, count, &mut self.lanes.bytes, &mut self.lanes.cursors, self.held)
            }
            Err(error) => self.status = Err(error),
        }
    }
}
