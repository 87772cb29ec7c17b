//! The tokens of a lane go down a tree that both sides know: each node halves a range of tokens
//! by the lane's shares, and gives one bit to each token in it.
//!
//! A short array costs the pump more in time and counts than it saves. So the bits of a node that
//! is about as dense as its shares say join a *stream*, which is shared by all such nodes of the
//! segment. Only a node that departs from its shares is pumped alone.

mod decode;
mod encode;

pub(crate) use decode::TreeDecoder;
pub(crate) use encode::TreeEncoder;

use super::shares::Shares;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::log::bit_length;

/// Fewer tokens than this are coded one by one.
const MIN_NODE: usize = 16;

/// The streams hold at most this many bits for each value of the segment.
const STREAM_BITS_PER_VALUE: usize = 12;

/// The first is raw.
const STREAMS: usize = 8;
/// The least share of the rarer bit, of 256, in each stream.
const FLOORS: [u32; STREAMS] = [119, 101, 83, 64, 44, 25, 10, 0];

/// Tokens are stored with their top bit inverted, since the kernels compare signed bytes.
#[inline(always)]
pub(crate) const fn stored(token: u8) -> u8 {
    token ^ 0x80
}

/// The tokens from `first` on and below `end`.
#[derive(Clone, Copy, Debug)]
struct Node {
    first: usize,
    end: usize,
}

/// How a node of several tokens is halved.
struct Fork {
    sides: [Node; 2],
    stream: usize,
    /// All ones if a one is the likelier bit. A stream holds the rarer bit as a one.
    invert: u64,
}

impl Node {
    fn root(shares: &Shares) -> Self {
        Self { first: 0, end: shares.alphabet.len() }
    }

    fn is_leaf(self) -> bool {
        self.end - self.first == 1
    }

    /// The first part of its tokens, and how many they have.
    #[inline]
    fn parts(self, shares: &Shares) -> (u32, u32) {
        let start = shares.start(self.first);
        (start, shares.start(self.end) - start)
    }

    #[inline]
    fn fork(self, shares: &Shares) -> Fork {
        let (start, size) = self.parts(shares);
        // The token across the middle goes to the side that holds most of it.
        let across = shares.owner(start + size / 2);
        let (its_start, its_size) = shares.parts(across);
        let is_early = 2 * (its_start - start) + its_size < size;
        let middle =
            (usize::from(across) + usize::from(is_early)).clamp(self.first + 1, self.end - 1);
        let zeros = shares.start(middle) - start;
        let rarer = zeros.min(size - zeros);
        Fork {
            sides: [Self { end: middle, ..self }, Self { first: middle, ..self }],
            stream: FLOORS.iter().filter(|&&floor| 256 * rarer < floor * size).count(),
            invert: if 2 * zeros < size { u64::MAX } else { 0 },
        }
    }
}

/// How likely a node is to be pumped alone, by the bit length of its length.
#[derive(Debug, Default)]
struct Odds([u32; 22]);

impl Odds {
    fn start() -> Self {
        Self(std::array::from_fn(|bits| (SHARE_ONE / 2) >> 11usize.saturating_sub(bits).min(4)))
    }

    /// Codes a node's flag, given the shares of its being set.
    #[inline]
    fn code(&mut self, len: usize, code: impl FnOnce(u32) -> bool) -> bool {
        let shares = &mut self.0[len.ilog2() as usize + 1];
        let is_alone = code(*shares);
        *shares = *shares - *shares / 16 + if is_alone { SHARE_ONE / 16 - 16 } else { 8 };
        is_alone
    }
}

/// How often a node that stands alone has one side only.
const ONE_SIDED_SHARES: u32 = SHARE_ONE / 8;

/// The bit lengths that the length of a stream can have, in a segment of `count` values.
fn bit_lengths(count: usize) -> u64 {
    u64::from(bit_length((STREAM_BITS_PER_VALUE * count) as u32)) + 1
}

fn write_stream_length(writer: &mut Writer, len: usize, count: usize) {
    let bits = bit_length(len as u32);
    writer.put_digit(bits.into(), bit_lengths(count));
    writer.put_bits(len as u64, bits.saturating_sub(1));
}

fn read_stream_length(reader: &mut Reader, count: usize) -> usize {
    let bits = reader.get_digit(bit_lengths(count)) as u32;
    1 << bits >> 1 | reader.get_bits(bits.saturating_sub(1)) as usize
}
