//! The cells of a handle's contexts: how they start, and which are in use.

use super::Pair;
use super::board::Board;
use super::magnitude::{Cell, ENTRIES, Recent};
use super::tokens;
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
        let (head, cells) = self.board.parts();
        self.used.drain(..).for_each(|context| cells[context as usize] = Cell::UNUSED);
        head.recent = self.first_recent;
    }

    /// The cell that a context's next value would find.
    #[inline(always)]
    pub(super) fn peek(&self, context: u32) -> Cell {
        let cell = self.board.cells()[context as usize];
        if cell.is_unused() {
            first(&self.trained, context, self.board.head().recent)
        } else {
            cell
        }
    }

    /// Takes an unused context into use.
    pub(super) fn begin(&mut self, context: u32, cell: Cell, budget: &mut Budget) -> Result<()> {
        budget.push(&mut self.used, context)?;
        self.board.parts().1[context as usize] = cell;
        Ok(())
    }

    /// Replaces each context by its lane and each value by what the lane stores, and learns.
    pub(super) fn route(&mut self, pairs: &mut [Pair], budget: &mut Budget) -> Result<()> {
        let (head, cells) = self.board.parts();
        let most_used = cells.len().min(self.used.len() + pairs.len());
        budget.reserve(&mut self.used, most_used)?;
        let begin = |context: u32, recent: Recent| {
            self.used.push(context);
            first(&self.trained, context, recent)
        };
        head.recent = route(cells, head.recent, pairs, begin);
        Ok(())
    }

    /// The cells and the recent values as they will be after `pending`. Unused cells are as trained.
    pub(super) fn after(&self, pending: &[Pair]) -> Result<(Vec<Cell>, Recent)> {
        let mut cells = Vec::new();
        Budget::new(None).copy(&mut cells, self.board.cells())?;
        let pairs = cells.iter_mut().zip(&self.trained);
        pairs.filter(|(cell, _)| cell.is_unused()).for_each(|(cell, trained)| *cell = *trained);
        let recent = pending.iter().fold(self.board.head().recent, |recent, &pair| {
            route(&mut cells, recent, &mut [pair], |_, recent| Cell::after(recent))
        });
        Ok((cells, recent))
    }

    pub(super) fn before_routing(&self, context: u32) -> Unroute {
        let (cell, recent) = (self.board.cells()[context as usize], self.board.head().recent);
        Unroute { context, cell, recent }
    }

    /// Undoes the routing of the last values, given in their order.
    pub(super) fn unroute(&mut self, journal: &[Unroute]) {
        let (head, cells) = self.board.parts();
        for undo in journal.iter().rev() {
            (cells[undo.context as usize], head.recent) = (undo.cell, undo.recent);
        }
        while self.used.pop_if(|context| cells[*context as usize].is_unused()).is_some() {}
    }
}

#[inline(always)]
fn first(trained: &[Cell], context: u32, recent: Recent) -> Cell {
    let trained = trained.get(context as usize).filter(|cell| !cell.is_unused());
    trained.copied().unwrap_or_else(|| Cell::after(recent))
}

#[inline(always)]
fn route(
    cells: &mut [Cell],
    mut recent: Recent,
    pairs: &mut [Pair],
    mut begin: impl FnMut(u32, Recent) -> Cell,
) -> Recent {
    for pair in pairs {
        let cell = &mut cells[pair.key as usize];
        if cell.is_unused() {
            cold();
            *cell = begin(pair.key, recent);
        }
        let (lane, value) = (cell.lane(recent) as u8, cell.oriented(pair.value));
        cell.learn(&mut recent, lane, ENTRIES[usize::from(tokens::graded(value))]);
        *pair = Pair { key: lane.into(), value };
    }
    recent
}

#[cold]
fn cold() {}
