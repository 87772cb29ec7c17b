//! Reads a section.

use super::bits::low_mask;
use super::{
    MAX_FIELD_BITS, SHARE_BITS, SHARE_ONE, Section, closing_bits, needs_last_byte, whole_low_bits,
};
use crate::engine::kernels::bits::Kernels;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// The usual number of zeros on both sides of the copy, for wide loads near its ends.
const MARGIN: usize = 32;

/// A copy of one section. Reading never fails and values are always in range;
/// past the end come zeros, and [`Reader::status`] reports it.
#[derive(Debug, Default)]
pub(crate) struct Reader {
    padded: Buffer<u8>,
    margin: usize,
    size: usize,
    bit: u64,
    digits: usize,
    /// The number's distance from the low end of `range`.
    offset: u64,
    range: u64,
    first_range: u64,
}

impl Reader {
    pub(crate) fn start(
        &mut self,
        bytes: &[u8],
        section: Section,
        budget: &mut Budget,
    ) -> Result<()> {
        self.start_with_margin(bytes, section, MARGIN, budget)
    }

    /// A margin of 0 takes no memory for an empty section. Any other is at least eight.
    pub(crate) fn start_with_margin(
        &mut self,
        bytes: &[u8],
        section: Section,
        margin: usize,
        budget: &mut Budget,
    ) -> Result<()> {
        let (end, len) = (margin + bytes.len(), bytes.len() + 2 * margin);
        budget.reserve(&mut self.padded, len).inspect_err(|_| self.padded.clear())?;
        self.padded.resize(len, 0);
        self.padded[..margin].fill(0);
        self.padded[margin..end].copy_from_slice(bytes);
        self.padded[end..].fill(0);
        self.margin = margin;
        (self.size, self.bit, self.digits) = (bytes.len(), 0, 0);
        (self.range, self.first_range) = (section.first_range(), section.first_range());
        self.offset = self.digits_from(0).wrapping_sub(section.first_low());
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.size == 0
    }

    pub(crate) fn is_unread(&self) -> bool {
        self.bytes_read() == 0
    }

    /// Fails once more has been read than the section holds.
    #[inline]
    pub(crate) fn status(&self) -> Result<()> {
        if self.bytes_read() > self.size as u64 { Err(Error::Corrupt) } else { Ok(()) }
    }

    /// Fails unless exactly the whole section has been read.
    pub(crate) fn finish(&self) -> Result<()> {
        if self.bytes_read() == self.size as u64 { Ok(()) } else { Err(Error::Corrupt) }
    }

    /// As [`Reader::status`], for a section that was closed tightly.
    pub(crate) fn tight_status(&self) -> Result<()> {
        if self.digits.max(1) > self.size { Err(Error::Corrupt) } else { Ok(()) }
    }

    /// As [`Reader::finish`], likewise.
    pub(crate) fn finish_tightly(&self) -> Result<()> {
        let low = self.digits_from(self.digits).wrapping_sub(self.offset);
        let last_byte = usize::from(needs_last_byte(self.digits, low, self.range));
        if self.size.checked_sub(self.digits) == Some(last_byte) {
            Ok(())
        } else {
            Err(Error::Corrupt)
        }
    }

    #[inline]
    fn bytes_read(&self) -> u64 {
        let whole = self.bit + 8 * self.digits as u64;
        if whole == 0 && self.range == self.first_range {
            return 0;
        }
        (whole + u64::from(closing_bits(self.range))).div_ceil(8)
    }

    /// Takes `count` bits for the caller to read: a slice, and the position of the
    /// first of them in it. In a damaged section the slice may be too short.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) -> (&[u8], usize) {
        let start = self.skip(count);
        self.bits_at(start)
    }

    /// Passes over `count` bits, and returns where they start.
    #[inline]
    pub(crate) fn skip(&mut self, count: usize) -> u64 {
        self.bit += count as u64;
        self.bit - count as u64
    }

    /// What [`Reader::take`] would have given for bits that were skipped.
    #[inline]
    pub(crate) fn bits_at(&self, start: u64) -> (&[u8], usize) {
        let at = (start / 8).min(self.size as u64) as usize + self.margin;
        (self.padded.get(at..).unwrap_or_default(), (start % 8) as usize)
    }

    /// Reads `count` bits, at most [`MAX_FIELD_BITS`].
    #[inline(always)]
    pub(crate) fn get_bits(&mut self, count: u32) -> u64 {
        debug_assert!(count <= MAX_FIELD_BITS);
        let start = self.skip(count as usize);
        let at = (start / 8).min(self.size as u64) as usize + self.margin;
        self.word_at(at) >> (start % 8) & low_mask(count)
    }

    /// Reads `count` bits into `target`, and clears the rest of their last word
    /// as far as `target` goes. Returns how many are ones.
    #[inline]
    pub(crate) fn get_slice(&mut self, target: &mut [u8], count: usize) -> usize {
        Kernels::in_use().copy(self.take(count), count, target)
    }

    /// Reads a digit below `radix`, which is at least 1.
    #[inline]
    pub(crate) fn get_digit(&mut self, radix: u64) -> u64 {
        let whole = whole_low_bits(radix);
        let low = if whole > 0 { self.get_bits(whole) } else { 0 };
        let largest = (radix - 1) >> whole;
        let step = self.range / (largest + 1);
        let high = (self.offset / step).min(largest);
        self.narrow(step * high, step);
        (high << whole | low).min(radix - 1)
    }

    /// One of the parts that the next symbol owns; [`Reader::take_part`] must follow.
    #[inline(always)]
    pub(crate) fn peek_part(&self, total: u32) -> u32 {
        (self.offset / (self.range / u64::from(total))).min(u64::from(total - 1)) as u32
    }

    #[inline(always)]
    pub(crate) fn take_part(&mut self, start: u32, size: u32, total: u32) {
        let step = self.range / u64::from(total);
        self.narrow(step * u64::from(start), step * u64::from(size));
    }

    /// [`Reader::peek_share`] as a dividend and a divisor, for a search that need not divide.
    #[inline]
    pub(crate) fn peek_share_undivided(&self) -> (u64, u64) {
        (self.offset, self.range >> SHARE_BITS)
    }

    /// The share that the next symbol owns; [`Reader::take_share`] must follow.
    #[inline]
    pub(crate) fn peek_share(&self) -> u32 {
        self.peek_part(SHARE_ONE)
    }

    #[inline]
    pub(crate) fn take_share(&mut self, start: u32, size: u32) {
        self.take_part(start, size, SHARE_ONE);
    }

    /// Reads a flag that is set with a probability of `shares` in [`SHARE_ONE`].
    #[inline]
    pub(crate) fn get_flag(&mut self, shares: u32) -> bool {
        let flag = self.offset < (self.range >> SHARE_BITS) * u64::from(shares);
        if flag {
            self.take_share(0, shares);
        } else {
            self.take_share(shares, SHARE_ONE - shares);
        }
        flag
    }

    /// The number's place in the range, and the range.
    pub(crate) fn interval(&self) -> (u64, u64) {
        (self.offset, self.range)
    }

    /// Goes on from an interval that was narrowed elsewhere.
    pub(crate) fn set_interval(&mut self, offset: u64, range: u64) {
        self.offset = offset;
        self.narrow(0, range);
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        let settled = range.leading_zeros() & 56;
        let incoming = self.digits_from(self.digits.wrapping_add(8)) >> 1 >> (63 - settled);
        self.offset = self.offset.wrapping_sub(offset) << settled | incoming;
        self.range = range << settled;
        self.digits = self.digits.saturating_add(settled as usize / 8);
    }

    /// Eight bytes of the number, which runs backwards from the section's end.
    #[inline(always)]
    fn digits_from(&self, first: usize) -> u64 {
        self.word_at((self.size + self.margin).wrapping_sub(8).wrapping_sub(first))
    }

    /// Zero unless all eight bytes lie in the copy, whose margins are zeros.
    #[inline(always)]
    fn word_at(&self, at: usize) -> u64 {
        let word = self.padded.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk);
        word.map_or(0, |word| u64::from_le_bytes(*word))
    }
}

/// The fractions of a [`Reader`], in a state that can stay in registers. Totals are at most 2^16.
pub(crate) struct ReadBurst<'a> {
    padded: &'a [u8],
    offset: u64,
    range: u64,
    /// Where the number's next two bytes lie. Past the margin that is nowhere.
    next: usize,
}

impl Reader {
    #[inline(always)]
    pub(crate) fn burst(&self) -> ReadBurst<'_> {
        let next = (self.size + self.margin).wrapping_sub(10).wrapping_sub(self.digits);
        ReadBurst { padded: &self.padded, offset: self.offset, range: self.range, next }
    }

    /// Goes on from [`ReadBurst::place`].
    #[inline(always)]
    pub(crate) fn end_burst(&mut self, (offset, range, next): (u64, u64, usize)) {
        (self.offset, self.range) = (offset, range);
        self.digits = (self.size + self.margin).wrapping_sub(10).wrapping_sub(next);
    }
}

/// These do as the reader's own do.
impl ReadBurst<'_> {
    #[inline(always)]
    pub(crate) fn place(&self) -> (u64, u64, usize) {
        (self.offset, self.range, self.next)
    }

    #[inline(always)]
    pub(crate) fn peek_part(&self, total: u32) -> u32 {
        (self.offset / (self.range / u64::from(total))).min(u64::from(total - 1)) as u32
    }

    #[inline(always)]
    pub(crate) fn take_part(&mut self, start: u32, size: u32, total: u32) {
        let step = self.range / u64::from(total);
        self.narrow(step * u64::from(start), step * u64::from(size));
    }

    #[inline(always)]
    pub(crate) fn get_digit(&mut self, radix: u32) -> u32 {
        let digit = self.peek_part(radix);
        self.take_part(digit, 1, radix);
        digit
    }

    #[inline(always)]
    pub(crate) fn narrow(&mut self, offset: u64, range: u64) {
        let settled = (range | 1).leading_zeros() & 24;
        let incoming = match self.padded.get(self.next..) {
            Some(&[low, high, ..]) => u16::from_le_bytes([low, high]),
            _ => 0,
        };
        self.offset =
            self.offset.wrapping_sub(offset) << settled | u64::from(incoming) << settled >> 16;
        (self.range, self.next) = (range << settled, self.next.wrapping_sub(settled as usize / 8));
    }
}

/// The state of a [`Reader`] in the form that inline C code works on. Whoever lends it sees to it
/// that the margins last.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Cursor {
    offset: u64,
    range: u64,
    /// The address of the copy, and the places in it of the number's next byte and the next whole bit.
    address: u64,
    digit: u64,
    bit: u64,
}

impl Reader {
    pub(crate) fn cursor(&self) -> Cursor {
        Cursor {
            offset: self.offset,
            range: self.range,
            address: self.padded.as_ptr().expose_provenance() as u64,
            digit: (self.size + self.margin - 9 - self.digits) as u64,
            bit: self.bit + 8 * self.margin as u64,
        }
    }

    pub(crate) fn resume(&mut self, cursor: Cursor) {
        (self.offset, self.range) = (cursor.offset, cursor.range);
        self.digits = self.size + self.margin - 9 - cursor.digit as usize;
        self.bit = cursor.bit - 8 * self.margin as u64;
    }
}

/// These do as the reader's own do, for a total of at most 2^16.
impl Cursor {
    /// From a damaged section the part may be any number.
    #[inline(always)]
    pub(crate) fn peek_part(&self, total: u32) -> u64 {
        self.offset / (self.range / u64::from(total)).max(1)
    }

    #[inline(always)]
    pub(crate) fn take_part(&mut self, reader: &Reader, start: u32, size: u32, total: u32) {
        let step = self.range / u64::from(total);
        let (offset, range) = (self.offset - step * u64::from(start), step * u64::from(size));
        let settled = range.leading_zeros() & 24;
        let incoming = reader.word_at(self.digit as usize - 1) as u16;
        self.offset = offset << settled | u64::from(incoming) << settled >> 16;
        self.range = range << settled;
        self.digit -= u64::from(settled / 8);
    }

    #[inline(always)]
    pub(crate) fn get_bits(&mut self, reader: &Reader, count: u32) -> u32 {
        let field = reader.word_at(self.bit as usize / 8) >> (self.bit % 8);
        self.bit += u64::from(count);
        field as u32 & ((1 << count) - 1)
    }
}
