//! Zakharov's multiplication-free code, with its shift rule corrected.
//!
//! The code is one long number: add the symbol's cumulative count Q, shift left by k, and so on.
//! Whatever the later symbols add must stay below the symbol's own count A. The published rule
//! makes room for the next Q alone, so some texts decode wrongly. All later symbols together
//! add less than the next total M, so the rule here is the least k with A 2^k >= M.

mod accumulator;

use super::input::{append_bits, bit_length, check_end};
use crate::{Error, Result};
use accumulator::{Accumulator, STEP_BITS};

/// The most symbols in an alphabet.
pub const MAX_ALPHABET: usize = 256;

/// Counts are halved whenever their total is above this.
const MAX_TOTAL: u64 = 1 << STEP_BITS;

/// Where the counts come from. The decoder needs the encoder's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts<'a> {
    /// One for each symbol of the alphabet; a symbol that occurs needs at least 1.
    Fixed(&'a [u32]),
    /// Each symbol starts at 1 and gains 1 when it occurs.
    Adaptive {
        /// Symbols are below this.
        alphabet: usize,
    },
}

/// Codes `symbols`. Their number is not stored.
pub fn encode(counts: Counts, symbols: &[u8]) -> Result<Vec<u8>> {
    encode_with(Model::new(counts, corrected_shift)?, symbols)
}

/// Fills `symbols` from a whole code of exactly that many.
pub fn decode(counts: Counts, code: &[u8], symbols: &mut [u8]) -> Result<()> {
    decode_with(Model::new(counts, corrected_shift)?, code, symbols)
}

fn encode_with(mut model: Model<impl ShiftRule>, symbols: &[u8]) -> Result<Vec<u8>> {
    let (mut code, mut number) = (Vec::new(), Accumulator::default());
    let mut shift = model.shift_after(1);
    for &symbol in symbols {
        let (start, count) = model.interval(symbol.into());
        if count == 0 {
            return Err(Error::Argument);
        }
        number.step(&mut code, shift, start)?;
        model.learn(symbol.into());
        shift = model.shift_after(count);
    }
    number.end(&mut code)?;
    Ok(code)
}

fn decode_with(mut model: Model<impl ShiftRule>, code: &[u8], symbols: &mut [u8]) -> Result<()> {
    let (mut position, mut remainder) = (0, 0);
    let mut shift = model.shift_after(1);
    for place in symbols {
        let value = append_bits(remainder, code, position, shift);
        position += u64::from(shift);
        if position > bit_length(code) || value >= model.total() {
            return Err(Error::Corrupt);
        }
        let symbol = model.starts().partition_point(|&start| start <= value) - 1;
        let (start, count) = model.interval(symbol);
        (*place, remainder) = (symbol as u8, value - start);
        model.learn(symbol);
        shift = model.shift_after(count);
    }
    if check_end(code, position, remainder)? == code.len() { Ok(()) } else { Err(Error::Corrupt) }
}

/// The shift after a symbol of some count, given the next cumulative counts.
/// It is a parameter so that the tests can run the published rule through this same coder.
trait ShiftRule: Fn(u32, &[u32]) -> u32 {}
impl<F: Fn(u32, &[u32]) -> u32> ShiftRule for F {}

fn corrected_shift(count: u32, starts: &[u32]) -> u32 {
    shift_to_reach(count, starts[starts.len() - 1])
}

/// The least k with `count` 2^k >= `goal`.
fn shift_to_reach(count: u32, goal: u32) -> u32 {
    let shift = count.leading_zeros().saturating_sub(goal.leading_zeros());
    shift + u32::from(count << shift < goal)
}

struct Model<R> {
    /// The cumulative count of each symbol, and then the total.
    starts: [u32; MAX_ALPHABET + 1],
    alphabet: usize,
    adaptive: bool,
    rule: R,
}

impl<R: ShiftRule> Model<R> {
    fn new(counts: Counts, rule: R) -> Result<Self> {
        let (first, adaptive) = match counts {
            Counts::Fixed(counts) => (counts, false),
            Counts::Adaptive { alphabet } => {
                ([1; MAX_ALPHABET].get(..alphabet).ok_or(Error::Argument)?, true)
            }
        };
        if first.is_empty() || first.len() > MAX_ALPHABET {
            return Err(Error::Argument);
        }
        let mut counts = [0; MAX_ALPHABET];
        counts[..first.len()].copy_from_slice(first);
        Ok(Self { starts: accumulate(counts), alphabet: first.len(), adaptive, rule })
    }

    fn starts(&self) -> &[u32] {
        &self.starts[..=self.alphabet]
    }

    fn total(&self) -> u32 {
        self.starts[self.alphabet]
    }

    /// A symbol's cumulative count and its own, which is 0 outside the alphabet.
    fn interval(&self, symbol: usize) -> (u32, u32) {
        match self.starts().get(symbol..symbol + 2) {
            Some(&[start, end]) => (start, end - start),
            _ => (0, 0),
        }
    }

    fn shift_after(&self, count: u32) -> u32 {
        (self.rule)(count, self.starts())
    }

    fn learn(&mut self, symbol: usize) {
        if !self.adaptive {
            return;
        }
        for start in &mut self.starts[symbol + 1..=self.alphabet] {
            *start += 1;
        }
        if u64::from(self.total()) > MAX_TOTAL {
            self.starts = accumulate(std::array::from_fn(|symbol| self.interval(symbol).1));
        }
    }
}

/// The cumulative counts, after halving (rounded up) as often as the total needs.
fn accumulate(mut counts: [u32; MAX_ALPHABET]) -> [u32; MAX_ALPHABET + 1] {
    while counts.iter().map(|&count| u64::from(count)).sum::<u64>() > MAX_TOTAL {
        counts = counts.map(|count| count - (count >> 1));
    }
    let mut starts = [0; MAX_ALPHABET + 1];
    for (symbol, count) in counts.iter().enumerate() {
        starts[symbol + 1] = starts[symbol] + count;
    }
    starts
}

#[cfg(test)]
mod tests;
