//! Decides which contexts get a stream of their own. The rest share one.

use super::set::{Set, set_of};
use crate::kernels::symbols::{Histogram, histogram};
use crate::log::{ONE_BIT, log2, x_log2_x};

/// About what a stream costs before its first symbol.
const STREAM_COST: u64 = 32 * ONE_BIT;

/// Where each of `lengths` starts when they lie end to end.
pub(super) fn starts(lengths: &Histogram) -> Histogram {
    let mut next = 0;
    lengths.map(|len| {
        next += len;
        next - len
    })
}

/// The cost of each symbol in a stream with given counts.
struct Prices([u32; 256]);

impl Prices {
    fn new(counts: &Histogram) -> Self {
        let total = log2(counts.iter().map(|&count| u64::from(count)).sum());
        Self(counts.map(|count| if count == 0 { 0 } else { (total - log2(count.into())) as u32 }))
    }

    /// Whether symbols with these `counts` cost less with a table of their own.
    fn is_undercut_by(&self, counts: &Histogram, len: usize) -> bool {
        let members = set_of(|symbol| counts[symbol] > 0);
        let (mut pooled, mut concentration) = (0, 0);
        for &symbol in members.iter() {
            let count = u64::from(counts[usize::from(symbol)]);
            pooled += count * u64::from(self.0[usize::from(symbol)]);
            concentration += x_log2_x(count);
        }
        let kinds = members.len() as u64;
        let table = kinds * (7 * ONE_BIT - log2(kinds) / 2);
        x_log2_x(len as u64) + table + STREAM_COST < pooled + concentration
    }
}

/// The contexts that pay for a table. `sorted` holds the symbols of each in turn, as many as `lengths` says.
pub(super) fn contexts_worth_a_stream(sorted: &[u8], lengths: &Histogram) -> Set {
    let prices = Prices::new(&histogram(sorted));
    let mut chosen = Set::new();
    let mut rest = sorted;
    for (context, &len) in lengths.iter().enumerate() {
        let (symbols, later) = rest.split_at(len as usize);
        if len >= 4 && prices.is_undercut_by(&histogram(symbols), symbols.len()) {
            chosen.add(context as u8);
        }
        rest = later;
    }
    chosen
}
