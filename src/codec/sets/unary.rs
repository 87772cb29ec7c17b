//! Numbers as quotients in unary and remainders in fields of one width, and back.

use crate::engine::stream::bits::{Appender, low_mask, peek, peek_word};

/// The bytes of a bitmap of `len` bits, with the word of the one that would follow it.
pub(super) fn bitmap_bytes(len: usize) -> usize {
    len / 64 * 8 + 8
}

/// For each number, as many zeros as its quotient and then a one.
pub(super) fn write_quotients(numbers: &[u64], shift: u32, bitmap: &mut [u8]) {
    bitmap.fill(0);
    let words = bitmap.as_chunks_mut::<8>().0;
    let (mut position, mut at, mut word) = (0, 0, 0u64);
    for &number in numbers {
        position += (number >> shift) as usize;
        // The word stays in a register; reading it back would stall on the store.
        word = std::hint::select_unpredictable(position / 64 == at, word, 0) | 1 << (position % 64);
        at = position / 64;
        words[at] = word.to_le_bytes();
        position += 1;
    }
}

/// For each byte, the place after each of its ones, and how many there are.
static ONES: ([[u32; 8]; 256], [u8; 256]) = {
    let (mut ends, mut counts) = ([[0; 8]; 256], [0; 256]);
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, bit) = (step / 8, step % 8);
        if byte >> bit & 1 == 1 {
            ends[byte][counts[byte] as usize] = bit as u32 + 1;
            counts[byte] += 1;
        }
        step += 1;
    }
    (ends, counts)
};

/// How many more than the bitmap's ones [`read_quotients`] needs room for.
pub(super) const SPARE_ENDS: usize = 9;

/// Fills `quotients` from a bitmap that has exactly as many ones.
pub(super) fn read_quotients(bitmap: &[u8], ends: &mut [u32], quotients: &mut [u64]) {
    ends[0] = 0;
    let mut found = 1;
    // Eight places for every byte, most of them overwritten: a loop over ones would mispredict.
    for (start, &byte) in (0..).step_by(8).zip(bitmap) {
        let byte = usize::from(byte);
        ends[found..found + 8].copy_from_slice(&ONES.0[byte].map(|end| start + end));
        found += usize::from(ONES.1[byte]);
    }
    for ((quotient, end), before) in quotients.iter_mut().zip(&ends[1..]).zip(&*ends) {
        *quotient = u64::from(end - before - 1);
    }
}

pub(super) fn write_remainders(numbers: &[u64], shift: u32, mut fields: Appender<'_>) {
    /// Writes `GROUP` fields at a time, and returns the numbers that are left over.
    #[inline(always)]
    fn groups<'a, const GROUP: usize>(
        numbers: &'a [u64],
        shift: u32,
        fields: &mut Appender<'_>,
    ) -> &'a [u64] {
        let (groups, rest) = numbers.as_chunks::<GROUP>();
        let mask = low_mask(shift);
        for group in groups {
            let word = group.iter().rev().fold(0, |word, number| word << shift | number & mask);
            fields.push(word, GROUP as u32 * shift);
        }
        rest
    }
    let rest = match shift {
        ..=7 => groups::<8>(numbers, shift, &mut fields),
        8..=14 => groups::<4>(numbers, shift, &mut fields),
        15..=28 => groups::<2>(numbers, shift, &mut fields),
        _ => numbers,
    };
    rest.iter().for_each(|number| fields.push_wide(number & low_mask(shift), shift));
}

/// Turns quotients into numbers, with the fields from bit `position` of `bytes` on.
pub(super) fn read_remainders(numbers: &mut [u64], shift: u32, bytes: &[u8], position: usize) {
    /// Reads `GROUP` fields at a time, and returns how many numbers are done.
    #[inline(always)]
    fn groups<const GROUP: usize>(
        numbers: &mut [u64],
        shift: u32,
        bytes: &[u8],
        mut position: usize,
    ) -> usize {
        let mask = low_mask(shift);
        for group in numbers.as_chunks_mut::<GROUP>().0 {
            let mut word = peek(bytes, position);
            for number in group {
                *number = *number << shift | word & mask;
                word >>= shift;
            }
            position += GROUP * shift as usize;
        }
        numbers.len() / GROUP * GROUP
    }
    let done = match shift {
        ..=7 => groups::<8>(numbers, shift, bytes, position),
        8..=14 => groups::<4>(numbers, shift, bytes, position),
        15..=28 => groups::<2>(numbers, shift, bytes, position),
        29..=56 => groups::<1>(numbers, shift, bytes, position),
        _ => 0,
    };
    for (index, number) in numbers.iter_mut().enumerate().skip(done) {
        let low = peek_word(bytes, position + index * shift as usize);
        *number = *number << shift | low & low_mask(shift);
    }
}
