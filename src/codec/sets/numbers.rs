//! An array of numbers whose count is known: a base and a factor, then the cheapest method.

use super::natural::{bit_length, get_natural, put_natural};
use super::{ListReader, ListWriter, MAX_DEPTH, classes, differences, geometric, palette};
use crate::engine::stream::SHARE_ONE;
use crate::log::ONE_BIT;
use crate::{Error, Level, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Geometric,
    Zeros,
    Classes,
    Differences,
    Palette,
}

impl Method {
    /// Each method, with its first share and its size in sixteenths. The enumerative code
    /// gets most, since it is chosen where nothing else is saved.
    const SHARES: [(Self, u32, u32); 5] = [
        (Self::Geometric, 0, 8),
        (Self::Zeros, 8, 4),
        (Self::Classes, 12, 2),
        (Self::Differences, 14, 1),
        (Self::Palette, 15, 1),
    ];
}

const SIXTEENTH: u32 = SHARE_ONE / 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) least: u64,
    pub(super) largest: u64,
    pub(super) sum: u128,
}

impl Summary {
    pub(super) fn of(numbers: &[u64]) -> Self {
        let mut summary = Self { least: u64::MAX, largest: 0, sum: 0 };
        for &number in numbers {
            summary.least = summary.least.min(number);
            summary.largest = summary.largest.max(number);
            summary.sum += u128::from(number);
        }
        summary
    }

    /// The sum of `count` numbers once `base` is taken from each.
    pub(super) fn sum_above(&self, base: u64, count: usize) -> u128 {
        self.sum - u128::from(base) * count as u128
    }

    /// The least number if that pays for writing it. Else 1, which makes a set of a multiset, or 0.
    fn base(&self, count: usize) -> u64 {
        let cheap = self.least.min(1);
        if self.least == cheap || self.least == self.largest {
            return self.least;
        }
        let cost = |base| geometric::ideal_cost(count, self.sum_above(base, count));
        let price = u64::from(bit_length(self.least) + 6) * ONE_BIT;
        if cost(self.least) + price < cost(cheap) { self.least } else { cheap }
    }
}

/// The greatest common divisor of `numbers` if that pays for writing it, or else 1.
fn common_factor(numbers: &[u64]) -> u64 {
    let mut factor = 0;
    for &number in numbers {
        let mut rest = number;
        if rest == 0 || rest == factor {
            continue;
        }
        while factor != 0 {
            (rest, factor) = (factor, rest % factor);
        }
        factor = rest;
        if factor == 1 {
            break;
        }
    }
    let factor = factor.max(1);
    if (numbers.len() as u32 - 1) * factor.ilog2() > 12 { factor } else { 1 }
}

impl ListWriter<'_> {
    /// Writes `numbers`, at most a window of them, and leaves them changed.
    pub(super) fn numbers(&mut self, numbers: &mut [u64], depth: usize) -> Result<()> {
        self.summed_numbers(numbers, Summary::of(numbers), depth)
    }

    pub(super) fn summed_numbers(
        &mut self,
        numbers: &mut [u64],
        summary: Summary,
        depth: usize,
    ) -> Result<()> {
        if numbers.is_empty() {
            return Ok(());
        }
        let base = summary.base(numbers.len());
        put_natural(self.writer, base);
        if numbers.len() == 1 {
            return Ok(());
        }
        if base == summary.largest {
            self.writer.put_flag(false, SIXTEENTH);
            self.method(Method::Zeros);
            return Ok(());
        }
        if base > 0 {
            numbers.iter_mut().for_each(|number| *number -= base);
        }
        let factor = common_factor(numbers);
        self.writer.put_flag(factor > 1, SIXTEENTH);
        if factor > 1 {
            put_natural(self.writer, factor - 2);
            numbers.iter_mut().for_each(|number| *number /= factor);
        }
        let sum = summary.sum_above(base, numbers.len()) / u128::from(factor);
        self.cheapest(numbers, sum, (summary.largest - base) / factor, depth)
    }

    /// Estimates only decide what is tried: a method stays if it really beats the enumerative code.
    fn cheapest(&mut self, numbers: &[u64], sum: u128, largest: u64, depth: usize) -> Result<()> {
        // With the shift and the sum, which the enumerative code must send.
        let header =
            u64::from((sum / numbers.len() as u128).max(1).ilog2() + numbers.len().ilog2());
        let mut enumerative = geometric::ideal_cost(numbers.len(), sum) + (header + 8) * ONE_BIT;
        let (precision, modelled) = classes::estimate(numbers, largest, self.level);
        let limit = enumerative.min(modelled);
        if depth < MAX_DEPTH {
            let palette = palette::is_promising(numbers, largest)
                .then_some(|list: &mut Self| list.method(Method::Palette).palette(numbers, depth));
            if let Some(lag) = differences::promising_lag(numbers) {
                let rival = palette.map_or(Ok(limit), |palette| self.measure(palette))?;
                if self.attempt(limit.min(rival), |list| {
                    list.method(Method::Differences).differences(numbers, lag, depth)
                })? {
                    return Ok(());
                }
            }
            if let Some(palette) = palette
                && self.attempt(limit, palette)?
            {
                return Ok(());
            }
        }
        // Classes are slower, so they must save enough. The best level tries them when in doubt.
        let count = numbers.len() as u64;
        let worth_a_try = match self.level {
            Level::Fast => enumerative - (enumerative / 12).min(count * ONE_BIT / 3),
            Level::Default => enumerative - (enumerative / 24).min(count * ONE_BIT / 6),
            Level::Best => enumerative + enumerative / 256,
        };
        let geometric = |list: &mut Self| list.method(Method::Geometric).geometric(numbers, sum);
        if modelled < worth_a_try {
            if self.level == Level::Best {
                // Where density varies, the pump beats the estimate.
                enumerative = self.measure(geometric)?;
            }
            let classes =
                |list: &mut Self| list.method(Method::Classes).classes(numbers, precision);
            if self.attempt(enumerative, classes)? {
                return Ok(());
            }
        }
        geometric(self)
    }

    fn method(&mut self, method: Method) -> &mut Self {
        let (_, start, size) = Method::SHARES[method as usize];
        self.writer.put_share(start * SIXTEENTH, size * SIXTEENTH);
        self
    }

    /// Lends `code` this depth's buffer of `count` numbers.
    pub(super) fn with_derived(
        &mut self,
        count: usize,
        depth: usize,
        code: impl FnOnce(&mut Self, &mut [u64]) -> Result<()>,
    ) -> Result<()> {
        self.writer.budget.grow(&mut self.scratch.derived[depth], count, 0)?;
        let mut derived = std::mem::take(&mut self.scratch.derived[depth]);
        let outcome = code(self, &mut derived[..count]);
        self.scratch.derived[depth] = derived;
        outcome
    }
}

impl ListReader<'_> {
    /// Fills `numbers`. Damage may give any values: sums are checked where gaps are added up.
    pub(super) fn numbers(&mut self, numbers: &mut [u64], depth: usize) -> Result<()> {
        if numbers.is_empty() {
            return Ok(());
        }
        let base = get_natural(self.reader);
        if let [only] = numbers {
            *only = base;
            return self.reader.status();
        }
        let scaled = self.reader.get_flag(SIXTEENTH);
        let factor = if scaled { get_natural(self.reader).wrapping_add(2) } else { 1 };
        match self.method() {
            Method::Zeros => numbers.fill(0),
            Method::Geometric => self.geometric(numbers)?,
            Method::Classes => self.classes(numbers)?,
            _ if depth == MAX_DEPTH => return Err(Error::Corrupt),
            Method::Differences => self.differences(numbers, depth)?,
            Method::Palette => self.palette(numbers, depth)?,
        }
        if scaled {
            numbers.iter_mut().for_each(|number| *number = number.wrapping_mul(factor));
        }
        if base > 0 {
            numbers.iter_mut().for_each(|number| *number = number.wrapping_add(base));
        }
        self.reader.status()
    }

    fn method(&mut self) -> Method {
        let share = self.reader.peek_share() / SIXTEENTH;
        let index = Method::SHARES[1..].iter().filter(|&&(_, start, _)| start <= share).count();
        let (method, start, size) = Method::SHARES[index];
        self.reader.take_share(start * SIXTEENTH, size * SIXTEENTH);
        method
    }
}
