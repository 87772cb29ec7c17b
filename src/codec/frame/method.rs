//! The ways to code a chunk.

use crate::{Decoder, Encoder, Result};

/// How a chunk's payload holds its content. The numbers are part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Stored = 0,
    Bits = 1,
    Symbols = 2,
    Markov1 = 3,
    Markov2 = 4,
}

impl Method {
    pub(super) const ALL: [Self; 5] =
        [Self::Stored, Self::Bits, Self::Symbols, Self::Markov1, Self::Markov2];

    pub(super) fn from_number(number: u8) -> Option<Self> {
        Self::ALL.get(usize::from(number)).copied()
    }

    /// Adds `content` to the open packet. A stored chunk has no packet.
    pub(super) fn encode(self, encoder: &mut Encoder, content: &[u8]) -> Result<()> {
        match self {
            Self::Stored => Ok(()),
            Self::Bits => encoder.encode_bits(content, 8 * content.len() as u64),
            Self::Symbols => encoder.encode_symbols8(content),
            Self::Markov1 => encoder.encode_markov8(content, 1),
            Self::Markov2 => encoder.encode_markov8(content, 2),
        }
    }

    pub(super) fn decode(
        self,
        decoder: &mut Decoder,
        payload: &[u8],
        content: &mut [u8],
    ) -> Result<()> {
        let item: fn(&mut Decoder, &mut [u8]) -> Result<()> = match self {
            Self::Stored => {
                content.copy_from_slice(payload);
                return Ok(());
            }
            Self::Bits => |decoder, content| decoder.decode_bits(content, 8 * content.len() as u64),
            Self::Symbols => Decoder::decode_symbols8,
            Self::Markov1 => |decoder, content| decoder.decode_markov8(content, 1),
            Self::Markov2 => |decoder, content| decoder.decode_markov8(content, 2),
        };
        decoder.start(payload)?;
        item(decoder, content)?;
        decoder.finish()
    }
}
