//! Turns values into byte tokens and raw bits.
//!
//! Values are signed throughout; an unsigned one is the folded form of a signed one.

use crate::codec::lanes::GRADED_TOKENS;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};

/// 0, -1, 1, -2... become 0, 1, 2, 3...
#[inline(always)]
pub(crate) const fn fold(value: i32) -> u32 {
    (value << 1 ^ value >> 31) as u32
}

#[inline(always)]
pub(crate) const fn unfold(folded: u32) -> i32 {
    (folded >> 1) as i32 ^ -((folded & 1) as i32)
}

/// Graded tokens below this stand for one value each: their folded form.
pub(super) const PLAIN_TOKENS: usize = 16;
pub(super) const ESCAPE: u8 = 255;

/// The values of a graded token. Their folded forms are `folded`, plus twice a number of `width` raw bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) folded: u32,
    pub(super) width: u32,
}

impl Span {
    #[inline(always)]
    pub(super) const fn value(self, raw: u32) -> i32 {
        unfold(self.folded | raw << 1)
    }

    #[inline(always)]
    pub(super) fn raw(self, value: i32) -> u32 {
        (fold(value) ^ self.folded) >> 1
    }
}

/// The span of each graded token; the rest are there so that any byte is an index.
pub(super) static SPANS: [Span; 256] = {
    let mut spans = [Span { folded: 0, width: 0 }; 256];
    let (mut token, mut start) = (0, 0u32);
    while token < GRADED_TOKENS {
        let width = match start {
            0..8 => 0,
            8..2048 => start.ilog2() - 2,
            2048..32768 => start.ilog2() - 1,
            _ => start.ilog2(),
        };
        spans[token] = Span { folded: 2 * start, width };
        spans[token + 1] = Span { folded: 2 * start + 1, width };
        (token, start) = (token + 2, start + (1 << width));
    }
    spans
};

/// The folded values of the graded tokens below this fit a byte.
pub(super) const BYTE_TOKENS: usize = 48;

/// Values from minus this on, and below it, find their token in a table.
const NEAR: i32 = 2048;

static NEAR_TOKENS: [u8; 2 * NEAR as usize] = {
    let (mut tokens, mut token) = ([0; 2 * NEAR as usize], 0);
    while SPANS[token].folded < 2 * NEAR as u32 {
        let mut raw = 0;
        while raw < 1 << SPANS[token].width {
            tokens[(NEAR + SPANS[token].value(raw)) as usize] = token as u8;
            raw += 1;
        }
        token += 1;
    }
    tokens
};

#[inline(always)]
pub(super) const fn graded(value: i32) -> u8 {
    let index = value.wrapping_add(NEAR) as u32 as usize;
    if index < NEAR_TOKENS.len() {
        return NEAR_TOKENS[index];
    }
    let size = (value ^ value >> 31) as u32;
    let octave = (size | 2).ilog2();
    let pair = if octave < 15 { 18 + 2 * octave + (size >> (octave - 1) & 1) } else { 33 + octave };
    (2 * pair) as u8 + (value < 0) as u8
}

#[inline(always)]
pub(super) fn exact(value: i32, first: u32) -> u8 {
    fold(value).wrapping_sub(first).min(ESCAPE.into()) as u8
}

/// The raw bits that follow an [`ESCAPE`]; 0 for a value that has a token of its own.
#[inline(always)]
pub(super) fn excess(value: i32, first: u32) -> u32 {
    fold(value).wrapping_sub(first).saturating_sub(ESCAPE.into())
}

#[inline(always)]
pub(super) fn exact_value(token: u8, excess: u32, first: u32) -> i32 {
    unfold(first.wrapping_add(token.into()).wrapping_add(excess))
}

/// Says how many raw bits follow an escape. None do in a lane of bytes.
pub(super) fn write_escape_width(writer: &mut Writer, width: u32) {
    writer.put_flag(width > 0, SHARE_ONE / 2);
    if width > 0 {
        writer.put_digit(u64::from(width - 1), 32);
    }
}

pub(super) fn read_escape_width(reader: &mut Reader) -> u32 {
    if reader.get_flag(SHARE_ONE / 2) { reader.get_digit(32) as u32 + 1 } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_lies_in_the_span_of_its_token() {
        let edges = (0..32).flat_map(|octave| [1i32 << octave, 3 << octave, 5 << octave]);
        let around =
            edges.flat_map(|edge| [edge.wrapping_sub(1), edge, !edge, edge.wrapping_neg()]);
        for value in (-70_000..70_000).chain(around) {
            let span = SPANS[usize::from(graded(value))];
            assert!(
                span.raw(value) >> span.width == 0 && span.value(span.raw(value)) == value,
                "{value}"
            );
        }
    }
}
