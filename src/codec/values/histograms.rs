//! Makes a model from the caller's histograms. Each side of a codec may make its own, so every step
//! is part of the format (`docs/format/histograms.md`), the costs that it compares too.

use super::classes::BUILT_IN;
use super::model::{Given, ValueModel};
use super::pooling::{Moments, Pooling};
use super::tokens::{self, ESCAPE, fold};
use crate::Result;
use crate::codec::lanes::{Alphabet, MAX_LANES, Shares};
use crate::memory::{Budget, Buffer, filled};

/// For a histogram without counts: values of about a byte.
const EMPTY_CLASS: usize = 16;

/// Each histogram is scaled to this sum, so that all weigh the same.
const SCALE_BITS: u32 = 28;
/// Pooled as if each were this many bits shorter, lanes part at about 0.01 bit a value.
const POOLING_SHIFT: u32 = 14;

fn scaled(histogram: &[u32]) -> impl Iterator<Item = u64> {
    let total = histogram.iter().map(|&count| u64::from(count)).sum::<u64>().max(1);
    histogram.iter().map(move |&count| (u64::from(count) << SCALE_BITS).div_ceil(total))
}

impl ValueModel {
    /// `counts` holds histograms of `width` counts each, of which number i is that of `value_of(i)`.
    pub(crate) fn of_histograms(
        counts: &[u32],
        width: usize,
        value_of: &dyn Fn(usize) -> i32,
    ) -> Result<Self> {
        let mut budget = Budget::new(None);
        let contexts = counts.len() / width;
        let lane_of = if contexts <= MAX_LANES {
            budget.collect(0..contexts as u8)?
        } else {
            pool(counts, width, value_of, &mut budget)?
        };
        let (mut lanes, mut sums) = (Buffer::new(), filled(width, 0)?);
        for lane in 0..=lane_of.iter().copied().max().unwrap_or(0) {
            sums.fill(0);
            for (histogram, _) in counts.chunks(width).zip(&lane_of).filter(|pair| *pair.1 == lane)
            {
                sums.iter_mut().zip(scaled(histogram)).for_each(|(sum, count)| *sum += count);
            }
            let shift = (sums.iter().sum::<u64>() | 1).ilog2().saturating_sub(SCALE_BITS);
            let used = (0..).zip(&sums).filter(|(_, sum)| **sum >> shift > 0);
            let mut weights =
                budget.collect(used.map(|(column, sum)| (value_of(column), sum >> shift)))?;
            weights.sort_unstable_by_key(|&(value, _)| fold(value));
            budget.push(&mut lanes, best_shares(&weights))?;
        }
        Ok(Self::Given(Given { lane_of, lanes }))
    }
}

fn pool(
    counts: &[u32],
    width: usize,
    value_of: &dyn Fn(usize) -> i32,
    budget: &mut Budget,
) -> Result<Buffer<u8>> {
    let (mut pooling, mut entries) = (Pooling::default(), Buffer::new());
    budget.reserve(&mut entries, width)?;
    for histogram in counts.chunks(width) {
        let counts = scaled(histogram).map(|count| count.div_ceil(1 << POOLING_SHIFT) as u32);
        entries.clear();
        entries.extend((0..).zip(counts).filter(|&(_, count)| count > 0));
        let mut moments = Moments::default();
        for &(column, count) in &entries {
            moments.add(tokens::graded(value_of(column as usize)), count);
        }
        pooling.add(&entries, moments, budget)?;
    }
    pooling.run(budget)?;
    budget.collect((0..counts.len() / width).map(|row| pooling.lane(row) as u8))
}

/// The cheaper of graded tokens, and exact ones for the weightiest run of values.
/// `weights` ascends by folded value.
fn best_shares(weights: &[(i32, u64)]) -> Shares {
    if weights.is_empty() {
        return BUILT_IN[EMPTY_CLASS];
    }
    let (mut best, mut start, mut inside) = ((0, 0), 0, 0);
    for &(value, weight) in weights {
        inside += weight;
        while fold(value) - fold(weights[start].0) >= ESCAPE.into() {
            inside -= weights[start].1;
            start += 1;
        }
        best = best.max((inside, !fold(weights[start].0)));
    }
    let [graded, exact] = [Alphabet::Graded, Alphabet::Exact { first: !best.1 }].map(|alphabet| {
        let (blank, mut sums) = (Shares { alphabet, ..Shares::FLAT }, [0; 256]);
        weights
            .iter()
            .for_each(|&(value, weight)| sums[usize::from(blank.token(value).0)] += weight as u32);
        (1..256).for_each(|token| sums[token] += sums[token - 1]);
        let shares = Shares::of_sums(alphabet, &sums[..alphabet.len()]);
        // An escape has a width besides its raw bits.
        let extra =
            |value: i32| u64::from(alphabet != Alphabet::Graded && shares.token(value).1 > 0) * 6;
        let cost = |value: i32| shares.cost(value) + extra(value) * crate::log::ONE_BIT;
        (weights.iter().map(|&(value, weight)| weight * cost(value)).sum::<u64>(), shares)
    });
    if exact.0 < graded.0 { exact.1 } else { graded.1 }
}
