//! The tree of cycles, in postorder: X, then Y, then Z and the residual bits.

use super::Report;
use super::leaf::{self, LeafCoder};
use super::pairs::Parts;
use super::probability::Probability;
use super::settings::{Action, MAX_BLOCK_LEN, Node, Variant};
use super::single_cycle::{Blocks, SingleCycle, append, field};
use crate::engine::stream::{Reader, Writer};
use crate::study::enumerative::index::TailWriter;
use crate::study::enumerative::{STREAM_PRECISION, count_ones};
use crate::study::table::Table;
use crate::{Error, Result};

/// Each split at least halves an array, and none splits a single bit.
const MAX_SPLITS: usize = super::MAX_BITS.ilog2() as usize;

impl Node {
    pub(super) fn root(len: u32, p: Probability) -> Self {
        Self { len, p, depth: 0 }
    }

    fn x(self) -> Self {
        Self { len: self.len / 2, p: self.p.of_differing(), depth: self.depth + 1 }
    }

    fn y(self, differing: u32) -> Self {
        Self { len: self.len / 2 - differing, p: self.p.among_equal(), depth: self.depth + 1 }
    }

    fn blocks(self, len: u32) -> Blocks {
        Blocks { count: (self.len / len) as usize, len, p: self.p }
    }
}

#[derive(Debug)]
pub(super) struct Walk {
    variant: Variant,
    table: Table,
    leaves: LeafCoder,
    last_cycle: SingleCycle,
    /// For each depth.
    parts: [Parts; MAX_SPLITS],
}

impl Walk {
    pub(super) fn new(variant: Variant) -> Result<Self> {
        let longest_block = match variant {
            Variant::Ep1 | Variant::Ep2 => 2,
            Variant::Ep3(_) => leaf::BLOCK_LEN,
            Variant::Ep4 { block_len: len @ 2..=MAX_BLOCK_LEN } => len,
            Variant::Ep4 { .. } => return Err(Error::Argument),
        };
        Ok(Self {
            variant,
            table: Table::new(longest_block, STREAM_PRECISION)?,
            leaves: LeafCoder::default(),
            last_cycle: SingleCycle::default(),
            parts: Default::default(),
        })
    }

    pub(super) fn encode(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        node: Node,
        report: &mut Report,
    ) -> Result<()> {
        report.depth = report.depth.max(node.depth as u32 + 1);
        let block_len = match self.variant.action(node) {
            Action::Copy => {
                writer.put_slice(bits, node.len as usize);
                report.raw_components += 1;
                report.pumped_bits += f64::from(node.len);
                return Ok(());
            }
            Action::Code => {
                report.coded_components += 1;
                return self.leaves.encode(&self.table, writer, bits, node.len, node.p);
            }
            Action::Split => {
                let mut parts = std::mem::take(&mut self.parts[node.depth]);
                parts.split(bits, node.len / 2)?;
                let differing = count_ones(&parts.x, node.len / 2);
                self.encode(writer, &parts.x, node.x(), report)?;
                self.encode(writer, &parts.y, node.y(differing), report)?;
                writer.put_slice(&parts.z, differing as usize);
                report.pumped_bits += f64::from(differing);
                self.parts[node.depth] = parts;
                2
            }
            Action::LastCycle(len) => {
                report.coded_components += 1;
                report.pumped_bits +=
                    self.last_cycle.encode(&self.table, writer, bits, node.blocks(len))?;
                len
            }
        };
        report.index_components += 1;
        let left = node.len % block_len;
        let residual = field(bits, (node.len - left) as usize, left).to_le_bytes();
        self.leaves.encode(&self.table, writer, &residual, left, node.p)
    }

    /// `bits` is all zero.
    pub(super) fn decode(
        &mut self,
        reader: &mut Reader,
        bits: &mut [u8],
        node: Node,
    ) -> Result<()> {
        let block_len = match self.variant.action(node) {
            Action::Copy => {
                reader.get_slice(bits, node.len as usize);
                return reader.status();
            }
            Action::Code => return self.leaves.decode(&self.table, reader, bits, node.len, node.p),
            Action::Split => {
                let mut parts = std::mem::take(&mut self.parts[node.depth]);
                parts.clear(node.len / 2)?;
                self.decode(reader, &mut parts.x, node.x())?;
                let differing = count_ones(&parts.x, node.len / 2);
                self.decode(reader, &mut parts.y, node.y(differing))?;
                reader.get_slice(&mut parts.z, differing as usize);
                parts.merge(bits, node.len / 2);
                self.parts[node.depth] = parts;
                2
            }
            Action::LastCycle(len) => {
                let output = &mut TailWriter::new(bits, 0);
                self.last_cycle.decode(&self.table, reader, output, node.blocks(len))?;
                len
            }
        };
        let (left, mut residual) = (node.len % block_len, [0; 16]);
        self.leaves.decode(&self.table, reader, &mut residual, left, node.p)?;
        let output = &mut TailWriter::new(bits, (node.len - left) as usize);
        append(output, u128::from_le_bytes(residual), left);
        Ok(())
    }
}
