//! What a segment says of itself and of its batches, and how large it may be.

use super::classes::Distribution;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::log::bit_length;
use crate::{Error, Result};

/// The most tiles of a segment that is not the last.
pub(super) const MAX_TILES: usize = 1 << 16;
/// The most tokens in the lanes of a segment, and so the most that are decoded ahead.
pub(super) const MAX_TOKENS: usize = 1 << 19;
/// The most bytes of the tiles in a segment's batches.
pub(super) const MAX_BYTES: usize = 1 << 21;
/// The most tokens of a segment that is coded in order.
pub(super) const MAX_IN_ORDER: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    /// None for the packet's last segment.
    pub(super) tiles: Option<usize>,
    /// Whether each token is range-coded when its tile is asked for. That needs no lengths.
    pub(super) is_in_order: bool,
}

impl Header {
    /// That of a short packet, which gets the short code.
    const SHORT: Self = Self { tiles: None, is_in_order: true };
    const SHORT_SHARES: u32 = SHARE_ONE / 16 * 15;

    pub(super) fn write(self, writer: &mut Writer) {
        writer.put_flag(self == Self::SHORT, Self::SHORT_SHARES);
        if self != Self::SHORT {
            writer.put_digit(self.tiles.map_or(0, |_| 1 + u64::from(self.is_in_order)), 3);
        }
        if let Some(tiles) = self.tiles {
            writer.put_bits(tiles as u64 - 1, MAX_TILES.ilog2());
        }
    }

    pub(super) fn read(reader: &mut Reader) -> Self {
        if reader.get_flag(Self::SHORT_SHARES) {
            return Self::SHORT;
        }
        let kind = reader.get_digit(3);
        let tiles = (kind > 0).then(|| reader.get_bits(MAX_TILES.ilog2()) as usize + 1);
        Self { tiles, is_in_order: kind == 2 }
    }
}

/// The lengths of a segment's batches: 0 for a full one, and else the bit length and the bits below it.
/// The first batch of a shape and class has one distribution, and the later ones another.
#[derive(Clone, Copy, Debug)]
pub(super) struct BatchLengths([Distribution; 2]);

impl BatchLengths {
    pub(super) const START: Self = Self([Distribution::even(6); 2]);
    /// Rare classes come late, so the lengths drift, and learning stays quick.
    const SEEN: u8 = 4;

    pub(super) fn write(
        &mut self,
        writer: &mut Writer,
        len: usize,
        (full, is_first): (usize, bool),
    ) {
        let bits = if len == full { 0 } else { bit_length(len as u32) as usize };
        let distribution = &mut self.0[usize::from(is_first)];
        let share = distribution.share(bits);
        writer.put_share(share.start.into(), share.size.into());
        distribution.learn(bits, Self::SEEN);
        if bits > 1 {
            writer.put_digit(len as u64 - (1 << (bits - 1)), 1 << (bits - 1));
        }
    }

    pub(super) fn read(
        &mut self,
        reader: &mut Reader,
        (full, is_first): (usize, bool),
    ) -> Result<usize> {
        let distribution = &mut self.0[usize::from(is_first)];
        let bits = distribution.read(reader);
        distribution.learn(bits, Self::SEEN);
        match bits {
            0 => Ok(full),
            1 => Ok(1),
            _ if 1 << bits <= full => {
                Ok((1 << (bits - 1)) + reader.get_digit(1 << (bits - 1)) as usize)
            }
            _ => Err(Error::Corrupt),
        }
    }
}
