//! Tiles of one layout, coded together.
//!
//! A batch is kept *by diagonals*: the last diagonal first, each from its top row down, and at each
//! position the bytes of all its tiles. A position's neighbours then lie at fixed distances on the
//! two diagonals before, so one loop of vectors serves a whole diagonal, however few the tiles.

mod decode;
mod diagonals;
mod encode;
mod ends;
mod lane_buffers;
mod transposition;

pub(super) use decode::{BatchDecoder, Source};
pub(super) use encode::BatchEncoder;

use ends::Ends;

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

/// Where each vector of `len` bytes starts.
#[inline(always)]
pub(super) fn vectors<V: Vector>(len: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..len.div_ceil(V::LEN)).map(|index| index * V::LEN)
}
