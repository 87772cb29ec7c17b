//! A section of a packet: whole bits from its front, fractions of bits from its back.
//!
//! Nearly all output is bits that need no further coding. What is left (counts,
//! and the leading digit of each index) goes into one mixed-radix number with a
//! quantized volume, written most significant digit first so that it is read in
//! the order it was written. The two meet in a shared byte.

pub(crate) mod bits;
mod reader;
mod writer;

pub(crate) use reader::{Cursor, ReadBurst, Reader};
use std::ops::Range;
pub(crate) use writer::{Burst, Mark, Writer};

/// The most whole bits that one call moves.
pub(crate) const MAX_FIELD_BITS: u32 = 56;

/// Probabilities are given in units of 2^-15.
pub(crate) const SHARE_BITS: u32 = 15;
pub(crate) const SHARE_ONE: u32 = 1 << SHARE_BITS;

/// What a section holds. Its last byte tells which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Items,
    Bins,
    Values,
}

impl Section {
    /// The values of the last byte that this kind of section owns.
    fn last_bytes(self) -> Range<u8> {
        match self {
            Self::Items => 0..0x60,
            Self::Bins => 0x60..0xC0,
            Self::Values => 0xE0..0xF8,
        }
    }

    pub(crate) fn of_last_byte(byte: u8) -> Option<Self> {
        [Self::Items, Self::Bins, Self::Values]
            .into_iter()
            .find(|section| section.last_bytes().contains(&byte))
    }

    fn first_low(self) -> u64 {
        u64::from(self.last_bytes().start) << 56
    }

    fn first_range(self) -> u64 {
        (self.last_bytes().len() as u64) << 56
    }
}

/// The bits that pin the number inside `range` whatever follows them.
fn closing_bits(range: u64) -> u32 {
    range.leading_zeros() + 2
}

/// Whether a tight section, whose number is followed by zeros, needs a byte beyond its settled
/// digits. `low` and `range` are what is left after those.
fn needs_last_byte(digits: usize, low: u64, range: u64) -> bool {
    digits == 0 || low.wrapping_neg() >= range
}

/// How many low bits of a digit below `radix` go out whole, to leave a radix of at most 2^32.
fn whole_low_bits(radix: u64) -> u32 {
    32u32.saturating_sub((radix - 1).leading_zeros())
}

#[cfg(test)]
mod tests;
