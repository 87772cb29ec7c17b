//! Writes a segment: its tokens in order, or in batches and lanes.

use super::batch::{Batch, BatchEncoder};
use super::ends::{Digit, Offsets};
use super::gains::{self, Gains};
use super::in_order::InOrder;
use super::lane_set::{Counts, LANES, Priors};
use super::log::{Entry, Log, Shapes};
use super::segment::{BatchLengths, Header, MAX_IN_ORDER};
use super::shape::CLASSES;
use super::state::State;
use crate::codec::lanes::{GRADED_TOKENS, TreeEncoder, lengths};
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::engine::stream::Writer;
use crate::log::ONE_BIT;
use crate::memory::{Budget, Buffer};
use crate::{Level, Result};

/// Lanes are three times as fast, but their lengths and those of the batches take about 60 bytes.
/// They serve from this many non-zeros on, which is about 1,400 bytes; or five times as many positions.
const LEAST_FOR_LANES: usize = 2400;
/// Lanes are tried too if a segment in order takes more than this many bits a position,
/// and this many in all: the shares may be far off.
const DEAR: (u64, u64) = (6, 2048);

#[inline(always)]
pub(super) fn is_dear(cost: u64, positions: usize) -> bool {
    cost / ONE_BIT > (DEAR.0 * positions as u64).max(DEAR.1)
}

/// The tiles of one shape and class, while they are sorted.
#[derive(Clone, Copy, Debug, Default)]
struct Queue {
    count: u32,
    /// The place of its next tile in the sorted order.
    next: u32,
    /// The tiles until the next batch.
    left: u32,
    bytes: u16,
    has_begun: bool,
}

/// A batch, at the tile where a decoder first needs it.
#[derive(Clone, Copy, Debug)]
struct Start {
    tile: u32,
    /// Its place in the sorted order.
    first: u32,
    len: u8,
    is_first: bool,
}

#[derive(Debug)]
pub(super) struct SegmentWriter {
    level: Level,
    queues: Buffer<Queue>,
    /// Where the tiles are in the log, by queue.
    sorted: Buffer<u32>,
    starts: Buffer<Start>,
    batches: BatchEncoder,
    digits: Buffer<Digit>,
    spare: Buffer<u8>,
    trees: TreeEncoder,
    /// These three have what the last segment would teach.
    pub(super) in_order: InOrder,
    gains: Gains,
    counts: Buffer<Counts>,
}

impl SegmentWriter {
    pub(super) fn new(level: Level, budget: &mut Budget) -> Result<Self> {
        let (queues, sorted, starts, digits, spare, trees, counts) = Default::default();
        let (batches, in_order, gains) =
            (BatchEncoder::new(), InOrder::new(budget)?, Gains::new(&gains::FIRST, budget)?);
        Ok(Self {
            level,
            queues,
            sorted,
            starts,
            batches,
            digits,
            spare,
            trees,
            in_order,
            gains,
            counts,
        })
    }

    /// Writes a segment that has tiles. The state learns only from [`SegmentWriter::update`].
    pub(super) fn write(
        &mut self,
        segment: (&Log, &Shapes),
        is_last: bool,
        (state, writer, pump): (&State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        let (mark, before, positions) = (writer.mark(), writer.cost(), segment.0.positions);
        let (tiles, level) = ((!is_last).then_some(segment.0.entries.len()), self.level);
        let mut write = |writer: &mut Writer, is_in_order: bool| {
            writer.rollback(&mark);
            Header { tiles, is_in_order }.write(writer);
            self.gains.set(&state.gains.0);
            self.in_order.clear();
            self.counts.clear();
            if is_in_order {
                self.in_order.write(segment, (&state.priors, &mut self.gains), writer)?;
            } else {
                self.write_in_lanes(segment, &state.priors, (writer, pump))?;
            }
            writer.status().map(|()| writer.cost() - before)
        };
        let (least, tries_both) = match level {
            Level::Fast => (LEAST_FOR_LANES / 2, false),
            Level::Default => (LEAST_FOR_LANES, false),
            // An offset is a token too.
            Level::Best => (MAX_IN_ORDER / 2 / 5, true),
        };
        if positions >= 5 * least
            || !tries_both && positions >= least && segment.0.non_zeros() >= least
        {
            return write(writer, false).map(drop);
        }
        let in_order = write(writer, true)?;
        let is_dear = is_dear(in_order, positions);
        if positions > 0 && (tries_both || is_dear) && write(writer, false)? >= in_order {
            write(writer, true)?;
        }
        Ok(())
    }

    /// Lets the state learn the segment just written. If that is the last and in order, the packet's end does the rest.
    pub(super) fn update(
        &mut self,
        state: &mut State,
        is_last: bool,
        budget: &mut Budget,
    ) -> Result<()> {
        std::mem::swap(&mut state.gains, &mut self.gains);
        for (lane, counts) in
            self.counts.iter().enumerate().filter(|(_, counts)| **counts != [0; GRADED_TOKENS])
        {
            state.priors.for_update(lane, budget)?.learn_all(lane, counts);
        }
        if is_last { Ok(()) } else { state.learn(&mut self.in_order, Some(budget)) }
    }

    fn write_in_lanes(
        &mut self,
        (log, shapes): (&Log, &Shapes),
        priors: &Priors,
        (writer, pump): (&mut Writer, &mut Pump),
    ) -> Result<()> {
        self.sort(&log.entries, shapes, &mut writer.budget)?;
        self.route((log, shapes), &mut writer.budget)?;
        self.write_lanes(priors, (writer, pump))?;
        writer.put_slice(self.batches.signs.bytes(), self.batches.signs.len());
        writer.put_slice(log.raw.bytes(), log.raw.len());

        let (mut lengths, mut digits, mut done) = (BatchLengths::START, self.digits.iter(), 0);
        for start in &self.starts {
            let (tile, len) = (start.tile as usize, usize::from(start.len));
            write_classes(&log.entries[done..=tile], writer)?;
            let layout = shapes.layout(log.entries[tile].queue);
            lengths.write(writer, len, (layout.batch_len(), start.is_first));
            if Offsets::of(layout).has_digits() {
                digits
                    .by_ref()
                    .take(len)
                    .for_each(|digit| writer.put_digit(digit.value.into(), digit.radix.into()));
            }
            done = tile + 1;
        }
        write_classes(&log.entries[done..], writer)
    }

    /// Sorts the tiles by queue, and finds where each batch starts.
    fn sort(&mut self, entries: &[Entry], shapes: &Shapes, budget: &mut Budget) -> Result<()> {
        self.queues.clear();
        self.starts.clear();
        budget.grow(&mut self.queues, shapes.entries.len() * CLASSES, Queue::default())?;
        budget.grow(&mut self.sorted, entries.len(), 0)?;
        let (queues, sorted) = (&mut self.queues[..], &mut self.sorted[..]);
        entries.iter().for_each(|entry| queues[usize::from(entry.queue)].count += 1);
        let mut next = 0;
        for (number, queue) in queues.iter_mut().enumerate() {
            let left = if number % CLASSES == 0 { u32::MAX } else { 0 };
            *queue =
                Queue { next, left, bytes: shapes.layout(number as u16).bytes() as u16, ..*queue };
            next += queue.count;
        }
        let mut place = 0;
        for (tile, entry) in (0..).zip(entries) {
            let queue = &mut queues[usize::from(entry.queue)];
            if queue.left == 0 {
                queue.left = queue.count.min(shapes.layout(entry.queue).batch_len() as u32);
                queue.count -= queue.left;
                let is_first = !std::mem::replace(&mut queue.has_begun, true);
                budget.push(
                    &mut self.starts,
                    Start { tile, first: queue.next, len: queue.left as u8, is_first },
                )?;
            }
            sorted[queue.next as usize] = place;
            (queue.next, queue.left, place) =
                (queue.next + 1, queue.left - 1, place + u32::from(queue.bytes));
        }
        Ok(())
    }

    /// Finds the lane of every token.
    fn route(&mut self, (log, shapes): (&Log, &Shapes), budget: &mut Budget) -> Result<()> {
        self.batches.clear(budget)?;
        self.digits.clear();
        for start in &self.starts {
            let layout = shapes.layout(log.entries[start.tile as usize].queue);
            let (batch, offsets) = (Batch { layout, len: start.len.into() }, Offsets::of(layout));
            let tiles = (&log.bytes[..], &self.sorted[start.first as usize..][..batch.len]);
            self.batches.add(batch, tiles, (&mut self.gains, self.in_order.sums()), budget)?;
            let Some(lane) = offsets.lane() else { continue };
            budget.reserve_more(&mut self.digits, batch.len)?;
            let tokens = self.batches.lanes.add(lane.into(), batch.len, budget)?;
            self.batches.ends.write(offsets, tokens, &mut self.digits);
        }
        Ok(())
    }

    fn write_lanes(
        &mut self,
        priors: &Priors,
        (writer, pump): (&mut Writer, &mut Pump),
    ) -> Result<()> {
        let (lengths, budget) = (self.batches.lanes.lengths(), &mut writer.budget);
        budget.grow(&mut self.spare, lengths.into_iter().fold(0, u32::max) as usize, 0)?;
        budget.grow(&mut self.counts, LANES, [0; GRADED_TOKENS])?;
        self.trees.begin(lengths.iter().sum::<u32>() as usize, self.level);
        for lane in (0..LANES).filter(|&lane| lengths[lane] > 0) {
            let (buffers, mut counts) = (
                [self.batches.lanes.lane(lane), &mut self.spare[..lengths[lane] as usize]],
                [0; 256],
            );
            self.trees.add(&priors.lanes[lane].shares, buffers, &mut counts, budget)?;
            self.counts[lane] = counts.as_chunks().0[0];
        }
        lengths::write(writer, &lengths);
        self.trees.write(writer, pump, false)
    }
}

fn write_classes(entries: &[Entry], writer: &mut Writer) -> Result<()> {
    vectorised(
        #[inline(always)]
        || {
            writer.burst(
                (2 * entries.len(), 0),
                #[inline(always)]
                |burst, _| {
                    for entry in entries {
                        burst.put_share(entry.share.start.into(), entry.share.size.into());
                    }
                    Ok(())
                },
            )
        },
    )
}
