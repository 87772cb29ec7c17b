//! Any number of digits in a stream.

use super::hierarchy::{Hierarchy, Powers};
use super::radix::check_digits;
use super::{STREAM_PRECISION, index};
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// Digits are coded in chunks of this many, which bounds the scratch memory.
const CHUNK_BITS: u32 = 20;
const CHUNK: usize = 1 << CHUNK_BITS;
const LEVELS: u32 = 2;

#[derive(Debug, Default)]
pub(crate) struct DigitCoder {
    powers: Powers,
    /// The radices of a chunk, each above its offset, sorted.
    order: Buffer<u64>,
}

impl DigitCoder {
    pub(crate) fn encode(&mut self, writer: &mut Writer, digits: &[u32], radix: u32) -> Result<()> {
        check_digits(digits, radix)?;
        digits.chunks(CHUNK).try_for_each(|chunk| {
            encode_run(&mut self.powers, writer, radix, chunk.len(), |at| chunk[at])
        })
    }

    pub(crate) fn decode(
        &mut self,
        reader: &mut Reader,
        budget: &mut Budget,
        digits: &mut [u32],
        radix: u32,
    ) -> Result<()> {
        check_digits(&[], radix)?;
        digits.chunks_mut(CHUNK).try_for_each(|chunk| {
            let count = chunk.len();
            decode_run(&mut self.powers, reader, budget, radix, count, |at, digit| {
                chunk[at] = digit
            })
        })
    }

    /// Groups the digits by radix, so that each group needs only small tables.
    pub(crate) fn encode_mixed(
        &mut self,
        writer: &mut Writer,
        digits: &[u32],
        radices: &[u32],
    ) -> Result<()> {
        if digits.len() != radices.len() || digits.iter().zip(radices).any(|(a, radix)| a >= radix)
        {
            return Err(Error::Argument);
        }
        for (digits, radices) in digits.chunks(CHUNK).zip(radices.chunks(CHUNK)) {
            for (radix, group) in groups(&mut self.order, radices, &mut writer.budget)? {
                let digit = |at: usize| digits[offset(group[at])];
                encode_run(&mut self.powers, writer, radix, group.len(), digit)?;
            }
        }
        Ok(())
    }

    pub(crate) fn decode_mixed(
        &mut self,
        reader: &mut Reader,
        budget: &mut Budget,
        digits: &mut [u32],
        radices: &[u32],
    ) -> Result<()> {
        if digits.len() != radices.len() || radices.contains(&0) {
            return Err(Error::Argument);
        }
        for (digits, radices) in digits.chunks_mut(CHUNK).zip(radices.chunks(CHUNK)) {
            for (radix, group) in groups(&mut self.order, radices, budget)? {
                let put = |at: usize, digit| digits[offset(group[at])] = digit;
                decode_run(&mut self.powers, reader, budget, radix, group.len(), put)?;
            }
        }
        Ok(())
    }
}

/// Each radix in rising order, with the entries of `order` that have it.
fn groups<'a>(
    order: &'a mut Buffer<u64>,
    radices: &[u32],
    budget: &mut Budget,
) -> Result<impl Iterator<Item = (u32, &'a [u64])> + use<'a>> {
    order.clear();
    budget.reserve(order, radices.len())?;
    order.extend(radices.iter().zip(0..).map(|(&radix, at)| u64::from(radix) << CHUNK_BITS | at));
    order.sort_unstable();
    let groups = order.chunk_by(|a, b| a >> CHUNK_BITS == b >> CHUNK_BITS);
    Ok(groups.map(|group| ((group[0] >> CHUNK_BITS) as u32, group)))
}

fn offset(entry: u64) -> usize {
    entry as usize % CHUNK
}

/// How many digits make one word below 2^32. Ranking words saves most of the long divisions.
fn digits_per_word(radix: u32) -> usize {
    u32::MAX.ilog(radix.max(2)) as usize
}

fn hierarchy_of_words<'a>(
    powers: &'a mut Powers,
    radix: u32,
    count: usize,
    budget: &mut Budget,
) -> Result<Hierarchy<'a>> {
    let per_word = digits_per_word(radix);
    let words = count.div_ceil(per_word);
    powers.prepare(radix.pow(per_word as u32), words, LEVELS, STREAM_PRECISION, budget)?;
    Ok(powers.hierarchy(words, radix.pow((count - (words - 1) * per_word) as u32)))
}

fn encode_run(
    powers: &mut Powers,
    writer: &mut Writer,
    radix: u32,
    count: usize,
    digit: impl Fn(usize) -> u32,
) -> Result<()> {
    let per_word = digits_per_word(radix);
    let word = |at: usize| {
        let places = at * per_word..count.min((at + 1) * per_word);
        places.rev().fold(0, |word, place| word * radix + digit(place))
    };
    if count <= per_word {
        writer.put_digit(word(0).into(), radix.pow(count as u32).into());
        return Ok(());
    }
    let hierarchy = hierarchy_of_words(powers, radix, count, &mut writer.budget)?;
    index::put(writer, hierarchy.volume, |tail| Ok(hierarchy.rank(word, tail)))
}

fn decode_run(
    powers: &mut Powers,
    reader: &mut Reader,
    budget: &mut Budget,
    radix: u32,
    count: usize,
    mut put: impl FnMut(usize, u32),
) -> Result<()> {
    let per_word = digits_per_word(radix);
    let mut put_word = |at: usize, mut word: u32| {
        for place in at * per_word..count.min((at + 1) * per_word) {
            put(place, word % radix);
            word /= radix;
        }
    };
    if count <= per_word {
        put_word(0, reader.get_digit(radix.pow(count as u32).into()) as u32);
    } else {
        let hierarchy = hierarchy_of_words(powers, radix, count, budget)?;
        hierarchy.unrank(index::get(reader, hierarchy.volume), put_word)?;
    }
    reader.status()
}
