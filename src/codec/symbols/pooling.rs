//! Decides which contexts get a stream of their own. The rest share one.

use super::set::{Set, set_of};
use crate::Result;
use crate::engine::kernels::symbols::Histogram;
use crate::log::{ONE_BIT, log2, x_log2_x};
use crate::memory::{Budget, Buffer};

/// About what a stream costs before its first symbol.
const STREAM_COST: u64 = 24 * ONE_BIT;

/// A context that occurs less often is not considered.
const MIN_STREAM: u32 = 8;

/// Turns lengths into where each starts when they lie end to end.
pub(super) fn lay_end_to_end(lengths: &mut [u32]) {
    let mut next = 0;
    for place in lengths {
        (*place, next) = (next, next + *place);
    }
}

/// The counts under one context. The padding spreads the rows over the sets of a cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    counts: Histogram,
    /// The context, if the row has only one. Those of the rows ascend.
    context: u8,
    _padding: [u32; 15],
}

const EMPTY_ROW: Row = Row { counts: [0; 256], context: u8::MAX, _padding: [0; 15] };

/// What the last [`Pairs`] in these `rows` counted under a context that would pay for a stream.
pub(super) fn counts_under(rows: &[Row], context: u8) -> &Histogram {
    &rows[rows.partition_point(|row| row.context < context)].counts
}

/// How often each symbol occurs under each context.
pub(super) struct Pairs<'a> {
    /// Those that occur often enough to have a row. Any others share the row after theirs.
    contexts: Set,
    row_of: [u8; 256],
    rows: &'a mut [Row],
}

/// What a stream of its own would save each context, in bits; negative where it would not pay.
pub(super) struct Savings(pub(super) [i32; 256]);

impl Savings {
    pub(super) fn paying(&self) -> Set {
        set_of(|context| self.0[context] > 0)
    }

    /// What the contexts that pay save together.
    pub(super) fn total(&self) -> i32 {
        self.0.iter().map(|&saving| saving.max(0)).sum()
    }
}

impl<'a> Pairs<'a> {
    /// `lengths` says about how often each context occurs.
    pub(super) fn new(
        lengths: &Histogram,
        rows: &'a mut Buffer<Row>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let contexts = set_of(|context| lengths[context] >= MIN_STREAM);
        let row_count = (contexts.len() + 1).min(256);
        rows.clear();
        budget.grow(rows, row_count, EMPTY_ROW)?;
        let mut row_of = [contexts.len() as u8; 256];
        for (row, &context) in contexts.iter().enumerate() {
            row_of[usize::from(context)] = row as u8;
            rows[row].context = context;
        }
        Ok(Self { contexts, row_of, rows })
    }

    #[inline(always)]
    pub(super) fn add(&mut self, context: u8, symbol: u8) {
        *self.count(context, symbol) += 1;
    }

    #[inline(always)]
    fn count(&mut self, context: u8, symbol: u8) -> &mut u32 {
        &mut self.rows[usize::from(self.row_of[usize::from(context)])].counts[usize::from(symbol)]
    }

    /// Adds each of `symbols` under the one of `contexts` in its place.
    #[inline(never)]
    pub(super) fn add_all(&mut self, contexts: &[u8], symbols: &[u8]) {
        let (steps, rest) = symbols.as_chunks::<8>();
        for (contexts, symbols) in contexts.as_chunks::<8>().0.iter().zip(steps) {
            // In a run, each count would wait for the one before.
            if contexts == symbols && *symbols == [symbols[0]; 8] {
                *self.count(symbols[0], symbols[0]) += 8;
            } else {
                (0..8).for_each(|i| self.add(contexts[i], symbols[i]));
            }
        }
        let rest = contexts[8 * steps.len()..].iter().zip(rest);
        rest.for_each(|(&context, &symbol)| self.add(context, symbol));
    }

    pub(super) fn savings(&self) -> Savings {
        let mut pool = [0; 256];
        for row in &*self.rows {
            pool.iter_mut().zip(&row.counts).for_each(|(sum, count)| *sum += count);
        }
        let symbols = set_of(|symbol| pool[symbol] > 0);
        let log_total = log2(pool.iter().sum::<u32>().into());
        let mut prices = [0; 256];
        for symbol in symbols.iter().copied().map(usize::from) {
            prices[symbol] = (log_total - log2(pool[symbol].into())) as u32;
        }
        let mut savings = Savings([0; 256]);
        for (&context, row) in self.contexts.iter().zip(&*self.rows) {
            savings.0[usize::from(context)] = saving(&row.counts, &symbols, &prices);
        }
        savings
    }
}

/// How many bits less these `counts` cost with their own table than at the pool's `prices`.
fn saving(counts: &Histogram, symbols: &[u8], prices: &[u32; 256]) -> i32 {
    let mut members = Set::new();
    symbols.iter().for_each(|&symbol| members.add_if(counts[usize::from(symbol)] > 0, symbol));
    let (mut len, mut pooled, mut concentration) = (0, 0, 0);
    for symbol in members.iter().copied().map(usize::from) {
        let count = u64::from(counts[symbol]);
        len += count;
        pooled += count * u64::from(prices[symbol]);
        concentration += x_log2_x(count);
    }
    // A symbol's entry in a table takes more bits the farther it lies from its neighbours.
    let kinds = members.len() as u64;
    let spread = members.last().map_or(0, |last| u64::from(last - members[0]) + 1);
    let entry = log2(spread) - log2(kinds) + 3 * ONE_BIT;
    let own = x_log2_x(len) + kinds * entry + STREAM_COST;
    (((pooled + concentration) as i64 - own as i64) / ONE_BIT as i64) as i32
}
