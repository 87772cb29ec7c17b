//! The bins of an encoder.
//!
//! From the first estimate or checkpoint of a packet, every bin takes the full path, where its cost
//! is added up and, under a checkpoint, a note is kept to undo it. The direct model knows its cost,
//! and takes that path only under a checkpoint.

use super::contexts::{Contexts, Route, Update};
use super::cost::LaneCost;
use super::direct::{self, DirectEstimator, Interval, given_probability};
use super::inline_state::InlineState;
use super::lane_writer::{LaneWriter, PushUndo};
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
    samples: usize,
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
    journal: Buffer<(PushUndo, Update)>,
    /// What contexts of the direct model knew before their bins.
    direct_journal: Buffer<(u32, DirectEstimator)>,
    training: Option<Training<BinSummary>>,
}

impl BinWriter {
    #[inline(always)]
    pub(crate) fn inline_state(&mut self) -> &mut InlineState {
        &mut self.lanes.inline
    }

    pub(crate) fn learnt(&self) -> (&Contexts, &InlineState) {
        (&self.contexts, &self.lanes.inline)
    }

    /// The state, for starting an empty packet from another.
    pub(crate) fn restart(&mut self) -> (&mut Contexts, &mut InlineState) {
        (&mut self.contexts, &mut self.lanes.inline)
    }

    /// The state, or the summary if there is one.
    pub(crate) fn snapshot(&self) -> Result<BinModel> {
        match &self.training {
            Some(training) => training.summary(std::iter::empty())?.model(),
            None => self.contexts.snapshot(&self.lanes.inline),
        }
    }

    pub(crate) fn is_training(&self) -> bool {
        self.training.is_some()
    }

    /// The full path.
    #[inline(always)]
    pub(crate) fn put(&mut self, context: u32, bit: bool, budget: &mut Budget) -> Result<()> {
        if self.is_direct {
            let estimator =
                self.contexts.direct_estimator(&mut self.lanes.inline, context, budget)?;
            if self.is_provisional {
                budget.push(&mut self.direct_journal, (context, estimator))?;
            }
            self.lanes.inline.set_cell(context, estimator.learnt(bit).0);
            self.put_direct(estimator.probability(), bit, budget)?;
        } else {
            let route = self.contexts.route(&mut self.lanes.inline, context, budget)?;
            self.push(route, bit, budget)?;
        }
        let Some(training) = &mut self.training else { return Ok(()) };
        training.observe((context, bit), self.is_provisional, budget)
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
            let estimator =
                self.contexts.direct_estimator(&mut self.lanes.inline, context, budget)?;
            return Ok(direct::cost(estimator.probability(), bit));
        }
        let route = self.contexts.route(&mut self.lanes.inline, context, budget)?;
        Ok(self.lanes.cost(route.lane, bit ^ route.likely))
    }

    #[inline(always)]
    fn push(&mut self, route: Route, bit: bool, budget: &mut Budget) -> Result<()> {
        let Route { lane, likely, update } = route;
        if !self.lanes.inline.is_open() {
            self.track(lane, bit ^ likely, update, budget)?;
        }
        self.lanes.push(lane, bit ^ likely, budget)?;
        update.apply(&mut self.lanes.inline, bit);
        Ok(())
    }

    /// Notes a bin that is about to be pushed.
    #[inline(never)]
    fn track(&mut self, lane: usize, bit: bool, update: Update, budget: &mut Budget) -> Result<()> {
        self.cost.since += self.lanes.cost(lane, bit);
        self.tracked += 1;
        if !self.is_provisional {
            return Ok(());
        }
        budget.push(&mut self.journal, (self.lanes.before_push(lane), update))
    }

    fn write_lanes(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.section.borrowing(budget, |section| self.lanes.encode(section, pump, self.level))
    }

    fn put_direct(&mut self, probability: u32, bit: bool, budget: &mut Budget) -> Result<()> {
        let interval = match self.lanes.inline.interval().try_put(probability, bit) {
            Some(interval) => interval,
            None => self.renormalise(budget)?.try_put(probability, bit).ok_or(Error::Internal)?,
        };
        self.lanes.inline.set_interval(interval);
        Ok(())
    }

    /// Moves the settled digits to the section, and returns the interval that is left.
    fn renormalise(&mut self, budget: &mut Budget) -> Result<Interval> {
        let Interval { offset, range } = self.lanes.inline.interval();
        if range > 0 {
            self.section.borrowing(budget, |section| section.narrow(offset, range));
        }
        self.section.status().map(|()| Interval { offset: 0, range: self.section.range() })
    }
}

impl SectionWriter for BinWriter {
    type Mark = BinMark;

    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let lanes = LaneWriter::new(InlineState::new(options, budget)?, budget)?;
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
        self.lanes.is_empty() && self.lanes.inline.interval().range == 0
    }

    /// Starts tracking, and codes the lanes anew if the cost since last time is too large a share.
    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64> {
        if self.is_direct {
            return Ok(match self.lanes.inline.interval().range {
                0 => 0,
                left => self.section.cost() + log2(self.section.range()).saturating_sub(log2(left)),
            });
        }
        let is_paid = WORK_PER_BIN * self.tracked >= self.lanes.work();
        if self.lanes.inline.is_open() || self.cost.is_due(self.is_provisional) && is_paid {
            self.tracked = 0;
            self.lanes.inline.set_open(false);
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
        self.lanes.inline.set_open(false);
        BinMark {
            journal: self.journal.len(),
            cost: self.cost,
            direct_journal: self.direct_journal.len(),
            section: self.section.mark(),
            interval: self.lanes.inline.interval(),
            samples: self.training.as_ref().map_or(0, Training::mark),
        }
    }

    fn rollback(&mut self, mark: BinMark, _: &mut Budget) -> Result<()> {
        for (push, update) in self.journal.drain(mark.journal..).rev() {
            self.lanes.unpush(push);
            update.undo(&mut self.lanes.inline);
        }
        for (context, estimator) in self.direct_journal.drain(mark.direct_journal..).rev() {
            self.lanes.inline.set_cell(context, estimator.0);
        }
        self.section.rollback(&mark.section);
        self.lanes.inline.set_interval(mark.interval);
        self.training.iter_mut().for_each(|training| training.rollback(mark.samples));
        self.cost = mark.cost;
        Ok(())
    }

    fn commit(&mut self) {
        self.is_provisional = false;
        self.journal.clear();
        self.direct_journal.clear();
        self.training.iter_mut().for_each(Training::commit);
        self.lanes.inline.set_open(self.is_direct && self.training.is_none());
    }

    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()> {
        match &mut self.training {
            Some(training) => training.restart(),
            None => self.training = Some(Training::new(contexts, budget)?),
        }
        self.lanes.inline.set_open(false);
        Ok(())
    }

    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.lanes.inline.set_open(false);
        if self.lanes.inline.interval().range > 0 {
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
            self.contexts.forget(&mut self.lanes.inline);
        }
        self.commit();
        self.lanes.clear();
        self.section.clear();
        self.section.open(Section::Bins);
        (self.cost, self.tracked) = Default::default();
        self.training.iter_mut().for_each(Training::end_packet);
        self.lanes.inline.set_interval(Interval::default());
        self.lanes.inline.set_open(self.training.is_none());
    }
}
