//! Permutations, as digits in the factorial radix.
//!
//! Digit i, below i + 1, counts the elements before element i that are larger.

use super::counted_set::CountedSet;
use super::{STREAM_PRECISION, check_count, index, mixed_radix};
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer, filled};
use crate::study::table::{Swi, check_precision};
use crate::{Error, Result};

/// The most elements of a permutation in a packet.
pub const MAX_PERMUTATION_LEN: usize = (1 << 31) - 1;

/// A stream ranks digits in blocks of this many, so that it needs no table of n entries.
const BLOCK: usize = 256;

/// Quantized factorials, which rank permutations of 0 to n - 1. The identity has index 0.
#[derive(Debug)]
pub struct PermutationTable {
    factorials: Buffer<Swi>,
}

impl PermutationTable {
    /// A table for up to `max_n` elements.
    pub fn new(max_n: usize, precision: u32) -> Result<Self> {
        check_precision(precision)?;
        check_count(max_n)?;
        let mut factorials = filled(max_n + 1, Swi::ZERO)?;
        mixed_radix::fill_volumes(&mut factorials, radix, precision);
        Ok(Self { factorials })
    }

    /// The bound on indices of `n` elements: n!, or a little more.
    pub fn volume(&self, n: usize) -> Result<Swi> {
        self.factorials.get(n).copied().ok_or(Error::Argument)
    }

    /// Fills `index` with a little-endian number, and returns the bits that the volume needs.
    pub fn rank(&self, elements: &[u32], index: &mut [u8]) -> Result<u32> {
        let n = elements.len();
        index::write(index, self.volume(n)?, |tail| {
            let mut seen = CountedSet::default();
            seen.clear(n, &mut Budget::new(None))?;
            mixed_radix::rank(&self.factorials[..=n], |at| digit(&mut seen, elements, at), tail)
        })
    }

    /// Fills `elements`. An index that is cut, out of range or in a gap is [`Error::Corrupt`].
    pub fn unrank(&self, index: &[u8], elements: &mut [u32]) -> Result<()> {
        let index = index::read(index, self.volume(elements.len())?)?;
        mixed_radix::unrank(&self.factorials, radix, index, elements)?;
        digits_to_elements(&mut CountedSet::default(), elements, &mut Budget::new(None))
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.factorials[..])
    }
}

fn radix(at: usize) -> u32 {
    at as u32 + 1
}

/// Digit `at`, given the elements before it in `seen`.
#[inline]
fn digit(seen: &mut CountedSet, elements: &[u32], at: usize) -> Result<u32> {
    let element = elements[at] as usize;
    if element >= elements.len() || seen.contains(element) {
        return Err(Error::Argument);
    }
    Ok(at as u32 - seen.insert(element))
}

fn digits_to_elements(
    taken: &mut CountedSet,
    digits: &mut [u32],
    budget: &mut Budget,
) -> Result<()> {
    taken.clear(digits.len(), budget)?;
    for (at, digit) in digits.iter_mut().enumerate().rev() {
        *digit = taken.insert_absent(at as u32 - *digit);
    }
    Ok(())
}

fn block_volumes(volumes: &mut [Swi; BLOCK + 1], first: usize, len: usize) -> &[Swi] {
    mixed_radix::fill_volumes(&mut volumes[..=len], |at| radix(first + at), STREAM_PRECISION);
    &volumes[..=len]
}

fn check_length(elements: &[u32]) -> Result<()> {
    if elements.len() <= MAX_PERMUTATION_LEN { Ok(()) } else { Err(Error::Limit) }
}

pub(crate) fn encode(seen: &mut CountedSet, writer: &mut Writer, elements: &[u32]) -> Result<()> {
    check_length(elements)?;
    seen.clear(elements.len(), &mut writer.budget)?;
    let mut volumes = [Swi::ZERO; BLOCK + 1];
    for first in (0..elements.len()).step_by(BLOCK) {
        let len = BLOCK.min(elements.len() - first);
        let volumes = block_volumes(&mut volumes, first, len);
        index::put(writer, volumes[len], |tail| {
            mixed_radix::rank(volumes, |at| digit(seen, elements, first + at), tail)
        })?;
    }
    Ok(())
}

pub(crate) fn decode(
    taken: &mut CountedSet,
    reader: &mut Reader,
    budget: &mut Budget,
    elements: &mut [u32],
) -> Result<()> {
    check_length(elements)?;
    let mut volumes = [Swi::ZERO; BLOCK + 1];
    for (block, digits) in elements.chunks_mut(BLOCK).enumerate() {
        let volumes = block_volumes(&mut volumes, block * BLOCK, digits.len());
        let index = index::get(reader, volumes[digits.len()]);
        mixed_radix::unrank(volumes, |at| radix(block * BLOCK + at), index, digits)?;
        reader.status()?;
    }
    digits_to_elements(taken, elements, budget)
}
