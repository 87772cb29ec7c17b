//! Quantized mixed radix: equations (B.8) and (B.9) of the report.

use super::index::{TailReader, TailWriter};
use crate::study::table::Swi;
use crate::{Error, Result};

/// Sets `volumes[i]` to the quantized product of the first i radices, each at least 1.
pub(super) fn fill_volumes(volumes: &mut [Swi], radix: impl Fn(usize) -> u32, precision: u32) {
    volumes[0] = Swi::ONE;
    for at in 1..volumes.len() {
        volumes[at] = volumes[at - 1].times_up(radix(at - 1), precision);
    }
}

/// Puts `digit` on top of an index below `below`, which makes one below `above`.
#[inline(always)]
pub(super) fn push_digit(
    leading: u64,
    digit: u32,
    [below, above]: [Swi; 2],
    tail: &mut TailWriter,
) -> u64 {
    let window = leading + u64::from(digit) * u64::from(below.mantissa);
    tail.settle(window, above.exponent - below.exponent)
}

/// Undoes [`push_digit`], and returns the digit.
#[inline(always)]
pub(super) fn pop_digit(
    leading: &mut u64,
    radix: u32,
    [below, above]: [Swi; 2],
    tail: &mut TailReader,
) -> Result<u32> {
    let window = tail.widen(*leading, above.exponent - below.exponent);
    let digit = window / u64::from(below.mantissa);
    *leading = window % u64::from(below.mantissa);
    if digit < radix.into() { Ok(digit as u32) } else { Err(Error::Corrupt) }
}

/// Ranks one digit fewer than there are volumes, first to last. Returns the leading digit.
pub(super) fn rank(
    volumes: &[Swi],
    mut digit: impl FnMut(usize) -> Result<u32>,
    tail: &mut TailWriter,
) -> Result<u64> {
    volumes.windows(2).enumerate().try_fold(0, |leading, (at, pair)| {
        Ok(push_digit(leading, digit(at)?, [pair[0], pair[1]], tail))
    })
}

pub(super) fn unrank(
    volumes: &[Swi],
    radix: impl Fn(usize) -> u32,
    (mut leading, mut tail): (u64, TailReader),
    digits: &mut [u32],
) -> Result<()> {
    for (at, (digit, pair)) in digits.iter_mut().zip(volumes.windows(2)).enumerate().rev() {
        *digit = pop_digit(&mut leading, radix(at), [pair[0], pair[1]], &mut tail)?;
    }
    Ok(())
}
