//! Modelled numbers: each one's size and leading bits make a symbol, and the rest go out raw.

use super::natural::bit_length;
use super::{ListReader, ListWriter};
use crate::codec::symbols::{ByteDecoder, ByteEncoder};
use crate::engine::kernels::sample::sample;
use crate::engine::stream::bits::{Appender, low_mask, peek, peek_word};
use crate::log::{ONE_BIT, log2, x_log2_x};
use crate::{Error, Level, Result};

/// How many bits after a number's leading one belong to its class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision(u32);

impl Precision {
    /// Here each number below 256 is its own class.
    const MAX: u32 = 7;

    /// The class of `number`, and how many raw bits it leaves.
    #[inline(always)]
    fn split(self, number: u64) -> (u64, u32) {
        let raw = (number | 1 << self.0).ilog2() - self.0;
        ((u64::from(raw) << self.0) + (number >> raw), raw)
    }

    /// The least number of `class`, and how many raw bits are added to it.
    #[inline(always)]
    fn range(self, class: u8) -> (u64, u32) {
        let raw = (u32::from(class) >> self.0).saturating_sub(1);
        (u64::from(u32::from(class) - (raw << self.0)) << raw, raw)
    }
}

/// The best precision for `numbers`, none of which is above `ceiling`, and about what it costs.
pub(super) fn estimate(numbers: &[u64], ceiling: u64, level: Level) -> (Precision, u64) {
    // Few numbers cannot pay for many classes, and small ones have no use for them.
    let useful = (numbers.len().ilog2() / 2).saturating_sub(2).min(bit_length(ceiling >> 1));
    let mut precision = Precision(useful.min(Precision::MAX));
    while precision.split(ceiling).0 > 255 {
        precision.0 -= 1;
    }
    let most = if level == Level::Best { numbers.len() } else { (numbers.len() / 16).max(512) };
    let sampled = sample(numbers, most);
    let sample_size = sampled.len() as u64;
    let mut counts = [0u32; 256];
    sampled.for_each(|&number| counts[precision.split(number).0 as u8 as usize] += 1);

    let mut best = (precision, u64::MAX);
    loop {
        let coarser = Precision(precision.0.saturating_sub(1));
        let mut merged = [0u32; 256];
        let (mut data, mut table) = (x_log2_x(sample_size), 16 * ONE_BIT);
        let used = &counts[..=precision.split(ceiling).0 as usize];
        for (class, &count) in used.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let (least, raw) = precision.range(class as u8);
            merged[coarser.split(least).0 as usize] += count;
            let count = u64::from(count);
            // A sample seems about 0.7 bit a class more orderly than its source.
            data += count * u64::from(raw) * ONE_BIT + ONE_BIT * 7 / 10;
            data = data.saturating_sub(x_log2_x(count));
            table += log2(count * numbers.len() as u64 / sample_size) / 2 + 3 * ONE_BIT;
        }
        let cost = data * numbers.len() as u64 / sample_size + table;
        if cost <= best.1 {
            best = (precision, cost);
        }
        if precision.0 == 0 {
            return best;
        }
        (precision, counts) = (coarser, merged);
    }
}

impl ListWriter<'_> {
    pub(super) fn classes(&mut self, numbers: &[u64], precision: Precision) -> Result<()> {
        self.writer.put_digit(precision.0.into(), u64::from(Precision::MAX) + 1);
        self.writer.budget.grow(&mut self.scratch.bytes, numbers.len(), 0)?;
        let mut raw_bits = 0;
        for (class, &number) in self.scratch.bytes.iter_mut().zip(numbers) {
            let (wide_class, raw) = precision.split(number);
            *class = wide_class as u8;
            raw_bits += raw as usize;
        }
        self.put_symbols(numbers.len())?;
        if raw_bits == 0 {
            return Ok(());
        }
        let (bytes, position) = self.writer.claim(raw_bits)?;
        let mut fields = Appender::new(bytes, position);
        for (&class, &number) in self.scratch.bytes.iter().zip(numbers) {
            let (least, raw) = precision.range(class);
            fields.push_wide(number - least, raw);
        }
        Ok(())
    }

    /// Writes the first `count` bytes of the scratch as symbols.
    pub(super) fn put_symbols(&mut self, count: usize) -> Result<()> {
        ByteEncoder::new(self.writer, self.pump, self.symbols, self.level)
            .encode(&self.scratch.bytes[..count])
    }
}

impl ListReader<'_> {
    // Inlined, its table would burden the stack at every depth.
    #[inline(never)]
    pub(super) fn classes(&mut self, numbers: &mut [u64]) -> Result<()> {
        let precision = Precision(self.reader.get_digit(u64::from(Precision::MAX) + 1) as u32);
        self.get_symbols(numbers.len())?;
        let classes = &self.scratch.bytes[..numbers.len()];
        let largest = classes.iter().fold(0, |largest, &class| class.max(largest));
        if u64::from(largest) > precision.split(u64::MAX).0 {
            return Err(Error::Corrupt);
        }
        let mut ranges = [(0, 0, 0); 256];
        for (class, range) in (0..=largest).zip(&mut ranges) {
            let (least, raw) = precision.range(class);
            *range = (least, low_mask(raw), raw as usize);
        }
        let (bytes, start) = self.reader.take(0);
        let mut position = start;
        for (number, &class) in numbers.iter_mut().zip(classes) {
            let (least, mask, raw) = ranges[usize::from(class)];
            let low = if raw <= 56 { peek(bytes, position) } else { peek_word(bytes, position) };
            *number = least | low & mask;
            position += raw;
        }
        self.reader.take(position - start);
        Ok(())
    }

    /// Reads `count` symbols to the start of the scratch.
    pub(super) fn get_symbols(&mut self, count: usize) -> Result<()> {
        self.budget.grow(&mut self.scratch.bytes, count, 0)?;
        ByteDecoder::new(self.reader, self.budget, self.pump, self.symbols)
            .decode(&mut self.scratch.bytes[..count])
    }
}
