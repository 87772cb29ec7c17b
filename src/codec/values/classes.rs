//! The built-in distributions of values, and coding one value at a time under a distribution.

use super::magnitude::LANES;
use super::tokens::{self, ESCAPE, SPANS};
use crate::codec::lanes::{self, Alphabet, GRADED_TOKENS, LaneSet, Shares, TOTAL};
use crate::engine::stream::{Burst, Reader, Writer};
use crate::log::{ONE_BIT, bit_length, log2};

/// The built-in distributions of graded tokens, from almost all zero to as wide as 32 bits.
pub(super) const CLASSES: usize = 64;

/// The scale of each class, in sixteenths.
const fn scale(class: usize) -> u128 {
    const FIRST: [u128; 13] = [7, 12, 19, 30, 43, 70, 104, 144, 200, 272, 384, 528, 704];
    match class {
        0..13 => FIRST[class],
        13..46 => scale(class - 1) * 4 / 3,
        _ => scale(class - 1) * 2,
    }
}

/// How many of 2^30 values reach this magnitude: a geometric law with a heavier tail, since
/// the scale of a lane's values is never known exactly.
const fn reaching(scale: u128, magnitude: u32) -> u32 {
    let mut share = ((scale << 30) / (scale + 16 * magnitude as u128 - 8)) as u64;
    let mut squarings = 0;
    while squarings < 3 {
        share = (share * share) >> 30;
        squarings += 1;
    }
    share as u32
}

pub(super) static BUILT_IN: [Shares; CLASSES] = {
    let mut all = [Shares::FLAT; CLASSES];
    let mut class = 0;
    while class < CLASSES {
        let scale = scale(class);
        let mut sums = [2 * ((1 << 30) - reaching(scale, 1)); GRADED_TOKENS];
        let mut token = 1;
        while token < GRADED_TOKENS {
            let (nearest, count) = (SPANS[token].value(0).unsigned_abs(), 1 << SPANS[token].width);
            sums[token] =
                sums[token - 1] + (reaching(scale, nearest) - reaching(scale, nearest + count));
            token += 1;
        }
        all[class] = Shares::of_sums(Alphabet::Graded, &sums);
        class += 1;
    }
    all
};

/// About how many bits a value of this class takes, in sixteenths.
pub(super) fn typical_sixteenths(class: usize) -> usize {
    const FIRST: [usize; 8] = [1, 2, 6, 12, 19, 26, 33, 39];
    FIRST.get(class).copied().unwrap_or(6 * class)
}

/// The lanes of the adaptive model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ValueLanes;

impl LaneSet for ValueLanes {
    const LANES: usize = LANES;
    const BUILT_IN_WEIGHT: u32 = 32;
    const LEAST_WAIT: u16 = 24;
    const MEMORY: u32 = 1 << 13;

    fn built_in(lane: usize) -> &'static Shares {
        &BUILT_IN[lane % CLASSES]
    }
}

pub(super) type Prior = lanes::Prior<ValueLanes>;
pub(super) type Priors = lanes::Priors<ValueLanes>;
pub(super) type Backup = lanes::Backup<ValueLanes>;

impl Shares {
    /// The token of a value, and about what its raw bits take.
    #[inline(always)]
    pub(super) fn token(&self, value: i32) -> (u8, u32) {
        match self.alphabet {
            Alphabet::Graded => {
                let token = tokens::graded(value);
                (token, SPANS[usize::from(token)].width)
            }
            Alphabet::Exact { first } => {
                (tokens::exact(value, first), bit_length(tokens::excess(value, first)))
            }
        }
    }

    #[inline(always)]
    pub(super) fn cost(&self, value: i32) -> u64 {
        let (token, width) = self.token(value);
        u64::from(16 + width) * ONE_BIT - log2(self.parts(token).1.into())
    }

    /// The same with the width of an escape, which in a lane is written only once.
    #[inline(always)]
    pub(super) fn cost_in_order(&self, value: i32) -> u64 {
        let width_bits = match self.token(value) {
            (ESCAPE, 0) => 1,
            (ESCAPE, _) => 6,
            _ => 0,
        };
        self.cost(value) + width_bits * ONE_BIT
    }

    pub(super) fn write(&self, writer: &mut Writer, value: i32) {
        let (token, width) = self.token(value);
        let (start, size) = self.parts(token);
        writer.put_part(start, size, TOTAL);
        match self.alphabet {
            Alphabet::Graded => writer.put_bits(SPANS[usize::from(token)].raw(value).into(), width),
            Alphabet::Exact { first } if token == ESCAPE => {
                tokens::write_escape_width(writer, width);
                writer.put_bits(tokens::excess(value, first).into(), width);
            }
            Alphabet::Exact { .. } => {}
        }
    }

    /// The same under graded shares. Returns the token.
    #[inline(always)]
    pub(super) fn write_graded(&self, burst: &mut Burst, value: i32) -> u8 {
        let token = tokens::graded(value);
        let (span, (start, size)) = (SPANS[usize::from(token)], self.parts(token));
        burst.put_part(start, size, TOTAL);
        burst.put_bits(span.raw(value).into(), span.width);
        token
    }

    #[inline(never)]
    pub(super) fn read(&self, reader: &mut Reader) -> i32 {
        let Alphabet::Exact { first } = self.alphabet else { return self.read_graded(reader).1 };
        let token = self.read_token(reader);
        let width = if token == ESCAPE { tokens::read_escape_width(reader) } else { 0 };
        tokens::exact_value(token, reader.get_bits(width) as u32, first)
    }

    /// Reads a token and its value under graded shares.
    #[inline(always)]
    pub(super) fn read_graded(&self, reader: &mut Reader) -> (u8, i32) {
        let token = self.read_token(reader);
        let span = SPANS[usize::from(token)];
        (token, span.value(reader.get_bits(span.width % 32) as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_has_one_owner() {
        for shares in BUILT_IN.iter().chain([&Shares::FLAT]) {
            assert!(shares.checked().is_some());
            for token in (0..shares.alphabet.len()).map(|token| token as u8) {
                let (start, size) = shares.parts(token);
                assert_eq!(start, shares.start(token.into()));
                assert_eq!([shares.owner(start), shares.owner(start + size - 1)], [token; 2]);
            }
        }
    }
}
