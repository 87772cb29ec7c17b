//! Chunks of a lane, and their headers.
//!
//! Chunks stand in the order in which the decoder first needs them. So none names
//! its lane, an unused context costs nothing, and the decoder expands one chunk at
//! a time. A lane's chunks grow with what has been read from it, so memory follows
//! the bins that were asked for and not those that a packet claims.

use super::classes;
use crate::engine::pump::{MAX_BLOCK, Shape};
use crate::engine::stream::{Reader, SHARE_ONE, Writer};

/// What both sides know of a lane's next chunk.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChunkHint {
    /// The most bins that it can hold; 0 after a chunk that was not full.
    pub(super) capacity: u32,
    /// The share of ones to expect, of 65536; [`UNKNOWN`] before a counted context's first chunk.
    density: u32,
    is_first: bool,
}

const UNKNOWN: u32 = u32::MAX;

impl ChunkHint {
    /// For the lane that is number `rank` in the order of first use.
    pub(super) fn first(lane: usize, rank: usize) -> Self {
        let density = classes::density(lane).unwrap_or(UNKNOWN);
        Self { capacity: Self::first_capacity(rank), density, is_first: true }
    }

    /// The first 1024 lanes can make a decoder take 8 MB, and each other one 256 bytes.
    pub(super) fn first_capacity(rank: usize) -> u32 {
        if rank < 1024 { 1 << 16 } else { 1 << 11 }
    }

    pub(super) fn next_capacity(capacity: u32) -> u32 {
        (4 * capacity).min(MAX_BLOCK as u32)
    }

    fn advance(&mut self, shape: Shape) {
        let full = shape.len == self.capacity as usize;
        let capacity = if full { Self::next_capacity(self.capacity) } else { 0 };
        *self = Self {
            capacity,
            density: (((shape.ones as u64) << 16) / shape.len as u64) as u32,
            is_first: false,
        };
    }
}

/// Counts of the symbols seen so far. Each lends weight to its neighbours, since
/// a short packet has only a dozen to learn from.
#[derive(Debug)]
struct Learner([u32; 18]);

impl Learner {
    const START: Self = Self([2; 18]);

    fn learn(&mut self, symbol: usize) {
        for (neighbour, weight) in [(symbol.wrapping_sub(1), 4), (symbol, 8), (symbol + 1, 4)] {
            if let Some(count) = self.0.get_mut(neighbour) {
                *count += weight;
            }
        }
        if self.0[symbol] > 4096 {
            self.0 = self.0.map(|count| count.div_ceil(2));
        }
    }

    fn write(&mut self, writer: &mut Writer, symbol: usize, largest: usize) {
        writer.put_part(
            self.0[..symbol].iter().sum(),
            self.0[symbol],
            self.0[..=largest].iter().sum(),
        );
        self.learn(symbol);
    }

    fn read(&mut self, reader: &mut Reader, largest: usize) -> usize {
        let total = self.0[..=largest].iter().sum();
        let part = reader.peek_part(total);
        let (mut symbol, mut start) = (0, 0);
        while start + self.0[symbol] <= part {
            start += self.0[symbol];
            symbol += 1;
        }
        reader.take_part(start, self.0[symbol], total);
        self.learn(symbol);
        symbol
    }
}

/// Counts near an expected one: rings of `width` counts on each side, each half as
/// likely as the one inside it.
struct Rings {
    centre: i64,
    width: i64,
}

impl Rings {
    /// After this many rings, every count is as likely.
    const ESCAPE: i64 = 5;

    fn new(len: usize, density: u32) -> Self {
        let centre = (len as u64 * u64::from(density) + 32768) >> 16;
        let rare = centre.min(len as u64 - centre);
        Self { centre: centre as i64, width: (rare.isqrt() / 2 + rare / 32 + 1) as i64 }
    }

    fn write(&self, writer: &mut Writer, shape: Shape) {
        // Above the centre, 0, 2, 4, ...; at it and below, 1, 3, 5, ...
        let distance = shape.ones as i64 - self.centre;
        let folded = if distance > 0 { 2 * distance - 2 } else { 1 - 2 * distance };
        let ring = (folded / (2 * self.width)).min(Self::ESCAPE);
        writer.put_bits((1 << ring) - 1, (ring + 1).min(Self::ESCAPE) as u32);
        if ring == Self::ESCAPE {
            writer.put_digit(shape.ones as u64, shape.len as u64 + 1);
        } else {
            writer.put_digit((folded % (2 * self.width)) as u64, 2 * self.width as u64);
        }
    }

    fn read(&self, reader: &mut Reader, len: usize) -> Option<usize> {
        let Some(ring) = (0..Self::ESCAPE).find(|_| reader.get_bits(1) == 0) else {
            return Some(reader.get_digit(len as u64 + 1) as usize);
        };
        let folded = 2 * self.width * ring + reader.get_digit(2 * self.width as u64) as i64;
        let distance = if folded % 2 == 0 { folded / 2 + 1 } else { -(folded / 2) };
        usize::try_from(self.centre + distance).ok().filter(|&ones| ones <= len)
    }
}

/// Codes the shapes of one section's chunks.
#[derive(Debug)]
pub(super) struct Headers {
    /// floor(log2(length)) of first chunks.
    lengths: Learner,
    /// floor(log2(length / rare)) of counted contexts, or 0 for those with one symbol only.
    rarities: Learner,
}

/// The fewest rare symbols that have this rarity, and how many counts do.
fn counts_of_rarity(len: usize, rarity: usize) -> (usize, u64) {
    let fewest = (len >> (rarity + 1)) + 1;
    (fewest, ((len >> rarity) + 1 - fewest) as u64)
}

impl Headers {
    pub(super) const START: Self = Self { lengths: Learner::START, rarities: Learner::START };

    pub(super) fn write(&mut self, writer: &mut Writer, hint: &mut ChunkHint, shape: Shape) {
        let (len, capacity) = (shape.len as u64, u64::from(hint.capacity));
        if hint.is_first {
            self.lengths.write(writer, len.ilog2() as usize, capacity.ilog2() as usize);
            if len < capacity {
                writer.put_bits(len, len.ilog2());
            }
        } else {
            writer.put_flag(len == capacity, SHARE_ONE / 2);
            if len < capacity {
                writer.put_digit(len - 1, capacity - 1);
            }
        }
        if hint.density == UNKNOWN {
            let rarity = shape.len.checked_div(shape.rare()).map_or(0, usize::ilog2) as usize;
            self.rarities.write(writer, rarity, len.ilog2() as usize);
            writer.put_bits(shape.common(), 1);
            if rarity > 0 {
                let (fewest, choices) = counts_of_rarity(shape.len, rarity);
                writer.put_digit((shape.rare() - fewest) as u64, choices);
            }
        } else {
            Rings::new(shape.len, hint.density).write(writer, shape);
        }
        hint.advance(shape);
    }

    /// None for a damaged header. The outlook's capacity is not 0.
    pub(super) fn read(&mut self, reader: &mut Reader, hint: &mut ChunkHint) -> Option<Shape> {
        let capacity = u64::from(hint.capacity);
        let len = if hint.is_first {
            let octave = self.lengths.read(reader, capacity.ilog2() as usize) as u32;
            if 1 << octave == capacity { capacity } else { 1 << octave | reader.get_bits(octave) }
        } else if reader.get_flag(SHARE_ONE / 2) {
            capacity
        } else {
            reader.get_digit(capacity - 1) + 1
        } as usize;
        let shape = if hint.density == UNKNOWN {
            let rarity = self.rarities.read(reader, len.ilog2() as usize);
            let common = reader.get_bits(1);
            let (fewest, choices) = counts_of_rarity(len, rarity);
            Shape::with_rare(
                len,
                if rarity > 0 { fewest + reader.get_digit(choices) as usize } else { 0 },
                common,
            )
        } else {
            Shape { len, ones: Rings::new(len, hint.density).read(reader, len)? }
        };
        hint.advance(shape);
        Some(shape)
    }
}
