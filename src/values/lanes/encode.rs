//! Sorts the values of a segment by lane, and writes the lanes.

use super::Source;
use crate::memory::Budget;
use crate::pump::Pump;
use crate::stream::Writer;
use crate::stream::bits::BitString;
use crate::values::tokens::{self, Alphabet, ESCAPE, PLAIN_TOKENS, SPANS, fold};
use crate::values::tree::{TreeEncoder, stored};
use crate::values::{Pair, lengths};
use crate::{Level, Result};

#[derive(Debug, Default)]
pub(in crate::values) struct LaneEncoder {
    sorted: Vec<i32>,
    /// The tokens of one lane, and as many spare bytes.
    tokens: Vec<u8>,
    raw: BitString,
    /// For each lane that has escapes, the raw bits of one.
    escape_widths: Vec<u8>,
    trees: TreeEncoder,
}

impl LaneEncoder {
    /// Sorts `pairs` into lanes of these lengths.
    #[inline(always)]
    pub(in crate::values) fn sort(
        &mut self,
        pairs: &[Pair],
        lengths: &[u32; 256],
        lane_of: impl Fn(u32) -> u8,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.grow(&mut self.sorted, pairs.len(), 0)?;
        let mut start = 0;
        let mut places = lengths.map(|len| {
            start += len;
            start - len
        });
        let sorted = &mut self.sorted[..];
        for pair in pairs {
            let place = &mut places[usize::from(lane_of(pair.key))];
            sorted[*place as usize] = pair.value;
            *place += 1;
        }
        Ok(())
    }

    /// Writes what was sorted.
    pub(in crate::values) fn write(
        &mut self,
        mut source: Source,
        lengths: &[u32; 256],
        (writer, pump, level): (&mut Writer, &mut Pump, Level),
    ) -> Result<()> {
        let (lengths, budget) = (&lengths[..source.lane_count()], &mut writer.budget);
        self.trees.begin(lengths.iter().sum::<u32>() as usize, level);
        self.raw.clear();
        self.escape_widths.clear();
        let mut rest = &self.sorted[..];
        for (lane, &len) in lengths.iter().enumerate().filter(|(_, len)| **len > 0) {
            let (len, shares) = (len as usize, source.shares(lane));
            let values = rest.split_off(..len).unwrap_or_default();
            budget.grow(&mut self.tokens, 2 * len, 0)?;
            let (tokens, spare) = self.tokens[..2 * len].split_at_mut(len);
            match shares.alphabet {
                Alphabet::Graded => graded_tokens(values, tokens, &mut self.raw, budget)?,
                Alphabet::Exact { first } => {
                    if let Some(width) = exact_tokens(values, first, tokens, &mut self.raw, budget)?
                    {
                        budget.push(&mut self.escape_widths, width as u8)?;
                    }
                }
            }
            let mut counts = [0; 256];
            self.trees.add(shares, [tokens, spare], &mut counts, budget)?;
            source.learn(lane, &counts, budget)?;
        }
        lengths::write(writer, lengths);
        self.trees.write(writer, pump)?;
        self.escape_widths
            .iter()
            .for_each(|&width| tokens::write_escape_width(writer, width.into()));
        writer.put_slice(self.raw.bytes(), self.raw.len());
        writer.status()
    }
}

/// Sets each token to the low byte of its folded value less `first`, and returns the OR of those.
#[inline(always)]
fn narrow(values: &[i32], first: u32, tokens: &mut [u8]) -> u32 {
    let mut all = 0;
    for (token, &value) in tokens.iter_mut().zip(values) {
        let folded = fold(value).wrapping_sub(first);
        (*token, all) = (stored(folded as u8), all | folded);
    }
    all
}

fn graded_tokens(
    values: &[i32],
    tokens: &mut [u8],
    raw: &mut BitString,
    budget: &mut Budget,
) -> Result<()> {
    // Runs of small values are common, and vectorise. After a run that had others, the next likely has.
    let mut was_plain = true;
    for (values, tokens) in values.chunks(64).zip(tokens.chunks_mut(64)) {
        if was_plain && narrow(values, 0, tokens) < PLAIN_TOKENS as u32 {
            continue;
        }
        let before = raw.len();
        raw.append(30 * values.len(), budget, |raw| {
            for (place, &value) in tokens.iter_mut().zip(values) {
                let token = tokens::graded(value);
                let span = SPANS[usize::from(token)];
                *place = stored(token);
                raw.push(u64::from((value ^ span.least) as u32), span.width);
            }
        })?;
        was_plain = raw.len() == before;
    }
    Ok(())
}

/// Returns the width of the escapes, if there are any.
fn exact_tokens(
    values: &[i32],
    first: u32,
    tokens: &mut [u8],
    raw: &mut BitString,
    budget: &mut Budget,
) -> Result<Option<u32>> {
    if narrow(values, first, tokens) <= ESCAPE.into() {
        return Ok(tokens.contains(&stored(ESCAPE)).then_some(0));
    }
    let width =
        tokens::bit_length(values.iter().fold(0, |all, &value| all | tokens::excess(value, first)));
    raw.append(width as usize * values.len(), budget, |raw| {
        for (place, &value) in tokens.iter_mut().zip(values) {
            let token = tokens::exact(value, first);
            *place = stored(token);
            if token == ESCAPE {
                raw.push(tokens::excess(value, first).into(), width);
            }
        }
    })?;
    Ok(Some(width))
}
