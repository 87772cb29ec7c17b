//! The bins of an encoder.
//!
//! From the first estimate or checkpoint of a packet, every bin takes the full path, where its cost
//! is added up and, under a checkpoint, a note is kept to undo it. The direct model knows its cost,
//! and takes that path only under a checkpoint.

use super::board::Board;
use super::contexts::{Contexts, Pupil, Route};
use super::cost::LaneCost;
use super::direct::{self, Blend, Interval, given_probability};
use super::lane_writer::{LaneWriter, Unpush};
use super::model::{BinModel, BinSummary};
use crate::codec::section::SectionWriter;
use crate::codec::training::Training;
use crate::engine::pump::Pump;
use crate::engine::stream::{Mark, Section, Writer};
use crate::log::log2;
use crate::memory::{Budget, Buffer};
use crate::{ContextModel, Error, Level, Options, Result};

/// A trial coding waits until it takes no longer than coding this many bins for each one
/// tracked since the last. That keeps the time linear, whatever the cost does.
const WORK_PER_BIN: u64 = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BinMark {
    journal: usize,
    cost: LaneCost,
    direct_journal: usize,
    section: Mark,
    interval: Interval,
    lessons: usize,
}

#[derive(Debug)]
pub(crate) struct BinWriter {
    is_direct: bool,
    level: Level,
    contexts: Contexts,
    lanes: LaneWriter,
    /// It borrows the handle's budget while it writes.
    section: Writer,
    cost: LaneCost,
    /// The bins since the last trial coding, also those that were rolled back.
    tracked: u64,
    /// Whether a checkpoint is open.
    is_provisional: bool,
    journal: Buffer<(Unpush, Pupil)>,
    /// What contexts of the direct model knew before their bins.
    direct_journal: Buffer<(u32, Blend)>,
    training: Option<Training<BinSummary>>,
}

impl BinWriter {
    #[inline(always)]
    pub(crate) fn board(&mut self) -> &mut Board {
        &mut self.lanes.board
    }

    pub(crate) fn learnt(&self) -> (&Contexts, &Board) {
        (&self.contexts, &self.lanes.board)
    }

    /// The state, for starting an empty packet from another.
    pub(crate) fn restart(&mut self) -> (&mut Contexts, &mut Board) {
        (&mut self.contexts, &mut self.lanes.board)
    }

    /// The state, or the summary if there is one.
    pub(crate) fn snapshot(&self) -> Result<BinModel> {
        match &self.training {
            Some(training) => training.summary(std::iter::empty())?.model(),
            None => self.contexts.snapshot(&self.lanes.board),
        }
    }

    pub(crate) fn is_training(&self) -> bool {
        self.training.is_some()
    }

    /// The full path.
    #[inline(always)]
    pub(crate) fn put(&mut self, context: u32, bit: bool, budget: &mut Budget) -> Result<()> {
        if self.is_direct {
            let blend = self.contexts.blend(&mut self.lanes.board, context, budget)?;
            if self.is_provisional {
                budget.push(&mut self.direct_journal, (context, blend))?;
            }
            self.lanes.board.set_cell(context, blend.learnt(bit).0);
            self.put_direct(blend.probability(), bit, budget)?;
        } else {
            let route = self.contexts.route(&mut self.lanes.board, context, budget)?;
            self.push(route, bit, budget)?;
        }
        let Some(training) = &mut self.training else { return Ok(()) };
        training.teach((context, bit), self.is_provisional, budget)
    }

    /// Adds a bin that is one with this probability, of 65536.
    #[inline(always)]
    pub(crate) fn put_with(
        &mut self,
        probability: u32,
        bit: bool,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.is_direct {
            self.put_direct(given_probability(probability)?, bit, budget)
        } else {
            self.push(Route::by_probability(probability)?, bit, budget)
        }
    }

    /// About what a bin would add now.
    pub(crate) fn cost_of(&mut self, context: u32, bit: bool, budget: &mut Budget) -> Result<u64> {
        if self.is_direct {
            let blend = self.contexts.blend(&mut self.lanes.board, context, budget)?;
            return Ok(direct::cost(blend.probability(), bit));
        }
        let route = self.contexts.route(&mut self.lanes.board, context, budget)?;
        Ok(self.lanes.cost(route.lane, bit ^ route.likely))
    }

    #[inline(always)]
    fn push(&mut self, route: Route, bit: bool, budget: &mut Budget) -> Result<()> {
        let Route { lane, likely, pupil } = route;
        if !self.lanes.board.is_open() {
            self.track(lane, bit ^ likely, pupil, budget)?;
        }
        self.lanes.push(lane, bit ^ likely, budget)?;
        pupil.learn(&mut self.lanes.board, bit);
        Ok(())
    }

    /// Notes a bin that is about to be pushed.
    #[inline(never)]
    fn track(&mut self, lane: usize, bit: bool, pupil: Pupil, budget: &mut Budget) -> Result<()> {
        self.cost.since += self.lanes.cost(lane, bit);
        self.tracked += 1;
        if !self.is_provisional {
            return Ok(());
        }
        budget.push(&mut self.journal, (self.lanes.before_push(lane), pupil))
    }

    fn write_lanes(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.section.borrowing(budget, |section| self.lanes.encode(section, pump, self.level))
    }

    fn put_direct(&mut self, probability: u32, bit: bool, budget: &mut Budget) -> Result<()> {
        let interval = match self.lanes.board.interval().try_put(probability, bit) {
            Some(interval) => interval,
            None => self.renormalise(budget)?.try_put(probability, bit).ok_or(Error::Internal)?,
        };
        self.lanes.board.set_interval(interval);
        Ok(())
    }

    /// Moves the settled digits to the section, and returns the interval that is left.
    fn renormalise(&mut self, budget: &mut Budget) -> Result<Interval> {
        let Interval { offset, range } = self.lanes.board.interval();
        if range > 0 {
            self.section.borrowing(budget, |section| section.narrow(offset, range));
        }
        self.section.status().map(|()| Interval { offset: 0, range: self.section.range() })
    }
}

impl SectionWriter for BinWriter {
    type Mark = BinMark;

    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let lanes = LaneWriter::new(Board::new(options, budget)?, budget)?;
        let (contexts, cost, journal, direct_journal) = Default::default();
        let mut writer = Self {
            is_direct: options.model == ContextModel::Direct,
            level: options.level,
            contexts,
            lanes,
            section: Writer::new(Budget::new(Some(0))),
            cost,
            tracked: 0,
            is_provisional: false,
            journal,
            direct_journal,
            training: None,
        };
        writer.end_packet(false);
        Ok(writer)
    }

    fn is_empty(&self) -> bool {
        self.lanes.is_empty() && self.lanes.board.interval().range == 0
    }

    /// Starts tracking, and codes the lanes anew if the cost since last time is too large a share.
    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64> {
        if self.is_direct {
            return Ok(match self.lanes.board.interval().range {
                0 => 0,
                left => self.section.cost() + log2(self.section.range()).saturating_sub(log2(left)),
            });
        }
        let is_paid = WORK_PER_BIN * self.tracked >= self.lanes.work();
        if self.lanes.board.is_open() || self.cost.is_due(self.is_provisional) && is_paid {
            self.tracked = 0;
            self.lanes.board.set_open(false);
            let mark = self.section.mark();
            let written = self.write_lanes(pump, budget);
            self.cost = self.cost.corrected(self.section.cost());
            self.section.rollback(&mark);
            written?;
        }
        Ok(self.cost.total())
    }

    fn checkpoint(&mut self) -> BinMark {
        self.is_provisional = true;
        self.lanes.board.set_open(false);
        BinMark {
            journal: self.journal.len(),
            cost: self.cost,
            direct_journal: self.direct_journal.len(),
            section: self.section.mark(),
            interval: self.lanes.board.interval(),
            lessons: self.training.as_ref().map_or(0, Training::mark),
        }
    }

    fn rollback(&mut self, mark: BinMark, _: &mut Budget) -> Result<()> {
        for (unpush, pupil) in self.journal.drain(mark.journal..).rev() {
            self.lanes.unpush(unpush);
            pupil.unlearn(&mut self.lanes.board);
        }
        for (context, blend) in self.direct_journal.drain(mark.direct_journal..).rev() {
            self.lanes.board.set_cell(context, blend.0);
        }
        self.section.rollback(&mark.section);
        self.lanes.board.set_interval(mark.interval);
        self.training.iter_mut().for_each(|training| training.rollback(mark.lessons));
        self.cost = mark.cost;
        Ok(())
    }

    fn commit(&mut self) {
        self.is_provisional = false;
        self.journal.clear();
        self.direct_journal.clear();
        self.training.iter_mut().for_each(Training::commit);
        self.lanes.board.set_open(self.is_direct && self.training.is_none());
    }

    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()> {
        match &mut self.training {
            Some(training) => training.restart(),
            None => self.training = Some(Training::new(contexts, budget)?),
        }
        self.lanes.board.set_open(false);
        Ok(())
    }

    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.lanes.board.set_open(false);
        if self.lanes.board.interval().range > 0 {
            self.renormalise(budget)?;
            self.section.borrowing(budget, Writer::close_tightly);
        } else if !self.lanes.is_empty() {
            self.write_lanes(pump, budget)?;
            self.section.borrowing(budget, Writer::close);
        }
        self.section.status()
    }

    fn bytes(&self) -> &[u8] {
        self.section.bytes()
    }

    fn end_packet(&mut self, carry: bool) {
        if !carry {
            self.contexts.forget(&mut self.lanes.board);
        }
        self.commit();
        self.lanes.clear();
        self.section.clear();
        self.section.open(Section::Bins);
        (self.cost, self.tracked) = Default::default();
        self.training.iter_mut().for_each(Training::end_packet);
        self.lanes.board.set_interval(Interval::default());
        self.lanes.board.set_open(self.training.is_none());
    }
}
