//! Bit arrays as packet items.

use super::{Decoder, Encoder};
use crate::{Error, Result};

/// The bytes that hold `nbits` bits, if `available` is enough.
fn byte_count(nbits: u64, available: usize) -> Result<usize> {
    usize::try_from(nbits.div_ceil(8))
        .ok()
        .filter(|&count| count <= available)
        .ok_or(Error::Argument)
}

impl Encoder {
    /// Adds the first `nbits` bits of `bits`. Bit i is bit i % 8 of byte i / 8.
    pub fn encode_bits(&mut self, bits: &[u8], nbits: u64) -> Result<()> {
        self.item(|writer, scratch, level| {
            let bits = &bits[..byte_count(nbits, bits.len())?];
            scratch.pump.encode_array(writer, bits, nbits, level)
        })
    }
}

impl Decoder {
    /// Reads `nbits` bits into `bits`, and clears the rest of their last byte.
    pub fn decode_bits(&mut self, bits: &mut [u8], nbits: u64) -> Result<()> {
        self.item(|reader, scratch, budget| {
            let count = byte_count(nbits, bits.len())?;
            scratch.pump.decode_array(reader, budget, &mut bits[..count], nbits)
        })
    }
}
