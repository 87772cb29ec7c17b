//! Reads the lanes of a segment as tokens, and turns those into values a window at a time.

use super::Source;
use crate::memory::Budget;
use crate::pump::Pump;
use crate::stream::Reader;
use crate::stream::bits::{low_mask, peek};
use crate::values::board::{Board, WINDOW};
use crate::values::magnitude::{ENTRIES, Entry};
use crate::values::tokens::{self, Alphabet, ESCAPE, GRADED_TOKENS, SPANS};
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
    raw_end: u64,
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
            // For now the raw bits of a graded lane, or the escapes of an exact one.
            let mut raw_end = 0;
            if len > 0 {
                budget.grow(&mut self.spare, len, 0)?;
                let (buffers, mut counts) =
                    ([&mut self.tokens[next..end], &mut self.spare[..len]], [0; 256]);
                self.trees.read(shares, buffers, &mut counts, (reader, pump, budget))?;
                source.learn(lane, &counts, budget)?;
                let widths = counts[..GRADED_TOKENS].iter().zip(&SPANS);
                raw_end = match alphabet {
                    Alphabet::Graded => widths.map(|(count, span)| count * span.width).sum(),
                    Alphabet::Exact { .. } => counts[usize::from(ESCAPE)],
                };
            }
            self.lanes.push(Lane {
                next,
                end,
                raw: 0,
                raw_end: raw_end.into(),
                alphabet,
                escape_width: 0,
            });
            next = end;
        }
        for lane in &mut self.lanes {
            if lane.alphabet != Alphabet::Graded && lane.raw_end > 0 {
                lane.escape_width = tokens::read_escape_width(reader);
                lane.raw_end *= u64::from(lane.escape_width);
            }
        }
        for lane in &mut self.lanes {
            lane.raw = reader.skip(lane.raw_end as usize);
            lane.raw_end += lane.raw;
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
        let (bytes, start) = reader.bits_at(lane.raw);
        let mut position = start;
        let mut raw = |width: u32| {
            position += width as usize;
            (peek(bytes, position - width as usize) & low_mask(width % 64)) as u32
        };
        board.refill(index, tokens.len(), |window| {
            let pairs = window.iter_mut().zip(tokens.iter().map(|&token| stored(token)));
            match lane.alphabet {
                Alphabet::Graded if lane.raw == lane.raw_end => {
                    pairs.for_each(|(entry, token)| *entry = ENTRIES[usize::from(token)]);
                }
                Alphabet::Graded => pairs.for_each(|(place, token)| {
                    let mut entry = ENTRIES[usize::from(token)];
                    entry.value |= raw(SPANS[usize::from(token)].width) as i32;
                    *place = entry;
                }),
                Alphabet::Exact { first } if lane.raw == lane.raw_end => {
                    pairs.for_each(|(entry, token)| {
                        *entry = Entry::bare(tokens::exact_value(token, 0, first))
                    });
                }
                Alphabet::Exact { first } => pairs.for_each(|(entry, token)| {
                    let excess = if token == ESCAPE { raw(lane.escape_width) } else { 0 };
                    *entry = Entry::bare(tokens::exact_value(token, excess, first));
                }),
            }
        });
        lane.next += tokens.len();
        lane.raw += (position - start) as u64;
        true
    }
}
