//! Reads the tokens of a segment as tiles of bytes: one at a time in order, or a batch from the lanes.

use super::batch::{Batch, BatchDecoder, SLACK, Source};
use super::ends::Offsets;
use super::in_order::InOrder;
use super::lane_set::{END_LANES, LANES, OFFSET_LANES};
use super::segment::{BatchLengths, MAX_BYTES, MAX_TOKENS};
use super::shape::{ByShape, Layout, Shape, TILE, small_place};
use super::state::State;
use crate::codec::lanes::{TreeDecoder, lengths, stored};
use crate::codec::section::Input;
use crate::engine::kernels::blocks::{Cursors, LANE_SLACK};
use crate::engine::kernels::vectorised;
use crate::engine::stream::Reader;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// The store begins with zeros, for empty tiles. Then comes room for a tile that is coded in order.
const ZEROS: usize = 64;

/// A tile that has been decoded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decoded {
    /// Its place in [`SegmentReader::store`].
    pub(super) start: usize,
    /// The rows that are there.
    pub(super) rows: usize,
    /// 1 + the diagonal of its end, or 0.
    pub(super) extent: usize,
    /// False if all its tokens are exact.
    pub(super) may_be_large: bool,
}

/// The present batch of one shape and class.
#[derive(Clone, Copy, Debug, Default)]
struct Queue {
    /// Its tiles that have not been asked for, and the place of the first.
    left: u32,
    next: u32,
    /// The place of its extents, the last tile's first. Its tiles follow. 0 before the first batch.
    slot: u32,
    step: u16,
    may_be_large: bool,
    /// Only the last batch is not full.
    has_ended: bool,
}

impl Queue {
    #[inline(always)]
    fn pop(&mut self, layout: &Layout, store: &[u8]) -> Decoded {
        let start = self.next as usize;
        (self.left, self.next) = (self.left - 1, self.next + u32::from(self.step));
        let extent = store[(self.slot + self.left % 64) as usize].into();
        Decoded { start, rows: layout.rows(), extent, may_be_large: self.may_be_large }
    }
}

#[derive(Debug)]
pub(super) struct SegmentReader {
    pub(super) store: Buffer<u8>,
    store_used: usize,
    /// The bytes of all tiles in batches so far.
    bytes: usize,
    queues: ByShape<Queue>,
    lengths: BatchLengths,
    batches: BatchDecoder,
    /// The stored tokens of all lanes, where each goes on, and where each ends.
    lanes: Buffer<u8>,
    cursors: Cursors,
    lane_ends: [u32; LANES],
    spare: Buffer<u8>,
    trees: TreeDecoder,
    /// Where in the section the signs start, and the next one's distance from that byte.
    signs: (u64, usize),
    /// Whether the segment has lanes. If not, its tiles are in order.
    has_lanes: bool,
    pub(super) in_order: InOrder,
}

impl SegmentReader {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let (mut store, lanes, spare, trees) = Default::default();
        budget.grow(&mut store, ZEROS + TILE * TILE + SLACK, 0)?;
        Ok(Self {
            store,
            store_used: ZEROS,
            bytes: 0,
            queues: ByShape::new(budget)?,
            lengths: BatchLengths::START,
            batches: BatchDecoder::new(),
            lanes,
            cursors: [0; 256],
            lane_ends: [0; LANES],
            spare,
            trees,
            signs: (0, 0),
            has_lanes: false,
            in_order: InOrder::new(budget)?,
        })
    }

    /// Whether all that was decoded ahead has been asked for.
    pub(super) fn is_drained(&self) -> bool {
        let are_empty =
            |classes: &[(Layout, Queue)]| classes.iter().all(|(_, queue)| queue.left == 0);
        !self.has_lanes
            || self.cursors[..LANES] == self.lane_ends
                && self.queues.entries.iter().all(|classes| are_empty(&classes[1..]))
    }

    /// Drops the lanes and batches of a segment.
    pub(super) fn clear(&mut self) {
        self.queues.trim();
        if std::mem::take(&mut self.has_lanes) {
            self.queues
                .entries
                .as_flattened_mut()
                .iter_mut()
                .for_each(|(_, queue)| *queue = Queue::default());
        }
    }

    /// Reads the lanes of a segment, after [`SegmentReader::clear`]. They learn it if it `teaches`.
    pub(super) fn read_lanes(
        &mut self,
        (state, is_learnt): (&mut State, bool),
        input: &mut Input,
    ) -> Result<()> {
        (self.has_lanes, self.store_used, self.bytes, self.lengths) =
            (true, ZEROS, 0, BatchLengths::START);
        let mut lengths = [0; LANES];
        let count = lengths::read(input.reader, &mut lengths)
            .filter(|&count| count <= MAX_TOKENS)
            .ok_or(Error::Corrupt)?;
        self.trees.begin(count, input)?;
        input.budget.grow(&mut self.lanes, count + LANE_SLACK, 0)?;
        input.budget.grow(
            &mut self.spare,
            lengths.iter().fold(0, |most, &len| most.max(len as usize)),
            0,
        )?;
        let (mut next, mut signs) = (0, 0);
        for (lane, len) in lengths.into_iter().enumerate() {
            (self.cursors[lane], self.lane_ends[lane]) = (next, next + len);
            if len > 0 {
                let buffers = [
                    &mut self.lanes[next as usize..][..len as usize],
                    &mut self.spare[..len as usize],
                ];
                let mut counts = [0; 256];
                self.trees.read(&state.priors.lanes[lane].shares, buffers, &mut counts, input)?;
                if is_learnt {
                    state
                        .priors
                        .for_update(lane, input.budget)?
                        .learn_all(lane, &counts.as_chunks().0[0]);
                }
                signs += match lane as u8 {
                    0..END_LANES => len - counts[0],
                    END_LANES..OFFSET_LANES => len,
                    _ => 0,
                };
            }
            next += len;
        }
        let start = input.reader.skip(signs as usize);
        self.signs = (start, input.reader.bits_at(start).1);
        self.trees.finish().and(input.reader.status())
    }

    /// The next tile of this shape and class.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        (shape, class): (Shape, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<Decoded> {
        let (place, classes) = self.queues.find(shape, budget)?;
        let (layout, queue) = &mut classes[class];
        if queue.left > 0 {
            return Ok(queue.pop(layout, &self.store));
        }
        self.next_in_full((place, class), state, (reader, budget))
    }

    /// The quick path: the same for a small square, if its batch has one left.
    #[inline(always)]
    pub(super) fn next_small(&mut self, side: usize, class: usize) -> Option<Decoded> {
        let (layout, queue) = &mut self.queues.entries.get_mut(small_place(side))?[class];
        if queue.left > 0 { Some(queue.pop(layout, &self.store)) } else { None }
    }

    #[inline(never)]
    fn next_in_full(
        &mut self,
        (place, class): (usize, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<Decoded> {
        let (layout, queue) = &mut self.queues.entries[place][class];
        if class == 0 {
            queue.left = u32::MAX;
        } else if !layout.has_ends() || queue.has_ended {
            return Err(Error::Corrupt);
        } else if self.has_lanes {
            vectorised(
                #[inline(always)]
                || self.read_batch((place, class), state, (reader, budget)),
            )?;
        } else {
            let tile = (*layout, self.store[ZEROS..].first_chunk_mut().ok_or(Error::Internal)?);
            let (extent, may_be_large) =
                self.in_order.read(tile, (&state.priors, &mut state.gains), (reader, budget))?;
            return Ok(Decoded {
                start: ZEROS,
                rows: layout.rows(),
                extent: extent.into(),
                may_be_large,
            });
        }
        let (layout, queue) = &mut self.queues.entries[place][class];
        Ok(queue.pop(layout, &self.store))
    }

    #[inline(always)]
    fn read_batch(
        &mut self,
        (place, class): (usize, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<()> {
        let (layout, ref mut queue) = self.queues.entries[place][class];
        let len = self.lengths.read(reader, (layout.batch_len(), queue.slot == 0))?;
        self.bytes += len * layout.bytes();
        if self.bytes > MAX_BYTES {
            return Err(Error::Corrupt);
        }
        // Tiles a power of two apart would compete for a few sets of the cache.
        let step = layout.bytes() + if layout.bytes().is_multiple_of(256) { 16 } else { 0 };
        let extents = len.next_multiple_of(16);
        if queue.slot == 0 {
            budget.grow(&mut self.store, self.store_used + extents + len * step + SLACK, 0)?;
            queue.slot = self.store_used as u32;
            self.store_used += extents + len * step;
        }
        let (extents, tiles) = self.store[queue.slot as usize..].split_at_mut(extents);

        let offsets = Offsets::of(layout);
        let tokens = match offsets.lane().map(usize::from) {
            Some(lane) => {
                let waiting =
                    self.lanes.get(self.cursors[lane] as usize..self.lane_ends[lane] as usize);
                self.cursors[lane] += len as u32;
                waiting.and_then(|tokens| tokens.get(..len)).ok_or(Error::Corrupt)?
            }
            None => &[stored(0); 64][..len],
        };
        self.batches.ends.read(offsets, tokens, reader, &mut extents[..len])?;

        let (signs, next_sign) = (reader.bits_at(self.signs.0).0, &mut self.signs.1);
        let source = Source { lanes: &self.lanes, cursors: &mut self.cursors, signs, next_sign };
        let may_be_large = self.batches.decode(
            Batch { layout, len },
            source,
            (&mut state.gains, self.in_order.sums()),
            (tiles, step),
            budget,
        )?;
        let has_overrun = self
            .cursors
            .iter()
            .zip(&self.lane_ends)
            .fold(false, |any, (cursor, end)| any | (cursor > end));
        if has_overrun {
            return Err(Error::Corrupt);
        }
        let (next, has_ended) = (queue.slot + extents.len() as u32, len < layout.batch_len());
        *queue =
            Queue { left: len as u32, next, step: step as u16, may_be_large, has_ended, ..*queue };
        reader.status()
    }
}
