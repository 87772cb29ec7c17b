//! The regular binary entropy coder (the report's EC:2): QI blocks, each after its count.

use super::counts::CountModel;
use super::probability::Probability;
use crate::Result;
use crate::engine::stream::{Reader, Writer};
use crate::study::enumerative::{count_ones, index};
use crate::study::table::Table;

pub(super) const BLOCK_LEN: u32 = 512;

#[derive(Debug, Default)]
pub(super) struct LeafCoder {
    counts: CountModel,
}

/// The first byte and the length of each block.
fn blocks(len: u32) -> impl Iterator<Item = (usize, u32)> {
    (0..len).step_by(BLOCK_LEN as usize).map(move |at| (at as usize / 8, BLOCK_LEN.min(len - at)))
}

impl LeafCoder {
    pub(super) fn encode(
        &mut self,
        table: &Table,
        writer: &mut Writer,
        bits: &[u8],
        len: u32,
        p: Probability,
    ) -> Result<()> {
        for (at, len) in blocks(len) {
            if at == 0 || len < BLOCK_LEN {
                self.counts.prepare(len, p)?;
            }
            let ones = count_ones(&bits[at..], len);
            self.counts.encode(writer, ones);
            let volume = table.binomial(len, ones)?;
            index::put(writer, volume, |tail| {
                Ok(table.rank_block(&bits[at..], len, volume, tail))
            })?;
        }
        Ok(())
    }

    /// `bits` is all zero.
    pub(super) fn decode(
        &mut self,
        table: &Table,
        reader: &mut Reader,
        bits: &mut [u8],
        len: u32,
        p: Probability,
    ) -> Result<()> {
        for (at, len) in blocks(len) {
            if at == 0 || len < BLOCK_LEN {
                self.counts.prepare(len, p)?;
            }
            let ones = self.counts.decode(reader);
            let index = index::get(reader, table.binomial(len, ones)?);
            table.unrank_block(index, len, ones, &mut bits[at..])?;
        }
        reader.status()
    }
}
