//! Blocks as data, and sources of them.

use crate::items::*;
use fastrand::Rng;
use qic_core::{Decoder, Encoder};

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub context: u32,
    pub size: (u32, u32),
    pub values: Vec<i32>,
}

impl From<Block> for Item {
    fn from(block: Block) -> Self {
        Self::Block(block)
    }
}

impl Block {
    /// `value` is given each column and row.
    pub fn of(context: u32, size: (u32, u32), mut value: impl FnMut(u32, u32) -> i32) -> Self {
        let values = (0..size.0 * size.1).map(|at| value(at % size.0, at / size.0)).collect();
        Self { context, size, values }
    }

    pub fn stride(&self) -> isize {
        self.size.0 as isize
    }

    /// What a decoder returns for it.
    pub fn extent(&self) -> u32 {
        let places = (0..).zip(&self.values).filter(|(_, value)| **value != 0);
        places.map(|(at, _)| 1 + at % self.size.0 + at / self.size.0).max().unwrap_or(0)
    }

    pub fn narrowed(&self) -> Option<Vec<i16>> {
        self.values.iter().map(|&value| value.try_into().ok()).collect()
    }

    /// Where 16 bits are enough, the context picks the type on each side.
    pub fn write(&self, encoder: &mut Encoder) {
        match self.narrowed().filter(|_| self.context & 1 == 0) {
            Some(narrow) => encoder.encode_block(self.context, &narrow, self.size, self.stride()),
            None => encoder.encode_block(self.context, &self.values, self.size, self.stride()),
        }
    }

    pub fn read_like(&self, decoder: &mut Decoder) -> Self {
        let (mut read, context) =
            (Self { values: vec![-77; self.values.len()], ..*self }, self.context);
        let extent = if context & 2 == 0 && self.narrowed().is_some() {
            let mut narrow = vec![-77i16; self.values.len()];
            let extent = decoder.decode_block(context, &mut narrow, self.size, self.stride());
            read.values = narrow.into_iter().map(i32::from).collect();
            extent
        } else {
            decoder.decode_block(context, &mut read.values, self.size, self.stride())
        };
        assert_eq!(extent, read.extent(), "{:?}", self.size);
        read
    }

    pub fn cost(&self, encoder: &mut Encoder) -> u64 {
        encoder.block_cost(self.context, &self.values, self.size, self.stride(), &mut []).unwrap()
    }
}

pub fn noise(rng: &mut Rng) -> i32 {
    rng.i32(..)
}

pub fn any_magnitude(rng: &mut Rng) -> i32 {
    rng.i32(..) >> rng.u8(..32)
}

/// The ends of both types, and the magnitudes at which a byte or an exact token runs out.
pub fn extreme(rng: &mut Rng) -> i32 {
    let edge: i32 = [0, 1, 31, 127, 255, i16::MAX.into(), i32::MAX][rng.usize(..7)];
    [edge, -edge, !edge, edge.wrapping_add(1)][rng.usize(..4)]
}

/// Coefficients that fade away from the first corner.
pub fn spectrum(rng: &mut Rng, context: u32, size: (u32, u32), scale: f64) -> Block {
    Block::of(context, size, |x, y| gaussian(rng, scale / f64::from(1 + x + y)))
}

/// Values of one of several kinds, up to any diagonal.
pub fn any_values(rng: &mut Rng, context: u32, size: (u32, u32)) -> Block {
    let (kind, diagonals) = (rng.u8(..8), size.0 + size.1 - 1);
    let reach = if rng.bool() { diagonals } else { rng.u32(..=diagonals) };
    Block::of(context, size, |x, y| match kind {
        _ if x + y >= reach => 0,
        0 => noise(rng),
        1 => any_magnitude(rng),
        2 => extreme(rng),
        3 => extreme(rng).clamp(i16::MIN.into(), i16::MAX.into()),
        4 if rng.u8(..30) > 0 => 0,
        4 => rng.i16(..).into(),
        5 => rng.i32(-1..=1),
        _ => rng.i32(-60..=60) / (1 + x + y) as i32,
    })
}

pub fn any_block(rng: &mut Rng, contexts: u32, longest_side: u32) -> Block {
    let size = (rng.u32(1..=longest_side), rng.u32(1..=longest_side));
    let context = rng.u32(..contexts);
    any_values(rng, context, size)
}

/// As from a transform codec: a few sizes, and contexts that tell how full a block is.
pub fn transformed(seed: u64, count: usize, contexts: u32) -> Vec<Item> {
    let mut rng = Rng::with_seed(seed);
    let block = |_| {
        let (context, size) =
            (rng.u32(..contexts), [(4, 4), (4, 4), (8, 8), (16, 8)][rng.usize(..4)]);
        let scale = 0.15 * 1.6f64.powi(context as i32 * 7 % 10) * (0.5 + rng.f64());
        spectrum(&mut rng, context, size, scale).into()
    };
    (0..count).map(block).collect()
}

/// So many of [`transformed`] are coded in order, in lanes, and in several segments.
pub const IN_ORDER: usize = 60;
pub const IN_LANES: usize = 1500;
pub const IN_SEGMENTS: usize = 30_000;

pub fn block_of(item: &Item) -> &Block {
    let Item::Block(block) = item else { unreachable!() };
    block
}
