//! Decides which contexts get a stream of their own. The rest share one.

use super::set::{Set, set_of};
use crate::Result;
use crate::kernels::symbols::Histogram;
use crate::log::{ONE_BIT, log2, x_log2_x};
use crate::memory::Budget;

/// About what a stream costs before its first symbol.
const STREAM_COST: u64 = 32 * ONE_BIT;

/// Turns lengths into where each starts when they lie end to end.
pub(super) fn lay_end_to_end(lengths: &mut [u32]) {
    let mut next = 0;
    for place in lengths {
        (*place, next) = (next, next + *place);
    }
}

/// How often each symbol occurs under each context. Only contexts that occur have a row.
pub(super) struct Pairs<'a> {
    contexts: Set,
    row_of: [u8; 256],
    rows: &'a mut [Histogram],
}

impl<'a> Pairs<'a> {
    pub(super) fn new(
        contexts: Set,
        rows: &'a mut Vec<Histogram>,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.grow(rows, contexts.len(), [0; 256])?;
        let rows = &mut rows[..contexts.len()];
        rows.fill([0; 256]);
        let mut row_of = [0; 256];
        for (row, &context) in contexts.iter().enumerate() {
            row_of[usize::from(context)] = row as u8;
        }
        Ok(Self { contexts, row_of, rows })
    }

    /// Counts a symbol under one of the contexts.
    #[inline(always)]
    pub(super) fn add(&mut self, context: u8, symbol: u8) {
        self.rows[usize::from(self.row_of[usize::from(context)])][usize::from(symbol)] += 1;
    }

    /// The contexts that pay for a table of their own, and the number of symbols under every context.
    pub(super) fn worth_a_stream(&self) -> (Set, Histogram) {
        let (mut lengths, mut pool) = ([0; 256], [0; 256]);
        for (&context, row) in self.contexts.iter().zip(&*self.rows) {
            lengths[usize::from(context)] = row.iter().sum();
            pool.iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
        }
        let symbols = set_of(|symbol| pool[symbol] > 0);
        let log_total = log2(lengths.iter().sum::<u32>().into());
        let mut prices = [0; 256];
        for symbol in symbols.iter().copied().map(usize::from) {
            prices[symbol] = (log_total - log2(pool[symbol].into())) as u32;
        }
        let mut chosen = Set::new();
        for (&context, row) in self.contexts.iter().zip(&*self.rows) {
            let len = lengths[usize::from(context)];
            if len >= 4 && pays(row, len, &symbols, &prices) {
                chosen.add(context);
            }
        }
        (chosen, lengths)
    }
}

/// Whether `len` symbols with these `counts` cost less with their own table than at the pool's `prices`.
fn pays(counts: &Histogram, len: u32, symbols: &[u8], prices: &[u32; 256]) -> bool {
    let mut members = Set::new();
    symbols.iter().for_each(|&symbol| members.add_if(counts[usize::from(symbol)] > 0, symbol));
    let (mut pooled, mut concentration) = (0, 0);
    for symbol in members.iter().copied().map(usize::from) {
        pooled += u64::from(counts[symbol]) * u64::from(prices[symbol]);
        concentration += x_log2_x(counts[symbol].into());
    }
    // A symbol's entry in a table takes about seven bits, and fewer among many.
    let kinds = members.len() as u64;
    let table = kinds * (7 * ONE_BIT - log2(kinds) / 2);
    x_log2_x(len.into()) + table + STREAM_COST < pooled + concentration
}
