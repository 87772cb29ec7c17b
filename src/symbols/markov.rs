//! Bytes under the one or two bytes before them: sorted into a stream per context, where
//! a context that would not pay for its table shares the stream of the next shorter one.

use super::numbers::{get_size, put_size};
use super::pooling::{Pairs, lay_end_to_end};
use super::routes::{Routes, lanes, walk};
use super::set::{Set, read_any_set, set_of, write_any_set};
use super::{ByteDecoder, ByteEncoder, ContextScratch};
use crate::kernels::symbols::{Histogram, histogram};
use crate::memory::Budget;
use crate::{Error, Result};

const MAX_ORDER: u32 = 2;

/// How many symbols are sorted at a time.
const SPAN: usize = 1 << 22;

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
    let (own, lengths) = choose_contexts(span, pairs, &mut writer.budget)?;
    write_any_set(writer, &own);
    if own.is_empty() {
        return coder.encode(span);
    }
    let mut starts = lengths;
    lay_end_to_end(&mut starts);
    if order > 1 {
        writer.budget.grow(extended, len, [0; 2])?;
        sort_by_nearer(span, starts, extended);
    }

    // Each stream's length is taken out of that of the stream it would have shared.
    let mut routes = Routes::new(routes, &mut writer.budget)?;
    cursors.clear();
    writer.budget.push(cursors, len as u32)?;
    for &nearer in own.iter() {
        let (start, count) = (starts[usize::from(nearer)], lengths[usize::from(nearer)]);
        let stream = cursors.len();
        writer.budget.push(cursors, count)?;
        cursors[0] -= count;
        let mut extensions = Set::new();
        if order > 1 {
            let counts;
            (extensions, counts) = choose_extensions(
                &extended[start as usize..][..count as usize],
                pairs,
                &mut writer.budget,
            )?;
            write_any_set(writer, &extensions);
            for &farther in extensions.iter() {
                writer.budget.push(cursors, counts[usize::from(farther)])?;
                cursors[stream] -= counts[usize::from(farther)];
            }
        }
        routes.add(nearer, &extensions, &mut writer.budget)?;
    }

    lay_end_to_end(cursors);
    writer.budget.grow(streams, len, 0)?;
    let streams = &mut streams[..len];
    routes.walk(len, cursors, |position, place| {
        streams[place] = span[position];
        span[position]
    });
    let mut start = 0;
    for (stream, &end) in cursors.iter().enumerate() {
        if stream + 1 < cursors.len() {
            put_size(coder.writer, end as usize - start + 1, len - start + 1);
        }
        coder.encode(&streams[start..end as usize])?;
        start = end as usize;
    }
    Ok(())
}

/// The bytes that are worth a stream as a context, and how often every byte is a context.
fn choose_contexts(
    span: &[u8],
    rows: &mut Vec<Histogram>,
    budget: &mut Budget,
) -> Result<(Set, Histogram)> {
    let counts = histogram(span);
    let mut pairs = Pairs::new(set_of(|byte| byte == 0 || counts[byte] > 0), rows, budget)?;
    for lane in lanes(span) {
        pairs.add(0, lane[0]);
        lane.iter().zip(&lane[1..]).for_each(|(&nearer, &symbol)| pairs.add(nearer, symbol));
    }
    Ok(pairs.worth_a_stream())
}

fn sort_by_nearer(span: &[u8], mut starts: Histogram, extended: &mut [[u8; 2]]) {
    let nearer = |history| usize::from(history % 256);
    walk(span.len(), &mut starts, nearer, |position, place, history| {
        extended[place] = [(history >> 8) as u8, span[position]];
        span[position]
    });
}

/// Like [`choose_contexts`], for the farther bytes under one nearer byte.
fn choose_extensions(
    extended: &[[u8; 2]],
    rows: &mut Vec<Histogram>,
    budget: &mut Budget,
) -> Result<(Set, Histogram)> {
    let mut occurs = [false; 256];
    extended.iter().for_each(|&[farther, _]| occurs[usize::from(farther)] = true);
    let mut pairs = Pairs::new(set_of(|byte| occurs[byte]), rows, budget)?;
    extended.iter().for_each(|&[farther, symbol]| pairs.add(farther, symbol));
    Ok(pairs.worth_a_stream())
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
    let own = read_any_set(coder.reader)?;
    if own.is_empty() {
        return coder.decode(span);
    }
    let mut routes = Routes::new(routes, coder.budget)?;
    for &nearer in own.iter() {
        let extensions = if order > 1 { read_any_set(coder.reader)? } else { Set::new() };
        routes.add(nearer, &extensions, coder.budget)?;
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
    routes.walk(len, cursors, |position, place| {
        // In a damaged packet a stream may be asked for more than it holds.
        span[position] = streams.get(place).copied().unwrap_or(0);
        span[position]
    });
    Ok(())
}
