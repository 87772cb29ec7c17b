//! Tapered Huffman (slice) codes: whole bits for each digit, under 0.087 bit over log2(radix).
//!
//! With L = ceil(log2(radix)), the lowest 2^L - radix digits take L - 1 bits and the others L.
//! A code's most significant bit comes first.

use super::index::TailWriter;
use super::radix::check_digits;
use crate::engine::stream::bits::peek;
use crate::{Error, Result};

#[derive(Clone, Copy)]
struct Code {
    long_bits: u32,
    short_codes: u64,
}

impl Code {
    fn new(radix: u32) -> Self {
        let codes = u64::from(radix).next_power_of_two();
        Self { long_bits: codes.ilog2(), short_codes: codes - u64::from(radix) }
    }

    fn of(self, digit: u32) -> (u64, u32) {
        match u64::from(digit) {
            short if short < self.short_codes => (short, self.long_bits - 1),
            long => (long + self.short_codes, self.long_bits),
        }
    }
}

/// The low `count` bits in the opposite order.
fn reversed(value: u64, count: u32) -> u64 {
    u64::from((value as u32).reverse_bits()) >> (32 - count)
}

/// The bits that the codes of `digits` take.
pub fn length(digits: &[u32], radix: u32) -> Result<u64> {
    check_digits(digits, radix)?;
    let code = Code::new(radix);
    Ok(digits.iter().map(|&digit| u64::from(code.of(digit).1)).sum())
}

/// Writes the codes of `digits` to the start of `bits`, and returns their length in bits.
pub fn encode(digits: &[u32], radix: u32, bits: &mut [u8]) -> Result<u64> {
    let len = usize::try_from(length(digits, radix)?).map_err(|_| Error::Limit)?;
    let needed = len.div_ceil(8);
    let mut output = TailWriter::new(bits.get_mut(..needed).ok_or(Error::Buffer { needed })?, 0);
    let code = Code::new(radix);
    for (value, count) in digits.iter().map(|&digit| code.of(digit)) {
        output.settle(reversed(value, count), count);
    }
    Ok(len as u64)
}

/// Fills `digits` from the start of `bits`, and returns the number of bits read.
pub fn decode(bits: &[u8], radix: u32, digits: &mut [u32]) -> Result<u64> {
    check_digits(&[], radix)?;
    let (code, mut position) = (Code::new(radix), 0u64);
    for digit in digits {
        let rest = bits.get((position / 8) as usize..).unwrap_or_default();
        let long = reversed(peek(rest, position as usize % 8), code.long_bits);
        let is_short = long / 2 < code.short_codes;
        *digit = if is_short { long / 2 } else { long - code.short_codes } as u32;
        position += u64::from(code.long_bits - u32::from(is_short));
        if position.div_ceil(8) > bits.len() as u64 {
            return Err(Error::Corrupt);
        }
    }
    Ok(position)
}
