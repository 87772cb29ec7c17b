//! From the lanes of a segment to the tiles of a batch.

use super::diagonals::{self, ROOM, Side, Trail, is_forced};
use super::transposition::{self, SPARE};
use super::{Batch, Ends, SLACK, first, vectors};
use crate::Result;
use crate::codec::blocks::gains::Gains;
use crate::codec::blocks::lane_set::NO_LANE;
use crate::codec::blocks::tokens::{EXACT, LAST_TOKEN};
use crate::codec::lanes::stored;
use crate::engine::kernels::blocks::{self, Cursors, Kernel, Vector};
use crate::engine::stream::bits::{peek, peek_word};
use crate::memory::{Budget, Buffer};

/// What the batches of a segment take from.
pub(crate) struct Source<'a> {
    /// The stored tokens of all lanes, and [`SLACK`].
    pub(crate) lanes: &'a [u8],
    pub(crate) cursors: &'a mut Cursors,
    pub(crate) signs: &'a [u8],
    pub(crate) next_sign: &'a mut usize,
}

#[derive(Clone, Debug)]
struct Scratch {
    trail: Trail,
    /// Those of one diagonal.
    keys: [u8; ROOM],
    held: [u8; ROOM],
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
        gains: &mut Gains,
        (tiles, step): (&mut [u8], usize),
        budget: &mut Budget,
    ) -> Result<bool> {
        if self.scratch.is_empty() {
            budget.push(
                &mut self.scratch,
                Scratch { trail: Trail::new(), keys: [0; ROOM], held: [0; ROOM] },
            )?;
        }
        budget.grow(&mut self.diagonals, SPARE + batch.tokens() + SLACK, 0)?;
        Ok(blocks::run(Decoding { decoder: self, batch, source, gains, tiles, step }))
    }
}

struct Decoding<'a, 'b> {
    decoder: &'a mut BatchDecoder,
    batch: Batch,
    source: Source<'b>,
    gains: &'a mut Gains,
    tiles: &'a mut [u8],
    step: usize,
}

impl Kernel for Decoding<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let Self { decoder: BatchDecoder { diagonals, scratch, ends }, batch, .. } = self;
        let Source { lanes, cursors, signs, next_sign } = self.source;
        let (Scratch { trail, keys, held }, tokens) = (&mut scratch[0], &mut diagonals[SPARE..]);
        diagonals::run::<V>(
            (batch, ends),
            self.gains,
            trail,
            &mut Gathered { keys, held, lanes, cursors, tokens },
        );

        let (count, mut position, mut all) = (batch.tokens(), *next_sign, V::splat(0));
        for at in vectors::<V>(count) {
            let magnitudes = V::load(&tokens[at..]).and(first(count - at));
            let places = magnitudes.exceeds(V::splat(0)).top_bits();
            let bits = if V::LEN < 64 { peek(signs, position) } else { peek_word(signs, position) };
            let is_negative = V::from_bits(V::deposit(bits, places));
            magnitudes.xor(is_negative).sub(is_negative).store(&mut tokens[at..]);
            (position, all) = (position + places.count_ones() as usize, all.or(magnitudes));
        }
        *next_sign = position;
        transposition::to_tiles::<V>(batch, diagonals, self.tiles, self.step);
        all.exceeds(V::splat(EXACT - 1)).top_bits() != 0
    }
}

/// The decoder's side, whose tokens come from their lanes.
struct Gathered<'a> {
    keys: &'a mut [u8; ROOM],
    held: &'a mut [u8; ROOM],
    lanes: &'a [u8],
    cursors: &'a mut Cursors,
    tokens: &'a mut [u8],
}

impl Side for Gathered<'_> {
    #[inline(always)]
    fn keys(&mut self, _: usize) -> &mut [u8] {
        self.keys
    }

    #[inline(always)]
    fn route<V: Vector>(&mut self, count: usize) {
        // It reads the other lanes' tokens, which are then ignored.
        self.cursors[usize::from(NO_LANE)] = 0;
        V::gather(self.keys, count, self.lanes, self.cursors, self.held);
    }

    #[inline(always)]
    fn tokens<V: Vector>(&self, _: usize, at: usize, keys: V) -> V {
        let tokens = V::load(&self.held[at..]).xor(V::splat(stored(0))).sub(is_forced(keys));
        tokens.min(V::splat(LAST_TOKEN)).without(keys.equals(V::splat(NO_LANE)))
    }

    #[inline(always)]
    fn keep<V: Vector>(&mut self, start: usize, at: usize, _: V, tokens: V) {
        tokens.store(&mut self.tokens[start + at..]);
    }
}
