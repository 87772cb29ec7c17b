//! 16-bit symbols: the high bytes as one array, then the low bytes sorted by them.

use super::pooling::{contexts_worth_a_stream, starts};
use super::set::{read_any_set, write_any_set};
use super::{ByteDecoder, ByteEncoder, ContextScratch};
use crate::Result;
use crate::kernels::symbols::{Histogram, histogram};

/// How many symbols are sorted at a time.
const SPAN: usize = 1 << 19;

/// Which stream the low bytes under each high byte go to.
struct Routes {
    of_high: [u8; 256],
    lengths: Histogram,
}

impl Routes {
    /// The high bytes in `own` have a stream each, and the others share one after those.
    fn new(own: &[u8], counts: &Histogram) -> Self {
        let mut of_high = [own.len() as u8; 256];
        for (stream, &high) in own.iter().enumerate() {
            of_high[usize::from(high)] = stream as u8;
        }
        let mut lengths = [0; 256];
        for (&stream, count) in of_high.iter().zip(counts) {
            lengths[usize::from(stream)] += count;
        }
        Self { of_high, lengths }
    }

    fn sort(&self, symbols: &[u16], streams: &mut [u8]) {
        let mut cursors = starts(&self.lengths);
        for symbol in symbols {
            let [low, high] = symbol.to_le_bytes();
            let cursor = &mut cursors[usize::from(self.of_high[usize::from(high)])];
            streams[*cursor as usize] = low;
            *cursor += 1;
        }
    }

    fn unsort(&self, highs: &[u8], streams: &[u8], symbols: &mut [u16]) {
        let mut cursors = starts(&self.lengths);
        for (symbol, &high) in symbols.iter_mut().zip(highs) {
            let cursor = &mut cursors[usize::from(self.of_high[usize::from(high)])];
            *symbol = u16::from_le_bytes([streams[*cursor as usize], high]);
            *cursor += 1;
        }
    }

    fn streams(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let ranges = starts(&self.lengths).into_iter().zip(self.lengths);
        ranges
            .filter(|&(_, len)| len > 0)
            .map(|(start, len)| start as usize..(start + len) as usize)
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
        Routes { of_high: std::array::from_fn(|high| high as u8), lengths: counts }
            .sort(span, bytes);
        let own = contexts_worth_a_stream(bytes, &counts);
        write_any_set(coder.writer, &own);
        let routes = Routes::new(&own, &counts);
        routes.sort(span, bytes);
        routes.streams().try_for_each(|stream| coder.encode(&bytes[stream]))?;
    }
    Ok(())
}

pub(crate) fn decode(
    coder: &mut ByteDecoder,
    scratch: &mut ContextScratch,
    symbols: &mut [u16],
) -> Result<()> {
    for span in symbols.chunks_mut(SPAN) {
        coder.budget.grow(&mut scratch.spare, span.len(), 0)?;
        coder.budget.grow(&mut scratch.streams, span.len(), 0)?;
        let (highs, lows) = (&mut scratch.spare[..span.len()], &mut scratch.streams);
        coder.decode(highs)?;
        let routes = Routes::new(&read_any_set(coder.reader)?, &histogram(highs));
        routes.streams().try_for_each(|stream| coder.decode(&mut lows[stream]))?;
        routes.unsort(highs, lows, span);
    }
    Ok(())
}
