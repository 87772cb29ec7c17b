//! Reads the tokens of a segment as tiles of bytes: one at a time in order, or a batch from the lanes.

use super::batch::{Batch, BatchDecoder, SLACK, Source};
use super::ends::Offsets;
use super::lane_set::{END_LANES, LANES, OFFSET_LANES};
use super::segment::{BatchLengths, MAX_BYTES, MAX_IN_ORDER, MAX_TOKENS};
use super::shape::{ByShape, Layout, Shape, TILE};
use super::state::{Coded, State};
use super::tokens::{EXACT, LAST_TOKEN};
use super::walk::{Trail, walk};
use crate::codec::lanes::{TreeDecoder, lengths, stored};
use crate::engine::kernels::blocks::Cursors;
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::engine::stream::Reader;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// The store begins with zeros, for empty tiles. Then comes room for a tile that is coded in order.
const ZEROS: usize = 64;

/// A tile that has been decoded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decoded {
    /// Its place in [`SegmentReader::store`], and the rows that are there.
    pub(super) start: usize,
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
    rows: u8,
    may_be_large: bool,
    /// Only the last batch is not full.
    has_ended: bool,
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
    trail: Trail,
    /// The tokens of a segment in order, which the lanes have yet to learn.
    pub(super) coded: Buffer<Coded>,
}

impl SegmentReader {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let (mut store, lanes, spare, trees, coded) = Default::default();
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
            trail: Trail::new(),
            coded,
        })
    }

    /// Whether all that was decoded ahead has been asked for.
    pub(super) fn is_drained(&self) -> bool {
        let are_empty = |queues: &[Queue]| queues.iter().all(|queue| queue.left == 0);
        self.cursors[..LANES] == self.lane_ends
            && self.queues.entries.iter().all(|(_, queues)| are_empty(&queues[1..]))
    }

    /// Drops the segment.
    pub(super) fn clear(&mut self) {
        self.queues.clear();
        self.coded.clear();
        self.cursors[..LANES].fill(0);
        (self.lane_ends, self.store_used, self.bytes, self.lengths) =
            ([0; LANES], ZEROS, 0, BatchLengths::START);
    }

    /// Reads the lanes of a segment, after [`SegmentReader::clear`]. They learn it if it `teaches`.
    pub(super) fn read_lanes(
        &mut self,
        (state, teaches): (&mut State, bool),
        (reader, pump, budget): (&mut Reader, &mut Pump, &mut Budget),
    ) -> Result<()> {
        let mut lengths = [0; LANES];
        let count = lengths::read(reader, &mut lengths)
            .filter(|&count| count <= MAX_TOKENS)
            .ok_or(Error::Corrupt)?;
        self.trees.begin(count, (reader, pump, budget))?;
        budget.grow(&mut self.lanes, count + SLACK, 0)?;
        budget.grow(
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
                self.trees.read(
                    &state.priors.lanes[lane].shares,
                    buffers,
                    &mut counts,
                    (reader, pump, budget),
                )?;
                if teaches {
                    state.priors.pupil(lane, budget)?.learn_all(lane, &counts.as_chunks().0[0]);
                }
                signs += match lane as u8 {
                    0..END_LANES => len - counts[0],
                    END_LANES..OFFSET_LANES => len,
                    _ => 0,
                };
            }
            next += len;
        }
        let start = reader.skip(signs as usize);
        self.signs = (start, reader.bits_at(start).1);
        self.trees.finish().and(reader.status())
    }

    /// The next tile of this shape and class, in a segment that has lanes.
    #[inline(always)]
    pub(super) fn next_in_batch(
        &mut self,
        (shape, class): (Shape, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<Decoded> {
        let place = self.queues.find_or_add(shape, |_| Queue::default(), budget)?;
        if self.queues.entries[place].1[class].left == 0 {
            self.refill((place, class), state, (reader, budget))?;
        }
        let queue = &mut self.queues.entries[place].1[class];
        let start = queue.next as usize;
        (queue.left, queue.next) = (queue.left - 1, queue.next + u32::from(queue.step));
        let extent = self.store[(queue.slot + queue.left % 64) as usize].into();
        Ok(Decoded { start, rows: queue.rows.into(), extent, may_be_large: queue.may_be_large })
    }

    #[inline(never)]
    fn refill(
        &mut self,
        (place, class): (usize, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<()> {
        let (shape, queues) = &mut self.queues.entries[place];
        let (layout, queue) = (Layout::new(*shape, class), &mut queues[class]);
        queue.rows = layout.rows() as u8;
        if class == 0 {
            queue.left = u32::MAX;
            return Ok(());
        }
        if !layout.has_ends() || queue.has_ended {
            return Err(Error::Corrupt);
        }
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
        for (tile, (&token, extent)) in
            tokens.iter().zip(extents[..len].iter_mut().rev()).enumerate()
        {
            let end = offsets.join(stored(token), |radix| reader.get_digit(radix))?;
            self.batches.ends.set(tile, end);
            *extent = end.diagonal as u8 + 1;
        }

        let (signs, next_sign) = (reader.bits_at(self.signs.0).0, &mut self.signs.1);
        let source = Source { lanes: &self.lanes, cursors: &mut self.cursors, signs, next_sign };
        let may_be_large = self.batches.decode(
            Batch { layout, len },
            source,
            &mut state.gains,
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

    /// The same in a segment that is in order.
    #[inline(always)]
    pub(super) fn next_in_order(
        &mut self,
        (shape, class): (Shape, usize),
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<Decoded> {
        if class == 0 {
            return Ok(Decoded { start: 0, rows: 0, extent: 0, may_be_large: false });
        }
        vectorised(
            #[inline(always)]
            || self.read_tile(Layout::new(shape, class), state, (reader, budget)),
        )
    }

    #[inline(always)]
    fn read_tile(
        &mut self,
        layout: Layout,
        state: &mut State,
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<Decoded> {
        if !layout.has_ends() {
            return Err(Error::Corrupt);
        }
        budget.reserve_more(&mut self.coded, layout.positions() + 1)?;
        let (lanes, coded, offsets) =
            (&state.priors.lanes[..], &mut self.coded, Offsets::of(layout));
        let mut get = |reader: &mut Reader, lane: u8| {
            let token = lanes[usize::from(lane)].shares.read_small_token(reader);
            coded.push([lane, token]);
            token
        };
        let token = offsets.lane().map_or(0, |lane| get(reader, lane));
        let end = offsets.join(token, |radix| reader.get_digit(radix))?;
        let (tile, mut all) = (&mut self.store[ZEROS..][..TILE * TILE], 0);
        tile[..64].fill(0);
        if layout.bytes() > 64 {
            tile[64..layout.bytes()].fill(0);
        }
        walk::<true>(
            (layout, end),
            &mut state.gains,
            &mut self.trail,
            #[inline(always)]
            |step| {
                let token = (get(reader, step.lane) + u8::from(step.is_end)).min(LAST_TOKEN);
                let sign = (reader.get_bits((token > 0).into()) as u8).wrapping_neg();
                (tile[step.place % (TILE * TILE)], all) =
                    ((token ^ sign).wrapping_sub(sign), all | token);
                token
            },
        );
        if self.coded.len() > MAX_IN_ORDER {
            return Err(Error::Corrupt);
        }
        reader.status()?;
        Ok(Decoded {
            start: ZEROS,
            rows: layout.rows(),
            extent: end.diagonal + 1,
            may_be_large: all >= EXACT,
        })
    }
}
