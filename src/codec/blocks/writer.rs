//! The blocks of an encoder: from the caller's rows to the log, and from there into their section.

use super::batch::SLACK;
use super::classes::Share;
use super::contexts::{Undo, key_after, key_of, update};
use super::log::{Entry, Log, Place, Shapes};
use super::model::BlockModel;
use super::prices::{Prices, class_price};
use super::raster;
use super::rows::{Coefficient, Rows};
use super::segment_writer::SegmentWriter;
use super::shape::{BlockSize, CLASSES, Shape, TILE, Tile, small_place};
use super::state::State;
use super::summary::BlockSummary;
use crate::codec::section::SectionWriter;
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::engine::stream::{Section, Writer};
use crate::memory::{Boxed, Budget, Buffer};
use crate::{Options, Result};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BlockMark {
    waiting: usize,
    journal: usize,
    estimate: Estimate,
}

/// What the segments that are not yet written cost, up to a place in the open one.
#[derive(Clone, Copy, Debug, Default)]
struct Estimate {
    place: Place,
    cost: u64,
}

#[derive(Debug)]
pub(crate) struct BlockWriter {
    state: State,
    shapes: Shapes,
    open: Log,
    /// Segments that filled up under a checkpoint; only the first `waiting` hold tiles.
    full: Buffer<Log>,
    waiting: usize,
    /// It borrows the handle's budget while it writes.
    section: Writer,
    segments: SegmentWriter,
    has_segments: bool,
    /// The positions that the open segment had at the first open checkpoint. While there is
    /// one, no segment is written, and learning is noted in the journal.
    provisional_from: Option<usize>,
    journal: Buffer<Undo>,
    /// None until they are first needed.
    prices: Boxed<Prices>,
    estimate: Estimate,
    /// The tiles and positions of the last trial coding of the open segment.
    tried: usize,
    summary: Boxed<BlockSummary>,
    /// Whether every tile must take the full path, for the journal or the summary.
    is_watched: bool,
}

impl BlockWriter {
    pub(crate) fn learnt(&self) -> &State {
        &self.state
    }

    /// The state, for starting an empty packet from another.
    pub(crate) fn restart(&mut self) -> &mut State {
        self.prices.get_mut().into_iter().for_each(Prices::forget);
        &mut self.state
    }

    /// Lets go of the first `count` waiting segments, and perhaps of the open one. The summary gets them.
    fn drop_segments(&mut self, count: usize, with_open: bool) {
        for log in self.full[..count].iter_mut().chain(with_open.then_some(&mut self.open)) {
            self.summary.get_mut().into_iter().for_each(|summary| summary.add(log, &self.shapes));
            log.truncate(Place::default());
        }
        self.prices.get_mut().into_iter().for_each(Prices::forget);
        (self.waiting, self.estimate, self.tried) = Default::default();
    }

    /// The state, or the summary if there is one.
    pub(crate) fn snapshot(&self) -> Result<Option<BlockModel>> {
        let Some(summary) = self.summary.get() else { return self.state.snapshot() };
        let mut summary = summary.copy(&mut Budget::new(None))?;
        self.full[..self.waiting]
            .iter()
            .chain([&self.open])
            .for_each(|log| summary.add(log, &self.shapes));
        summary.model()
    }

    /// The quick path, for a square of 4 or 8. If it gives None it has added nothing.
    #[inline(always)]
    pub(crate) fn try_put_small<T: Coefficient, const SIDE: usize>(
        &mut self,
        context: u32,
        block: impl Rows<T>,
    ) -> Option<()> {
        let (log, shape, key) = (&mut self.open, Shape::square(SIDE), key_of(context));
        if self.is_watched || log.is_full() || log.entries.len() >= log.entries.capacity() {
            return None;
        }
        let (extent, is_large) = raster::narrow_small::<T, SIDE>(
            block,
            log.bytes.get_mut(log.used..log.used + SIDE * SIDE + SLACK)?,
        );
        let (class, known) = (
            shape.class(extent),
            self.state.contexts.grown(key, shape.scale()).filter(|_| !is_large)?,
        );
        let layout = &self.shapes.entries.get(small_place(SIDE))?[class].0;
        let queue = (small_place(SIDE) * CLASSES + class) as u16;
        log.entries.push(Entry { share: known.0.share(class), key: key as u32, queue });
        update(known, class);
        (log.used, log.positions) = (log.used + layout.bytes(), log.positions + layout.positions());
        Some(())
    }

    #[inline(always)]
    pub(crate) fn put<T: Coefficient>(
        &mut self,
        (context, size): (u32, BlockSize),
        block: impl Rows<T>,
        (pump, budget): (&mut Pump, &mut Budget),
    ) -> Result<()> {
        let key = self.state.contexts.key(context)?;
        match size.as_tile() {
            Some(shape) => {
                self.put_tile((key, Tile::whole(shape)), block, (pump, budget)).map(drop)
            }
            None => self.put_tiles((key, size), block, (pump, budget)),
        }
    }

    #[inline(never)]
    fn put_tiles<T: Coefficient>(
        &mut self,
        (mut key, size): (u32, BlockSize),
        block: impl Rows<T>,
        (pump, budget): (&mut Pump, &mut Budget),
    ) -> Result<()> {
        for tile in size.tiles() {
            key = key_after(vectorised(
                #[inline(always)]
                || self.put_tile((key, tile), block, (pump, budget)),
            )?);
        }
        Ok(())
    }

    /// Returns its class.
    #[inline(always)]
    fn put_tile<T: Coefficient>(
        &mut self,
        (key, tile): (u32, Tile),
        block: impl Rows<T>,
        (pump, budget): (&mut Pump, &mut Budget),
    ) -> Result<usize> {
        if self.open.is_full() {
            self.next_segment(pump, budget)?;
        }
        let ((shape, layouts), log) = (self.shapes.find(tile.shape, budget)?, &mut self.open);
        budget.grow(&mut log.bytes, log.used + TILE * TILE + SLACK, 0)?;
        let (extent, is_large) = raster::narrow(block, tile, &mut log.bytes[log.used..]);
        let (class, scale) = (tile.shape.class(extent), tile.shape.scale());
        let (bytes, positions) = (layouts[class].0.bytes(), layouts[class].0.positions());
        if is_large {
            tokenise((block, tile, bytes), log, budget)?;
        }
        let share = match self.state.contexts.grown(key.into(), scale).filter(|_| !self.is_watched)
        {
            Some(known) => {
                let share = known.0.share(class);
                update(known, class);
                share
            }
            None => self.learn_in_full((key, scale), class, budget)?,
        };
        let log = &mut self.open;
        budget.push(
            &mut log.entries,
            Entry { share, key, queue: (shape * CLASSES + class) as u16 },
        )?;
        log.used += bytes;
        log.positions += positions;
        Ok(class)
    }

    /// Returns the share that the class had.
    #[cold]
    fn learn_in_full(
        &mut self,
        (key, scale): (u32, usize),
        class: usize,
        budget: &mut Budget,
    ) -> Result<Share> {
        if let Some(summary) = self.summary.get_mut() {
            summary.reserve(key, budget)?;
        }
        let share = self.state.contexts.peek(key, scale).share(class);
        let journal = self.provisional_from.map(|_| &mut self.journal);
        self.state.contexts.learn((key, scale), class, journal, budget).map(|()| share)
    }

    /// Ends the open segment, which another tile follows.
    #[cold]
    fn next_segment(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        if self.provisional_from.is_none() {
            self.write_waiting(pump, budget)?;
            self.write(None, false, pump, budget)?;
            self.drop_segments(0, true);
            return Ok(());
        }
        self.price_new_tiles(budget)?;
        if self.full.len() == self.waiting {
            budget.push(&mut self.full, Log::default())?;
        }
        std::mem::swap(&mut self.open, &mut self.full[self.waiting]);
        self.prices.get_mut().into_iter().for_each(Prices::next_segment);
        (self.waiting, self.estimate.place, self.provisional_from) =
            (self.waiting + 1, Place::default(), Some(0));
        Ok(())
    }

    /// Writes the segments that filled up under a checkpoint.
    fn write_waiting(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        if self.waiting > 0 {
            (0..self.waiting).try_for_each(|index| self.write(Some(index), false, pump, budget))?;
            self.drop_segments(self.waiting, false);
        }
        Ok(())
    }

    /// Writes a waiting segment or the open one, and learns from it.
    fn write(
        &mut self,
        waiting: Option<usize>,
        is_last: bool,
        pump: &mut Pump,
        budget: &mut Budget,
    ) -> Result<()> {
        let segment = (waiting.map_or(&self.open, |index| &self.full[index]), &self.shapes);
        self.has_segments = true;
        self.section.borrowing(budget, |section| {
            self.segments.write(segment, is_last, (&self.state, section, pump))
        })?;
        if is_last && !self.state.carries {
            return Ok(());
        }
        self.segments.update(&mut self.state, is_last, budget)
    }

    /// Builds the prices if need be, and brings them up to date.
    #[inline(always)]
    fn renew_prices(&mut self, budget: &mut Budget) -> Result<()> {
        let prices = self.prices.get_or_build(budget, Prices::new)?;
        prices.catch_up((&self.open, &self.shapes), self.provisional_from, &self.state);
        Ok(())
    }

    /// About what this block would add now. `savings` is empty, or has a zero for each element.
    #[inline(always)]
    pub(crate) fn cost_of<T: Coefficient>(
        &mut self,
        (context, size): (u32, BlockSize),
        block: impl Rows<T>,
        savings: &mut [i32],
        budget: &mut Budget,
    ) -> Result<u64> {
        let (mut key, mut sum) = (self.state.contexts.key(context)?, 0);
        self.renew_prices(budget)?;
        let (log, prices) = (&mut self.open, self.prices.get_mut().ok_or(crate::Error::Internal)?);
        // The log's spare bytes serve as scratch.
        budget.grow(&mut log.bytes, log.used + TILE * TILE + SLACK, 0)?;
        let (bytes, state) = (&mut log.bytes[log.used..], &self.state);
        for tile in size.tiles() {
            let (extent, is_large) = raster::narrow(block, tile, bytes);
            let (class, classes) =
                (tile.shape.class(extent), state.contexts.peek(key, tile.shape.scale()));
            let layout = self.shapes.find(tile.shape, budget)?.1[class].0;
            if is_large {
                raster::tokenise(block, tile, (bytes, layout.bytes()), |_, _| {});
            }
            sum += class_price(classes.share(class));
            sum += if savings.is_empty() {
                prices.tile(&state.priors, (layout, bytes))
            } else {
                let magnitude_at = |x: usize, y: usize| {
                    block.get(tile.x + x, tile.y + y, 1)[0].into().unsigned_abs()
                };
                let put = |x: usize, y: usize, saving: i64| {
                    savings[(tile.y + y) * size.width + tile.x + x] =
                        saving.min(i32::MAX.into()) as i32;
                };
                prices.tile_and_savings(
                    (&state.priors, classes),
                    (layout, bytes),
                    magnitude_at,
                    put,
                )
            };
            key = key_after(class);
        }
        Ok(sum)
    }

    fn price_new_tiles(&mut self, budget: &mut Budget) -> Result<()> {
        self.renew_prices(budget)?;
        let prices = self.prices.get_mut().ok_or(crate::Error::Internal)?;
        let from = std::mem::replace(&mut self.estimate.place, self.open.end());
        vectorised(
            #[inline(always)]
            || {
                for (entry, layout, tile) in self.open.since(from, &self.shapes) {
                    self.estimate.cost +=
                        class_price(entry.share) + prices.tile(&self.state.priors, (layout, tile));
                }
            },
        );
        Ok(())
    }
}

impl SectionWriter for BlockWriter {
    type Mark = BlockMark;

    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let (open, full, journal, prices, estimate, summary) = Default::default();
        Ok(Self {
            state: State::new(options, budget)?,
            shapes: Shapes::new(budget)?,
            open,
            full,
            waiting: 0,
            section: Writer::new(Budget::new(Some(0))),
            segments: SegmentWriter::new(options.level, budget)?,
            has_segments: false,
            provisional_from: None,
            journal,
            prices,
            estimate,
            tried: 0,
            summary,
            is_watched: false,
        })
    }

    fn is_empty(&self) -> bool {
        !self.has_segments && self.open.entries.is_empty()
    }

    /// Prices are corrected by a trial coding whenever the segment has grown by an eighth, which
    /// keeps the time linear; but not under a checkpoint, where the correction would count for or
    /// against one choice.
    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64> {
        let size = self.open.entries.len() + self.open.positions;
        if self.provisional_from.is_none() {
            self.write_waiting(pump, budget)?;
        }
        let (mark, before) = (self.section.mark(), self.section.cost());
        if self.provisional_from.is_none() && size > self.tried + self.tried / 8 {
            let segment = (&self.open, &self.shapes);
            let written = self.section.borrowing(budget, |section| {
                self.segments.write(segment, true, (&self.state, section, pump))
            });
            (self.estimate, self.tried) = (
                Estimate {
                    place: self.open.end(),
                    cost: self.section.cost().saturating_sub(before),
                },
                size,
            );
            self.section.rollback(&mark);
            self.segments.in_order.clear();
            written?;
        }
        self.price_new_tiles(budget)?;
        Ok(before + self.estimate.cost)
    }

    fn checkpoint(&mut self) -> BlockMark {
        self.provisional_from.get_or_insert(self.open.positions);
        self.is_watched = true;
        BlockMark { waiting: self.waiting, journal: self.journal.len(), estimate: self.estimate }
    }

    fn rollback(&mut self, mark: BlockMark, _: &mut Budget) -> Result<()> {
        self.state.contexts.undo(&self.journal[mark.journal..]);
        self.journal.truncate(mark.journal);
        while self.waiting > mark.waiting {
            self.waiting -= 1;
            self.open.truncate(Place::default());
            std::mem::swap(&mut self.open, &mut self.full[self.waiting]);
            self.prices.get_mut().into_iter().for_each(Prices::forget);
        }
        self.open.truncate(mark.estimate.place);
        self.prices.get_mut().into_iter().for_each(|prices| prices.truncate(mark.estimate.place));
        self.estimate = mark.estimate;
        Ok(())
    }

    fn commit(&mut self) {
        (self.provisional_from, self.is_watched) = (None, self.summary.get().is_some());
        self.journal.clear();
    }

    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()> {
        let summary =
            self.summary.get_or_build(budget, |budget| BlockSummary::new(contexts, budget))?;
        summary.restart();
        (summary.from, self.is_watched) = (self.open.end(), true);
        Ok(())
    }

    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.commit();
        self.write_waiting(pump, budget)?;
        if !self.open.entries.is_empty() {
            self.write(None, true, pump, budget)?;
        }
        self.section.borrowing(budget, Writer::close);
        self.section.status()
    }

    fn bytes(&self) -> &[u8] {
        self.section.bytes()
    }

    fn end_packet(&mut self, carry: bool) {
        self.state.end_packet(&mut self.segments.in_order, carry);
        self.drop_segments(self.waiting, true);
        self.section.clear();
        self.section.open(Section::Items);
        self.shapes.trim();
        self.has_segments = false;
        self.commit();
    }
}

/// Gives the large elements of the tile after the log's end their tokens, and logs their raw bits.
#[inline(never)]
fn tokenise<T: Coefficient>(
    (block, tile, len): (impl Rows<T>, Tile, usize),
    log: &mut Log,
    budget: &mut Budget,
) -> Result<()> {
    let bytes = &mut log.bytes[log.used..];
    vectorised(
        #[inline(always)]
        || {
            log.raw.append(
                32 * len,
                budget,
                #[inline(always)]
                |raw| {
                    raster::tokenise(
                        block,
                        tile,
                        (bytes, len),
                        #[inline(always)]
                        |bits, count| raw.push(bits, count),
                    );
                },
            )
        },
    )
}
