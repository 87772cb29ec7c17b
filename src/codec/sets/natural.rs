//! Single numbers of any size: the length in bits, then the bits below the leading one.

use crate::engine::stream::{Reader, Writer};

#[inline(always)]
pub(super) fn bit_length(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

/// Writes the low `count` bits of `value`, up to 64.
pub(super) fn put_field(writer: &mut Writer, value: u64, count: u32) {
    writer.put_bits(value, count.min(32));
    writer.put_bits(value >> 32, count.saturating_sub(32));
}

pub(super) fn get_field(reader: &mut Reader, count: u32) -> u64 {
    reader.get_bits(count.min(32)) | reader.get_bits(count.saturating_sub(32)) << 32
}

/// Writes a number that is at most `most`.
pub(super) fn put_bounded(writer: &mut Writer, number: u64, most: u64) {
    let length = bit_length(number);
    writer.put_digit(length.into(), u64::from(bit_length(most)) + 1);
    put_field(writer, number, length.saturating_sub(1));
}

pub(super) fn get_bounded(reader: &mut Reader, most: u64) -> crate::Result<u64> {
    let number = match reader.get_digit(u64::from(bit_length(most)) + 1) as u32 {
        0 => 0,
        length => 1 << (length - 1) | get_field(reader, length - 1),
    };
    if number <= most { Ok(number) } else { Err(crate::Error::Corrupt) }
}

/// Writes any number; 0 and 1, which are by far the most common, take under two bits.
pub(super) fn put_natural(writer: &mut Writer, number: u64) {
    writer.put_digit(number.min(2), 3);
    if number >= 2 {
        let length = bit_length(number);
        writer.put_digit(u64::from(length - 2), 63);
        put_field(writer, number, length - 1);
    }
}

pub(super) fn get_natural(reader: &mut Reader) -> u64 {
    match reader.get_digit(3) {
        2 => {
            let below = reader.get_digit(63) as u32 + 1;
            1 << below | get_field(reader, below)
        }
        small => small,
    }
}
