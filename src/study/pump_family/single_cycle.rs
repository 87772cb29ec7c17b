//! One cycle on blocks of d bits: EP4, and with d = 2 EP1.
//!
//! A block is its tag, the number of its ones, and its index among the blocks with that tag.
//! The indices' leading digits are grouped by radix, and their tails follow.

use super::counts::CountModel;
use super::probability::Probability;
use super::{MAX_BLOCK_LEN, bits_since, zeroed};
use crate::Result;
use crate::engine::stream::bits::{low_mask, peek_word};
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer};
use crate::study::enumerative::DigitCoder;
use crate::study::enumerative::index::{self, TailWriter};
use crate::study::table::Table;

/// Tags c and d - c have the same radix, and share a group.
const GROUPS: usize = MAX_BLOCK_LEN as usize / 2 + 1;

#[derive(Clone, Copy)]
pub(super) struct Blocks {
    pub(super) count: usize,
    pub(super) len: u32,
    pub(super) p: Probability,
}

impl Blocks {
    fn group(self, tag: u8) -> usize {
        u32::from(tag).min(self.len - u32::from(tag)) as usize
    }

    /// Where each group of digits begins, and after the last where it ends.
    fn group_starts(self, tags: &[u8]) -> [usize; GROUPS + 1] {
        let mut starts = [0; GROUPS + 1];
        tags.iter().for_each(|&tag| starts[self.group(tag) + 1] += 1);
        for group in 0..GROUPS {
            starts[group + 1] += starts[group];
        }
        starts
    }
}

/// The `len` bits, at most 128, from `position` on.
#[inline]
pub(super) fn field(bits: &[u8], position: usize, len: u32) -> u128 {
    let low = peek_word(bits, position) & low_mask(len);
    let high = if len > 64 { peek_word(bits, position + 64) & low_mask(len - 64) } else { 0 };
    u128::from(high) << 64 | u128::from(low)
}

#[inline]
pub(super) fn append(output: &mut TailWriter, field: u128, len: u32) {
    output.settle(field as u64, len.min(64));
    if len > 64 {
        output.settle((field >> 64) as u64, len - 64);
    }
}

#[derive(Debug, Default)]
pub(super) struct SingleCycle {
    counts: CountModel,
    radix_coder: DigitCoder,
    tags: Buffer<u8>,
    digits: Buffer<u32>,
    tails: Buffer<u8>,
}

impl SingleCycle {
    /// Returns the bits that the indices took.
    pub(super) fn encode(
        &mut self,
        table: &Table,
        writer: &mut Writer,
        bits: &[u8],
        blocks: Blocks,
    ) -> Result<f64> {
        let block = |at: usize| field(bits, at * blocks.len as usize, blocks.len);
        self.counts.prepare(blocks.len, blocks.p)?;
        let tags = zeroed(&mut self.tags, blocks.count)?;
        for (at, tag) in tags.iter_mut().enumerate() {
            *tag = block(at).count_ones() as u8;
            self.counts.encode(writer, (*tag).into());
        }

        let starts = blocks.group_starts(tags);
        let digits = zeroed(&mut self.digits, blocks.count)?;
        let mut tails = TailWriter::new(zeroed(&mut self.tails, bits.len())?, 0);
        let (mut next, mut tail_bits) = (starts, 0);
        for (at, &tag) in tags.iter().enumerate().filter(|&(_, &tag)| blocks.group(tag) > 0) {
            let volume = table.binomial(blocks.len, tag.into())?;
            let place = &mut next[blocks.group(tag)];
            digits[*place] =
                table.rank_block(&block(at).to_le_bytes(), blocks.len, volume, &mut tails) as u32;
            *place += 1;
            tail_bits += volume.exponent as usize;
        }

        let start = writer.cost();
        for group in 1..=blocks.len as usize / 2 {
            let radix = table.binomial(blocks.len, group as u32)?.mantissa;
            self.radix_coder.encode(writer, &digits[starts[group]..starts[group + 1]], radix)?;
        }
        writer.put_slice(&self.tails, tail_bits);
        Ok(bits_since(start, writer))
    }

    pub(super) fn decode(
        &mut self,
        table: &Table,
        reader: &mut Reader,
        output: &mut TailWriter,
        blocks: Blocks,
    ) -> Result<()> {
        self.counts.prepare(blocks.len, blocks.p)?;
        let tags = zeroed(&mut self.tags, blocks.count)?;
        for tag in tags.iter_mut() {
            *tag = self.counts.decode(reader) as u8;
            reader.status()?;
        }

        let mut next = blocks.group_starts(tags);
        let digits = zeroed(&mut self.digits, blocks.count)?;
        for group in 1..=blocks.len as usize / 2 {
            let radix = table.binomial(blocks.len, group as u32)?.mantissa;
            let digits = &mut digits[next[group]..next[group + 1]];
            self.radix_coder.decode(reader, &mut Budget::new(None), digits, radix)?;
        }

        for &tag in tags.iter() {
            let tail = index::get_tail(reader, table.binomial(blocks.len, tag.into())?);
            let (place, mut block) = (&mut next[blocks.group(tag)], [0; 16]);
            table.unrank_block(
                (digits[*place].into(), tail),
                blocks.len,
                tag.into(),
                &mut block,
            )?;
            *place += 1;
            append(output, u128::from_le_bytes(block), blocks.len);
        }
        reader.status()
    }
}
