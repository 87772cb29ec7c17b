//! The encoder's choice of blocks, and of a table for each.

use super::BLOCK_UNIT;
use super::list::List;
use super::membership::Tier;
use super::set::set_of;
use super::table::{MAX_FINENESS, Table};
use super::tree::join_lightest;
use crate::Level;
use crate::engine::kernels::symbols::{Histogram, histogram};
use crate::log::{ONE_BIT, log2, x_log2_x};

/// About what a tier adds to a table, with the count at its node.
const TIER_COST: u64 = 10 * ONE_BIT;

/// Below this many symbols, a search for the best tiers would take longer than the coding.
const MIN_SEARCHED: u32 = 2048;

/// `count * log2(count)`, which a search takes some thousand times.
static CONCENTRATIONS: [u32; 4097] = {
    let (mut table, mut count) = ([0; 4097], 0);
    while count < table.len() {
        table[count] = (count as u64 * log2(count as u64)) as u32;
        count += 1;
    }
    table
};

/// How many of `symbols` the next block should take, and their counts, unless those are `known`.
pub(super) fn next_block(
    symbols: &[u8],
    known: Option<&Histogram>,
    level: Level,
) -> (usize, Histogram) {
    if level != Level::Best || symbols.len() <= BLOCK_UNIT {
        return (symbols.len(), known.copied().unwrap_or_else(|| histogram(symbols)));
    }
    let (mut len, mut counts) = (BLOCK_UNIT, histogram(&symbols[..BLOCK_UNIT]));
    for unit in symbols[BLOCK_UNIT..].chunks(BLOCK_UNIT) {
        let added = histogram(unit);
        let joined = std::array::from_fn(|symbol| counts[symbol] + added[symbol]);
        if block_cost(&joined) > block_cost(&counts) + block_cost(&added) {
            break;
        }
        (len, counts) = (len + unit.len(), joined);
    }
    (len, counts)
}

/// The entropy of a block, and a high price for its table: the pump follows drift more cheaply.
fn block_cost(counts: &Histogram) -> u64 {
    let (mut len, mut table, mut concentration) = (0, 0, 0);
    for &count in counts.iter().filter(|&&count| count > 0) {
        len += u64::from(count);
        table += 10 * ONE_BIT;
        concentration += x_log2_x(count.into());
    }
    (x_log2_x(len) + table).saturating_sub(concentration)
}

/// Makes `table` one for `counts`, which are not all zero.
pub(super) fn plan(counts: &Histogram, level: Level, table: &mut Table) {
    table.members = set_of(|symbol| counts[symbol] > 0);
    let (keys, tiers) = (ranked_keys(&table.members, counts), &mut table.tiers);
    tiers.clear();
    table.fineness = 0;
    match level {
        Level::Fast => add_tiers_by_code_length(&keys, tiers),
        _ => table.fineness = Ranking::new(&keys).add_tiers(level, tiers),
    }
    let mut tier_of = [0; 256];
    let mut ranked = keys.iter();
    for (i, tier) in tiers.iter().enumerate() {
        for &key in ranked.by_ref().take(tier.size.into()) {
            tier_of[key as usize % 256] = i as u8;
        }
    }
    let mut chosen = table.members.clone();
    chosen.iter_mut().for_each(|symbol| *symbol = tier_of[usize::from(*symbol)]);
    table.place(chosen);
}

/// Each member's count with its value in the low byte, from the largest down.
fn ranked_keys(members: &[u8], counts: &Histogram) -> List<u32> {
    // Small counts, which are many in a short block, are sorted by counting them.
    const LARGE: usize = 63;
    let bucket = |symbol: u8| (counts[usize::from(symbol)] as usize).min(LARGE);
    let mut ends = [0u16; LARGE + 1];
    members.iter().for_each(|&symbol| ends[bucket(symbol)] += 1);
    let large = usize::from(ends[LARGE]);
    let mut end = 0;
    for place in ends.iter_mut().rev() {
        end += *place;
        *place = end;
    }
    let mut keys = List::with_len(members.len());
    for &symbol in members {
        let end = &mut ends[bucket(symbol)];
        *end -= 1;
        keys[usize::from(*end)] = counts[usize::from(symbol)] << 8 | u32::from(symbol);
    }
    keys[..large].sort_unstable_by(|a, b| b.cmp(a));
    keys
}

/// One tier for each length of a Huffman code: the best table if every node is stored raw.
fn add_tiers_by_code_length(keys: &[u32], tiers: &mut List<Tier>) {
    let mut weights = List::new();
    keys.iter().rev().for_each(|&key| weights.add(u64::from(key)));
    let mut joins = List::<[u16; 2]>::new();
    join_lightest(&weights, 8, |parts| joins.add(parts.map(|(number, _)| number as u16)));
    let mut depths = [0u8; 512];
    for (i, parts) in joins.iter().enumerate().rev() {
        let depth = depths[keys.len() + i] + 1;
        parts.iter().for_each(|&part| depths[usize::from(part)] = depth);
    }
    let lengths = &depths[..keys.len()];
    let shortest = lengths[keys.len() - 1];
    for run in lengths.chunk_by(|a, b| a == b).rev() {
        tiers.add(Tier {
            size: run.len() as u16,
            rarity: u16::from(run[0] - shortest) << MAX_FINENESS,
        });
    }
}

/// Symbols from the most frequent down.
struct Ranking {
    /// The sum of the counts before each rank.
    before: [u32; 257],
    len: usize,
    log_total: u64,
    log_len: u64,
}

impl Ranking {
    fn new(keys: &[u32]) -> Self {
        let mut before = [0; 257];
        for (i, key) in keys.iter().enumerate() {
            before[i + 1] = before[i] + (key >> 8);
        }
        let len = keys.len();
        Self { before, len, log_total: log2(before[len].into()), log_len: log2(len as u64) }
    }

    /// What the ranks from `start` to `end` cost as one tier: their occurrences, and naming them.
    #[inline]
    fn cost(&self, start: usize, end: usize, log_size: u64) -> u64 {
        let count = u64::from(self.before[end] - self.before[start]);
        count * (self.log_total + log_size - log2(count))
            + (end - start) as u64 * (self.log_len - log_size)
    }

    /// Cuts the ranks where the counts fall to another octave. Gives the end of the run from each rank.
    fn runs_by_octave(&self) -> [u16; 256] {
        let octave = |rank: usize| (self.before[rank + 1] - self.before[rank]).ilog2();
        let mut ends = [self.len as u16; 256];
        for rank in (1..self.len).rev() {
            ends[rank - 1] =
                if octave(rank - 1) == octave(rank) { ends[rank] } else { rank as u16 };
        }
        ends
    }

    /// The same for the cheapest cut into runs whose sizes are powers of two.
    #[inline(never)]
    fn cheapest_runs(&self, run_cost: u64) -> [u16; 256] {
        let mut ends = [0; 256];
        // Costs leave out what all cuts share, and so may be negative.
        let mut least = [0i64; 257];
        for start in (0..self.len.min(256)).rev() {
            let mut best = i64::MAX;
            for width in 0..9 {
                let end = start + (1 << width);
                if end > self.len.min(256) {
                    break;
                }
                let count = u64::from(self.before[end] - self.before[start]);
                let concentration = match CONCENTRATIONS.get(count as usize) {
                    Some(&known) => known.into(),
                    None => count * log2(count),
                };
                let cost =
                    ((count - (1 << width)) * width as u64 * ONE_BIT) as i64 - concentration as i64;
                best = best.min((cost + least[end]) << 4 | width as i64);
            }
            (least[start], ends[start]) =
                ((best >> 4) + run_cost as i64, start as u16 + (1 << (best & 15)));
        }
        ends
    }

    /// Returns their fineness.
    fn add_tiers(&self, level: Level, tiers: &mut List<Tier>) -> u32 {
        let total = self.before[self.len];
        // Each run is also a node, which takes time.
        let time_cost = if level == Level::Best { 0 } else { u64::from(total) * ONE_BIT / 8192 };
        let ends = if total < MIN_SEARCHED && level != Level::Best {
            self.runs_by_octave()
        } else {
            self.cheapest_runs(TIER_COST + time_cost)
        };
        let cost = |start, end| self.cost(start, end, log2((end - start) as u64));
        // Neighbours that are nearly alike are cheaper as one tier, whatever its size.
        let mut runs = List::<(u16, u16)>::new();
        let (mut start, mut middle) = (0, usize::from(ends[0]));
        while middle < self.len {
            let end = usize::from(ends[middle]);
            if cost(start, end) > cost(start, middle) + cost(middle, end) + TIER_COST {
                runs.add((start as u16, middle as u16));
                start = middle;
            }
            middle = end;
        }
        runs.add((start as u16, middle as u16));

        let fineness = (total.ilog2().saturating_sub(6) / 2).min(MAX_FINENESS);
        let log_mean = |(start, end): (u16, u16)| {
            let count = self.before[usize::from(end)] - self.before[usize::from(start)];
            log2(count.into()) - log2((end - start).into())
        };
        let (commonest, step) = (log_mean(runs[0]), ONE_BIT >> fineness);
        let mut steps = 0;
        for &run in runs.iter() {
            steps = steps.max((commonest + step / 2 - log_mean(run)) / step);
            tiers.add(Tier {
                size: run.1 - run.0,
                rarity: (steps << (MAX_FINENESS - fineness)) as u16,
            });
        }
        fineness
    }
}
