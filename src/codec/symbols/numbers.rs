//! Small integers in tables and counts.

use crate::engine::stream::bits::{low_mask, peek};
use crate::engine::stream::{Reader, Writer};

/// No number here needs a longer prefix; the limit ends a run of damaged bits.
const MAX_PREFIX: u32 = 24;

/// An Exp-Golomb code and its length in bits.
#[inline]
pub(super) const fn golomb(value: usize, order: u32) -> (u64, u32) {
    let biased = value as u64 + (1 << order);
    let width = biased.ilog2();
    let prefix = width - order;
    (((biased ^ 1 << width) << 1 | 1) << prefix, prefix + 1 + width)
}

pub(super) fn put_golomb(writer: &mut Writer, value: usize, order: u32) {
    let (code, len) = golomb(value, order);
    writer.put_bits(code, len);
}

/// Reads an Exp-Golomb code of an order up to 24; damage gives a number that is merely large.
#[inline]
pub(super) fn get_golomb(reader: &mut Reader, order: u32) -> usize {
    let (bytes, position) = reader.take(0);
    let code = peek(bytes, position);
    let prefix = (code | 1 << (MAX_PREFIX - order)).trailing_zeros();
    let width = prefix + order;
    reader.skip((prefix + 1 + width) as usize);
    let low = code >> (prefix + 1) & low_mask(width);
    (low + (low_mask(prefix) << order)) as usize
}

/// Writes a number from 1 to `most`, of which every order of magnitude is equally likely.
pub(super) fn put_size(writer: &mut Writer, size: usize, most: usize) {
    let magnitude = size.ilog2();
    let least = 1 << magnitude;
    writer.put_digit(magnitude.into(), u64::from(most.ilog2()) + 1);
    writer.put_digit((size - least) as u64, least.min(most - least + 1) as u64);
}

pub(super) fn get_size(reader: &mut Reader, most: usize) -> usize {
    let least: usize = 1 << reader.get_digit(u64::from(most.ilog2()) + 1);
    least + reader.get_digit(least.min(most - least + 1) as u64) as usize
}

/// A guess at a node's number of ones, which is coded as its distance from the guess.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    ones: usize,
    order: u32,
}

impl Guess {
    /// For `len` bits, of which `share` in 2^16 are expected to be ones.
    pub(super) fn new(len: usize, share: u16) -> Self {
        let ones = ((len as u64 * u64::from(share)) >> 16) as usize;
        // The spread of a count is about its square root.
        Self { ones, order: (ones.min(len - ones) + 1).ilog2() / 2 + 1 }
    }

    fn folded(self, ones: usize) -> usize {
        if ones >= self.ones { 2 * (ones - self.ones) } else { 2 * (self.ones - ones) - 1 }
    }

    pub(super) fn bits(self, ones: usize) -> u32 {
        golomb(self.folded(ones), self.order).1
    }

    pub(super) fn write(self, writer: &mut Writer, ones: usize) {
        put_golomb(writer, self.folded(ones), self.order);
    }

    /// None if the number is negative.
    pub(super) fn read(self, reader: &mut Reader) -> Option<usize> {
        let folded = get_golomb(reader, self.order);
        if folded.is_multiple_of(2) {
            Some(self.ones + folded / 2)
        } else {
            self.ones.checked_sub(folded / 2 + 1)
        }
    }
}
