//! 16-bit symbols: the high bytes as one array, then the low bytes sorted by them.

use super::pooling::{Pairs, lay_end_to_end};
use super::set::{Set, read_any_set, write_any_set};
use super::{ByteDecoder, ByteEncoder, ContextScratch};
use crate::Result;
use crate::engine::kernels::symbols::{Histogram, histogram};
use std::ops::Range;

/// How many symbols are sorted at a time.
const SPAN: usize = 1 << 19;

/// Places are found this many at a time, so that no counter waits for a store to a place.
const BATCH: usize = 256;

/// Which stream the low bytes under each high byte go to.
struct Routes {
    of_high: [u8; 256],
    /// The next place in each stream.
    cursors: [u32; 256],
}

impl Routes {
    /// The high bytes in `own` have a stream each, and the others share one after those.
    fn new(own: &[u8], counts: &Histogram) -> Self {
        let mut of_high = [own.len() as u8; 256];
        for (stream, &high) in own.iter().enumerate() {
            of_high[usize::from(high)] = stream as u8;
        }
        let mut cursors = [0; 256];
        for (&stream, count) in of_high.iter().zip(counts) {
            cursors[usize::from(stream)] += count;
        }
        lay_end_to_end(&mut cursors);
        Self { of_high, cursors }
    }

    /// The streams that are not empty, before any place is taken.
    fn streams(&self, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let starts = self.cursors.into_iter().map(|start| start as usize);
        let ranges = starts.clone().zip(starts.skip(1).chain([len])).map(|(start, end)| start..end);
        ranges.filter(|range| !range.is_empty())
    }

    #[inline]
    fn take_places(&mut self, highs: impl Iterator<Item = u8>, places: &mut [u32; BATCH]) {
        for (place, high) in places.iter_mut().zip(highs) {
            let cursor = &mut self.cursors[usize::from(self.of_high[usize::from(high)])];
            *place = *cursor;
            *cursor += 1;
        }
    }

    fn sort(mut self, symbols: &[u16], lows: &mut [u8]) {
        let mut places = [0; BATCH];
        for batch in symbols.chunks(BATCH) {
            self.take_places(batch.iter().map(|symbol| (symbol >> 8) as u8), &mut places);
            for (&symbol, &place) in batch.iter().zip(&places) {
                lows[place as usize] = symbol as u8;
            }
        }
    }

    fn unsort(mut self, highs: &[u8], lows: &[u8], symbols: &mut [u16]) {
        let mut places = [0; BATCH];
        for (batch, highs) in symbols.chunks_mut(BATCH).zip(highs.chunks(BATCH)) {
            self.take_places(highs.iter().copied(), &mut places);
            for ((symbol, &high), &place) in batch.iter_mut().zip(highs).zip(&places) {
                *symbol = u16::from_le_bytes([lows[place as usize], high]);
            }
        }
    }
}

pub(crate) fn encode(
    coder: &mut ByteEncoder,
    scratch: &mut ContextScratch,
    symbols: &[u16],
) -> Result<()> {
    for span in symbols.chunks(SPAN) {
        coder.writer.budget.grow(&mut scratch.streams, span.len(), 0)?;
        let bytes = &mut scratch.streams[..span.len()];
        bytes.iter_mut().zip(span).for_each(|(high, symbol)| *high = (symbol >> 8) as u8);
        coder.encode(bytes)?;

        let counts = histogram(bytes);
        let mut own = Set::new();
        if !counts.contains(&(span.len() as u32)) {
            let mut pairs = Pairs::new(&counts, &mut scratch.pairs, &mut coder.writer.budget)?;
            span.iter().for_each(|&symbol| pairs.add((symbol >> 8) as u8, symbol as u8));
            own = pairs.savings().paying();
        }
        write_any_set(coder.writer, &own);

        if own.is_empty() {
            bytes.iter_mut().zip(span).for_each(|(low, &symbol)| *low = symbol as u8);
            coder.encode(bytes)?;
        } else {
            let routes = Routes::new(&own, &counts);
            let mut streams = routes.streams(span.len());
            routes.sort(span, bytes);
            streams.try_for_each(|stream| coder.encode(&bytes[stream]))?;
        }
    }
    Ok(())
}

pub(crate) fn decode(
    coder: &mut ByteDecoder,
    scratch: &mut ContextScratch,
    symbols: &mut [u16],
) -> Result<()> {
    for span in symbols.chunks_mut(SPAN) {
        coder.budget.grow(&mut scratch.streams, 2 * span.len(), 0)?;
        let (highs, lows) = scratch.streams[..2 * span.len()].split_at_mut(span.len());
        coder.decode(highs)?;
        let own = read_any_set(coder.reader)?;
        if own.is_empty() {
            coder.decode(lows)?;
            for (symbol, (&low, &high)) in span.iter_mut().zip(lows.iter().zip(&*highs)) {
                *symbol = u16::from_le_bytes([low, high]);
            }
        } else {
            let routes = Routes::new(&own, &histogram(highs));
            routes.streams(span.len()).try_for_each(|stream| coder.decode(&mut lows[stream]))?;
            routes.unsort(highs, lows, span);
        }
    }
    Ok(())
}
