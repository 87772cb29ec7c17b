//! The cells of a handle's contexts: how they start, and which are in use.

use super::board::Board;
use super::log::{self, LARGE, Log, Pair};
use super::magnitude::{Cell, Recent, Target};
use super::tokens::fold;
use crate::Result;
use crate::memory::Budget;

#[derive(Debug)]
pub(super) struct Contexts {
    pub(super) board: Board,
    /// In the order of first use, so that starting over visits no others.
    used: Vec<u32>,
    /// Where each context starts; empty without a trained model.
    pub(super) trained: Vec<Cell>,
    pub(super) first_recent: Recent,
}

/// What undoes the routing of a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unroute {
    context: u32,
    cell: Cell,
    recent: Recent,
}

impl Contexts {
    pub(super) fn new(board: Board) -> Self {
        let (used, trained) = Default::default();
        let mut contexts = Self { board, used, trained, first_recent: Recent::START };
        contexts.forget();
        contexts
    }

    /// Starts over.
    pub(super) fn forget(&mut self) {
        let mut cells = self.board.cells();
        self.used.drain(..).for_each(|context| cells.set(context as usize, Cell::UNUSED));
        *cells.recent = self.first_recent;
    }

    /// The cell that a context's next value would find.
    pub(super) fn peek(&self, context: usize) -> Cell {
        let cell = self.board.cell(context);
        if cell.is_unused() { first(&self.trained, context, self.board.recent()) } else { cell }
    }

    /// Takes an unused context into use.
    #[inline(never)]
    pub(super) fn begin(
        &mut self,
        context: usize,
        cell: Cell,
        budget: &mut Budget,
    ) -> Result<Cell> {
        budget.push(&mut self.used, context as u32)?;
        self.board.cells().set(context, cell);
        Ok(cell)
    }

    /// Logs values under their lanes and as those hold them, and learns from them.
    pub(super) fn route<C: Copy + Into<u32>>(
        &mut self,
        (contexts, values): (&[C], &[i32]),
        log: &mut Log,
        budget: &mut Budget,
    ) -> Result<()> {
        let most_used = self.board.context_count().min(self.used.len() + values.len());
        budget.reserve(&mut self.used, most_used)?;
        let (entries, large) = log.claim(values.len(), budget)?;
        let mut done = 0;
        loop {
            done += route_usual(
                &mut self.board,
                (&contexts[done..], &values[done..]),
                &mut entries[done..],
            );
            let Some(&value) = values.get(done) else { return Ok(()) };
            // Large values tend to come together.
            for index in done..values.len().min(done + if is_small(value) { 1 } else { 64 }) {
                let (context, value) = (contexts[index].into() as usize, values[index]);
                let mut cells = self.board.cells();
                let mut cell = cells.get(context);
                if cell.is_unused() {
                    self.used.push(context as u32);
                    cell = first(&self.trained, context, *cells.recent);
                }
                let pair =
                    Pair { key: cell.lane(*cells.recent) as u32, value: cell.oriented(value) };
                entries[index] = log::entry(pair.key, fold(pair.value).min(LARGE.into()) as u8);
                if !is_small(value) {
                    large.push(pair);
                }
                cells.learn(context, cell, value);
                done += 1;
            }
        }
    }

    /// The cells and the recent values as they will be after more values. Unused cells are as trained.
    pub(super) fn after(
        &self,
        (contexts, values): (&[u32], &[i32]),
    ) -> Result<(Vec<Cell>, Recent)> {
        let known = (0..self.board.context_count()).map(|context| match self.board.cell(context) {
            cell if cell.is_unused() => self.trained.get(context).copied().unwrap_or(cell),
            cell => cell,
        });
        let (mut cells, mut recent) = (Budget::new(None).collect(known)?, self.board.recent());
        for (&context, &value) in contexts.iter().zip(values) {
            let mut cell = first(&cells, context as usize, recent);
            cell.learn(Target::of(value));
            recent.learn(Target::of(value));
            cells[context as usize] = cell;
        }
        Ok((cells, recent))
    }

    pub(super) fn before_routing(&self, context: u32) -> Unroute {
        Unroute { context, cell: self.board.cell(context as usize), recent: self.board.recent() }
    }

    /// Undoes the routing of the last values, given in their order.
    pub(super) fn unroute(&mut self, journal: &[Unroute]) {
        let mut cells = self.board.cells();
        for undo in journal.iter().rev() {
            cells.set(undo.context as usize, undo.cell);
            *cells.recent = undo.recent;
        }
        while self.used.pop_if(|context| cells.get(*context as usize).is_unused()).is_some() {}
    }
}

#[inline(always)]
fn first(trained: &[Cell], context: usize, recent: Recent) -> Cell {
    let trained = trained.get(context).filter(|cell| !cell.is_unused());
    trained.copied().unwrap_or_else(|| Cell::after(recent))
}

/// Whether a value has a byte of its own in the log, negated or not.
#[inline(always)]
fn is_small(value: i32) -> bool {
    (-127..=127).contains(&value)
}

/// The folded form of each small value from -127 on, and of its negation.
static FOLDED: [[u8; 2]; 255] = {
    let (mut folded, mut i) = ([[0; 2]; 255], 0);
    while i < folded.len() {
        folded[i] = [fold(i as i32 - 127) as u8, fold(127 - i as i32) as u8];
        i += 1;
    }
    folded
};

/// Routes values until one is large or its context unused, and returns how many.
/// With no other case in it, the loop keeps all that it needs in registers.
#[inline(never)]
fn route_usual<C: Copy + Into<u32>>(
    board: &mut Board,
    (contexts, values): (&[C], &[i32]),
    entries: &mut [u32],
) -> usize {
    let mut cells = board.cells();
    let (mut recent, mut done) = (*cells.recent, 0);
    for ((&context, &value), entry) in contexts.iter().zip(values).zip(entries) {
        let context = context.into() as usize;
        let mut cell = cells.get(context);
        if cell.is_unused() || !is_small(value) {
            break;
        }
        let byte = FOLDED[(value + 127) as usize][usize::from(cell.is_flipped())];
        *entry = log::entry(cell.lane(recent) as u32, byte);
        cell.learn(Target::of(value));
        recent.learn(Target::of(value));
        cells.set(context, cell);
        done += 1;
    }
    *cells.recent = recent;
    done
}
