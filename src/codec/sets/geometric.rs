//! The enumerative code: every array with the same sum costs the same.
//!
//! In unary the numbers are the set's bitmap. Their low bits are all but uniform, so they
//! go out raw; that shortens the bitmap to a few bits a number, whatever the universe.

use super::natural::{get_bounded, put_bounded};
use super::unary::{self, bitmap_bytes};
use super::{ListReader, ListWriter};
use crate::engine::pump::{MAX_BLOCK, Search, Shape, Tolerance};
use crate::engine::stream::bits::Appender;
use crate::log::{ONE_BIT, log2, log2_binomial};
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

/// How far an array may exceed its ideal cost. The rest of the promised 0.3% is for headers.
pub(super) fn allowance(ideal: u64) -> u64 {
    ideal / 448 + 8 * ONE_BIT
}

/// The step of tolerance at which the pump loses less than `slack` on a bitmap of this `cost`.
fn affordable(cost: u64, slack: u64) -> u8 {
    // The loss is about sqrt(2^step x bits / 40).
    ((32 * (slack / ONE_BIT).pow(2) / (cost / ONE_BIT + 1)) | 1).ilog2() as u8
}

/// How many low bits go out raw, and the sum of the quotients that are left.
fn choose_shift(numbers: &[u64], sum: u128, ideal: u64) -> (u32, u64) {
    let count = numbers.len() as u64;
    let mean = (sum / u128::from(count)) as u64;
    // On random numbers a mean quotient of m loses 0.06 / m^2 bit each: start where that is
    // under 0.1%. Small low bits lose more, and every step down halves that.
    let bits_each = (ideal / ONE_BIT / count).max(1);
    let least_mean_in_eighths = (64 * 80 / bits_each).isqrt().max(8);
    let mut shift = (u128::from(mean) * 8 / u128::from(least_mean_in_eighths)).max(1).ilog2();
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
        unary::write_quotients(numbers, shift, &mut self.scratch.bytes[..bitmap_bytes(shape.len)]);

        let raw_bits = numbers.len() * shift as usize;
        // The pump may lose what the promised size leaves; if it loses more, it must be stricter.
        let allowed = (ideal + allowance(ideal)).saturating_sub(raw_bits as u64 * ONE_BIT);
        let exact = ideal_cost(numbers.len(), quotients.into());
        let mut tolerance = Tolerance::for_level(self.level, ideal / ONE_BIT);
        if self.level != Level::Fast {
            tolerance.0 = tolerance.0.min(affordable(exact, allowed.saturating_sub(exact)));
        }
        loop {
            let is_final = self.level == Level::Fast || tolerance.0 == 0;
            let limit = if is_final { u64::MAX } else { allowed };
            if self.attempt(limit, |list| list.bitmap(shape, tolerance))? {
                break;
            }
            tolerance.0 = tolerance.0.saturating_sub(2);
        }
        if shift > 0 {
            let (bytes, position) = self.writer.claim(raw_bits)?;
            unary::write_remainders(numbers, shift, Appender::new(bytes, position));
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
        self.budget.grow(&mut self.scratch.ends, numbers.len() + unary::SPARE_ENDS, 0)?;
        unary::read_quotients(bitmap, &mut self.scratch.ends, numbers);
        if shift > 0 {
            let (bytes, position) = self.reader.take(numbers.len() * shift as usize);
            unary::read_remainders(numbers, shift, bytes, position);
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
