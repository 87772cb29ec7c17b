//! Brings lanes up their trees.

use super::{
    Fork, MIN_NODE, Node, ONE_SIDED_SHARES, Odds, STREAM_BITS_PER_VALUE, STREAMS,
    read_stream_length, stored,
};
use crate::codec::lanes::Shares;
use crate::codec::section::Input;
use crate::engine::kernels::symbols::Kernels;
use crate::engine::pump::{Pump, Shape, Tolerance};
use crate::engine::stream::Reader;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct TreeDecoder {
    /// The streams, each from a new word on.
    store: Buffer<u8>,
    /// The bits that each has left there.
    streams: [Range<usize>; STREAMS],
    /// The bits of each fork from the root to the present node.
    path: Buffer<u8>,
    odds: Odds,
    tolerance: Tolerance,
}

/// What stays the same throughout a lane.
struct Walk<'a> {
    shares: &'a Shares,
    counts: &'a mut [u32; 256],
    kernels: Kernels,
    reader: &'a mut Reader,
    pump: &'a mut Pump,
    budget: &'a mut Budget,
}

impl TreeDecoder {
    /// Reads the streams of a segment of `count` values.
    pub(crate) fn begin(&mut self, count: usize, input: &mut Input) -> Result<()> {
        let (mut room, mut used) = (STREAM_BITS_PER_VALUE * count, 0);
        for (index, stream) in self.streams.iter_mut().enumerate() {
            let len = read_stream_length(input.reader, count);
            room = room.checked_sub(len).ok_or(Error::Corrupt)?;
            input.reader.status()?;
            input.budget.grow(&mut self.store, used + len / 8 + 24, 0)?;
            let bytes = &mut self.store[used..][..len.div_ceil(8)];
            if index == 0 {
                input.reader.get_slice(bytes, len);
            } else {
                input.pump.decode_array(input.reader, input.budget, bytes, len as u64)?;
            }
            *stream = 8 * used..8 * used + len;
            used += 8 * len.div_ceil(64);
        }
        (self.odds, self.tolerance) = (Odds::start(), Tolerance::read(input.reader));
        Ok(())
    }

    /// Fills `tokens` with the stored tokens of the next lane, and counts them. `spare` is as long.
    pub(crate) fn read(
        &mut self,
        shares: &Shares,
        [tokens, spare]: [&mut [u8]; 2],
        counts: &mut [u32; 256],
        input: &mut Input,
    ) -> Result<()> {
        let Input { reader, pump, budget } = input;
        let mut walk = Walk { shares, counts, kernels: Kernels::in_use(), reader, pump, budget };
        self.node(&mut walk, Node::root(shares), tokens, spare, 0)?;
        input.reader.status()
    }

    /// Fails unless the lanes have used up the streams.
    pub(crate) fn finish(&self) -> Result<()> {
        if self.streams.iter().all(Range::is_empty) { Ok(()) } else { Err(Error::Corrupt) }
    }

    /// `target` and `spare` swap roles at each level. The forks above hold `held` bytes of the path.
    fn node(
        &mut self,
        walk: &mut Walk,
        node: Node,
        target: &mut [u8],
        spare: &mut [u8],
        held: usize,
    ) -> Result<()> {
        let len = target.len();
        if node.is_leaf() {
            walk.counts[node.first] += len as u32;
            target.fill(stored(node.first as u8));
        } else if len < MIN_NODE {
            let (first, total) = node.parts(walk.shares);
            for place in target {
                let token = walk.shares.owner(first + walk.reader.peek_part(total));
                let (start, size) = walk.shares.parts(token);
                walk.reader.take_part(start - first, size, total);
                walk.counts[usize::from(token)] += 1;
                *place = stored(token);
            }
        } else {
            let (fork, end) = (node.fork(walk.shares), held + 8 * len.div_ceil(64));
            walk.budget.grow(&mut self.path, end, 0)?;
            let zeros = len - self.read_bits(walk, &fork, held..end, len)?;
            self.node(walk, fork.sides[0], &mut spare[..zeros], &mut target[..zeros], end)?;
            self.node(walk, fork.sides[1], &mut spare[zeros..], &mut target[zeros..], end)?;
            walk.kernels.merge(spare, &self.path[held..end], target);
        }
        Ok(())
    }

    /// Reads a fork's `len` bits into `place`, and returns how many are ones.
    fn read_bits(
        &mut self,
        walk: &mut Walk,
        fork: &Fork,
        place: Range<usize>,
        len: usize,
    ) -> Result<usize> {
        let (reader, bits) = (&mut *walk.reader, &mut self.path[place]);
        if self.odds.code(len, |shares| reader.get_flag(shares)) {
            let ones = if reader.get_flag(ONE_SIDED_SHARES) {
                len * reader.get_bits(1) as usize
            } else {
                reader.get_digit(len as u64 - 1) as usize + 1
            };
            walk.pump.decode_block(
                reader,
                walk.budget,
                bits,
                Shape { len, ones },
                self.tolerance,
            )?;
            return Ok(ones);
        }
        let stream = &mut self.streams[fork.stream];
        if stream.len() < len {
            return Err(Error::Corrupt);
        }
        let (source, shift) = (&self.store[stream.start / 8..], stream.start % 8);
        let rare = walk.kernels.copy_bits(source, shift, len, bits).ok_or(Error::Corrupt)?;
        stream.start += len;
        if fork.invert == 0 {
            return Ok(rare);
        }
        bits.as_chunks_mut::<8>().0.iter_mut().for_each(|word| *word = word.map(|byte| !byte));
        Ok(len - rare)
    }
}
