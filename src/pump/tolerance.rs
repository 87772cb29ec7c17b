//! How much size a node of the pump may give up to end early.

use crate::Level;
use crate::stream::{Reader, SHARE_ONE, Writer};

/// A step from 0 (exact) to 8: step t allows a node 2^t bits. Streams carry it,
/// so the encoder's choice is not part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tolerance(pub(crate) u8);

impl Tolerance {
    const MAX: u8 = 8;

    pub(super) fn bits(self) -> u64 {
        (1 << self.0) & !1
    }

    /// The tolerance that meets `level`'s size on pieces that code to about `bits` bits.
    pub(crate) fn for_level(level: Level, bits: u64) -> Self {
        // Nodes grow in number with the root of the size, so the loss stays a fixed
        // share if each step of tolerance waits for twice the size.
        let (first_step, limit) = match level {
            Level::Fast => (7, Self::MAX),
            Level::Default => (11, 6),
            Level::Best => (15, 4),
        };
        Self((((bits | 1).ilog2() as u8).saturating_sub(first_step)).min(limit))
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
