//! Tables that rank digits in a fixed or a mixed radix.

use super::hierarchy::{MAX_LEVELS, Powers};
use super::{check_count, index, mixed_radix};
use crate::memory::{Budget, Buffer, filled};
use crate::study::table::{Swi, check_precision};
use crate::{Error, Result};

/// Quantized powers of a radix, or products of radices. The first digit is the least significant.
#[derive(Debug)]
pub struct RadixTable {
    max_n: usize,
    radices: Radices,
}

#[derive(Debug)]
enum Radices {
    Fixed { radix: u32, powers: Powers },
    Mixed { radices: Buffer<u32>, volumes: Buffer<Swi> },
}

impl RadixTable {
    /// A table for up to `max_n` digits below `radix`. With one level the index is equation (B.8);
    /// with more, the table has only about `levels` x `max_n`^(1 / `levels`) entries.
    pub fn new(max_n: usize, radix: u32, levels: u32, precision: u32) -> Result<Self> {
        check_precision(precision)?;
        if radix == 0 || !(1..=MAX_LEVELS).contains(&levels) {
            return Err(Error::Argument);
        }
        check_count(max_n)?;
        let mut powers = Powers::default();
        powers.prepare(radix, max_n, levels, precision, &mut Budget::new(None))?;
        Ok(Self { max_n, radices: Radices::Fixed { radix, powers } })
    }

    /// A table for digits below `radices`, or below the first few of them: equation (B.8).
    pub fn mixed(radices: &[u32], precision: u32) -> Result<Self> {
        check_precision(precision)?;
        check_count(radices.len())?;
        if radices.contains(&0) {
            return Err(Error::Argument);
        }
        let mut volumes = filled(radices.len() + 1, Swi::ZERO)?;
        mixed_radix::fill_volumes(&mut volumes, |at| radices[at], precision);
        let mut copy = filled(radices.len(), 0)?;
        copy.copy_from_slice(radices);
        Ok(Self { max_n: radices.len(), radices: Radices::Mixed { radices: copy, volumes } })
    }

    /// The bound on indices of `n` digits.
    pub fn volume(&self, n: usize) -> Result<Swi> {
        if n > self.max_n {
            return Err(Error::Argument);
        }
        Ok(match &self.radices {
            Radices::Fixed { radix, powers } => powers.hierarchy(n, *radix).volume,
            Radices::Mixed { volumes, .. } => volumes[n],
        })
    }

    /// Fills `index` with a little-endian number, and returns the bits that the volume needs.
    pub fn rank(&self, digits: &[u32], index: &mut [u8]) -> Result<u32> {
        index::write(index, self.volume(digits.len())?, |tail| match &self.radices {
            Radices::Fixed { radix, powers } => {
                check_digits(digits, *radix)?;
                Ok(powers.hierarchy(digits.len(), *radix).rank(|at| digits[at], tail))
            }
            Radices::Mixed { radices, volumes } => {
                let digit = |at| check_digits(&digits[at..=at], radices[at]).map(|()| digits[at]);
                mixed_radix::rank(&volumes[..=digits.len()], digit, tail)
            }
        })
    }

    /// Fills `digits`. An index that is cut, out of range or in a gap is [`Error::Corrupt`].
    pub fn unrank(&self, index: &[u8], digits: &mut [u32]) -> Result<()> {
        let index = index::read(index, self.volume(digits.len())?)?;
        match &self.radices {
            Radices::Fixed { radix, powers } => {
                powers.hierarchy(digits.len(), *radix).unrank(index, |at, digit| digits[at] = digit)
            }
            Radices::Mixed { radices, volumes } => {
                mixed_radix::unrank(volumes, |at| radices[at], index, digits)
            }
        }
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.radices {
                Radices::Fixed { powers, .. } => powers.bytes(),
                Radices::Mixed { radices, volumes } => {
                    size_of_val(&radices[..]) + size_of_val(&volumes[..])
                }
            }
    }
}

/// Fails unless every digit is below `radix`, and that is at least 1.
pub(super) fn check_digits(digits: &[u32], radix: u32) -> Result<()> {
    let largest = digits.iter().fold(0, |largest, &digit| digit.max(largest));
    if largest < radix { Ok(()) } else { Err(Error::Argument) }
}
