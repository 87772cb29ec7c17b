//! Numbers as differences from the one `lag` places before: for gaps that drift or repeat.

use super::natural::bit_length;
use super::{ListReader, ListWriter};
use crate::Result;
use crate::engine::kernels::sample;

const MAX_LAG: usize = 64;
const PROBES: usize = 24;

/// A difference modulo 2^64 as a number: 0, -1, 1, -2 become 0, 1, 2, 3.
fn fold(number: u64, before: u64) -> u64 {
    let difference = number.wrapping_sub(before);
    difference << 1 ^ ((difference as i64) >> 63) as u64
}

fn unfold(folded: u64, before: u64) -> u64 {
    before.wrapping_add(folded >> 1 ^ (folded & 1).wrapping_neg())
}

/// A lag that looks worth a try: 1 if neighbours are close, or else a period.
pub(super) fn promising_lag(numbers: &[u64]) -> Option<usize> {
    let longest = MAX_LAG.min(numbers.len() / 3);
    if longest < 2 {
        return None;
    }
    let (mut room, sampled) = ([0; PROBES], sample::places(numbers.len() - longest, PROBES));
    let count = room.iter_mut().zip(sampled).map(|(at, place)| *at = longest + place).count();
    let places = room[..count].iter().copied();
    let (mut plain_bits, mut folded_bits, mut nonzero) = (0, 0, 0);
    for at in places.clone() {
        plain_bits += bit_length(numbers[at]);
        folded_bits += bit_length(fold(numbers[at], numbers[at - 1]));
        nonzero += u32::from(numbers[at] != 0);
    }
    let repeats = |lag: usize| {
        let misses: u32 =
            places.clone().map(|at| u32::from(numbers[at] != numbers[at - lag])).sum();
        4 * misses < nonzero
    };
    (1..=longest).find(|&lag| repeats(lag)).or((folded_bits + nonzero < plain_bits).then_some(1))
}

impl ListWriter<'_> {
    pub(super) fn differences(&mut self, numbers: &[u64], lag: usize, depth: usize) -> Result<()> {
        self.writer.put_digit(lag as u64 - 1, MAX_LAG.min(numbers.len() - 1) as u64);
        self.with_derived(numbers.len(), depth, |list, derived| {
            let (head, tail) = derived.split_at_mut(lag);
            head.copy_from_slice(&numbers[..lag]);
            for ((folded, &number), &before) in tail.iter_mut().zip(&numbers[lag..]).zip(numbers) {
                *folded = fold(number, before);
            }
            list.numbers(head, depth + 1)?;
            list.numbers(tail, depth + 1)
        })
    }
}

impl ListReader<'_> {
    pub(super) fn differences(&mut self, numbers: &mut [u64], depth: usize) -> Result<()> {
        let lag = self.reader.get_digit(MAX_LAG.min(numbers.len() - 1) as u64) as usize + 1;
        let (head, tail) = numbers.split_at_mut(lag);
        self.numbers(head, depth + 1)?;
        self.numbers(tail, depth + 1)?;
        for at in lag..numbers.len() {
            numbers[at] = unfold(numbers[at], numbers[at - lag]);
        }
        Ok(())
    }
}
