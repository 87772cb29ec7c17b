//! Collects the bins of each lane, and codes the lanes when the packet ends.
//!
//! Each lane gathers 64 bins at a time. The first is set aside, and the other 63 are
//! shifted into its word below a marker bit; so the full path runs at the first bin
//! of each word, just where the decoder will need to fetch one.

use super::chunk::{ChunkHint, Headers};
use super::classes;
use super::inline_state::{InlineState, STUCK};
use crate::engine::pump::{Pump, Search, Shape, Tolerance};
use crate::engine::stream::Writer;
use crate::log::{ONE_BIT, log2, log2_binomial};
use crate::memory::{Budget, Buffer};
use crate::{Error, Level, Result};

#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    /// Words begun.
    words: u32,
    /// The last of them, in the log.
    open: u32,
    /// Its place in the order of first use.
    rank: u32,
    /// How many of its last closed words were all ones, or minus how many were all zeros.
    run: i32,
    /// The ones among all bins but those in the lane's word.
    ones: u64,
}

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
struct Begun {
    /// While the word is open, only its first bin, at the top.
    bins: u64,
    rank: u32,
}

/// What undoes one push.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PushUndo {
    index: usize,
    word: u64,
    lane: Lane,
}

/// A lane while the packet is being coded.
#[derive(Clone, Copy, Debug, Default)]
struct Sorted {
    /// The place of its next word.
    next: usize,
    /// The place of its next chunk.
    chunk: usize,
    bins_left: u64,
    hint: ChunkHint,
}

#[derive(Debug)]
pub(crate) struct LaneWriter {
    pub(crate) inline: InlineState,
    lanes: Buffer<Lane>,
    /// In the order of first use.
    used: Buffer<u32>,
    /// Every word begun, in that order.
    log: Buffer<Begun>,
    sorted: Buffer<Sorted>,
    sorted_words: Buffer<[u8; 8]>,
    /// For each chunk in coding order, the place of its lane in `used`.
    chunk_ranks: Buffer<u32>,
}

impl LaneWriter {
    pub(crate) fn new(inline: InlineState, budget: &mut Budget) -> Result<Self> {
        let mut lanes = Buffer::new();
        budget.grow(&mut lanes, inline.lane_count(), Lane::default())?;
        let (used, log, sorted, sorted_words, chunk_ranks) = Default::default();
        Ok(Self { inline, lanes, used, log, sorted, sorted_words, chunk_ranks })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, index: usize, bit: bool, budget: &mut Budget) -> Result<()> {
        if self.inline.try_push(index, bit) { Ok(()) } else { self.begin_word(index, bit, budget) }
    }

    #[inline(always)]
    fn begin_word(&mut self, index: usize, bit: bool, budget: &mut Budget) -> Result<()> {
        let open = self.log.len();
        if open >= u32::MAX as usize {
            return Err(Error::Limit);
        }
        budget.reserve(&mut self.log, open + 1)?;
        let (lane, word) = (&mut self.lanes[index], self.inline.word_mut(index));
        if lane.words == 0 {
            budget.push(&mut self.used, index as u32)?;
            lane.rank = self.used.len() as u32 - 1;
        } else {
            let closed = &mut self.log[lane.open as usize];
            closed.bins = closed.bins & STUCK | (*word - STUCK);
            lane.run = match closed.bins {
                0 => lane.run.min(0).saturating_sub(1),
                u64::MAX => lane.run.max(0).saturating_add(1),
                _ => 0,
            };
        }
        lane.ones += u64::from(word.count_ones() - 1 + u32::from(bit));
        (lane.words, lane.open, *word) = (lane.words + 1, open as u32, 1);
        self.log.push(Begun { bins: u64::from(bit) << 63, rank: lane.rank });
        Ok(())
    }

    pub(crate) fn before_push(&self, index: usize) -> PushUndo {
        PushUndo { index, word: self.inline.word(index), lane: self.lanes[index] }
    }

    /// Undoes the last push that has not been undone.
    pub(crate) fn unpush(&mut self, PushUndo { index, word, lane }: PushUndo) {
        if lane.words != self.lanes[index].words {
            self.log.pop();
            if lane.words == 0 {
                self.used.pop();
            }
        }
        (*self.inline.word_mut(index), self.lanes[index]) = (word, lane);
    }

    /// The bins of a lane, and the ones among them.
    #[inline]
    fn counts(&self, index: usize) -> (u64, u64) {
        let (lane, word) = (self.lanes[index], self.inline.word(index));
        (
            64 * u64::from(lane.words) - u64::from(word.leading_zeros()),
            lane.ones + u64::from(word.count_ones()) - 1,
        )
    }

    /// About what one more bin adds to the packet, going by the counts of its lane.
    #[inline]
    pub(crate) fn cost(&self, index: usize, bit: bool) -> u64 {
        let (bins, ones) = self.counts(index);
        // A class starts out as if it had seen 64 typical bins, a context as if half of each value.
        let (prior_ones, prior) = match classes::density(index) {
            Some(density) => (64 * u64::from(density), 64 << 16),
            None => (1 << 15, 1 << 16),
        };
        let (ones, total) = ((ones << 16) + prior_ones, (bins << 16) + prior);
        let cost = log2(total) - log2(if bit { ones } else { total - ones });
        // A run that the counts make too dear will be cut out, and then goes on for nothing.
        let (run, word) = (self.lanes[index].run, self.inline.word(index));
        let goes_on = if bit {
            run > 0 && word & word.wrapping_add(1) == 0
        } else {
            run < 0 && word.is_power_of_two()
        };
        if goes_on && 64 * u64::from(run.unsigned_abs()) * cost > 64 * ONE_BIT {
            cost >> 12
        } else {
            cost
        }
    }

    /// About how long [`LaneWriter::encode`] takes, as a number of bins.
    pub(crate) fn work(&self) -> u64 {
        64 * self.log.len() as u64 + 512 * self.used.len() as u64
    }

    pub(crate) fn clear(&mut self) {
        for index in self.used.drain(..) {
            *self.inline.word_mut(index as usize) = STUCK;
            self.lanes[index as usize] = Lane::default();
        }
        self.log.clear();
    }

    /// Writes the lanes, and leaves them as they are.
    pub(crate) fn encode(
        &mut self,
        writer: &mut Writer,
        pump: &mut Pump,
        level: Level,
    ) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        self.sort(&mut writer.budget)?;
        let tolerance = self.tolerance(level);
        tolerance.write(writer);
        let search = match level {
            Level::Fast => Search::Coarse,
            Level::Default => Search::Medium,
            Level::Best => Search::Fine,
        };
        let mut headers = Headers::START;
        for &rank in &self.chunk_ranks {
            let lane = &mut self.sorted[rank as usize];
            let len = lane.bins_left.min(lane.hint.capacity.into()) as usize;
            let bits = self.sorted_words[lane.chunk..].as_flattened();
            let shape = Shape { len, ones: pump.count(bits, len) };
            headers.write(writer, &mut lane.hint, shape);
            pump.encode_block(writer, bits, shape, tolerance, search)?;
            lane.chunk += len / 64;
            lane.bins_left -= len as u64;
        }
        writer.status()
    }

    /// One tolerance serves all lanes best. The loss on each grows with the root of its size.
    fn tolerance(&self, level: Level) -> Tolerance {
        let (mut bits, mut roots) = (0, 1);
        for &index in &self.used {
            let (bins, ones) = self.counts(index as usize);
            let cost = log2_binomial(bins, ones) / ONE_BIT;
            bits += cost;
            roots += cost.isqrt();
        }
        let tolerance = Tolerance::for_level(level, (bits / roots).pow(2));
        // The first step takes a quarter off the decoding of short packets, for about 1% of size.
        Tolerance(tolerance.0.max((level == Level::Fast).into()))
    }

    /// Sorts the log by lane, and lists the chunks in the order in which they were begun.
    fn sort(&mut self, budget: &mut Budget) -> Result<()> {
        budget.grow(&mut self.sorted, self.used.len(), Sorted::default())?;
        budget.grow(&mut self.sorted_words, self.log.len() + 1, [0; 8])?;
        let mut start = 0;
        for (rank, &index) in self.used.iter().enumerate() {
            self.sorted[rank].next = start;
            self.sorted[rank].chunk = start;
            self.sorted[rank].hint.capacity = 0;
            start += self.lanes[index as usize].words as usize;
        }
        self.chunk_ranks.clear();
        for &Begun { bins, rank } in &self.log {
            let lane = &mut self.sorted[rank as usize];
            if lane.next == lane.chunk {
                budget.push(&mut self.chunk_ranks, rank)?;
                lane.hint.capacity = match lane.hint.capacity {
                    0 => ChunkHint::first_capacity(rank as usize),
                    before => ChunkHint::next_capacity(before),
                };
                lane.chunk += lane.hint.capacity as usize / 64;
            }
            self.sorted_words[lane.next] = bins.to_le_bytes();
            lane.next += 1;
        }
        for (rank, &index) in self.used.iter().enumerate() {
            let (index, end) = (index as usize, self.sorted[rank].next);
            // The open word's first bin takes the place of the marker.
            let (word, lane) = (self.inline.word(index), self.lanes[index]);
            let last =
                word - ((!self.log[lane.open as usize].bins & STUCK) >> word.leading_zeros());
            self.sorted_words[end - 1] = last.to_le_bytes();
            let (bins_left, hint) = (self.counts(index).0, ChunkHint::first(index, rank));
            self.sorted[rank] =
                Sorted { next: end, chunk: end - lane.words as usize, bins_left, hint };
        }
        Ok(())
    }
}
