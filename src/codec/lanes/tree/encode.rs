//! Takes lanes down their trees. The streams are written ahead of the nodes that fill them,
//! so what the nodes have to say is noted, and written last.

use super::{
    FLOORS, Fork, MIN_NODE, Node, ONE_SIDED_SHARES, Odds, STREAM_BITS_PER_VALUE, STREAMS, stored,
    write_stream_length,
};
use crate::codec::lanes::Shares;
use crate::engine::kernels::symbols::Kernels;
use crate::engine::kernels::vectorised;
use crate::engine::pump::{Pump, Search, Shape, Tolerance};
use crate::engine::stream::Writer;
use crate::engine::stream::bits::BitString;
use crate::log::{ONE_BIT, log2, log2_binomial};
use crate::memory::{Budget, Buffer};
use crate::{Level, Result};

/// What a common bit costs in each stream, and what a rare one does.
const PRICES: [[u64; 2]; STREAMS] = {
    let (mut prices, mut stream) = ([[ONE_BIT; 2]; STREAMS], 1);
    while stream < STREAMS {
        let rare = (FLOORS[stream - 1] + FLOORS[stream]) as u64;
        prices[stream] = [log2(512) - log2(512 - rare), log2(512) - log2(rare)];
        stream += 1;
    }
    prices
};

#[derive(Clone, Copy, Debug)]
enum Note {
    Token { start: u16, size: u32, total: u32 },
    Streamed { len: u32 },
    Alone { len: u32, ones: u32, drifts: bool },
}

#[derive(Debug, Default)]
pub(crate) struct TreeEncoder {
    streams: [BitString; STREAMS],
    /// The values of the segment.
    count: usize,
    /// The bits that the streams may still take.
    room: usize,
    /// The bits of the nodes that stand alone, each from a new word on.
    alone: Buffer<u8>,
    alone_used: usize,
    /// About what those cost, in bits, and how many they are.
    alone_cost: (u64, u64),
    notes: Buffer<Note>,
    level: Level,
    /// Whether to look for nodes whose density drifts, as it does in lanes that are fixed.
    pub(crate) seeks_drift: bool,
}

/// What stays the same throughout a lane.
struct Walk<'a> {
    shares: &'a Shares,
    counts: &'a mut [u32; 256],
    kernels: Kernels,
    budget: &'a mut Budget,
}

/// Whether the counts of ones in short stretches vary so much more than by chance that cuts
/// should save about a bit in 200. To look for the cuts takes far longer.
fn drifts(bits: &[u8], shape: Shape) -> bool {
    const STRETCH: usize = 256;
    let stretches = &bits.as_chunks::<{ STRETCH / 8 }>().0[..shape.len / STRETCH];
    if stretches.len() < 16 || shape.rare() < 64 {
        return false;
    }
    let (sum, squares) = vectorised(
        #[inline(always)]
        || {
            let (mut sum, mut squares) = (0, 0);
            for stretch in stretches {
                let words = stretch.as_chunks().0.iter();
                let ones: u32 = words.map(|&word| u64::from_ne_bytes(word).count_ones()).sum();
                (sum, squares) = (sum + u64::from(ones), squares + u64::from(ones * ones));
            }
            (sum, squares)
        },
    );
    let count = stretches.len() as u64;
    let by_chance = sum * (STRETCH as u64 * count - sum) / STRETCH as u64;
    count * squares - sum * sum > 3 * by_chance
}

impl TreeEncoder {
    /// Begins a segment of `count` values.
    pub(crate) fn begin(&mut self, count: usize, level: Level) {
        self.streams.iter_mut().for_each(BitString::clear);
        self.notes.clear();
        (self.room, self.alone_used, self.alone_cost) = (STREAM_BITS_PER_VALUE * count, 0, (0, 0));
        (self.count, self.level) = (count, level);
    }

    /// Takes in the stored tokens of the next lane, and counts them. `spare` is as long.
    pub(crate) fn add(
        &mut self,
        shares: &Shares,
        [tokens, spare]: [&mut [u8]; 2],
        counts: &mut [u32; 256],
        budget: &mut Budget,
    ) -> Result<()> {
        let mut walk = Walk { shares, counts, kernels: Kernels::in_use(), budget };
        self.node(&mut walk, Node::root(shares), tokens, spare)
    }

    /// `tokens` and `spare` swap roles at each level.
    fn node(
        &mut self,
        walk: &mut Walk,
        node: Node,
        tokens: &mut [u8],
        spare: &mut [u8],
    ) -> Result<()> {
        let len = tokens.len();
        if node.is_leaf() {
            walk.counts[node.first] += len as u32;
            return Ok(());
        }
        walk.budget.reserve_more(&mut self.notes, MIN_NODE)?;
        if len < MIN_NODE {
            let (first, total) = node.parts(walk.shares);
            self.notes.extend(tokens.iter().map(|&token| {
                walk.counts[usize::from(stored(token))] += 1;
                let (start, size) = walk.shares.parts(stored(token));
                Note::Token { start: (start - first) as u16, size, total }
            }));
            return Ok(());
        }
        let fork = node.fork(walk.shares);
        walk.budget.grow(&mut self.alone, self.alone_used + len / 8 + 16, 0)?;
        let threshold = stored(fork.sides[1].first as u8 - 1) as i8;
        let wanted = fork.sides.map(|side| !side.is_leaf());
        let bits = &mut self.alone[self.alone_used..];
        let zeros = walk.kernels.split(tokens, threshold, wanted, spare, bits);
        self.place(&fork, Shape { len, ones: len - zeros }, walk.budget)?;
        self.node(walk, fork.sides[0], &mut spare[..zeros], &mut tokens[..zeros])?;
        self.node(walk, fork.sides[1], &mut spare[zeros..], &mut tokens[zeros..])
    }

    /// Moves the bits of the node just split to their stream, unless they do better alone.
    fn place(&mut self, fork: &Fork, shape: Shape, budget: &mut Budget) -> Result<()> {
        let (len, ones) = (shape.len as u64, shape.ones as u64);
        let rare = if fork.invert == 0 { ones } else { len - ones };
        let streamed = (len - rare) * PRICES[fork.stream][0] + rare * PRICES[fork.stream][1];
        // Its flag, and the time that the pump takes.
        let least_saving = match self.level {
            Level::Fast => 32 + len / 64,
            Level::Default => 6 + len / 512,
            Level::Best => 2,
        };
        let alone = log2_binomial(len, ones) + (u64::from(len.ilog2()) + least_saving) * ONE_BIT;
        let drifts = self.seeks_drift && drifts(&self.alone[self.alone_used..], shape);
        if streamed <= alone && !drifts && shape.len <= self.room {
            self.room -= shape.len;
            self.notes.push(Note::Streamed { len: len as u32 });
            let bits = &self.alone[self.alone_used..];
            return self.streams[fork.stream].extend(bits, shape.len, fork.invert, budget);
        }
        self.alone_used += 8 * shape.len.div_ceil(64);
        self.alone_cost = (self.alone_cost.0 + alone / ONE_BIT, self.alone_cost.1 + 1);
        self.notes.push(Note::Alone { len: len as u32, ones: ones as u32, drifts });
        Ok(())
    }

    /// Writes all the lanes that were added. To hurry takes a twentieth off the time, for 0.15% of size.
    pub(crate) fn write(
        &self,
        writer: &mut Writer,
        pump: &mut Pump,
        may_hurry: bool,
    ) -> Result<()> {
        let level =
            if may_hurry && self.level == Level::Default { Level::Fast } else { self.level };
        for (index, stream) in self.streams.iter().enumerate() {
            write_stream_length(writer, stream.len(), self.count);
            if index == 0 {
                writer.put_slice(stream.bytes(), stream.len());
            } else {
                pump.encode_array(writer, stream.bytes(), stream.len() as u64, level)?;
            }
        }
        let typical =
            Tolerance::for_level(self.level, self.alone_cost.0 / self.alone_cost.1.max(1));
        // Exact leaves would take as long as all the rest, to save about 0.15%.
        let tolerance = Tolerance(typical.0.max(if self.level == Level::Best { 0 } else { 2 }));
        tolerance.write(writer);
        let (mut odds, mut bits) = (Odds::start(), &self.alone[..]);
        let mut flag = |writer: &mut Writer, len: u32, is_alone: bool| {
            odds.code(len as usize, |shares| {
                writer.put_flag(is_alone, shares);
                is_alone
            })
        };
        for &note in &self.notes {
            match note {
                Note::Token { start, size, total } => writer.put_part(start.into(), size, total),
                Note::Streamed { len } => drop(flag(writer, len, false)),
                Note::Alone { len, ones, drifts } => {
                    flag(writer, len, true);
                    let shape = Shape { len: len as usize, ones: ones as usize };
                    writer.put_flag(shape.rare() == 0, ONE_SIDED_SHARES);
                    if shape.rare() == 0 {
                        writer.put_bits(shape.common(), 1);
                    } else {
                        writer.put_digit(u64::from(ones - 1), u64::from(len - 1));
                    }
                    let search = match self.level {
                        Level::Best => Search::Fine,
                        _ if drifts => Search::Medium,
                        _ => Search::None,
                    };
                    pump.encode_block(writer, bits, shape, tolerance, search)?;
                    bits = &bits[8 * shape.len.div_ceil(64)..];
                }
            }
        }
        writer.status()
    }
}
