//! Writes sections.

use super::bits::{Appender, low_mask};
use super::{MAX_FIELD_BITS, SHARE_ONE, Section, closing_bits, needs_last_byte, whole_low_bits};
use crate::engine::kernels::bits::Kernels;
use crate::log::{ONE_BIT, log2};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// Stores are eight bytes wide, and may start at the byte after the last one used.
const SPARE_BYTES: usize = 16;

/// Sections, one after another. A failed allocation is sticky: later writes are
/// dropped and [`Writer::status`] reports it.
#[derive(Debug)]
pub(crate) struct Writer {
    /// The whole handle's budget; it lives here because every coder has the writer at hand.
    pub(crate) budget: Budget,
    failure: Option<Error>,
    bytes: Buffer<u8>,
    digits: Buffer<u8>,
    /// The carry out of each digit into the one before. They are added when the section closes,
    /// so a rollback has nothing to undo, however far a carry would have run.
    carries: Buffer<u8>,
    section_start: u64,
    first_range: u64,
    at: Mark,
}

/// A place in the open section, to roll back to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    bit: u64,
    digits: usize,
    low: u64,
    /// Whether `low` has overflowed since a digit last left it.
    carry: bool,
    range: u64,
}

impl Mark {
    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64, digits: &mut [u8], carries: &mut [u8]) {
        let (low, overflowed) = self.low.overflowing_add(offset);
        let (carry, settled) = (self.carry | overflowed, range.leading_zeros() & 56);
        digits[self.digits..][..8].copy_from_slice(&low.to_be_bytes());
        carries[self.digits..][..8].copy_from_slice(&u64::from(carry).to_le_bytes());
        self.digits += settled as usize / 8;
        (self.low, self.carry, self.range) =
            (low << settled, carry & (settled == 0), range << settled);
    }
}

/// A [`Writer`] that has room enough, and whose state can stay in registers.
pub(crate) struct Burst<'a> {
    at: Mark,
    digits: &'a mut [u8],
    carries: &'a mut [u8],
    fields: Appender<'a>,
}

impl<'a> Burst<'a> {
    /// Its whole bits.
    #[inline(always)]
    pub(crate) fn fields(&mut self) -> &mut Appender<'a> {
        &mut self.fields
    }

    #[inline(always)]
    pub(crate) fn put_part(&mut self, start: u32, size: u32, total: u32) {
        let step = self.at.range / u64::from(total);
        self.at.narrow(step * u64::from(start), step * u64::from(size), self.digits, self.carries);
    }

    #[inline(always)]
    pub(crate) fn put_share(&mut self, start: u32, size: u32) {
        self.put_part(start, size, SHARE_ONE);
    }

    /// `value` has no bits above `count`.
    #[inline(always)]
    pub(crate) fn put_bits(&mut self, value: u64, count: u32) {
        self.fields.push(value, count);
    }
}

impl Writer {
    pub(crate) fn new(budget: Budget) -> Self {
        let (failure, bytes, digits, carries, section_start, first_range, at) = Default::default();
        let mut writer =
            Self { budget, failure, bytes, digits, carries, section_start, first_range, at };
        writer.open(Section::Items);
        writer
    }

    /// Drops everything, and opens a section of items.
    pub(crate) fn clear(&mut self) {
        self.failure = None;
        self.at.bit = 0;
        self.open(Section::Items);
    }

    /// Opens a section after the one last closed.
    pub(crate) fn open(&mut self, section: Section) {
        (self.section_start, self.first_range) = (self.at.bit, section.first_range());
        let (bit, low, range) = (self.at.bit, section.first_low(), self.first_range);
        self.at = Mark { bit, digits: 0, low, carry: false, range };
    }

    /// Runs `write` with another writer's budget.
    pub(crate) fn borrowing<T>(
        &mut self,
        budget: &mut Budget,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        /// Gives the budget back, also when a panic unwinds.
        struct BudgetGuard<'a>(&'a mut Writer, &'a mut Budget);
        impl Drop for BudgetGuard<'_> {
            fn drop(&mut self) {
                std::mem::swap(&mut self.0.budget, self.1);
            }
        }
        std::mem::swap(&mut self.budget, budget);
        write(BudgetGuard(self, budget).0)
    }

    pub(crate) fn status(&self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Records `error`, unless an earlier one stands.
    #[cold]
    pub(crate) fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    /// Adds `count` bits for the caller to fill: the slice, and the position of
    /// the first of them in it. The bits before it must be kept.
    #[inline]
    pub(crate) fn claim(&mut self, count: usize) -> Result<(&mut [u8], usize)> {
        let start = self.at.bit;
        let end = start + count as u64;
        if end / 8 + SPARE_BYTES as u64 > self.bytes.len() as u64 {
            self.lengthen(end / 8)?;
        }
        self.at.bit = end;
        Ok((&mut self.bytes[(start / 8) as usize..], (start % 8) as usize))
    }

    #[cold]
    fn lengthen(&mut self, used: u64) -> Result<()> {
        // Beyond the need, so that small writes seldom come here.
        let grown = usize::try_from(used + 256)
            .map_err(|_| Error::Limit)
            .and_then(|len| self.budget.grow(&mut self.bytes, len, 0));
        grown.inspect_err(|&error| self.fail(error))
    }

    /// Writes the low `count` bits of `value`, at most [`MAX_FIELD_BITS`].
    #[inline]
    pub(crate) fn put_bits(&mut self, value: u64, count: u32) {
        debug_assert!(count <= MAX_FIELD_BITS);
        if let Ok((bytes, position)) = self.claim(count as usize) {
            Appender::new(bytes, position).push(value & low_mask(count), count);
        }
    }

    /// Writes whole bytes, between sections.
    pub(crate) fn put_bytes(&mut self, source: &[u8]) {
        for piece in source.chunks(1 << 24) {
            if let Ok((bytes, _)) = self.claim(8 * piece.len()) {
                bytes[..piece.len()].copy_from_slice(piece);
            }
        }
    }

    /// Writes the first `count` bits of `source`.
    #[inline]
    pub(crate) fn put_slice(&mut self, source: &[u8], count: usize) {
        if let Ok(place) = self.claim(count) {
            Kernels::in_use().append(source, count, place);
        }
    }

    /// Writes `digit`, which is below `radix`, in log2(radix) bits.
    #[inline]
    pub(crate) fn put_digit(&mut self, digit: u64, radix: u64) {
        debug_assert!(digit < radix);
        let whole = whole_low_bits(radix);
        if whole > 0 {
            self.put_bits(digit, whole);
        }
        let step = self.at.range / (((radix - 1) >> whole) + 1);
        self.narrow(step * (digit >> whole), step);
    }

    /// Writes the symbol that owns `size` of `total` parts, from `start` on.
    #[inline]
    pub(crate) fn put_part(&mut self, start: u32, size: u32, total: u32) {
        let step = self.at.range / u64::from(total);
        self.narrow(step * u64::from(start), step * u64::from(size));
    }

    /// Writes the symbol that owns `size` of the [`SHARE_ONE`] shares, from `start` on.
    #[inline]
    pub(crate) fn put_share(&mut self, start: u32, size: u32) {
        debug_assert!(size > 0 && start + size <= SHARE_ONE);
        self.put_part(start, size, SHARE_ONE);
    }

    /// Writes a flag that is set with a probability of `shares` in [`SHARE_ONE`].
    #[inline]
    pub(crate) fn put_flag(&mut self, flag: bool, shares: u32) {
        if flag {
            self.put_share(0, shares);
        } else {
            self.put_share(shares, SHARE_ONE - shares);
        }
    }

    /// Keeps `range` from `offset` on of the present range.
    #[inline]
    pub(crate) fn narrow(&mut self, offset: u64, range: u64) {
        let used = self.at.digits;
        if used + 8 > self.carries.len() && self.add_digits(0).is_err() {
            return;
        }
        self.at.narrow(offset, range, &mut self.digits, &mut self.carries);
    }

    pub(crate) fn range(&self) -> u64 {
        self.at.range
    }

    /// Lets `write` add up to this many digits and whole bits, without a check for room at each.
    #[inline(always)]
    pub(crate) fn burst(
        &mut self,
        (digits, bits): (usize, usize),
        write: impl FnOnce(&mut Burst, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        let at = self.at;
        self.add_digits(digits)?;
        self.claim(bits)?;
        let len = self.carries.len();
        let fields = Appender::new(&mut self.bytes[(at.bit / 8) as usize..], at.bit as usize % 8);
        let mut burst =
            Burst { at, digits: &mut self.digits[..len], carries: &mut self.carries, fields };
        let written = write(&mut burst, &mut self.budget);
        self.at = Mark { bit: at.bit / 8 * 8 + burst.fields.position() as u64, ..burst.at };
        written
    }

    #[inline(never)]
    fn add_digits(&mut self, count: usize) -> Result<()> {
        let len = self.at.digits + count + 64;
        let grown = self.budget.grow(&mut self.digits, len, 0);
        grown
            .and_then(|()| self.budget.grow(&mut self.carries, len, 0))
            .inspect_err(|&error| self.fail(error))
    }

    /// What the open section has taken so far, in units of [`ONE_BIT`].
    pub(crate) fn cost(&self) -> u64 {
        let whole = self.at.bit - self.section_start + 8 * self.at.digits as u64;
        whole * ONE_BIT + log2(self.first_range) - log2(self.at.range)
    }

    pub(crate) fn mark(&self) -> Mark {
        self.at
    }

    pub(crate) fn rollback(&mut self, mark: &Mark) {
        self.at = *mark;
    }

    /// Ends the open section and returns its size in bytes: none if nothing was written.
    pub(crate) fn close(&mut self) -> usize {
        let Mark { bit, digits, range, .. } = self.at;
        let is_empty = bit == self.section_start && digits == 0 && range == self.first_range;
        if is_empty { 0 } else { self.close_with(closing_bits(range)) }
    }

    /// The same for a section that has digits and no whole bits, in a third of a byte less.
    pub(crate) fn close_tightly(&mut self) -> usize {
        let Mark { digits, low, range, .. } = self.at;
        self.close_with(8 * u32::from(needs_last_byte(digits, low, range)))
    }

    fn close_with(&mut self, closing: u32) -> usize {
        let Mark { bit, digits, low, range, .. } = self.at;
        // The first multiple of the last closing bit's weight at or above `low`.
        self.narrow(low.wrapping_neg() & low_mask(64 - closing), range);
        let number_bytes = digits + closing.div_ceil(8) as usize;
        let end = (bit + 8 * digits as u64 + u64::from(closing)).div_ceil(8);
        if self.failure.is_some() || self.claim((8 * end - bit) as usize).is_err() {
            return 0;
        }
        let (shared, end) = ((bit / 8) as usize, end as usize);
        self.bytes[shared] &= low_mask(bit as u32 % 8) as u8;
        self.bytes[shared + 1..=end].fill(0);
        let number = self.digits[..number_bytes].iter().zip(&self.carries).rev();
        let mut carry = self.carries[number_bytes];
        for (place, (&digit, &carry_out)) in self.bytes[end - number_bytes..].iter_mut().zip(number)
        {
            let (digit, overflowed) = digit.overflowing_add(carry);
            *place |= digit;
            carry = carry_out + u8::from(overflowed);
        }
        end - (self.section_start / 8) as usize
    }

    /// The closed sections, and any whole bytes written after them.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..(self.at.bit / 8) as usize]
    }
}
