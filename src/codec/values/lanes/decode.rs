//! Reads the lanes of a segment as tokens, and hands out their values.
//!
//! Most lanes have small values only. Those become signed bytes at once; the others stay tokens
//! until their window is filled.

use super::{BYTES_BY_TOKEN, MASKS_BY_TOKEN, Source};
use crate::codec::lanes::{Alphabet, GRADED_TOKENS, MAX_LANES, TreeDecoder, lengths, stored};
use crate::codec::section::Input;
use crate::codec::values::inline_state::{InlineState, WINDOW};
use crate::codec::values::tokens::{self, BYTE_TOKENS, ESCAPE, PLAIN_TOKENS, SPANS};
use crate::engine::kernels::symbols::Kernels;
use crate::engine::kernels::{fields, vectorised};
use crate::engine::stream::Reader;
use crate::engine::stream::bits::{low_mask, peek};
use crate::memory::Buffer;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
struct Lane {
    /// Its tokens that have not reached the inline state.
    next: usize,
    end: usize,
    /// Where its window is in the inline state.
    window: usize,
    /// Its raw bits in the section that have not been read.
    raw: u64,
    /// While the segment is read, its raw bits or else its escapes.
    raw_count: u32,
    /// Whether all its values fit a signed byte.
    is_narrow: bool,
    alphabet: Alphabet,
    escape_width: u32,
}

#[derive(Debug, Default)]
pub(in crate::codec::values) struct LaneDecoder {
    lanes: Buffer<Lane>,
    /// The lanes before this one have been used up.
    drained: usize,
    tokens: Buffer<u8>,
    spare: Buffer<u8>,
    trees: TreeDecoder,
    /// For each lane that is to learn: its number, how many counts follow, and those of its first tokens.
    pending_counts: Buffer<u32>,
}

impl LaneDecoder {
    /// Drops the segment.
    pub(in crate::codec::values) fn clear(&mut self, inline: &mut InlineState) {
        for lane in self.drained..self.lanes.len() {
            inline.empty(lane);
        }
        self.lanes.clear();
        self.pending_counts.clear();
        self.drained = 0;
    }

    /// Whether every value of the segment has been taken.
    pub(in crate::codec::values) fn is_drained(&mut self, inline: &InlineState) -> bool {
        let is_used_up =
            |index: usize, lane: &Lane| lane.next == lane.end && inline.is_empty(index);
        while self.lanes.get(self.drained).is_some_and(|lane| is_used_up(self.drained, lane)) {
            self.drained += 1;
        }
        self.drained == self.lanes.len()
    }

    /// Reads a segment, after [`LaneDecoder::clear`].
    pub(in crate::codec::values) fn read(
        &mut self,
        source: Source,
        input: &mut Input,
    ) -> Result<()> {
        let lengths = &mut [0; MAX_LANES][..source.lane_count()];
        let count = lengths::read(input.reader, lengths).ok_or(Error::Corrupt)?;
        self.trees.begin(count, input)?;
        input.budget.reserve(&mut self.lanes, MAX_LANES)?;
        input.budget.grow(&mut self.tokens, count, 0)?;
        let mut next = 0;
        for (lane, &len) in lengths.iter().enumerate() {
            let (len, shares) = (len as usize, source.shares(lane));
            let (alphabet, end) = (shares.alphabet, next + len);
            let (mut raw_count, mut is_narrow) = (0, true);
            if len > 0 {
                input.budget.grow(&mut self.spare, len, 0)?;
                let (buffers, mut counts) =
                    ([&mut self.tokens[next..end], &mut self.spare[..len]], [0; 256]);
                self.trees.read(shares, buffers, &mut counts, input)?;
                if source.is_learning() {
                    let used = counts[..GRADED_TOKENS].iter().rposition(|&count| count > 0);
                    let used = used.map_or(0, |last| last + 1);
                    input.budget.reserve_more(&mut self.pending_counts, 2 + used)?;
                    self.pending_counts.extend([lane as u32, used as u32]);
                    self.pending_counts.extend_from_slice(&counts[..used]);
                }
                is_narrow = alphabet == Alphabet::Graded
                    && counts[BYTE_TOKENS..GRADED_TOKENS] == [0; GRADED_TOKENS - BYTE_TOKENS];
                let widths = counts[..GRADED_TOKENS].iter().zip(&SPANS);
                raw_count = match alphabet {
                    Alphabet::Graded => widths.map(|(count, span)| count * span.width).sum(),
                    Alphabet::Exact { .. } => counts[usize::from(ESCAPE)],
                };
            }
            self.lanes.push(Lane {
                next,
                end,
                window: 0,
                raw: 0,
                raw_count,
                is_narrow,
                alphabet,
                escape_width: 0,
            });
            next = end;
        }
        for lane in &mut self.lanes {
            if lane.alphabet != Alphabet::Graded && lane.raw_count > 0 {
                lane.escape_width = tokens::read_escape_width(input.reader);
                lane.raw_count *= lane.escape_width;
            }
            lane.is_narrow |=
                lane.alphabet == Alphabet::Exact { first: 0 } && lane.escape_width == 0;
        }
        for lane in &mut self.lanes {
            lane.raw = input.reader.skip(lane.raw_count as usize);
            if lane.is_narrow && lane.next < lane.end {
                let tokens = &mut self.tokens[lane.next..lane.end];
                vectorised(
                    #[inline(always)]
                    || lane.narrow(tokens, input.reader.bits_at(lane.raw)),
                );
            }
        }
        self.trees.finish().and(input.reader.status())
    }

    /// Gives each lane that was read a window.
    pub(in crate::codec::values) fn add_windows(&mut self, inline: &mut InlineState) {
        let mut start = 0;
        for lane in &mut self.lanes {
            (lane.window, start) = (start, inline.add_window(start, lane.end - lane.next));
        }
    }

    /// The lanes that have yet to learn from the segment, each with its counts. They wait, since
    /// a packet's last segment often teaches nothing that is kept.
    pub(in crate::codec::values) fn pending_counts(
        &self,
    ) -> impl Iterator<Item = (usize, [u32; GRADED_TOKENS])> {
        let mut rest = &self.pending_counts[..];
        std::iter::from_fn(move || {
            let (&[lane, used], after) = rest.split_first_chunk()?;
            let (given, mut counts);
            ((given, rest), counts) = (after.split_at(used as usize), [0; GRADED_TOKENS]);
            counts[..given.len()].copy_from_slice(given);
            Some((lane as usize, counts))
        })
    }

    /// Puts the next values of an empty lane in the inline state, if it has any.
    pub(in crate::codec::values) fn refill(
        &mut self,
        index: usize,
        inline: &mut InlineState,
        reader: &Reader,
    ) -> bool {
        let Some(lane) = self.lanes.get_mut(index).filter(|lane| lane.next < lane.end) else {
            return false;
        };
        let tokens = &self.tokens[lane.next..lane.end.min(lane.next + WINDOW)];
        inline.refill((index, lane.window), tokens.len(), |window| {
            if lane.is_narrow {
                let pairs = window.iter_mut().zip(tokens);
                vectorised(
                    #[inline(always)]
                    || pairs.for_each(|(value, &byte)| *value = (byte as i8).into()),
                );
            } else {
                lane.widen(tokens, reader, window);
            }
        });
        lane.next += tokens.len();
        true
    }

    /// Reads values of contexts that have fixed lanes straight from those, if they are all narrow.
    /// Returns how many it gave before a context had no lane, or the segment ended.
    pub(in crate::codec::values) fn get_array(
        &mut self,
        inline: &mut InlineState,
        contexts: &[u16],
        values: &mut [i32],
    ) -> Result<usize> {
        if !self.lanes.iter().all(|lane| lane.is_narrow) {
            return Ok(0);
        }
        let (mut cursors, mut left) = ([usize::MAX; 256], 0);
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            lane.next -= inline.empty(index);
            (cursors[index], left) = (lane.next, left + lane.end - lane.next);
        }
        let len = left.min(values.len());
        let done = gather(
            &self.tokens,
            &mut cursors,
            inline.places(),
            &contexts[..len],
            &mut values[..len],
        );
        for (lane, cursor) in self.lanes.iter_mut().zip(cursors) {
            lane.next = Some(cursor).filter(|&cursor| cursor <= lane.end).ok_or(Error::Corrupt)?;
        }
        Ok(done)
    }
}

/// A damaged lane may run into the next.
#[inline(never)]
fn gather(
    bytes: &[u8],
    cursors: &mut [usize; 256],
    places: &[u16],
    contexts: &[u16],
    values: &mut [i32],
) -> usize {
    let mut get = |context: u16| {
        let cursor = &mut cursors[usize::from(*places.get(usize::from(context))?) / 4 % 256];
        let byte = *bytes.get(*cursor)?;
        *cursor += 1;
        Some(i32::from(byte as i8))
    };
    let mut done = 0;
    for (contexts, values) in contexts.as_chunks::<8>().0.iter().zip(values.as_chunks_mut::<8>().0)
    {
        for i in 0..8 {
            let Some(value) = get(contexts[i]) else { return done + i };
            values[i] = value;
        }
        done += 8;
    }
    done
}

impl Lane {
    /// Turns all the stored tokens of a narrow lane into signed bytes.
    #[inline(always)]
    fn narrow(&self, tokens: &mut [u8], (raw, mut position): (&[u8], usize)) {
        const BATCH: usize = 512;
        let signed = |folded: u8| folded >> 1 ^ (folded & 1).wrapping_neg();
        for tokens in tokens.chunks_mut(BATCH) {
            let largest = tokens.iter().fold(0, |most, &token| most.max(stored(token)));
            if self.alphabet != Alphabet::Graded || usize::from(largest) < PLAIN_TOKENS {
                tokens.iter_mut().for_each(|token| *token = signed(stored(*token)));
                continue;
            }
            // Whole vectors, for the kernels.
            let (kernels, words) = (Kernels::in_use(), 4 * tokens.len().div_ceil(32));
            let [mut padded, mut folded, mut masks] = [[[0; 8]; BATCH / 8]; 3];
            padded
                .as_flattened_mut()
                .iter_mut()
                .zip(&*tokens)
                .for_each(|(place, &token)| *place = stored(token));
            let padded = padded[..words].as_flattened();
            kernels.translate(padded, &BYTES_BY_TOKEN, largest, folded[..words].as_flattened_mut());
            kernels.translate(padded, &MASKS_BY_TOKEN, largest, masks[..words].as_flattened_mut());
            position = fields::deposit(raw, position, &masks[..words], &mut folded);
            tokens
                .iter_mut()
                .zip(folded.as_flattened())
                .for_each(|(place, &byte)| *place = signed(byte));
        }
    }

    /// Fills `window` from the next stored tokens of any other lane, and their raw bits.
    fn widen(&mut self, tokens: &[u8], reader: &Reader, window: &mut [i32]) {
        let (raw, start) = reader.bits_at(self.raw);
        let mut position = start;
        let mut take = |width: u32| {
            position += width as usize;
            (peek(raw, position - width as usize) & low_mask(width % 64)) as u32
        };
        let pairs = window.iter_mut().zip(tokens.iter().map(|&token| stored(token)));
        match self.alphabet {
            Alphabet::Graded => pairs.for_each(|(value, token)| {
                let span = SPANS[usize::from(token)];
                *value = span.value(take(span.width));
            }),
            Alphabet::Exact { first } => pairs.for_each(|(value, token)| {
                let excess = if token == ESCAPE { take(self.escape_width) } else { 0 };
                *value = tokens::exact_value(token, excess, first);
            }),
        }
        self.raw += (position - start) as u64;
    }
}
