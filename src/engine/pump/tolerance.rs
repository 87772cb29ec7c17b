//! How much size a node of the pump may give up to end early.

use crate::Level;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};

/// A step from 0 (exact) to 8: step t allows a node 2^t bits. Streams carry it,
/// so the encoder's choice is not part of the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tolerance(pub(crate) u8);

impl Tolerance {
    const MAX: u8 = 8;

    pub(super) fn bits(self) -> u64 {
        (1 << self.0) & !1
    }

    /// The tolerance that meets `level`'s size on pieces that code to about `bits` bits.
    pub(crate) fn for_level(level: Level, bits: u64) -> Self {
        Self::with_allowance(level, bits, 0)
    }

    /// The same, when `allowance` more bits may be lost on each piece.
    pub(crate) fn with_allowance(level: Level, bits: u64, allowance: u64) -> Self {
        let (bits_per_lost_bit, limit) = match level {
            Level::Fast => (100, Self::MAX),
            Level::Default => (448, 6),
            Level::Best => (3000, 4),
        };
        // The loss is about sqrt(tolerance x bits / 40), since nodes grow in number with the root of the size.
        let bits = bits.clamp(1, 1 << 24);
        let loss = bits / bits_per_lost_bit + allowance;
        let affordable = (40 * loss * loss / bits).min(loss);
        Self(((affordable | 1).ilog2() as u8).min(limit))
    }

    /// Exact coding gets the short code, since it is chosen where each bit counts.
    pub(crate) fn write(self, writer: &mut Writer) {
        writer.put_flag(self.0 > 0, SHARE_ONE / 2);
        if self.0 > 0 {
            writer.put_digit(u64::from(self.0 - 1), Self::MAX.into());
        }
    }

    pub(crate) fn read(reader: &mut Reader) -> Self {
        Self(if reader.get_flag(SHARE_ONE / 2) {
            reader.get_digit(Self::MAX.into()) as u8 + 1
        } else {
            0
        })
    }
}
