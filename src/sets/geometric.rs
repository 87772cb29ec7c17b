//! The enumerative code: every array with the same sum costs the same.
//!
//! In unary the numbers are the set's bitmap. Their low bits are all but uniform, so they
//! go out raw; that shortens the bitmap to a few bits a number, whatever the universe.

use super::natural::{get_bounded, put_bounded};
use super::{ListReader, ListWriter};
use crate::log::{ONE_BIT, log2, log2_binomial};
use crate::pump::{MAX_BLOCK, Search, Shape, Tolerance};
use crate::stream::bits::{Appender, low_mask, peek, peek_word};
use crate::{Error, Level, Result};

/// The quotients' mean stays below this, which bounds the bitmap.
const MEAN_LIMIT: u64 = 256;

/// log2 of the number of arrays of `count` numbers with this `sum`.
pub(super) fn ideal_cost(count: usize, sum: u128) -> u64 {
    const LOG2_E: u64 = 94_548;
    const LOG2_TWO_PI: u64 = 173_768;
    let cuts = count as u128 - 1;
    let (few, many) = (cuts.min(sum) as u64, cuts.max(sum));
    if few == 0 {
        return 0;
    }
    if many <= 64 * u128::from(few) {
        return log2_binomial(many as u64 + few, few);
    }
    // The general formula loses its precision here; many^few / few! does not.
    let middle = many + u128::from(few / 2);
    let dropped = middle.ilog2().saturating_sub(63);
    let each = log2((middle >> dropped) as u64) + u64::from(dropped) * ONE_BIT - log2(few);
    few * (each + LOG2_E) - (LOG2_TWO_PI + log2(few)) / 2
}

/// How many low bits go out raw, and the sum of the quotients that are left.
fn choose_shift(numbers: &[u64], sum: u128, ideal: u64) -> (u32, u64) {
    let count = numbers.len() as u64;
    let mean = (sum / u128::from(count)) as u64;
    // A mean quotient of 4 to 8 loses under 0.1% on random numbers. Small low bits
    // lose more, and every step down halves that.
    let mut shift = (mean | 4).ilog2() - 2;
    while shift > 0 {
        let quotients: u64 = numbers.iter().map(|number| number >> shift).sum();
        let cost = count * u64::from(shift) * ONE_BIT + ideal_cost(numbers.len(), quotients.into());
        if cost <= ideal + ideal / 1024 + 8 * ONE_BIT || mean >> (shift - 1) >= MEAN_LIMIT {
            return (shift, quotients);
        }
        shift -= 1;
    }
    (0, sum as u64)
}

/// The bytes of a bitmap of `len` bits, with the word of the one that would follow it.
fn bitmap_bytes(len: usize) -> usize {
    len / 64 * 8 + 8
}

fn write_unary(numbers: &[u64], shift: u32, bitmap: &mut [u8]) {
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

/// Fills `quotients` from a bitmap that has exactly as many ones.
fn read_unary(bitmap: &[u8], quotients: &mut [u64]) {
    let mut words = bitmap.as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word));
    let (mut word, mut start, mut next) = (words.next().unwrap_or(0), 0, 0);
    for quotient in quotients {
        while word == 0 {
            let Some(following) = words.next() else { return };
            (word, start) = (following, start + 64);
        }
        let position = start + u64::from(word.trailing_zeros());
        word &= word - 1;
        *quotient = position - next;
        next = position + 1;
    }
}

impl ListWriter<'_> {
    pub(super) fn geometric(&mut self, numbers: &[u64], sum: u128) -> Result<()> {
        let ideal = ideal_cost(numbers.len(), sum);
        let (shift, quotients) = choose_shift(numbers, sum, ideal);
        put_bounded(self.writer, shift.into(), 63);
        put_bounded(self.writer, quotients, MEAN_LIMIT * numbers.len() as u64 - 1);
        // The last quotient's one is implied.
        let ones = numbers.len() - 1;
        let shape = Shape { len: quotients as usize + ones, ones };
        self.writer.budget.grow(&mut self.scratch.bytes, bitmap_bytes(shape.len), 0)?;
        write_unary(numbers, shift, &mut self.scratch.bytes[..bitmap_bytes(shape.len)]);

        let raw_bits = numbers.len() * shift as usize;
        let tolerance = Tolerance::for_level(self.level, ideal / ONE_BIT);
        // What the promised size leaves for the bitmap. Past it, the pump must be exact.
        let allowed = match self.level {
            Level::Fast => u64::MAX,
            _ if tolerance == Tolerance(0) => u64::MAX,
            _ => (ideal + ideal / 448 + 8 * ONE_BIT).saturating_sub(raw_bits as u64 * ONE_BIT),
        };
        if !self.attempt(allowed, |list| list.bitmap(shape, tolerance))? {
            self.bitmap(shape, Tolerance(0))?;
        }
        if shift > 0 {
            let (bytes, position) = self.writer.claim(raw_bits)?;
            let (mut fields, mask) = (Appender::new(bytes, position), low_mask(shift));
            numbers.iter().for_each(|number| fields.push_wide(number & mask, shift));
        }
        Ok(())
    }

    fn bitmap(&mut self, mut rest: Shape, tolerance: Tolerance) -> Result<()> {
        let search = match self.level {
            Level::Fast => Search::None,
            Level::Default => Search::Coarse,
            Level::Best => Search::Fine,
        };
        tolerance.write(self.writer);
        let mut bits = &self.scratch.bytes[..];
        while rest.len > MAX_BLOCK {
            let block = Shape { len: MAX_BLOCK, ones: self.pump.count(bits, MAX_BLOCK) };
            self.writer.put_digit(block.ones as u64, rest.ones as u64 + 1);
            self.pump.encode_block(self.writer, bits, block, tolerance, search)?;
            rest = Shape { len: rest.len - block.len, ones: rest.ones - block.ones };
            bits = &bits[MAX_BLOCK / 8..];
        }
        self.pump.encode_block(self.writer, bits, rest, tolerance, search)
    }
}

impl ListReader<'_> {
    pub(super) fn geometric(&mut self, numbers: &mut [u64]) -> Result<()> {
        let shift = get_bounded(self.reader, 63)? as u32;
        let quotients = get_bounded(self.reader, MEAN_LIMIT * numbers.len() as u64 - 1)?;
        let ones = numbers.len() - 1;
        let len = quotients as usize + ones;
        self.bitmap(Shape { len, ones })?;
        let bitmap = &mut self.scratch.bytes[..bitmap_bytes(len)];
        if self.pump.count(bitmap, len) != ones {
            return Err(Error::Corrupt);
        }
        bitmap[len / 8] |= 1 << (len % 8);
        read_unary(bitmap, numbers);
        if shift > 0 {
            let (bytes, mut position) = self.reader.take(numbers.len() * shift as usize);
            let mask = low_mask(shift);
            for number in numbers {
                let low =
                    if shift <= 56 { peek(bytes, position) } else { peek_word(bytes, position) };
                *number = *number << shift | low & mask;
                position += shift as usize;
            }
        }
        Ok(())
    }

    fn bitmap(&mut self, mut rest: Shape) -> Result<()> {
        let size = bitmap_bytes(rest.len);
        self.budget.grow(&mut self.scratch.bytes, size, 0)?;
        let mut bits = &mut self.scratch.bytes[..size];
        bits[size - 8..].fill(0);
        let tolerance = Tolerance::read(self.reader);
        while rest.len > MAX_BLOCK {
            let ones = self.reader.get_digit(rest.ones as u64 + 1) as usize;
            let block = Shape { len: MAX_BLOCK, ones };
            self.pump.decode_block(self.reader, self.budget, bits, block, tolerance)?;
            rest = Shape { len: rest.len - block.len, ones: rest.ones - block.ones };
            bits = &mut bits[MAX_BLOCK / 8..];
        }
        if rest.ones > rest.len {
            return Err(Error::Corrupt);
        }
        self.pump.decode_block(self.reader, self.budget, bits, rest, tolerance)
    }
}
