//! Bytes under the one or two bytes before them: sorted into a stream per context, where
//! a context that would not pay for its table shares the stream of the next shorter one.

use super::numbers::{get_size, put_size};
use super::pooling::{contexts_worth_a_stream, starts};
use super::set::{Set, read_any_set, write_any_set};
use super::{ByteDecoder, ByteEncoder, ContextScratch};
use crate::kernels::symbols::Histogram;
use crate::memory::Budget;
use crate::{Error, Result};

const MAX_ORDER: u32 = 2;

/// How many symbols are sorted at a time.
const SPAN: usize = 1 << 22;

/// A long span is walked as this many parts in turn, since each symbol must be
/// known before the next of its part can be fetched.
const LANES: usize = 4;
const MIN_LANED: usize = 1 << 12;

/// Calls `visit` with each position of a span in coding order, and the bytes before it
/// (the nearest lowest); `visit` returns the byte at that position.
#[inline(always)]
fn walk(len: usize, mut visit: impl FnMut(usize, u16) -> u8) {
    let lane_len = if len < MIN_LANED { 0 } else { len / LANES };
    let mut histories = [0u16; LANES];
    for step in 0..lane_len {
        for (lane, history) in histories.iter_mut().enumerate() {
            *history = *history << 8 | u16::from(visit(lane * lane_len + step, *history));
        }
    }
    let mut history = histories[LANES - 1];
    for position in LANES * lane_len..len {
        history = history << 8 | u16::from(visit(position, history));
    }
}

/// The stream of each context. Stream 0 takes what no other does.
struct Routes<'a> {
    /// By the nearest byte.
    near: [u16; 256],
    /// By the nearest byte: where its row of `far` starts. Row 0 is all zeros.
    rows: [u32; 256],
    /// By the byte before that: what to add to `near`.
    far: &'a mut Vec<u16>,
    far_len: usize,
    streams: usize,
}

impl<'a> Routes<'a> {
    fn new(far: &'a mut Vec<u16>, budget: &mut Budget) -> Result<Self> {
        budget.grow(far, 256, 0)?;
        Ok(Self { near: [0; 256], rows: [0; 256], far, far_len: 256, streams: 1 })
    }

    /// Gives a stream to the context of the byte `nearest`, and one to each of its `extensions`.
    fn add(&mut self, nearest: u8, extensions: &[u8], budget: &mut Budget) -> Result<()> {
        self.near[usize::from(nearest)] =
            u16::try_from(self.streams).map_err(|_| Error::Corrupt)?;
        self.streams += 1 + extensions.len();
        if !extensions.is_empty() {
            budget.grow(self.far, self.far_len + 256, 0)?;
            let row = &mut self.far[self.far_len..][..256];
            row.fill(0);
            for (i, &byte) in extensions.iter().enumerate() {
                row[usize::from(byte)] = i as u16 + 1;
            }
            self.rows[usize::from(nearest)] = self.far_len as u32;
            self.far_len += 256;
        }
        Ok(())
    }

    /// Like [`walk`], but `visit` gets the stream of each position.
    #[inline(always)]
    fn walk(&self, len: usize, mut visit: impl FnMut(usize, usize) -> u8) {
        let near = |history: u16| usize::from(self.near[usize::from(history % 256)]);
        if self.far_len == 256 {
            return walk(len, |position, history| visit(position, near(history)));
        }
        let far = &self.far[..];
        walk(len, |position, history| {
            let row = self.rows[usize::from(history % 256)] as usize;
            visit(position, near(history) + usize::from(far[row + usize::from(history >> 8)]))
        });
    }
}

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
    let ContextScratch { streams, spare, routes, cursors } = scratch;
    let len = span.len();
    coder.writer.budget.grow(streams, len, 0)?;
    let mut routes = Routes::new(routes, &mut coder.writer.budget)?;
    choose_routes(coder, span, order, &mut routes, &mut streams[..len], spare)?;

    coder.writer.budget.grow(cursors, routes.streams, 0)?;
    let cursors = &mut cursors[..routes.streams];
    cursors.fill(0);
    routes.walk(len, |position, stream| {
        cursors[stream] += 1;
        span[position]
    });
    let mut start = 0;
    for cursor in cursors.iter_mut() {
        (*cursor, start) = (start, start + *cursor);
    }
    routes.walk(len, |position, stream| {
        let symbol = span[position];
        streams[cursors[stream] as usize] = symbol;
        cursors[stream] += 1;
        symbol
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

/// Sorts the span by context to see which contexts pay, and writes those.
fn choose_routes(
    coder: &mut ByteEncoder,
    span: &[u8],
    order: u32,
    routes: &mut Routes,
    sorted: &mut [u8],
    spare: &mut Vec<u8>,
) -> Result<()> {
    let len = span.len();
    let mut lengths: Histogram = [0; 256];
    walk(len, |position, history| {
        lengths[usize::from(history % 256)] += 1;
        span[position]
    });
    coder.writer.budget.grow(spare, order as usize * len, 0)?;
    let (farther, resorted) = spare.split_at_mut(len);
    let mut ends = starts(&lengths);
    walk(len, |position, history| {
        let (symbol, cursor) = (span[position], &mut ends[usize::from(history % 256)]);
        sorted[*cursor as usize] = symbol;
        if order > 1 {
            farther[*cursor as usize] = (history >> 8) as u8;
        }
        *cursor += 1;
        symbol
    });
    let own = contexts_worth_a_stream(sorted, &lengths);
    write_any_set(coder.writer, &own);
    for &nearest in own.iter() {
        let end = ends[usize::from(nearest)] as usize;
        let part = end - lengths[usize::from(nearest)] as usize..end;
        let mut extensions = Set::new();
        if order > 1 {
            extensions = choose_extensions(&sorted[part.clone()], &farther[part], resorted);
            write_any_set(coder.writer, &extensions);
        }
        routes.add(nearest, &extensions, &mut coder.writer.budget)?;
    }
    Ok(())
}

fn choose_extensions(symbols: &[u8], contexts: &[u8], sorted: &mut [u8]) -> Set {
    let lengths = crate::kernels::symbols::histogram(contexts);
    let mut cursors = starts(&lengths);
    for (&symbol, &context) in symbols.iter().zip(contexts) {
        let cursor = &mut cursors[usize::from(context)];
        sorted[*cursor as usize] = symbol;
        *cursor += 1;
    }
    contexts_worth_a_stream(&sorted[..symbols.len()], &lengths)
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
    let mut routes = Routes::new(routes, coder.budget)?;
    for &nearest in read_any_set(coder.reader)?.iter() {
        let extensions = if order > 1 { read_any_set(coder.reader)? } else { Set::new() };
        routes.add(nearest, &extensions, coder.budget)?;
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
    routes.walk(len, |position, stream| {
        // In a damaged packet a stream may be asked for more than it holds.
        let symbol = streams.get(cursors[stream] as usize).copied().unwrap_or(0);
        cursors[stream] += 1;
        span[position] = symbol;
        symbol
    });
    Ok(())
}
