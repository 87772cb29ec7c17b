//! From the lanes of a segment to the tiles of a batch.

use super::diagonals::{self, Line, ROOM, Side, Trail, is_forced, load};
use super::transposition::{self, SPARE};
use super::{Batch, Ends, SLACK};
use crate::Result;
use crate::codec::blocks::gains::{Gains, Sums};
use crate::codec::blocks::lane_set::NO_LANE;
use crate::codec::blocks::signs;
use crate::codec::blocks::tokens::LAST_TOKEN;
use crate::codec::lanes::stored;
use crate::engine::kernels::blocks::{self, Cursors, Kernel, Vector};
use crate::memory::{Budget, Buffer};

/// What the batches of a segment take from.
pub(crate) struct Source<'a> {
    /// The stored tokens of all lanes, and slack.
    pub(crate) lanes: &'a [u8],
    pub(crate) cursors: &'a mut Cursors,
    pub(crate) signs: &'a [u8],
    pub(crate) next_sign: &'a mut usize,
}

#[derive(Clone, Debug)]
struct Scratch {
    trail: Trail,
    /// The tokens of one diagonal, as their lanes hold them.
    held: Line,
}

#[derive(Debug)]
pub(in crate::codec::blocks) struct BatchDecoder {
    diagonals: Buffer<u8>,
    /// One, since it is too large for the stack.
    scratch: Buffer<Scratch>,
    /// Those of the next batch.
    pub(crate) ends: Ends,
}

impl BatchDecoder {
    pub(crate) const fn new() -> Self {
        Self { diagonals: Buffer::new(), scratch: Buffer::new(), ends: Ends::new() }
    }

    /// Writes the tiles `step` bytes apart. Returns whether any token has raw bits.
    pub(crate) fn decode(
        &mut self,
        batch: Batch,
        source: Source,
        gains: (&mut Gains, &mut Sums),
        (tiles, step): (&mut [u8], usize),
        budget: &mut Budget,
    ) -> Result<bool> {
        if self.scratch.is_empty() {
            budget.push(&mut self.scratch, Scratch { trail: Trail::new(), held: [0; ROOM] })?;
        }
        budget.grow(&mut self.diagonals, SPARE + batch.tokens() + SLACK, 0)?;
        Ok(blocks::run(Decoding { decoder: self, batch, source, gains, tiles, step }))
    }
}

struct Decoding<'a, 'b> {
    decoder: &'a mut BatchDecoder,
    batch: Batch,
    source: Source<'b>,
    gains: (&'a mut Gains, &'a mut Sums),
    tiles: &'a mut [u8],
    step: usize,
}

impl Kernel for Decoding<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let Self { decoder: BatchDecoder { diagonals, scratch, ends }, batch, .. } = self;
        let Source { lanes, cursors, signs, next_sign } = self.source;
        let (Scratch { trail, held }, tokens) = (&mut scratch[0], &mut diagonals[SPARE..]);
        diagonals::run::<V>(
            (batch, ends),
            self.gains,
            trail,
            &mut Gathered { held, lanes, cursors, tokens },
        );

        let is_large;
        (*next_sign, is_large) = signs::apply::<V>(tokens, batch.tokens(), (signs, *next_sign));
        transposition::to_tiles::<V>(batch, diagonals, self.tiles, self.step);
        is_large
    }
}

/// The decoder's side, whose tokens come from their lanes.
struct Gathered<'a> {
    held: &'a mut Line,
    lanes: &'a [u8],
    cursors: &'a mut Cursors,
    tokens: &'a mut [u8],
}

impl Side for Gathered<'_> {
    #[inline(always)]
    fn begin<V: Vector>(&mut self, keys: &[u8], count: usize) {
        // It may read the other lanes' tokens, which are then ignored.
        self.cursors[usize::from(NO_LANE)] = 0;
        V::gather(keys, count, self.lanes, self.cursors, self.held);
    }

    #[inline(always)]
    fn tokens<V: Vector>(&mut self, start: usize, at: usize, keys: V) -> V {
        let tokens = load::<V>(self.held, at).xor(V::splat(stored(0))).sub(is_forced(keys));
        let tokens = tokens.min(V::splat(LAST_TOKEN)).without(keys.equals(V::splat(NO_LANE)));
        tokens.store(&mut self.tokens[start + at..]);
        tokens
    }
}
