//! Bit fields in byte slices. Bit i is bit i % 8 of byte i / 8.

use crate::Result;
use crate::memory::{Budget, Buffer};

/// The lowest `count` bits set, for a count up to 64.
#[inline(always)]
pub(crate) const fn low_mask(count: u32) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The eight bytes from `at`; those past the end read as zero.
#[inline(always)]
pub(crate) fn load(bytes: &[u8], at: usize) -> u64 {
    match bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_le_bytes(*word),
        None => load_short(bytes, at),
    }
}

#[cold]
fn load_short(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Stores eight bytes at `at`; those past the end are dropped.
#[inline(always)]
pub(crate) fn store(bytes: &mut [u8], at: usize, word: u64) {
    match bytes.get_mut(at..at.wrapping_add(8)) {
        Some(place) => place.copy_from_slice(&word.to_le_bytes()),
        None => store_short(bytes, at, word),
    }
}

#[cold]
fn store_short(bytes: &mut [u8], at: usize, word: u64) {
    for (place, byte) in bytes.iter_mut().skip(at).zip(word.to_le_bytes()) {
        *place = byte;
    }
}

/// At least 57 bits from bit `position` on.
#[inline(always)]
pub(crate) fn peek(bytes: &[u8], position: usize) -> u64 {
    load(bytes, position / 8) >> (position % 8)
}

/// All 64 bits from bit `position` on.
#[inline(always)]
pub(crate) fn peek_word(bytes: &[u8], position: usize) -> u64 {
    peek(bytes, position) | load(bytes, position / 8 + 1) << (8 - position % 8)
}

/// Appends fields to a slice that has eight bytes to spare beyond the last of them.
pub(crate) struct Appender<'a> {
    bytes: &'a mut [u8],
    position: usize,
    /// The bits of the unfinished byte.
    pending: u64,
}

impl<'a> Appender<'a> {
    #[inline(always)]
    pub(crate) fn new(bytes: &'a mut [u8], position: usize) -> Self {
        let pending = u64::from(bytes[position / 8]) & low_mask(position as u32 % 8);
        Self { bytes, position, pending }
    }

    pub(super) fn position(&self) -> usize {
        self.position
    }

    /// Appends up to 56 bits; `value` has none above them.
    #[inline(always)]
    pub(crate) fn push(&mut self, value: u64, count: u32) {
        let (at, used) = (self.position / 8, self.position as u32 % 8);
        let word = self.pending | value << used;
        self.bytes[at..at + 8].copy_from_slice(&word.to_le_bytes());
        self.pending = word >> ((used + count) & 56);
        self.position += count as usize;
    }

    /// Appends up to 64 bits; `value` has none above them.
    #[inline(always)]
    pub(crate) fn push_wide(&mut self, value: u64, count: u32) {
        if count <= 56 {
            self.push(value, count);
        } else {
            self.push(value & low_mask(32), 32);
            self.push(value >> 32, count - 32);
        }
    }
}

/// Bits that are gathered before their place in a section is known.
#[derive(Debug, Default)]
pub(crate) struct BitString {
    bytes: Buffer<u8>,
    len: usize,
}

impl BitString {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len.div_ceil(8)]
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Keeps the first `len` bits, of at least as many.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    /// Lets `push` append up to `most` bits.
    #[inline(always)]
    pub(crate) fn append(
        &mut self,
        most: usize,
        budget: &mut Budget,
        push: impl FnOnce(&mut Appender),
    ) -> Result<()> {
        budget.grow(&mut self.bytes, (self.len + most) / 8 + 16, 0)?;
        let mut appender = Appender::new(&mut self.bytes, self.len);
        push(&mut appender);
        self.len = appender.position;
        Ok(())
    }

    /// Appends the first `count` bits of `source`, each xor that of `invert`.
    pub(crate) fn extend(
        &mut self,
        source: &[u8],
        count: usize,
        invert: u64,
        budget: &mut Budget,
    ) -> Result<()> {
        self.append(count, budget, |appender| {
            let field =
                |index: usize, width: u32| (load(source, 7 * index) ^ invert) & low_mask(width);
            (0..count / 56).for_each(|index| appender.push(field(index, 56), 56));
            appender.push(field(count / 56, count as u32 % 56), count as u32 % 56);
        })
    }
}
