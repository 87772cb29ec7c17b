//! The cells of a handle's contexts: how they start, and which are in use.

use super::inline_state::InlineState;
use super::log::{Log, Pair};
use super::magnitude::{BY_BYTE, Cell, Recent, Target, lane_of, oriented};
use super::summary::Sample;
use crate::Result;
use crate::engine::kernels::vectorised;
use crate::memory::{Budget, Buffer};
use bytemuck::Zeroable;
use std::hint::select_unpredictable;

const BATCH: usize = 512;

/// For each value of a batch, the top half of its context's cell and the recent sum.
#[derive(Debug, Zeroable)]
struct Found {
    tops: [u32; BATCH],
    recents: [u16; BATCH],
    /// The parts of the tops.
    levels: [u16; BATCH],
    leans: [u16; BATCH],
    /// The contexts that it takes into use.
    begun: [u32; BATCH],
}

#[derive(Debug)]
pub(super) struct Contexts {
    /// One from the first routing on, and so none in a decoder.
    found: Buffer<Found>,
    pub(super) inline: InlineState,
    /// In the order of first use, so that starting over visits no others.
    used: Buffer<u32>,
    /// Where each context starts; empty without a trained model.
    pub(super) trained: Buffer<Cell>,
    pub(super) first_recent: Recent,
}

/// What undoes the routing of a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct RouteUndo {
    context: u32,
    cell: Cell,
    recent: Recent,
}

impl Contexts {
    pub(super) fn new(inline: InlineState) -> Self {
        let (found, used, trained) = Default::default();
        let mut contexts = Self { found, inline, used, trained, first_recent: Recent::START };
        contexts.forget();
        contexts
    }

    /// Starts over.
    pub(super) fn forget(&mut self) {
        let mut cells = self.inline.cells();
        self.used.drain(..).for_each(|context| cells.set(context as usize, Cell::UNUSED));
        cells.set_recent(self.first_recent);
    }

    /// The cell that a context's next value would find.
    pub(super) fn peek(&self, context: usize) -> Cell {
        let cell = self.inline.cell(context);
        if cell.is_unused() { first(&self.trained, context, self.inline.recent()) } else { cell }
    }

    /// Takes a context into use under the running magnitudes, unless it is already.
    pub(super) fn begin(&mut self, context: usize, budget: &mut Budget) -> Result<()> {
        if self.inline.cell(context).is_unused() {
            budget.push(&mut self.used, context as u32)?;
            let cell = self.peek(context);
            self.inline.cells().set(context, cell);
        }
        Ok(())
    }

    /// Takes an unused context into use, with a fixed lane.
    pub(super) fn pin(&mut self, context: usize, lane: u8, budget: &mut Budget) -> Result<()> {
        budget.push(&mut self.used, context as u32).map(|()| self.inline.cells().pin(context, lane))
    }

    /// Logs values under their lanes and as those hold them, and learns from them.
    pub(super) fn route<C: Copy + Into<u32>>(
        &mut self,
        (contexts, values): (&[C], &[i32]),
        log: &mut Log,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.found.is_empty() {
            budget.push(&mut self.found, Zeroable::zeroed())?;
        }
        let mut batches = contexts.chunks(BATCH).zip(values.chunks(BATCH));
        batches.try_for_each(|batch| {
            vectorised(
                #[inline(always)]
                || self.route_batch(batch, log, budget),
            )
        })
    }

    /// Only learning must go from value to value. It notes what each found, and the rest vectorises.
    #[inline(always)]
    fn route_batch<C: Copy + Into<u32>>(
        &mut self,
        (contexts, values): (&[C], &[i32]),
        log: &mut Log,
        budget: &mut Budget,
    ) -> Result<()> {
        let len = values.len();
        // Negated or not, these fold to less than a large value's byte.
        let are_small = values.iter().fold(0, |most, value| most.max(value.unsigned_abs())) < 128;
        if are_small {
            self.learn_batch((contexts, values), budget, |value| {
                (BY_BYTE.0[value as u8 as usize], BY_BYTE.1[value as u8 as usize])
            })?;
        } else {
            self.learn_batch((contexts, values), budget, |value| {
                (Target::of(value), Target::of(value).weight())
            })?;
        }
        // A loop for each width of number, or all would go at the pace of the widest.
        let Found { tops, recents: lanes, levels, leans, .. } = &mut self.found[0];
        let len = len.min(BATCH);
        (0..len).for_each(|i| (levels[i], leans[i]) = (tops[i] as u16, (tops[i] >> 24) as u16));
        (0..len).for_each(|i| lanes[i] = lane_of(levels[i], leans[i], lanes[i]));
        let held = tops.iter().zip(values).map(|(&top, &value)| oriented(top, value));
        if are_small {
            return log.extend_small(lanes.iter().zip(held), budget);
        }
        tops.iter_mut().zip(values).for_each(|(top, &value)| *top = oriented(*top, value) as u32);
        log.extend((&lanes[..len], bytemuck::cast_slice(&tops[..len])), Into::into, budget)
    }

    #[inline(always)]
    fn learn_batch<C: Copy + Into<u32>>(
        &mut self,
        batch: (&[C], &[i32]),
        budget: &mut Budget,
        target_of: impl Fn(i32) -> (Target, u32) + Copy,
    ) -> Result<()> {
        let mut done = 0;
        // To stop for a new context is quicker only while those are rare.
        for _ in 0..2 {
            let (mut recent, mut cells) = (self.inline.recent(), self.inline.cells());
            let learners = (&mut *cells.means, &mut recent, &mut self.found[0]);
            done = learn::<C, false>(learners, batch, (done, &[]), target_of).0;
            cells.set_recent(recent);
            let Some(&context) = batch.0.get(done) else { return Ok(()) };
            self.begin(context.into() as usize, budget)?;
        }
        self.reserve((self.used.len() + batch.0.len()).min(self.inline.context_count()), budget)?;
        let (mut recent, mut cells) = (self.inline.recent(), self.inline.cells());
        let learners = (&mut *cells.means, &mut recent, &mut self.found[0]);
        let begun = learn::<C, true>(learners, batch, (done, &self.trained), target_of).1;
        cells.set_recent(recent);
        self.used.extend_from_slice(&self.found[0].begun[..begun]);
        Ok(())
    }

    /// Routes values one by one, and notes what undoes each.
    pub(super) fn route_noting<C: Copy + Into<u32>>(
        &mut self,
        (contexts, values): (&[C], &[i32]),
        (log, journal): (&mut Log, &mut Buffer<RouteUndo>),
        budget: &mut Budget,
    ) -> Result<()> {
        budget.reserve_more(journal, values.len())?;
        log.reserve_more(values.len(), budget)?;
        self.reserve((self.used.len() + values.len()).min(self.inline.context_count()), budget)?;
        let (mut recent, mut cells) = (self.inline.recent(), self.inline.cells());
        for (&context, &value) in contexts.iter().zip(values) {
            let context = context.into();
            let cell = &mut cells.means[context as usize];
            journal.push(RouteUndo { context, cell: *cell, recent });
            if cell.is_unused() {
                self.used.push(context);
                *cell = first(&self.trained, context as usize, recent);
            }
            log.push(route_one(cell, &mut recent, Pair { key: context, value }).1);
        }
        cells.set_recent(recent);
        Ok(())
    }

    pub(super) fn used(&self) -> &[u32] {
        &self.used
    }

    /// Makes room for this many contexts in use.
    pub(super) fn reserve(&mut self, count: usize, budget: &mut Budget) -> Result<()> {
        budget.reserve(&mut self.used, count)
    }

    /// Takes over what `source` will know after more values.
    pub(super) fn copy_from(
        &mut self,
        source: &Self,
        (contexts, values): (&[u32], &[i32]),
        budget: &mut Budget,
    ) -> Result<()> {
        self.forget();
        self.used.extend_from_slice(&source.used);
        let mut cells = self.inline.cells();
        source
            .used
            .iter()
            .for_each(|&context| cells.set(context as usize, source.inline.cell(context as usize)));
        cells.set_recent(source.inline.recent());
        for (context, &value) in contexts.iter().map(|&context| context as usize).zip(values) {
            self.begin(context, budget)?;
            let held = self.inline.cell(context).oriented(value);
            self.inline.cells().learn(context, held);
        }
        Ok(())
    }

    /// Starts over, but first shows `note` where more values would have gone. It needs no memory.
    pub(super) fn forget_after(
        &mut self,
        (contexts, values): (&[u32], &[i32]),
        mut note: impl FnMut(Sample),
    ) {
        let (mut recent, mut cells) = (self.inline.recent(), self.inline.cells());
        for (&key, &value) in contexts.iter().zip(values) {
            let cell = &mut cells.means[key as usize];
            if cell.is_unused() {
                *cell = first(&self.trained, key as usize, recent);
            }
            note(route_one(cell, &mut recent, Pair { key, value }));
        }
        contexts.iter().for_each(|&context| cells.set(context as usize, Cell::UNUSED));
        self.forget();
    }

    /// The cells and the recent values as they will be after more values, of which `note` is shown
    /// where they will go. Unused cells are as trained.
    pub(super) fn after(
        &self,
        (contexts, values): (&[u32], &[i32]),
        mut note: impl FnMut(Sample),
    ) -> Result<(Buffer<Cell>, Recent)> {
        let known =
            (0..self.inline.context_count()).map(|context| match self.inline.cell(context) {
                cell if cell.is_unused() => self.trained.get(context).copied().unwrap_or(cell),
                cell => cell,
            });
        let (mut cells, mut recent) = (Budget::new(None).collect(known)?, self.inline.recent());
        for (&key, &value) in contexts.iter().zip(values) {
            let mut cell = first(&cells, key as usize, recent);
            note(route_one(&mut cell, &mut recent, Pair { key, value }));
            cells[key as usize] = cell;
        }
        Ok((cells, recent))
    }

    /// Undoes the routing of the last values, given in their order.
    pub(super) fn undo(&mut self, journal: &[RouteUndo]) {
        let mut cells = self.inline.cells();
        journal.iter().rev().for_each(|undo| cells.means[undo.context as usize] = undo.cell);
        journal.first().into_iter().for_each(|undo| cells.set_recent(undo.recent));
        while self.used.pop_if(|context| cells.means[*context as usize].is_unused()).is_some() {}
    }
}

#[inline(always)]
fn first(trained: &[Cell], context: usize, recent: Recent) -> Cell {
    let trained = trained.get(context).copied().unwrap_or(Cell::UNUSED);
    select_unpredictable(trained.is_unused(), Cell::after(recent), trained)
}

#[inline(always)]
fn route_one(cell: &mut Cell, recent: &mut Recent, given: Pair) -> Sample {
    let held = Pair { key: cell.lane(*recent) as u32, value: cell.oriented(given.value) };
    let target = Target::of(given.value);
    cell.learn(target);
    recent.learn(target.weight());
    (given, held)
}

/// Learns from the values from `done` on. At an unused context it stops, unless it `BEGINS` those.
/// Returns how far it came, and how many it began.
#[inline(always)]
fn learn<C: Copy + Into<u32>, const BEGINS: bool>(
    (cells, recent, found): (&mut [Cell], &mut Recent, &mut Found),
    (contexts, values): (&[C], &[i32]),
    (done, trained): (usize, &[Cell]),
    target_of: impl Fn(i32) -> (Target, u32),
) -> (usize, usize) {
    // A function of its own has all the registers.
    vectorised(
        #[inline(always)]
        move || {
            let (len, mut latest, mut done) = (values.len().min(BATCH), *recent, done);
            let (contexts, mut begun) = (&contexts[..len], 0);
            while done < len {
                let context = contexts[done].into();
                let place = &mut cells[context as usize];
                let mut cell = *place;
                if BEGINS {
                    found.begun[begun % BATCH] = context;
                    begun += usize::from(cell.is_unused());
                    let first = first(trained, context as usize, latest);
                    cell = select_unpredictable(cell.is_unused(), first, cell);
                } else if cell.is_unused() {
                    break;
                }
                let before = cell;
                let (target, weight) = target_of(values[done]);
                cell.learn(target);
                *place = cell;
                (found.tops[done], found.recents[done]) =
                    ((before.0 >> 32) as u32, latest.0 as u16);
                latest.learn(weight);
                done += 1;
            }
            *recent = latest;
            (done, begun)
        },
    )
}
