//! Sorted integers as packet items.

use super::{Decoder, Encoder};
use crate::Result;
use crate::codec::sets::{ListReader, ListWriter};

impl Encoder {
    /// Adds a non-decreasing list; an unsorted one is [`Error::Argument`](crate::Error::Argument).
    ///
    /// A set takes at most log2 C(largest + 1, count) + 0.3% + 10 bytes, except at the fast
    /// level, and far less if it has runs, clusters or progressions.
    pub fn encode_sorted32(&mut self, values: &[u32]) -> Result<()> {
        self.list(|list| list.integers(values))
    }

    /// Like [`Encoder::encode_sorted32`], with the same bytes for the same values.
    pub fn encode_sorted64(&mut self, values: &[u64]) -> Result<()> {
        self.list(|list| list.integers(values))
    }

    /// Adds non-decreasing big-endian keys of `key_size` bytes each, 1 to 64, packed together.
    pub fn encode_sorted_keys(&mut self, keys: &[u8], key_size: usize) -> Result<()> {
        self.list(|list| list.keys(keys, key_size))
    }

    fn list(&mut self, code: impl FnOnce(&mut ListWriter<'_>) -> Result<()>) -> Result<()> {
        self.item(|writer, scratch, level| {
            let (pump, symbols) = (&mut scratch.pump, &mut scratch.symbols.block);
            code(&mut ListWriter { writer, pump, symbols, scratch: &mut scratch.sets, level })
        })
    }
}

impl Decoder {
    /// Reads a list. On success it is non-decreasing, even from a damaged packet.
    pub fn decode_sorted32(&mut self, values: &mut [u32]) -> Result<()> {
        self.list(|list| list.integers(values))
    }

    /// Like [`Decoder::decode_sorted32`].
    pub fn decode_sorted64(&mut self, values: &mut [u64]) -> Result<()> {
        self.list(|list| list.integers(values))
    }

    /// Reads keys of `key_size` bytes each. On success they are non-decreasing.
    pub fn decode_sorted_keys(&mut self, keys: &mut [u8], key_size: usize) -> Result<()> {
        self.list(|list| list.keys(keys, key_size))
    }

    fn list(&mut self, decode: impl FnOnce(&mut ListReader<'_>) -> Result<()>) -> Result<()> {
        self.item(|reader, scratch, budget| {
            let (pump, symbols) = (&mut scratch.pump, &mut scratch.symbols.block);
            decode(&mut ListReader { reader, budget, pump, symbols, scratch: &mut scratch.sets })
        })
    }
}
