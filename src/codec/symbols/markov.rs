//! Bytes under the one or two bytes before them: sorted into a stream per context, where
//! a context that would not pay for its table shares the stream of the next shorter one.

use super::lanes::lanes;
use super::numbers::{get_size, put_size};
use super::pooling::{Pairs, Row, Savings, counts_under, lay_end_to_end};
use super::routes::{Main, Routes, walk};
use super::set::Set;
use super::{ByteDecoder, ByteEncoder, ContextScratch};
use crate::engine::kernels::symbols::{Histogram, histogram};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

const MAX_ORDER: u32 = 2;

/// How many symbols are sorted at a time.
const SPAN: usize = 1 << 22;

/// A context that occurs less often is not refined by a second byte.
const MIN_EXTENDED: u32 = 32;

pub(crate) fn encode(
    coder: &mut ByteEncoder,
    scratch: &mut ContextScratch,
    symbols: &[u8],
    order: u32,
) -> Result<()> {
    match order {
        0 => coder.encode(symbols),
        1..=MAX_ORDER => {
            symbols.chunks(SPAN).try_for_each(|span| encode_span(coder, scratch, span, order))
        }
        _ => Err(Error::Argument),
    }
}

fn encode_span(
    coder: &mut ByteEncoder,
    scratch: &mut ContextScratch,
    span: &[u8],
    order: u32,
) -> Result<()> {
    let ContextScratch { streams, extended, pairs, routes, cursors } = scratch;
    let (len, writer) = (span.len(), &mut *coder.writer);
    let routes =
        choose_routes(span, order, routes, cursors, (pairs, extended), &mut writer.budget)?;
    routes.write(writer, order);
    if routes.streams == 1 {
        return coder.encode(span);
    }
    // The lengths stay in the first half, and the second gets the starts.
    writer.budget.grow(cursors, 2 * routes.streams, 0)?;
    let (lengths, cursors) = cursors.split_at_mut(routes.streams);
    cursors.copy_from_slice(lengths);
    lay_end_to_end(cursors);
    writer.budget.grow(streams, len, 0)?;
    routes.sort(span, cursors, &mut streams[..len]);
    let (mut rest, contexts) = (&streams[..len], routes.contexts());
    for (number, &length) in lengths.iter().enumerate() {
        if number + 1 < lengths.len() {
            put_size(coder.writer, length as usize + 1, rest.len() + 1);
        }
        let (stream, later) = rest.split_at(length as usize);
        // Under order 1, a stream of its own has just what was counted under its context.
        match contexts.get(number.wrapping_sub(1)).filter(|_| order == 1) {
            Some(&context) => coder.encode_counted(stream, Some(counts_under(pairs, context)))?,
            None => coder.encode(stream)?,
        }
        rest = later;
    }
    Ok(())
}

/// Gives streams to the contexts that pay for them, and sets `lengths` to those of the streams.
// Out of line, so that its tables are off the stack while the streams are coded.
#[inline(never)]
fn choose_routes<'a>(
    span: &[u8],
    order: u32,
    routes: &'a mut Buffer<u16>,
    lengths: &mut Buffer<u32>,
    (pairs, extended): (&mut Buffer<Row>, &mut Buffer<[u8; 2]>),
    budget: &mut Budget,
) -> Result<Routes<'a>> {
    let len = span.len();
    let counts = histogram(span);
    let (mut main, mut savings) =
        (Main::Nearer, savings_under(Main::Nearer, span, &counts, pairs, budget)?);
    if order > 1 {
        let farther = savings_under(Main::Farther, span, &counts, pairs, budget)?;
        if farther.total() > savings.total() {
            (main, savings) = (Main::Farther, farther);
        }
    }
    let occurrences = context_lengths(main, span, counts);
    if order > 1 {
        budget.grow(extended, len, [0; 2])?;
        sort_by(main, span, occurrences, extended);
    }

    // Each stream's length is taken out of that of the stream it would have shared.
    let mut routes = Routes::new(main, routes, budget)?;
    lengths.clear();
    budget.push(lengths, len as u32)?;
    let (mut start, mut total) = (0, 0);
    for (context, (&count, &saving)) in occurrences.iter().zip(&savings.0).enumerate() {
        let (mut extensions, mut counts, mut saving) = (Set::new(), [0; 256], saving);
        // Two bytes may tell much where either alone tells nothing.
        if order > 1 && count >= MIN_EXTENDED {
            let more = extend(&extended[start..][..count as usize], &mut counts, pairs, budget)?;
            extensions = more.paying();
            saving += more.total();
        }
        start += count as usize;
        if saving > 0 {
            total += saving;
            let stream = lengths.len();
            budget.push(lengths, count)?;
            lengths[0] -= count;
            for &other in extensions.iter() {
                budget.push(lengths, counts[usize::from(other)])?;
                lengths[stream] -= counts[usize::from(other)];
            }
            routes.add(context as u8, &extensions, budget)?;
        }
    }
    // Sorting at all has a price, in bits and in time.
    if total as usize <= 64 + len / 4096 {
        routes.clear();
    }
    Ok(routes)
}

/// What each value of the `main` byte saves as a context. `counts` are the span's.
fn savings_under(
    main: Main,
    span: &[u8],
    counts: &Histogram,
    rows: &mut Buffer<Row>,
    budget: &mut Budget,
) -> Result<Savings> {
    let mut pairs = Pairs::new(&context_lengths(main, span, *counts), rows, budget)?;
    for lane in lanes(span) {
        let (first, later) = lane.split_at(main.distance().min(lane.len()));
        first.iter().for_each(|&symbol| pairs.add(0, symbol));
        pairs.add_all(lane, later);
    }
    Ok(pairs.savings())
}

/// How often each value is the `main` byte: a lane's last bytes are not, and zeros are at its start.
fn context_lengths(main: Main, span: &[u8], mut counts: Histogram) -> Histogram {
    for &byte in lanes(span).flat_map(|lane| lane.iter().rev().take(main.distance())) {
        counts[usize::from(byte)] -= 1;
        counts[0] += 1;
    }
    counts
}

fn sort_by(main: Main, span: &[u8], mut lengths: Histogram, extended: &mut [[u8; 2]]) {
    lay_end_to_end(&mut lengths);
    let context = |history| usize::from(main.of(history)[0]);
    walk(span.len(), &mut lengths, context, |position, place, history| {
        extended[place] = [main.of(history)[1], span[position]];
        span[position]
    });
}

/// What each value of the other byte saves under one main byte. Counts them into `lengths`.
fn extend(
    extended: &[[u8; 2]],
    lengths: &mut Histogram,
    rows: &mut Buffer<Row>,
    budget: &mut Budget,
) -> Result<Savings> {
    extended.iter().for_each(|&[other, _]| lengths[usize::from(other)] += 1);
    let mut pairs = Pairs::new(lengths, rows, budget)?;
    extended.iter().for_each(|&[other, symbol]| pairs.add(other, symbol));
    Ok(pairs.savings())
}

pub(crate) fn decode(
    coder: &mut ByteDecoder,
    scratch: &mut ContextScratch,
    symbols: &mut [u8],
    order: u32,
) -> Result<()> {
    match order {
        0 => coder.decode(symbols),
        1..=MAX_ORDER => {
            symbols.chunks_mut(SPAN).try_for_each(|span| decode_span(coder, scratch, span, order))
        }
        _ => Err(Error::Argument),
    }
}

fn decode_span(
    coder: &mut ByteDecoder,
    scratch: &mut ContextScratch,
    span: &mut [u8],
    order: u32,
) -> Result<()> {
    let ContextScratch { streams, routes, cursors, .. } = scratch;
    let len = span.len();
    let routes = Routes::read(coder.reader, order, routes, coder.budget)?;
    if routes.streams == 1 {
        return coder.decode(span);
    }
    // Only a shared stream can be empty. This keeps the work in proportion to the span.
    if routes.streams > 2 * len + 1 {
        return Err(Error::Corrupt);
    }
    coder.budget.grow(streams, len, 0)?;
    coder.budget.grow(cursors, routes.streams, 0)?;
    let (streams, cursors) = (&mut streams[..len], &mut cursors[..routes.streams]);
    let mut start = 0;
    for (stream, cursor) in cursors.iter_mut().enumerate() {
        let is_last = stream + 1 == routes.streams;
        let end = if is_last { len } else { start + get_size(coder.reader, len - start + 1) - 1 };
        coder.decode(&mut streams[start..end])?;
        (*cursor, start) = (start as u32, end);
    }
    routes.unsort(span, cursors, streams);
    Ok(())
}
