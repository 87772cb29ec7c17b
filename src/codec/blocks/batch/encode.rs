//! From the tiles of a batch to its tokens, their lanes and their signs.

use super::diagonals::{self, Side, Trail, is_forced};
use super::transposition::{self, SPARE};
use super::{Batch, Ends, MAX_BATCH, SLACK, first, vectors};
use crate::Result;
use crate::codec::blocks::gains::Gains;
use crate::codec::lanes::stored;
use crate::engine::kernels::blocks::{self, Kernel, Vector};
use crate::engine::stream::bits::BitString;
use crate::memory::{Budget, Buffer};

/// What the batches of a segment have given so far.
#[derive(Debug, Default)]
pub(crate) struct Routed {
    /// The lane of each token, and the token as that holds it.
    pub(crate) keys: Buffer<u8>,
    pub(crate) tokens: Buffer<u8>,
    pub(crate) len: usize,
    pub(crate) signs: BitString,
}

#[derive(Debug)]
pub(in crate::codec::blocks) struct BatchEncoder {
    diagonals: Buffer<u8>,
    /// One, since it is too large for the stack.
    trail: Buffer<Trail>,
    /// Those of the last batch.
    pub(crate) ends: Ends,
}

impl BatchEncoder {
    pub(crate) const fn new() -> Self {
        Self { diagonals: Buffer::new(), trail: Buffer::new(), ends: Ends::new() }
    }

    /// Adds to `routed` the tiles that start at `starts` in `tiles`.
    pub(crate) fn route(
        &mut self,
        batch: Batch,
        (tiles, starts): (&[u8], &[u32]),
        gains: &mut Gains,
        routed: &mut Routed,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.trail.is_empty() {
            budget.push(&mut self.trail, Trail::new())?;
        }
        budget.grow(&mut self.diagonals, transposition::room(batch), 0)?;
        budget.grow(&mut routed.keys, routed.len + batch.tokens() + SLACK, 0)?;
        budget.grow(&mut routed.tokens, routed.len + batch.tokens() + SLACK, 0)?;
        let mut all_starts = [starts[0]; MAX_BATCH];
        all_starts[..batch.len].copy_from_slice(starts);
        blocks::run(Routing {
            encoder: self,
            batch,
            tiles,
            starts: &all_starts,
            gains,
            routed,
            budget,
        })
    }
}

struct Routing<'a> {
    encoder: &'a mut BatchEncoder,
    batch: Batch,
    tiles: &'a [u8],
    starts: &'a [u32; MAX_BATCH],
    gains: &'a mut Gains,
    routed: &'a mut Routed,
    budget: &'a mut Budget,
}

impl Kernel for Routing<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Result<()> {
        let Self { encoder: BatchEncoder { diagonals, trail, ends }, batch, routed, .. } = self;
        transposition::from_tiles::<V>(batch, self.tiles, self.starts, diagonals);
        let (signed, count) = (&diagonals[SPARE..], batch.tokens());
        find_ends::<V>(batch, signed, ends);
        let (keys, tokens) = (&mut routed.keys[routed.len..], &mut routed.tokens[routed.len..]);
        diagonals::run::<V>(
            (batch, ends),
            self.gains,
            &mut trail[0],
            &mut Known { signed, keys, tokens },
        );
        routed.len += count;
        routed.signs.append(
            count,
            self.budget,
            #[inline(always)]
            |signs| {
                for at in vectors::<V>(count) {
                    let bytes = V::load(&signed[at..]);
                    let places =
                        first::<V>(count - at).without(bytes.equals(V::splat(0))).top_bits();
                    signs.push_wide(V::extract(bytes.top_bits(), places), places.count_ones());
                }
            },
        )
    }
}

#[inline(always)]
fn find_ends<V: Vector>(batch: Batch, signed: &[u8], ends: &mut Ends) {
    let (layout, shape) = (batch.layout, batch.layout.shape);
    for at in vectors::<V>(batch.len) {
        let (mut diagonals, mut rows) = (V::splat(0), V::splat(0));
        for diagonal in layout.first..layout.limit {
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
    keys: &'a mut [u8],
    tokens: &'a mut [u8],
}

impl Side for Known<'_> {
    #[inline(always)]
    fn keys(&mut self, start: usize) -> &mut [u8] {
        &mut self.keys[start..]
    }

    #[inline(always)]
    fn tokens<V: Vector>(&self, start: usize, at: usize, _: V) -> V {
        V::load(&self.signed[start + at..]).abs()
    }

    #[inline(always)]
    fn keep<V: Vector>(&mut self, start: usize, at: usize, keys: V, tokens: V) {
        tokens.add(is_forced(keys)).xor(V::splat(stored(0))).store(&mut self.tokens[start + at..]);
    }
}
