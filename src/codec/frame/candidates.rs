//! Which methods are worth a try on a chunk.

use super::method::Method;
use crate::Level;
use crate::engine::kernels::sample::sample;
use crate::log::{ONE_BIT, log2_binomial, x_log2_x};

const PIECES: usize = 64;
/// The shortest piece that the pump gives its own density in a long array.
const PIECE_SIZE: usize = 256;

/// The methods that may beat storing a chunk, in the order to try them.
pub(super) struct Candidates {
    pub(super) methods: &'static [Method],
    /// A size that shows the sample to have misled, if the first method cannot get below it.
    /// Otherwise the others are left out.
    pub(super) doubtful_size: usize,
}

impl Candidates {
    pub(super) fn for_content(content: &[u8], level: Level) -> Self {
        const BITS_FIRST: &[Method] = &[Method::Bits, Method::Symbols];
        const SYMBOLS_FIRST: &[Method] = &[Method::Symbols, Method::Bits];
        let all = |methods| Self { methods, doubtful_size: 0 };
        match level {
            _ if content.is_empty() => return all(&[]),
            Level::Best => return all(&Method::ALL[1..]),
            _ if content.len() < PIECES * PIECE_SIZE => return all(BITS_FIRST),
            _ => {}
        }
        let (as_bits, as_symbols) = sampled_sizes(content);
        if level != Level::Fast && as_bits.abs_diff(as_symbols) <= as_bits / 32 {
            return all(BITS_FIRST);
        }
        // Bits are faster, so they win a near tie.
        let (methods, rival) = if as_bits <= as_symbols + as_symbols / 128 {
            (BITS_FIRST, as_symbols)
        } else {
            (SYMBOLS_FIRST, as_bits)
        };
        Self { methods, doubtful_size: rival + rival / 16 + 64 }
    }
}

/// The size that pieces of `content` suggest for it as bits, each at its own density, and as bytes.
fn sampled_sizes(content: &[u8]) -> (usize, usize) {
    let pieces = sample(content.as_chunks::<PIECE_SIZE>().0, PIECES);
    let sampled = (pieces.len() * PIECE_SIZE) as u64;
    let mut counts = [0u32; 256];
    let mut as_bits = 0;
    for piece in pieces {
        let mut ones = 0;
        for &byte in piece {
            counts[usize::from(byte)] += 1;
            ones += byte.count_ones();
        }
        as_bits += log2_binomial(8 * PIECE_SIZE as u64, ones.into());
    }
    let known: u64 = counts.iter().map(|&count| x_log2_x(count.into())).sum();
    let size = |cost: u64| (cost * content.len() as u64 / sampled / (8 * ONE_BIT)) as usize;
    (size(as_bits), size(x_log2_x(sampled).saturating_sub(known)))
}
