//! The tiles that an encoder has taken in, and not yet written.

use super::classes::Share;
use super::segment::MAX_TILES;
use super::shape::{ByShape, Layout};
use crate::engine::kernels::vectorised;
use crate::engine::stream::bits::BitString;
use crate::memory::Buffer;

/// A segment ends once it has this many positions or bytes, so that a decoder's share of it
/// fits a second-level cache.
const FULL_POSITIONS: usize = 1 << 18;
const FULL_BYTES: usize = 1 << 20;

/// The shapes that an encoder has met. A *queue* is the number of one, and a class.
pub(super) type Shapes = ByShape<()>;

impl Shapes {
    #[inline(always)]
    pub(super) fn layout(&self, queue: u16) -> Layout {
        self.entries.as_flattened()[usize::from(queue)].0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// That of its class, as its context had it.
    pub(super) share: Share,
    pub(super) key: u32,
    pub(super) queue: u16,
}

/// A place in a segment's log.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) tiles: usize,
    pub(super) bytes: usize,
    pub(super) positions: usize,
    raw: usize,
}

/// One segment.
#[derive(Debug, Default)]
pub(super) struct Log {
    pub(super) entries: Buffer<Entry>,
    /// The tiles that are not empty, and spare bytes.
    pub(super) bytes: Buffer<u8>,
    pub(super) used: usize,
    pub(super) positions: usize,
    /// The raw bits of large magnitudes.
    pub(super) raw: BitString,
}

impl Log {
    pub(super) fn end(&self) -> Place {
        Place {
            tiles: self.entries.len(),
            bytes: self.used,
            positions: self.positions,
            raw: self.raw.len(),
        }
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= MAX_TILES
            || self.positions >= FULL_POSITIONS
            || self.used >= FULL_BYTES
    }

    pub(super) fn non_zeros(&self) -> usize {
        let in_run =
            |run: &[u8]| usize::from(run.iter().map(|&byte| u8::from(byte != 0)).sum::<u8>());
        vectorised(
            #[inline(always)]
            || self.bytes[..self.used].chunks(128).map(in_run).sum(),
        )
    }

    pub(super) fn truncate(&mut self, place: Place) {
        self.entries.truncate(place.tiles);
        self.raw.truncate(place.raw);
        (self.used, self.positions) = (place.bytes, place.positions);
    }

    /// The tiles from `place` on, each with its layout and its bytes, which slack follows.
    #[inline(always)]
    pub(super) fn since<'a>(
        &'a self,
        place: Place,
        shapes: &'a Shapes,
    ) -> impl Iterator<Item = (Entry, Layout, &'a [u8])> {
        let mut start = place.bytes;
        self.entries[place.tiles..].iter().map(
            #[inline(always)]
            move |&entry| {
                let layout = shapes.layout(entry.queue);
                start += layout.bytes();
                (entry, layout, &self.bytes[start - layout.bytes()..])
            },
        )
    }
}
