//! Sorts bytes into streams by the byte before them, and back.

use super::lanes::{LANES, lane_len};
use std::array::from_fn;

/// The next place of each stream, in tables that a byte can index.
///
/// With `DIRECT`, a context finds its cursor in one load instead of two. Those that share
/// stream 0 then find one that is out of bounds, which costs a mispredicted branch.
struct Cursors<const DIRECT: bool> {
    /// For each context, the one that keeps its cursor.
    keepers: [u8; 256],
    places: [u32; 256],
    shared: u32,
}

impl<const DIRECT: bool> Cursors<DIRECT> {
    #[inline(always)]
    fn new(routes: &[u32; 256], starts: &[u32]) -> Self {
        let shared = if DIRECT { u32::MAX } else { starts[0] };
        let keeper = routes.iter().position(|&stream| stream == 0).unwrap_or(0);
        Self {
            keepers: from_fn(|context| if routes[context] == 0 { keeper } else { context } as u8),
            places: routes.map(|stream| if stream == 0 { shared } else { starts[stream as usize] }),
            shared: starts[0],
        }
    }

    /// Takes the next place for `context`. It is below `len`, even if a damaged packet asks a
    /// stream for more than it holds.
    #[inline(always)]
    fn take(&mut self, context: u8, len: usize) -> usize {
        let keeper = if DIRECT { context } else { self.keepers[usize::from(context)] };
        let place = self.places[usize::from(keeper)];
        if (place as usize) < len {
            self.places[usize::from(keeper)] = place + 1;
            return place as usize;
        }
        rarely();
        self.shared += 1;
        (self.shared as usize - 1).min(len - 1)
    }
}

#[cold]
fn rarely() {}

fn shares_little(starts: &[u32], len: usize) -> bool {
    starts[1] as usize <= len / 32
}

/// `routes` has the stream of each context, and `starts` where each of two or more streams starts.
pub(super) fn sort(routes: &[u32; 256], starts: &[u32], span: &[u8], streams: &mut [u8]) {
    if shares_little(starts, span.len()) {
        sort_with(Cursors::<true>::new(routes, starts), span, streams);
    } else {
        sort_with(Cursors::<false>::new(routes, starts), span, streams);
    }
}

#[inline(never)]
fn sort_with<const DIRECT: bool>(mut cursors: Cursors<DIRECT>, span: &[u8], streams: &mut [u8]) {
    assert!(!streams.is_empty());
    let lane_len = lane_len(span.len());
    let [a, b, c, d, e, f]: [&[u8]; LANES] = from_fn(|lane| &span[lane * lane_len..][..lane_len]);
    let mut contexts = [0; LANES];
    for step in 0..lane_len {
        let symbols = [a[step], b[step], c[step], d[step], e[step], f[step]];
        for (context, symbol) in contexts.into_iter().zip(symbols) {
            streams[cursors.take(context, streams.len())] = symbol;
        }
        contexts = symbols;
    }
    let mut context = contexts[LANES - 1];
    for &symbol in &span[LANES * lane_len..] {
        (streams[cursors.take(context, streams.len())], context) = (symbol, symbol);
    }
}

/// Undoes [`sort`].
pub(super) fn unsort(routes: &[u32; 256], starts: &[u32], span: &mut [u8], streams: &[u8]) {
    if shares_little(starts, span.len()) {
        unsort_with(Cursors::<true>::new(routes, starts), span, streams);
    } else {
        unsort_with(Cursors::<false>::new(routes, starts), span, streams);
    }
}

#[inline(never)]
fn unsort_with<const DIRECT: bool>(mut cursors: Cursors<DIRECT>, span: &mut [u8], streams: &[u8]) {
    assert!(!streams.is_empty());
    let lane_len = lane_len(span.len());
    let (a, rest) = span.split_at_mut(lane_len);
    let (b, rest) = rest.split_at_mut(lane_len);
    let (c, rest) = rest.split_at_mut(lane_len);
    let (d, rest) = rest.split_at_mut(lane_len);
    let (e, rest) = rest.split_at_mut(lane_len);
    let (f, rest) = rest.split_at_mut(lane_len);
    let mut symbols = [0; LANES];
    for step in 0..lane_len {
        for symbol in &mut symbols {
            *symbol = streams[cursors.take(*symbol, streams.len())];
        }
        [a[step], b[step], c[step], d[step], e[step], f[step]] = symbols;
    }
    let mut symbol = symbols[LANES - 1];
    for place in rest {
        symbol = streams[cursors.take(symbol, streams.len())];
        *place = symbol;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::symbols::lanes::lanes;

    #[test]
    fn bytes_come_back_however_many_contexts_share_a_stream() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, sharing) in [(300, 2), (9001, 0), (9001, 2), (9001, 100)] {
            let span: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            let routes = from_fn(|context| (context as u32 + 1).saturating_sub(sharing));
            let stream_of = |context: &u8| routes[usize::from(*context)];
            let contexts = || lanes(&span).flat_map(|lane| [0].iter().chain(lane).take(lane.len()));
            let starts: Vec<u32> = (0..=routes[255])
                .map(|stream| {
                    contexts().filter(|context| stream_of(context) < stream).count() as u32
                })
                .collect();
            let (mut streams, mut back) = (vec![0; len], vec![0; len]);
            sort(&routes, &starts, &span, &mut streams);
            unsort(&routes, &starts, &mut back, &streams);
            assert_eq!(back, span);
            // A damaged packet may ask for more than the streams hold.
            unsort(&routes, &vec![len as u32; starts.len()], &mut back, &streams);
            assert_eq!(back, vec![streams[len - 1]; len]);
        }
    }
}
