//! Callers' bit strings. Bit i is bit i % 8 of byte i / 8.

use crate::engine::stream::bits::{load, low_mask};
use crate::{Error, Result};

/// The bytes that hold `len` bits.
pub(crate) fn bit_string(bits: &[u8], len: u64) -> Result<&[u8]> {
    usize::try_from(len.div_ceil(8)).ok().and_then(|size| bits.get(..size)).ok_or(Error::Argument)
}

/// The bytes that hold `len` bits, cleared.
pub(crate) fn bit_string_mut(bits: &mut [u8], len: u64) -> Result<&mut [u8]> {
    let size = bit_string(bits, len)?.len();
    bits[..size].fill(0);
    Ok(&mut bits[..size])
}

/// The first `len` bits as words, each with the offset of its lowest bit.
#[inline(always)]
pub(crate) fn words(bits: &[u8], len: u32) -> impl Iterator<Item = (u32, u64)> {
    (0..len.div_ceil(64))
        .map(move |at| (64 * at, load(bits, 8 * at as usize) & low_mask(len - 64 * at)))
}

#[inline]
pub(crate) fn count_ones(bits: &[u8], len: u32) -> u32 {
    let whole = &bits.as_chunks::<8>().0[..len as usize / 64];
    let last = load(bits, 8 * whole.len()) & low_mask(len % 64);
    let ones = whole.iter().map(|word| u64::from(u64::from_le_bytes(*word).count_ones()));
    ones.sum::<u64>() as u32 + last.count_ones()
}

#[inline(always)]
pub(crate) fn get_bit(bits: &[u8], offset: u32) -> bool {
    bits[offset as usize / 8] >> (offset % 8) & 1 == 1
}

#[inline(always)]
pub(crate) fn set_bit(bits: &mut [u8], offset: u32) {
    bits[offset as usize / 8] |= 1 << (offset % 8);
}
