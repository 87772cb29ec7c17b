//! Encodes a tree of pump cycles.

use super::pair_count::Distribution;
use super::step::{self, Step};
use super::{Shape, Tolerance, leaf, part_bytes};
use crate::engine::kernels::bits::{Gaps, Kernels, Parts};
use crate::engine::stream::Writer;
use crate::engine::stream::bits::load;

pub(super) struct Tree<'a> {
    pub(super) kernels: Kernels,
    pub(super) writer: &'a mut Writer,
    pub(super) tolerance: Tolerance,
}

impl Tree<'_> {
    pub(super) fn node(&mut self, bits: &[u8], shape: Shape, arena: &mut [u8]) {
        match step::choose(shape, self.tolerance) {
            Step::Constant => {}
            Step::Single => self.single(bits, shape),
            Step::Raw => self.writer.put_slice(bits, shape.len),
            Step::Leaf => leaf::encode(self.kernels, self.writer, bits, shape),
            Step::Gaps(shift) => self.gaps(bits, shape, shift, arena),
            Step::CycleRawX => self.cycle(bits, shape, true, arena),
            Step::Cycle => self.cycle(bits, shape, false, arena),
        }
    }

    fn single(&mut self, bits: &[u8], shape: Shape) {
        let words = &bits.as_chunks::<8>().0[..shape.len / 64];
        let common = shape.common();
        let at = words
            .iter()
            .position(|word| u64::from_le_bytes(*word) != common)
            .unwrap_or(words.len());
        let place = 64 * at + (load(bits, 8 * at) ^ common).trailing_zeros() as usize;
        self.writer.put_digit(place as u64, shape.len as u64);
    }

    fn gaps(&mut self, bits: &[u8], shape: Shape, shift: u32, arena: &mut [u8]) {
        let gaps = Gaps { len: shape.len, rare: shape.rare(), common: shape.common(), shift };
        let commons = gaps.len - gaps.rare;
        let (unary, arena) = arena.split_at_mut(part_bytes((commons >> shift) + gaps.rare));
        unary.fill(0);
        let Ok(lows) = self.writer.claim(gaps.rare * shift as usize) else { return };
        let sum = self.kernels.split_gaps(bits, gaps, lows, unary);
        // The gap after the last rare symbol follows from the others, low bits and all.
        self.node(
            unary,
            Shape { len: ((commons - sum) >> shift) + gaps.rare, ones: gaps.rare },
            arena,
        );
    }

    fn cycle(&mut self, bits: &[u8], shape: Shape, raw_x: bool, arena: &mut [u8]) {
        let (pairs, x_len) = (shape.len / 2, shape.len.div_ceil(2));
        let (x, arena) = arena.split_at_mut(part_bytes(x_len));
        let (y, arena) = arena.split_at_mut(part_bytes(x_len));
        let (z, arena) = arena.split_at_mut(part_bytes(x_len));
        let differing = self.kernels.split(bits, shape.len, shape.common(), Parts { x, y, z });
        // With the odd bit, if that is rare, X has the parity of the rare symbols.
        let both_rare = (shape.rare() - differing) / 2;
        if raw_x {
            self.writer.put_slice(x, x_len);
        } else {
            Distribution::new(shape.len, shape.rare()).write(self.writer, both_rare);
            self.node(x, Shape { len: x_len, ones: shape.rare() - 2 * both_rare }, arena);
        }
        self.node(y, Shape::with_rare(pairs - differing, both_rare, shape.common()), arena);
        self.writer.put_slice(z, differing);
    }
}
