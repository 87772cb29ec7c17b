//! Arrays of symbols as packet items.

use super::{Decoder, Encoder};
use crate::Result;
use crate::codec::symbols::{ByteDecoder, ByteEncoder, ContextScratch, markov, wide};

impl Encoder {
    /// Adds an array of bytes, coded by how often each value occurs.
    pub fn encode_symbols8(&mut self, symbols: &[u8]) -> Result<()> {
        self.symbols(|coder, _| coder.encode(symbols))
    }

    /// Adds an array of 16-bit symbols, coded by how often each value occurs.
    pub fn encode_symbols16(&mut self, symbols: &[u16]) -> Result<()> {
        self.symbols(|coder, scratch| wide::encode(coder, scratch, symbols))
    }

    /// Adds an array of bytes, each coded under the `order` bytes before it: 0, 1 or 2.
    /// Order 0 is the same as [`Encoder::encode_symbols8`].
    pub fn encode_markov8(&mut self, symbols: &[u8], order: u32) -> Result<()> {
        self.symbols(|coder, scratch| markov::encode(coder, scratch, symbols, order))
    }

    fn symbols(
        &mut self,
        code: impl FnOnce(&mut ByteEncoder, &mut ContextScratch) -> Result<()>,
    ) -> Result<()> {
        self.item(|writer, scratch, level| {
            let symbols = &mut scratch.symbols;
            let mut coder = ByteEncoder::new(writer, &mut scratch.pump, &mut symbols.block, level);
            code(&mut coder, &mut symbols.contexts)
        })
    }
}

impl Decoder {
    /// Fills `symbols` with an array from [`Encoder::encode_symbols8`] of the same length.
    pub fn decode_symbols8(&mut self, symbols: &mut [u8]) -> Result<()> {
        self.symbols(|coder, _| coder.decode(symbols))
    }

    /// Fills `symbols` with an array from [`Encoder::encode_symbols16`] of the same length.
    pub fn decode_symbols16(&mut self, symbols: &mut [u16]) -> Result<()> {
        self.symbols(|coder, scratch| wide::decode(coder, scratch, symbols))
    }

    /// Fills `symbols` with an array from [`Encoder::encode_markov8`] of the same length and order.
    pub fn decode_markov8(&mut self, symbols: &mut [u8], order: u32) -> Result<()> {
        self.symbols(|coder, scratch| markov::decode(coder, scratch, symbols, order))
    }

    fn symbols(
        &mut self,
        decode: impl FnOnce(&mut ByteDecoder, &mut ContextScratch) -> Result<()>,
    ) -> Result<()> {
        self.item(|reader, scratch, budget| {
            let symbols = &mut scratch.symbols;
            let mut coder = ByteDecoder::new(reader, budget, &mut scratch.pump, &mut symbols.block);
            decode(&mut coder, &mut symbols.contexts)
        })
    }
}
