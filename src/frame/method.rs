//! The ways to code a chunk, and which of them are worth a try.

use crate::log::{log2_binomial, x_log2_x};
use crate::{Decoder, Encoder, Level, Result};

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
    const ALL: [Self; 5] = [Self::Stored, Self::Bits, Self::Symbols, Self::Markov1, Self::Markov2];

    pub(super) fn from_number(number: u8) -> Option<Self> {
        Self::ALL.get(usize::from(number)).copied()
    }

    /// The methods that may beat storing `content`.
    pub(super) fn candidates(content: &[u8], level: Level) -> &'static [Self] {
        const BOTH: &[Method] = &[Method::Bits, Method::Symbols];
        match level {
            _ if content.is_empty() => return &[],
            Level::Best => return &Self::ALL[1..],
            _ if content.len() < PIECES * PIECE_SIZE => return BOTH,
            _ => {}
        }
        let (as_bits, as_symbols) = sample_costs(content);
        if level != Level::Fast && as_bits.abs_diff(as_symbols) <= as_bits / 32 {
            BOTH
        } else if as_bits <= as_symbols {
            &[Self::Bits]
        } else {
            &[Self::Symbols]
        }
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

const PIECES: usize = 64;
const PIECE_SIZE: usize = 256;

/// What pieces spread over `content` cost as bits, each at its own density, and as bytes.
fn sample_costs(content: &[u8]) -> (u64, u64) {
    let mut counts = [0u32; 256];
    let mut as_bits = 0;
    for part in content.chunks_exact(content.len() / PIECES).take(PIECES) {
        let mut ones = 0;
        for &byte in &part[..PIECE_SIZE] {
            counts[usize::from(byte)] += 1;
            ones += byte.count_ones();
        }
        as_bits += log2_binomial(8 * PIECE_SIZE as u64, ones.into());
    }
    let known: u64 = counts.iter().map(|&count| x_log2_x(count.into())).sum();
    (as_bits, x_log2_x((PIECES * PIECE_SIZE) as u64).saturating_sub(known))
}
