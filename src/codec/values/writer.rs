//! The values of an encoder: from the queue to the log, and from there into their section.

use super::classes::Backup;
use super::contexts::RouteUndo;
use super::log::{Log, Pair, Place};
use super::magnitude::Cell;
use super::model::ValueModel;
use super::prices::Prices;
use super::queue::Queue;
use super::segment_writer::SegmentWriter;
use super::state::{Learning, Method, State};
use super::summary::ValueSummary;
use crate::codec::lanes::MAX_SEGMENT;
use crate::codec::section::SectionWriter;
use crate::codec::training::Training;
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::engine::stream::{Section, Writer};
use crate::memory::{Budget, Buffer};
use crate::{Error, Options, Result};

/// The length of a segment under the running magnitudes, whose lanes learn between segments.
const RUNNING_SEGMENT: usize = 1 << 18;

/// The values of an array that are logged and routed together, while they are in the cache.
const BATCH: usize = 1024;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ValueMark {
    log: Place,
    journal: usize,
    samples: usize,
    priced: u64,
}

/// The last trial coding of the open segment.
#[derive(Clone, Copy, Debug, Default)]
struct Trial {
    len: usize,
    cost: u64,
    /// What the prices made of it.
    priced: u64,
}

#[derive(Debug)]
pub(crate) struct ValueWriter {
    state: State,
    queue: Queue,
    /// The values that are in no segment yet.
    log: Log,
    /// It borrows the handle's budget while it writes.
    section: Writer,
    segments: SegmentWriter,
    has_segments: bool,
    /// Whether a checkpoint is open. Then no segment ends, and routing is noted in the journal.
    is_provisional: bool,
    journal: Buffer<RouteUndo>,
    prices: Prices,
    trial: Trial,
    trial_backup: Backup,
    training: Option<Training<ValueSummary>>,
}

impl ValueWriter {
    pub(crate) fn inline_pointer(&mut self) -> *mut u64 {
        self.queue.as_mut_ptr()
    }

    /// Turns every value to the full path.
    pub(crate) fn close_quick_path(&mut self) {
        self.queue.admit(0);
    }

    /// The state, for starting an empty packet from another.
    pub(crate) fn restart(&mut self) -> &mut State {
        self.prices.clear();
        &mut self.state
    }

    pub(crate) fn learnt(&self) -> Learning<'_> {
        (&self.state, self.queue.waiting())
    }

    /// The state, or the summary if there is one. The caller's histograms stay as they are.
    pub(crate) fn snapshot(&self) -> Result<Option<ValueModel>> {
        let Some(training) =
            self.training.as_ref().filter(|_| self.state.method == Method::Adaptive)
        else {
            return self.state.snapshot(self.queue.waiting());
        };
        let mut waiting = Buffer::new();
        Budget::new(None).reserve(&mut waiting, self.queue.waiting().0.len())?;
        self.state.contexts.after(self.queue.waiting(), |sample| waiting.push(sample))?;
        training.summary(waiting.iter().copied())?.model()
    }

    #[inline(always)]
    pub(crate) fn try_put(&mut self, context: u32, value: i32) -> bool {
        self.queue.try_put(context, value)
    }

    /// The full path.
    pub(crate) fn put(
        &mut self,
        context: u32,
        value: i32,
        pump: &mut Pump,
        budget: &mut Budget,
    ) -> Result<()> {
        self.drain(pump, budget)?;
        if self.try_put(context, value) { Ok(()) } else { Err(Error::Argument) }
    }

    /// Takes in two arrays of one length.
    pub(crate) fn put_array(
        &mut self,
        contexts: &[u16],
        values: &[i32],
        pump: &mut Pump,
        budget: &mut Budget,
    ) -> Result<()> {
        self.drain(pump, budget)?;
        for (contexts, values) in contexts.chunks(BATCH).zip(values.chunks(BATCH)) {
            let highest = vectorised(
                #[inline(always)]
                || contexts.iter().fold(0, |most, &context| most.max(context)),
            );
            if u32::from(highest) >= self.state.context_count() {
                return Err(Error::Argument);
            }
            let notes = (self.is_provisional.then_some(&mut self.journal), self.training.as_mut());
            take_in((contexts, values), &mut self.state, &mut self.log, notes, budget)?;
            self.write_full_segments(pump, budget)?;
        }
        Ok(())
    }

    /// Empties the queue.
    fn drain(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        let notes = (self.is_provisional.then_some(&mut self.journal), self.training.as_mut());
        take_in(self.queue.waiting(), &mut self.state, &mut self.log, notes, budget)?;
        self.queue.clear();
        self.write_full_segments(pump, budget)
    }

    fn segment_len(&self) -> usize {
        if self.state.method == Method::Adaptive { RUNNING_SEGMENT } else { MAX_SEGMENT }
    }

    #[inline(always)]
    fn has_full_segment(&self) -> bool {
        !self.is_provisional && self.log.end().len > self.segment_len()
    }

    /// Leaves at least one value, so that the packet's last segment is known to be that.
    fn write_full_segments(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        if !self.has_full_segment() {
            return Ok(());
        }
        let (len, mut rest) = (self.segment_len(), self.log.all());
        while rest.len() > len {
            let full;
            (full, rest) = rest.split_at(len);
            self.section.borrowing(budget, |section| {
                self.segments.write(full, false, (&mut self.state, section, pump))
            })?;
        }
        self.log.keep_last(rest.lengths());
        self.prices.clear();
        (self.has_segments, self.trial) = (true, Trial::default());
        Ok(())
    }

    fn write_last_segment(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        let rest = self.log.all();
        if rest.len() == 0 {
            return Ok(());
        }
        self.section.borrowing(budget, |section| {
            self.segments.write(rest, true, (&mut self.state, section, pump))
        })
    }

    /// Fills `costs` with about what the values `value_at(0)`, `value_at(1)`... would each add now.
    #[inline(always)]
    pub(crate) fn costs_of(
        &mut self,
        (context, value_at): (u32, impl Fn(usize) -> i32),
        costs: &mut [u32],
        pump: &mut Pump,
        budget: &mut Budget,
    ) -> Result<()> {
        if context >= self.state.context_count() {
            return Err(Error::Argument);
        }
        self.price_all(pump, budget)?;
        let (contexts, index) = (&self.state.contexts, context as usize);
        let (key, cell) = match self.state.method {
            Method::Counted => (index, Cell::UNUSED),
            Method::Adaptive => {
                let cell = contexts.peek(index);
                (cell.lane(contexts.inline.recent()), cell)
            }
            Method::Given { .. } => (contexts.inline.fixed_lane(index), Cell::UNUSED),
        };
        vectorised(
            #[inline(always)]
            || {
                let values = move |at| cell.oriented(value_at(at));
                self.prices.price(key as u32, values, costs, &self.state, budget)
            },
        )
    }

    #[inline(always)]
    fn price_all(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        // A segment may also be due since a checkpoint ended.
        if !self.queue.waiting().0.is_empty() || self.has_full_segment() {
            self.drain(pump, budget)?;
        }
        self.prices.catch_up(&self.log, self.is_provisional, &self.state, budget)
    }
}

impl SectionWriter for ValueWriter {
    type Mark = ValueMark;

    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let (log, has_segments, is_provisional, journal, prices, trial, trial_backup) =
            Default::default();
        let mut writer = Self {
            state: State::new(options, false, budget)?,
            queue: Queue::new(budget)?,
            log,
            section: Writer::new(Budget::new(Some(0))),
            segments: SegmentWriter::new(options.level, budget)?,
            has_segments,
            is_provisional,
            journal,
            prices,
            trial,
            trial_backup,
            training: None,
        };
        writer.end_packet(false);
        Ok(writer)
    }

    fn is_empty(&self) -> bool {
        !self.has_segments && self.log.end().len == 0 && self.queue.waiting().0.is_empty()
    }

    /// Prices are corrected by a trial coding whenever the segment has grown by an eighth, which
    /// keeps the time linear; but not under a checkpoint, where the correction would count for or
    /// against one choice.
    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64> {
        self.price_all(pump, budget)?;
        let before = if self.has_segments { self.section.cost() } else { 0 };
        if !self.is_provisional && self.log.end().len > self.trial.len + self.trial.len / 8 {
            let mark = self.section.mark();
            std::mem::swap(&mut self.state.priors.backup, &mut self.trial_backup);
            let written = self.write_last_segment(pump, budget);
            self.state.priors.restore();
            std::mem::swap(&mut self.state.priors.backup, &mut self.trial_backup);
            let cost = self.section.cost().saturating_sub(before);
            self.trial = Trial { len: self.log.end().len, cost, priced: self.prices.sum };
            self.section.rollback(&mark);
            written?;
        }
        Ok(before + self.trial.cost + self.prices.sum - self.trial.priced)
    }

    fn checkpoint(&mut self) -> ValueMark {
        self.is_provisional = true;
        ValueMark {
            samples: self.training.as_ref().map_or(0, Training::mark),
            log: self.log.end(),
            journal: self.journal.len(),
            priced: self.prices.sum,
        }
    }

    fn rollback(&mut self, mark: ValueMark, budget: &mut Budget) -> Result<()> {
        self.queue.clear();
        self.state.contexts.undo(&self.journal[mark.journal..]);
        self.journal.truncate(mark.journal);
        self.training.iter_mut().for_each(|training| training.rollback(mark.samples));
        let forgotten = self.prices.truncate(&self.log, mark.log, &self.state, budget);
        self.prices.sum = mark.priced;
        self.log.truncate(mark.log);
        forgotten
    }

    fn commit(&mut self) {
        self.is_provisional = false;
        self.training.iter_mut().for_each(Training::commit);
        self.journal.clear();
    }

    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()> {
        match &mut self.training {
            Some(training) => training.restart(),
            None => self.training = Some(Training::new(contexts, budget)?),
        }
        Ok(())
    }

    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.commit();
        self.close_quick_path();
        self.drain(pump, budget)?;
        self.write_last_segment(pump, budget)?;
        self.section.borrowing(budget, Writer::close);
        self.section.status()
    }

    fn bytes(&self) -> &[u8] {
        self.section.bytes()
    }

    fn end_packet(&mut self, carry: bool) {
        if let Some(training) =
            self.training.as_mut().filter(|_| self.state.method == Method::Adaptive)
        {
            // Values still wait only in a packet that is dropped, and the summary counts those too.
            training.commit();
            if !carry {
                self.state
                    .contexts
                    .forget_after(self.queue.waiting(), |sample| training.add(sample));
            }
        }
        self.state.end_packet(carry);
        self.queue.clear();
        self.queue.admit(self.state.context_count());
        self.log.truncate(Place::default());
        self.section.clear();
        self.section.open(Section::Values);
        self.training.iter_mut().for_each(Training::end_packet);
        self.journal.clear();
        self.prices.clear();
        (self.has_segments, self.is_provisional, self.trial) = Default::default();
    }
}

/// Logs values under their contexts if those are yet to be pooled, and else under their lanes.
fn take_in<C: Copy + Into<u32>>(
    values: (&[C], &[i32]),
    state: &mut State,
    log: &mut Log,
    (journal, training): (Option<&mut Buffer<RouteUndo>>, Option<&mut Training<ValueSummary>>),
    budget: &mut Budget,
) -> Result<()> {
    let (is_provisional, start) = (journal.is_some(), log.end());
    match (state.method, journal) {
        (Method::Counted, _) => return log.extend_as_they_are(values, budget),
        (Method::Given { .. }, _) => return state.route(values, log, budget),
        (Method::Adaptive, Some(journal)) => {
            state.contexts.route_noting(values, (log, journal), budget)?
        }
        (Method::Adaptive, None) => state.route(values, log, budget)?,
    }
    let Some(training) = training else { return Ok(()) };
    let given =
        values.0.iter().zip(values.1).map(|(&context, &value)| Pair { key: context.into(), value });
    let mut samples = given.zip(log.since(start).pairs());
    samples.try_for_each(|sample| training.observe(sample, is_provisional, budget))
}
