//! Expands each lane a chunk at a time, and hands out its bins.
//!
//! A lane's word holds its next bins from the top down, followed by a marker bit.

use super::chunk::{ChunkHint, Headers};
use super::inline_state::{InlineState, STUCK};
use crate::codec::section::Input;
use crate::engine::pump::Tolerance;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    /// Its place in the store, and the words that it has there: none before its first use.
    start: u32,
    room: u32,
    /// The place of its next word, and the bins from there on.
    next: u32,
    bins_left: u32,
    hint: ChunkHint,
}

#[derive(Debug)]
pub(crate) struct LaneReader {
    pub(crate) inline: InlineState,
    lanes: Buffer<Lane>,
    used: Buffer<u32>,
    store: Buffer<[u8; 8]>,
    store_used: u32,
    headers: Headers,
    tolerance: Tolerance,
}

impl LaneReader {
    pub(crate) fn new(inline: InlineState, budget: &mut Budget) -> Result<Self> {
        let mut lanes = Buffer::new();
        budget.grow(&mut lanes, inline.lane_count(), Lane::default())?;
        let (used, store, store_used) = Default::default();
        Ok(Self {
            inline,
            lanes,
            used,
            store,
            store_used,
            headers: Headers::START,
            tolerance: Tolerance(0),
        })
    }

    /// Whether no bin has been read since the start.
    pub(crate) fn is_unread(&self) -> bool {
        self.used.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        for index in self.used.drain(..) {
            *self.inline.word_mut(index as usize) = STUCK;
            self.lanes[index as usize] = Lane::default();
        }
        (self.store_used, self.headers) = (0, Headers::START);
    }

    /// Whether every bin has been read.
    pub(crate) fn is_drained(&self) -> bool {
        let drained = |&index: &u32| {
            self.inline.word(index as usize) == STUCK && self.lanes[index as usize].bins_left == 0
        };
        self.used.iter().all(drained)
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self, index: usize, input: &mut Input) -> Result<bool> {
        if let Some(bit) = self.inline.try_pop(index) {
            return Ok(bit);
        }
        if self.lanes[index].bins_left == 0 {
            self.expand(index, input)?;
        }
        let lane = &mut self.lanes[index];
        // A last word of under 64 bins has them at the bottom.
        let (word, count) =
            (u64::from_le_bytes(self.store[lane.next as usize]), lane.bins_left.min(64));
        lane.next += 1;
        lane.bins_left -= count;
        *self.inline.word_mut(index) = (word << 1 | 1) << (64 - count);
        Ok(word >> (count - 1) & 1 == 1)
    }

    #[inline(never)]
    fn expand(&mut self, index: usize, input: &mut Input) -> Result<()> {
        let Input { reader, pump, budget } = input;
        let lane = &mut self.lanes[index];
        if lane.room == 0 {
            if self.used.is_empty() {
                self.tolerance = Tolerance::read(reader);
            }
            budget.push(&mut self.used, index as u32)?;
            lane.hint = ChunkHint::first(index, self.used.len() - 1);
        }
        if lane.hint.capacity == 0 {
            return Err(Error::Corrupt);
        }
        let shape = self.headers.read(reader, &mut lane.hint).ok_or(Error::Corrupt)?;
        reader.status()?;
        let words = shape.len.div_ceil(64) as u32;
        if words > lane.room {
            (lane.start, lane.room) = (self.store_used, words);
            self.store_used = self.store_used.checked_add(words).ok_or(Error::Limit)?;
            budget.grow(&mut self.store, self.store_used as usize, [0; 8])?;
        }
        let bits = self.store[lane.start as usize..][..words as usize].as_flattened_mut();
        pump.decode_block(reader, budget, bits, shape, self.tolerance)?;
        (lane.next, lane.bins_left) = (lane.start, shape.len as u32);
        Ok(())
    }
}
