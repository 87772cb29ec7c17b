//! Sorts the values of a segment by lane, and writes the lanes.

use super::{MASKS_BY_BYTE, Source, TOKENS_BY_BYTE};
use crate::codec::lanes::{Alphabet, TreeEncoder, lengths, stored};
use crate::codec::values::log::{LARGE, Run};
use crate::codec::values::tokens::{self, ESCAPE, PLAIN_TOKENS, SPANS, unfold};
use crate::engine::kernels::fields;
use crate::engine::kernels::symbols::Kernels;
use crate::engine::pump::Pump;
use crate::engine::stream::Writer;
use crate::engine::stream::bits::BitString;
use crate::log::bit_length;
use crate::memory::{Budget, Buffer};
use crate::{Level, Result};

/// The values that become tokens together. One large value slows no more than these.
const BATCH: usize = 1024;

#[derive(Debug, Default)]
pub(in crate::codec::values) struct LaneEncoder {
    /// The bytes of the log, and its large values, by lane.
    bytes: Buffer<u8>,
    large: Buffer<i32>,
    /// The tokens of one lane.
    tokens: Buffer<u8>,
    raw: BitString,
    /// For each lane that has escapes, the raw bits of one.
    escape_widths: Buffer<u8>,
    trees: TreeEncoder,
}

/// Cuts `items` into parts of one length, and a rest that counts as the end of the last.
#[inline(always)]
fn parts_of<I, const PARTS: usize>(items: &[I]) -> ([&[[I; 4]]; PARTS], &[I]) {
    let len = items.len() / PARTS / 4;
    let parts = std::array::from_fn(|part| &items.as_chunks().0[part * len..][..len]);
    (parts, &items[PARTS * 4 * len..])
}

/// Visits each item with the number of its part. The parts take turns, since a lane's counter takes
/// several cycles to come back from memory, and each part has its own.
#[inline(always)]
fn in_turns<I: Copy, const PARTS: usize>(items: &[I], mut visit: impl FnMut(usize, I)) {
    let (parts, rest) = parts_of::<I, PARTS>(items);
    for at in 0..parts[0].len() {
        for i in 0..4 {
            for (part, items) in parts.iter().enumerate() {
                visit(part, items[at][i]);
            }
        }
    }
    rest.iter().for_each(|&item| visit(PARTS - 1, item));
}

/// How many values each part of a run that has been routed has in each lane.
#[inline(never)]
pub(in crate::codec::values) fn lengths_of<const PARTS: usize>(run: Run) -> [[u32; 256]; PARTS] {
    let mut lengths = [[0; 256]; PARTS];
    in_turns::<_, PARTS>(run.entries, |part, entry| {
        lengths[part][usize::from((entry >> 8) as u8)] += 1
    });
    lengths
}

/// Sorts the payloads of `items`, given their number in each part and lane.
#[inline(always)]
fn scatter<I: Copy, T, const PARTS: usize>(
    items: &[I],
    lengths: &[[u32; 256]; PARTS],
    sorted: &mut [T],
    split: impl Fn(I) -> (u8, T),
) {
    let (mut places, mut start) = ([[0; 256]; PARTS], 0);
    for lane in 0..256 {
        for part in 0..PARTS {
            (places[part][lane], start) = (start, start + lengths[part][lane]);
        }
    }
    in_turns::<_, PARTS>(items, |part, item| {
        let (lane, payload) = split(item);
        let place = places[part][usize::from(lane)];
        places[part][usize::from(lane)] = place + 1;
        sorted[place as usize] = payload;
    });
}

impl LaneEncoder {
    /// Sorts `run` into lanes, given the lengths that its parts have there.
    #[inline(never)]
    pub(in crate::codec::values) fn sort<const PARTS: usize>(
        &mut self,
        run: Run,
        lengths: &[[u32; 256]; PARTS],
        lane_of: impl Fn(u32) -> u8,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.grow(&mut self.bytes, run.len(), 0)?;
        budget.grow(&mut self.large, run.large.len(), 0)?;
        scatter(run.entries, lengths, &mut self.bytes, |entry| (lane_of(entry >> 8), entry as u8));
        let mut lengths = [0; 256];
        run.large.iter().for_each(|pair| lengths[usize::from(lane_of(pair.key))] += 1);
        scatter(run.large, &[lengths], &mut self.large, |pair| (lane_of(pair.key), pair.value));
        Ok(())
    }

    /// Writes what was sorted.
    pub(in crate::codec::values) fn write(
        &mut self,
        mut source: Source,
        lengths: &[u32; 256],
        (writer, pump, level): (&mut Writer, &mut Pump, Level),
    ) -> Result<()> {
        let (lengths, budget) = (&lengths[..source.lane_count()], &mut writer.budget);
        self.trees.begin(lengths.iter().sum::<u32>() as usize, level);
        self.trees.seeks_drift = level != Level::Fast && !source.is_learning();
        self.raw.clear();
        self.escape_widths.clear();
        let (mut rest, mut large) = (&mut self.bytes[..], self.large.iter());
        for (lane, &len) in lengths.iter().enumerate().filter(|(_, len)| **len > 0) {
            let (len, shares) = (len as usize, source.shares(lane));
            let bytes = rest.split_off_mut(..len).unwrap_or_default();
            budget.grow(&mut self.tokens, len, 0)?;
            let mut lane_tokens = Tokens { large: &mut large, raw: &mut self.raw, budget };
            let tokens = &mut self.tokens[..len];
            match shares.alphabet {
                Alphabet::Graded => {
                    let mut batches = bytes.chunks(BATCH).zip(tokens.chunks_mut(BATCH));
                    batches.try_for_each(|(bytes, tokens)| lane_tokens.graded(bytes, tokens))?;
                }
                Alphabet::Exact { first } => {
                    if let Some(width) = lane_tokens.exact(bytes, first, tokens)? {
                        budget.push(&mut self.escape_widths, width as u8)?;
                    }
                }
            }
            let mut counts = [0; 256];
            self.trees.add(shares, [tokens, bytes], &mut counts, budget)?;
            source.learn(lane, &counts, budget)?;
        }
        lengths::write(writer, lengths);
        self.trees.write(writer, pump, source.is_learning())?;
        self.escape_widths
            .iter()
            .for_each(|&width| tokens::write_escape_width(writer, width.into()));
        writer.put_slice(self.raw.bytes(), self.raw.len());
        writer.status()
    }
}

type Large<'a> = std::slice::Iter<'a, i32>;

#[inline(always)]
fn value_of(byte: u8, large: &mut Large) -> i32 {
    if byte == LARGE { large.next().copied().unwrap_or(0) } else { unfold(byte.into()) }
}

/// Turns the bytes of a lane into stored tokens and raw bits.
struct Tokens<'a, 'b> {
    large: &'a mut Large<'b>,
    raw: &'a mut BitString,
    budget: &'a mut Budget,
}

impl Tokens<'_, '_> {
    /// For at most a [`BATCH`].
    fn graded(&mut self, bytes: &[u8], tokens: &mut [u8]) -> Result<()> {
        let largest = bytes.iter().fold(0, |most, &byte| most.max(byte));
        if usize::from(largest) < PLAIN_TOKENS {
            tokens.iter_mut().zip(bytes).for_each(|(token, &byte)| *token = stored(byte));
            return Ok(());
        }
        if largest == LARGE {
            return self.raw.append(30 * bytes.len(), self.budget, |raw| {
                for (place, &byte) in tokens.iter_mut().zip(bytes) {
                    let value = value_of(byte, self.large);
                    let token = tokens::graded(value);
                    let span = SPANS[usize::from(token)];
                    *place = stored(token);
                    raw.push(span.raw(value).into(), span.width);
                }
            });
        }
        let (kernels, words) = (Kernels::in_use(), bytes.len().div_ceil(8));
        let (mut padded, mut masks) = ([[0; 8]; BATCH / 8], [[0; 8]; BATCH / 8]);
        padded.as_flattened_mut()[..bytes.len()].copy_from_slice(bytes);
        kernels.translate(bytes, &TOKENS_BY_BYTE, largest, tokens);
        kernels.translate(
            padded[..words].as_flattened(),
            &MASKS_BY_BYTE,
            largest,
            masks[..words].as_flattened_mut(),
        );
        self.raw.append(4 * bytes.len(), self.budget, |raw| {
            fields::extract(&padded[..words], &masks, raw)
        })
    }

    /// Returns the width of the escapes, if there are any.
    fn exact(&mut self, bytes: &[u8], first: u32, tokens: &mut [u8]) -> Result<Option<u32>> {
        if first == 0 && !bytes.contains(&LARGE) {
            tokens.iter_mut().zip(bytes).for_each(|(token, &byte)| *token = stored(byte));
            return Ok(None);
        }
        let mut ahead = self.large.clone();
        let excesses = bytes.iter().map(|&byte| tokens::excess(value_of(byte, &mut ahead), first));
        let width = bit_length(excesses.fold(0, |all, excess| all | excess));
        self.raw.append(width as usize * bytes.len(), self.budget, |raw| {
            for (place, &byte) in tokens.iter_mut().zip(bytes) {
                let value = value_of(byte, self.large);
                *place = stored(tokens::exact(value, first));
                if *place == stored(ESCAPE) {
                    raw.push(tokens::excess(value, first).into(), width);
                }
            }
        })?;
        Ok(tokens.contains(&stored(ESCAPE)).then_some(width))
    }
}
