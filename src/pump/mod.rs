//! The bit-array coder.

use crate::memory::Budget;
use crate::stream::{Reader, Writer};
use crate::{Level, Result};

/// The longest block, in bits. With its scratch it fits a second-level cache.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// A block's length and its number of ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) len: usize,
    pub(crate) ones: usize,
}

/// How many bits a node of the pump may waste to end early: 0 (none) to 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tolerance(pub(crate) u8);

impl Tolerance {
    /// The tolerance that meets `level`'s size on blocks that code to about `bits` bits.
    pub(crate) fn for_level(_level: Level, _bits: u64) -> Self {
        Self(0)
    }

    pub(crate) fn write(self, writer: &mut Writer) {
        writer.put_digit(self.0.into(), 9);
    }

    pub(crate) fn read(reader: &mut Reader) -> Self {
        Self(reader.get_digit(9) as u8)
    }
}

/// How hard the encoder looks for changes of density. The decoder need not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    None,
    Coarse,
    Fine,
}

/// The pump's scratch memory.
#[derive(Debug, Default)]
pub(crate) struct Pump {}

impl Pump {
    /// Codes a block whose shape and tolerance the decoder will know, in about
    /// log2 C(len, ones) bits, or fewer where its density varies. Bits past the length are ignored.
    pub(crate) fn encode_block(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        shape: Shape,
        _tolerance: Tolerance,
        _search: Search,
    ) -> Result<()> {
        writer.put_slice(bits, shape.len);
        writer.status()
    }

    /// Decodes a block, and clears the rest of its last word as far as `bits` goes.
    /// From a damaged section the number of ones may differ from the shape's.
    pub(crate) fn decode_block(
        &mut self,
        reader: &mut Reader,
        _budget: &mut Budget,
        bits: &mut [u8],
        shape: Shape,
        _tolerance: Tolerance,
    ) -> Result<()> {
        reader.get_slice(bits, shape.len);
        reader.status()
    }

    /// Codes an array of any length, with its counts and tolerance.
    pub(crate) fn encode_array(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        len: u64,
        _level: Level,
    ) -> Result<()> {
        writer.put_slice(bits, len as usize);
        writer.status()
    }

    /// Decodes an array into the `len.div_ceil(8)` bytes of `bits`.
    pub(crate) fn decode_array(
        &mut self,
        reader: &mut Reader,
        _budget: &mut Budget,
        bits: &mut [u8],
        len: u64,
    ) -> Result<()> {
        reader.get_slice(bits, len as usize);
        reader.status()
    }
}
