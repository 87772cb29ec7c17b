//! Tiles of one layout, coded together.
//!
//! A batch is kept *by diagonals*: the last diagonal first, each from its top row down, and at each
//! position the bytes of all its tiles. A position's neighbours then lie at fixed distances on the
//! two diagonals before, so one loop of vectors serves a whole diagonal, however few the tiles.

mod decode;
mod diagonals;
mod encode;
mod lane_buffers;
mod transposition;

pub(super) use decode::{BatchDecoder, Source};
pub(super) use encode::BatchEncoder;

use super::ends::End;
use super::shape::Layout;
use crate::engine::kernels::blocks::{MAX_LEN, Vector};

/// The most tiles of a batch.
pub(super) const MAX_BATCH: usize = 64;

/// What any array needs beyond its end, for whole vectors.
pub(super) const SLACK: usize = MAX_LEN;

#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub(super) layout: Layout,
    pub(super) len: usize,
}

impl Batch {
    #[inline(always)]
    pub(super) fn tokens(self) -> usize {
        self.layout.positions() * self.len
    }
}

/// The end of each tile of a batch.
#[derive(Clone, Debug)]
pub(super) struct Ends {
    diagonals: [u8; MAX_BATCH + SLACK],
    rows: [u8; MAX_BATCH + SLACK],
}

impl Ends {
    const fn new() -> Self {
        Self { diagonals: [0; MAX_BATCH + SLACK], rows: [0; MAX_BATCH + SLACK] }
    }

    #[inline(always)]
    pub(super) fn get(&self, tile: usize) -> End {
        End { diagonal: self.diagonals[tile].into(), row: self.rows[tile].into() }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, tile: usize, end: End) {
        (self.diagonals[tile], self.rows[tile]) = (end.diagonal as u8, end.row as u8);
    }
}

/// Where each vector of `len` bytes starts.
#[inline(always)]
pub(super) fn vectors<V: Vector>(len: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..len.div_ceil(V::LEN)).map(|index| index * V::LEN)
}
