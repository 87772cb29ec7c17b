//! Moves fields of differing widths between bytes and a string of bits. A byte's field is what its
//! mask selects: up to seven bits from bit 1 on. Slices are as long as their masks, in whole words.

use super::{CpuLevel, dispatch};
use crate::engine::stream::bits::{Appender, peek};

type Word = [u8; 8];

/// Appends the field of each byte.
pub(crate) fn extract(bytes: &[Word], masks: &[Word], fields: &mut Appender) {
    dispatch!(
        CpuLevel::in_use(),
        avx2_pext => x86::extract(bytes, masks, fields),
        _ => extract_by(bytes, masks, fields, gather),
    );
}

/// Adds to each byte its field, from bit `position` of `fields` on. Returns the position after them.
pub(crate) fn deposit(fields: &[u8], position: usize, masks: &[Word], bytes: &mut [Word]) -> usize {
    dispatch!(
        CpuLevel::in_use(),
        avx2_pext => x86::deposit(fields, position, masks, bytes),
        _ => deposit_by(fields, position, masks, bytes, scatter),
    )
}

#[inline(always)]
fn extract_by(
    bytes: &[Word],
    masks: &[Word],
    fields: &mut Appender,
    gather: impl Fn(u64, u64) -> u64,
) {
    for (&word, &mask) in bytes.iter().zip(masks) {
        let mask = u64::from_le_bytes(mask);
        fields.push(gather(u64::from_le_bytes(word), mask), mask.count_ones());
    }
}

#[inline(always)]
fn deposit_by(
    fields: &[u8],
    mut position: usize,
    masks: &[Word],
    bytes: &mut [Word],
    scatter: impl Fn(u64, u64) -> u64,
) -> usize {
    for (word, &mask) in bytes.iter_mut().zip(masks) {
        let mask = u64::from_le_bytes(mask);
        *word = (u64::from_le_bytes(*word) | scatter(peek(fields, position), mask)).to_le_bytes();
        position += mask.count_ones() as usize;
    }
    position
}

/// In each byte, the bits that the masks before it select.
#[inline(always)]
fn offsets(mask: u64) -> Word {
    const ONES: u64 = u64::MAX / 255;
    let pairs = mask - (mask >> 1 & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
    let counts = (nibbles + (nibbles >> 4)) & (0x0F * ONES);
    counts.wrapping_mul(ONES << 8).to_le_bytes()
}

fn gather(word: u64, mask: u64) -> u64 {
    let fields = ((word & mask) >> 1).to_le_bytes().into_iter().zip(offsets(mask));
    fields.fold(0, |all, (field, offset)| all | u64::from(field) << offset)
}

fn scatter(fields: u64, mask: u64) -> u64 {
    u64::from_le_bytes(offsets(mask).map(|offset| (fields >> offset) as u8)) << 1 & mask
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Appender, Word, deposit_by, extract_by};
    use std::arch::x86_64::{_pdep_u64, _pext_u64};

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn extract(bytes: &[Word], masks: &[Word], fields: &mut Appender) {
        extract_by(bytes, masks, fields, |word, mask| _pext_u64(word, mask));
    }

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn deposit(
        fields: &[u8],
        position: usize,
        masks: &[Word],
        bytes: &mut [Word],
    ) -> usize {
        deposit_by(fields, position, masks, bytes, |fields, mask| _pdep_u64(fields, mask))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_come_back_and_agree_with_plain_rust() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut words = |byte: fn(&mut fastrand::Rng) -> u8| -> Vec<Word> {
            (0..100).map(|_| std::array::from_fn(|_| byte(&mut rng))).collect()
        };
        let (bytes, masks) = (words(|rng| rng.u8(..)), words(|rng| 255 >> rng.u8(..8) & !1));
        let (mut fields, mut plain) = ([0; 808], [0; 808]);
        extract(&bytes, &masks, &mut Appender::new(&mut fields, 3));
        extract_by(&bytes, &masks, &mut Appender::new(&mut plain, 3), gather);
        assert_eq!(fields, plain);
        let (mut back, mut plain_back) = (vec![[0; 8]; 100], vec![[0; 8]; 100]);
        let end = deposit(&fields, 3, &masks, &mut back);
        assert_eq!(deposit_by(&fields, 3, &masks, &mut plain_back, scatter), end);
        let selected =
            bytes.as_flattened().iter().zip(masks.as_flattened()).map(|(byte, mask)| byte & mask);
        assert!(back == plain_back && selected.eq(back.into_flattened()));
    }
}
