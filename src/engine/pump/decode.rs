//! Decodes a tree of pump cycles.

use super::pair_count::Distribution;
use super::step::{self, Step};
use super::{Shape, Tolerance, clear_tail, leaf, part_bytes};
use crate::engine::kernels::bits::{Gaps, Kernels, Merge, fill};
use crate::engine::stream::Reader;
use crate::engine::stream::bits::store;
use crate::{Error, Result};

pub(super) struct Tree<'a> {
    pub(super) kernels: Kernels,
    pub(super) reader: &'a mut Reader,
    pub(super) tolerance: Tolerance,
}

impl Tree<'_> {
    /// Writes every word that the shape reaches; the bits past its length hold anything.
    pub(super) fn node(&mut self, bits: &mut [u8], shape: Shape, arena: &mut [u8]) -> Result<()> {
        match step::choose(shape, self.tolerance) {
            Step::Constant => fill(bits, shape.len, shape.common()),
            Step::Single => {
                fill(bits, shape.len, shape.common());
                let place = self.reader.get_digit(shape.len as u64) as usize;
                store(bits, place / 64 * 8, shape.common() ^ 1 << (place % 64));
            }
            Step::Raw => drop(self.reader.get_slice(bits, shape.len)),
            Step::Leaf => return leaf::decode(self.kernels, self.reader, bits, shape),
            Step::Gaps(shift) => return self.gaps(bits, shape, shift, arena),
            Step::CycleRawX => return self.cycle(bits, shape, true, arena),
            Step::Cycle => return self.cycle(bits, shape, false, arena),
        }
        Ok(())
    }

    fn gaps(&mut self, bits: &mut [u8], shape: Shape, shift: u32, arena: &mut [u8]) -> Result<()> {
        let gaps = Gaps { len: shape.len, rare: shape.rare(), common: shape.common(), shift };
        let lows = self.reader.skip(gaps.rare * shift as usize);
        let sum = self.kernels.sum_lows(self.reader.bits_at(lows), gaps);
        let left = (gaps.len - gaps.rare).checked_sub(sum).ok_or(Error::Corrupt)?;
        let len = (left >> shift) + gaps.rare;
        let (unary, arena) = arena.split_at_mut(part_bytes(len));
        self.node(unary, Shape { len, ones: gaps.rare }, arena)?;
        clear_tail(unary, len);
        self.kernels.merge_gaps(
            self.reader.bits_at(lows),
            &unary[..len.div_ceil(64) * 8],
            gaps,
            bits,
        );
        Ok(())
    }

    fn cycle(
        &mut self,
        bits: &mut [u8],
        shape: Shape,
        raw_x: bool,
        arena: &mut [u8],
    ) -> Result<()> {
        let (pairs, x_len, rare) = (shape.len / 2, shape.len.div_ceil(2), shape.rare());
        let (x, arena) = arena.split_at_mut(part_bytes(x_len));
        let (y, arena) = arena.split_at_mut(part_bytes(x_len));
        let x_ones = if raw_x {
            self.reader.get_slice(x, x_len)
        } else {
            let both_rare =
                Distribution::new(shape.len, rare).read(self.reader).ok_or(Error::Corrupt)?;
            self.node(x, Shape { len: x_len, ones: rare - 2 * both_rare }, arena)?;
            rare - 2 * both_rare
        };
        let odd = usize::from(x[pairs / 8] >> (pairs % 8)) & shape.len & 1;
        if x_ones > rare || x_ones < odd || (rare - x_ones) % 2 == 1 {
            return Err(Error::Corrupt);
        }
        let differing = x_ones - odd;
        self.node(
            y,
            Shape::with_rare(pairs - differing, (rare - x_ones) / 2, shape.common()),
            arena,
        )?;
        self.kernels.merge(
            Merge { x, y, z: self.reader.take(differing) },
            bits,
            shape.len,
            shape.common(),
        );
        Ok(())
    }
}
