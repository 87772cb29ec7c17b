//! Reading what both coders write: bits from the top of each byte, padded with zeros.

use crate::{Error, Result};

/// At least 57 bits from bit `position` on, the first at the top. Bits past the end read as zero.
#[inline(always)]
pub(super) fn bits_at(bytes: &[u8], position: u64) -> u64 {
    crate::engine::stream::bits::load(bytes, (position / 8) as usize).swap_bytes() << (position % 8)
}

/// `value`, which is below 2^16, with `shift` bits from `position` appended.
pub(super) fn append_bits(value: u32, bytes: &[u8], position: u64, shift: u32) -> u32 {
    value << shift | bits_at(bytes, position).unbounded_shr(64 - shift) as u32
}

/// Checks that a number ends at bit `position` with nothing left over, neither in the decoder's
/// `remainder` nor in the padding. Gives the bytes up to there.
pub(super) fn check_end(bytes: &[u8], position: u64, remainder: u32) -> Result<usize> {
    let padding = (position.wrapping_neg() % 8) as u32;
    match append_bits(remainder, bytes, position, padding) {
        0 => Ok(position.div_ceil(8) as usize),
        _ => Err(Error::Corrupt),
    }
}

#[inline(always)]
pub(super) fn bit_length(bytes: &[u8]) -> u64 {
    bytes.len() as u64 * 8
}
