//! Reads the lanes of a segment as tokens, and turns those into values a window at a time.

use super::{BYTES_BY_TOKEN, MASKS_BY_TOKEN, Source};
use crate::kernels::symbols::Kernels;
use crate::kernels::{fields, vectorised};
use crate::memory::Budget;
use crate::pump::Pump;
use crate::stream::Reader;
use crate::stream::bits::{low_mask, peek};
use crate::values::board::{Board, WINDOW};
use crate::values::tokens::{
    self, Alphabet, BYTE_TOKENS, ESCAPE, GRADED_TOKENS, PLAIN_TOKENS, SPANS,
};
use crate::values::tree::{TreeDecoder, stored};
use crate::values::{MAX_LANES, lengths};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
struct Lane {
    /// Its tokens that have not reached the board.
    next: usize,
    end: usize,
    /// Its raw bits in the section, likewise.
    raw: u64,
    /// While the segment is read, its raw bits or else its escapes.
    raw_count: u32,
    alphabet: Alphabet,
    escape_width: u32,
}

#[derive(Debug, Default)]
pub(in crate::values) struct LaneDecoder {
    lanes: Vec<Lane>,
    /// The lanes before this one have been used up.
    drained: usize,
    tokens: Vec<u8>,
    spare: Vec<u8>,
    trees: TreeDecoder,
}

impl LaneDecoder {
    /// Drops the segment.
    pub(in crate::values) fn clear(&mut self, board: &mut Board) {
        (self.drained..self.lanes.len()).for_each(|lane| board.empty(lane));
        self.lanes.clear();
        self.drained = 0;
    }

    /// Whether every value of the segment has been taken.
    pub(in crate::values) fn is_drained(&mut self, board: &Board) -> bool {
        let is_used_up = |index: usize, lane: &Lane| lane.next == lane.end && board.is_empty(index);
        while self.lanes.get(self.drained).is_some_and(|lane| is_used_up(self.drained, lane)) {
            self.drained += 1;
        }
        self.drained == self.lanes.len()
    }

    /// Reads a segment, after [`LaneDecoder::clear`].
    pub(in crate::values) fn read(
        &mut self,
        mut source: Source,
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<()> {
        let lengths = &mut [0; MAX_LANES][..source.lane_count()];
        let count = lengths::read(reader, lengths).ok_or(Error::Corrupt)?;
        self.trees.begin(count, (reader, pump, budget))?;
        budget.reserve(&mut self.lanes, MAX_LANES)?;
        budget.grow(&mut self.tokens, count, 0)?;
        let mut next = 0;
        for (lane, &len) in lengths.iter().enumerate() {
            let (len, shares) = (len as usize, source.shares(lane));
            let (alphabet, end) = (shares.alphabet, next + len);
            let mut raw_count = 0;
            if len > 0 {
                budget.grow(&mut self.spare, len, 0)?;
                let (buffers, mut counts) =
                    ([&mut self.tokens[next..end], &mut self.spare[..len]], [0; 256]);
                self.trees.read(shares, buffers, &mut counts, (reader, pump, budget))?;
                source.learn(lane, &counts, budget)?;
                let widths = counts[..GRADED_TOKENS].iter().zip(&SPANS);
                raw_count = match alphabet {
                    Alphabet::Graded => widths.map(|(count, span)| count * span.width).sum(),
                    Alphabet::Exact { .. } => counts[usize::from(ESCAPE)],
                };
            }
            self.lanes.push(Lane { next, end, raw: 0, raw_count, alphabet, escape_width: 0 });
            next = end;
        }
        for lane in &mut self.lanes {
            if lane.alphabet != Alphabet::Graded && lane.raw_count > 0 {
                lane.escape_width = tokens::read_escape_width(reader);
                lane.raw_count *= lane.escape_width;
            }
        }
        for lane in &mut self.lanes {
            lane.raw = reader.skip(lane.raw_count as usize);
        }
        self.trees.finish().and(reader.status())
    }

    /// Puts the next values of an empty lane on the board, if it has any.
    pub(in crate::values) fn refill(
        &mut self,
        index: usize,
        board: &mut Board,
        reader: &Reader,
    ) -> bool {
        let Some(lane) = self.lanes.get_mut(index).filter(|lane| lane.next < lane.end) else {
            return false;
        };
        let tokens = &self.tokens[lane.next..lane.end.min(lane.next + WINDOW)];
        let (raw, start) = reader.bits_at(lane.raw);
        board.refill(index, tokens.len(), |window| {
            let end = vectorised(
                #[inline(always)]
                || lane.expand(tokens, (raw, start), window),
            );
            lane.raw += (end - start) as u64;
        });
        lane.next += tokens.len();
        true
    }
}

impl Lane {
    /// Fills `window` from stored tokens and their raw bits, and returns the position after those.
    #[inline(always)]
    fn expand(
        &self,
        tokens: &[u8],
        (raw, mut position): (&[u8], usize),
        window: &mut [i32],
    ) -> usize {
        let mut bytes = [[0; 8]; WINDOW / 8];
        let mut largest = 0;
        for (byte, &token) in bytes.as_flattened_mut().iter_mut().zip(tokens) {
            (*byte, largest) = (stored(token), stored(token).max(largest));
        }
        let mut take = |width: u32| {
            position += width as usize;
            (peek(raw, position - width as usize) & low_mask(width % 64)) as u32
        };
        let pairs = window.iter_mut().zip(bytes.as_flattened());
        match (self.alphabet, usize::from(largest)) {
            (Alphabet::Graded, ..PLAIN_TOKENS) => widen(&bytes, window),
            (Alphabet::Exact { first: 0 }, _) if self.escape_width == 0 => widen(&bytes, window),
            (Alphabet::Graded, ..BYTE_TOKENS) => {
                // Whole vectors, for the kernels.
                let (kernels, words) = (Kernels::in_use(), 4 * tokens.len().div_ceil(32));
                let [mut folded, mut masks] = [[[0; 8]; WINDOW / 8]; 2];
                let tokens = bytes[..words].as_flattened();
                kernels.translate(
                    tokens,
                    &BYTES_BY_TOKEN,
                    largest,
                    folded[..words].as_flattened_mut(),
                );
                kernels.translate(
                    tokens,
                    &MASKS_BY_TOKEN,
                    largest,
                    masks[..words].as_flattened_mut(),
                );
                position = fields::deposit(raw, position, &masks[..words], &mut folded);
                widen(&folded, window);
            }
            (Alphabet::Graded, _) => pairs.for_each(|(value, &token)| {
                let span = SPANS[usize::from(token)];
                *value = span.value(take(span.width));
            }),
            (Alphabet::Exact { first }, _) => pairs.for_each(|(value, &token)| {
                let excess = if token == ESCAPE { take(self.escape_width) } else { 0 };
                *value = tokens::exact_value(token, excess, first);
            }),
        }
        position
    }
}

#[inline(always)]
fn widen(folded: &[[u8; 8]; WINDOW / 8], values: &mut [i32]) {
    for (value, &byte) in values.iter_mut().zip(folded.as_flattened()) {
        *value = tokens::unfold(byte.into());
    }
}
