//! The decoder's place in the stream: two range coders that take turns.

use super::input::{bit_length, bits_at, check_end};
use super::model::Context;
use super::rules::Seen;
use crate::Result;
use crate::engine::kernels::cdf::InstructionSet;

/// Widths and offsets stand in the top 16 bits of a word, where one shift scales them.
const TOP: u32 = 48;

#[derive(Clone, Copy, Debug)]
struct Interval {
    /// The number so far, less the low end of the interval. Always below `width`.
    offset: u64,
    width: u64,
}

impl Interval {
    /// How many bits the next symbol takes in.
    #[inline(always)]
    fn shift(self) -> u32 {
        self.width.leading_zeros()
    }

    /// The range and the code of the next symbol, which takes its bits from the top of `bits`.
    #[inline(always)]
    fn scale(self, bits: &mut u64) -> (u32, u32) {
        let range = self.width.wrapping_shl(self.shift()) >> TOP;
        let code = (self.offset | *bits >> (64 - TOP)).wrapping_shl(self.shift()) >> TOP;
        *bits = bits.wrapping_shl(self.shift());
        (range as u32, code as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The bits of the queue that were read.
    pub(super) position: u64,
    due: Interval,
    waiting: Interval,
}

impl Cursor {
    pub(super) fn at(position: u64) -> Self {
        let whole = Interval { offset: 0, width: 1 << TOP };
        Self { position, due: whole, waiting: whole }
    }

    /// The bits of the next symbol, or of the next two, if they have all arrived.
    #[inline(always)]
    pub(super) fn peek(&self, queue: &[u8], two: bool) -> Option<u64> {
        let at = (self.position / 8) as usize;
        if let Some(word) = queue.get(at..at + 8).and_then(<[u8]>::first_chunk) {
            return Some(u64::from_be_bytes(*word) << (self.position % 8));
        }
        let needed = self.due.shift() + if two { self.waiting.shift() } else { 0 };
        (self.position + u64::from(needed) <= bit_length(queue))
            .then(|| bits_at(queue, self.position))
    }

    #[inline(always)]
    fn advance(&mut self, offset: u32, width: u32) {
        let narrowed =
            Interval { offset: u64::from(offset) << TOP, width: u64::from(width) << TOP };
        let position = self.position + u64::from(self.due.shift());
        *self = Self { position, due: self.waiting, waiting: narrowed };
    }

    /// Decodes a symbol. Multiplying all sixteen bounds by the range takes the place
    /// of dividing the code by it.
    #[inline(always)]
    pub(super) fn search<L: InstructionSet>(
        &mut self,
        l: L,
        bits: &mut u64,
        context: &Context,
    ) -> Seen<L> {
        let (range, code) = self.due.scale(bits);
        let starts = l.mul_high(l.load(&context.cdf), l.splat(range as u16));
        let reached = l.at_most(starts, l.splat(code as u16));
        let entry = l.count(reached) - 1;
        let (offset, width) = l.bracket(starts, range as u16, code as u16, entry);
        self.advance(offset, width);
        Seen { entry, reached }
    }

    /// Whether the next symbol is in `entry`. If not, the cursor is useless.
    #[inline(always)]
    pub(super) fn guess(&mut self, bits: &mut u64, context: &Context, entry: usize) -> bool {
        let (range, code) = self.due.scale(bits);
        let (start, width) = context.share(entry, range);
        let offset = code.wrapping_sub(start);
        self.advance(offset, width);
        offset < width
    }

    /// Passes a flush, and gives how many bytes lie before it.
    pub(super) fn flush(&mut self, queue: &[u8]) -> Result<usize> {
        let remainder = (self.due.offset | self.waiting.offset) >> TOP;
        let used = check_end(queue, self.position, remainder as u32)?;
        *self = Self::at(8 * used as u64);
        Ok(used)
    }
}
