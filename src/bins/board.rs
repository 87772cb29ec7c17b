//! The memory that the quick path of a bin works on, here and in `qic_inline.h`.
//!
//! It is one block, so that C reaches all of it from one register. Programs have its
//! layout compiled in, so that never changes:
//!
//! | Cells of 64 bits | Hold |
//! |---|---|
//! | 1 | How many contexts may take the counted path, and how many the adaptive |
//! | 1 | The C handle |
//! | 128 | A lane for each of 1024 probabilities |
//! | 64 | The words of the classes' lanes |
//! | 1 for each context | The word of its lane, or its [`Estimator`] |

use super::classes::{self, SURE};
use super::estimator::{Estimator, STEPS, SURE_STEPS};
use crate::memory::Budget;
use crate::{ContextModel, Error, MAX_CONTEXTS, Options, Result};
use bytemuck::{cast, cast_slice_mut};

const TABLE_CELL: usize = 2;
const FIRST_LANE_CELL: usize = TABLE_CELL + STEPS / 8;
/// The lane of counted context 0. Lanes before it are the classes'.
pub(super) const FIRST_CONTEXT_LANE: usize = 64;

/// A word with a lone marker at the top: to a writer it is full, and to a reader empty.
pub(super) const STUCK: u64 = 1 << 63;

/// A lane that stays stuck, and so turns whatever the table sends there to the full path.
const DETOUR: u8 = FIRST_CONTEXT_LANE as u8 - 1;

static LANE_OF: [u8; STEPS] = {
    let (mut lanes, mut i) = ([DETOUR; STEPS], SURE_STEPS);
    while i < STEPS - SURE_STEPS {
        lanes[i] = classes::of_probability(64 * i as u32).0 as u8;
        i += 1;
    }
    lanes
};

#[derive(Debug)]
pub(crate) struct Board {
    cells: Vec<u64>,
    /// How many contexts there are of the counted model, and of the adaptive.
    contexts: [u32; 2],
    /// The same while the quick path is open, and else zeros.
    quick: [u32; 2],
    is_open: bool,
}

impl Board {
    /// A closed board, whose lanes are stuck and whose estimators are unused.
    pub(crate) fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        if options.contexts > MAX_CONTEXTS {
            return Err(Error::Limit);
        }
        let (contexts, cell) = match options.model {
            ContextModel::Counted => ([options.contexts, 0], STUCK),
            ContextModel::Adaptive => ([0, options.contexts], Estimator::UNUSED.cell()),
        };
        let (mut cells, head) = (Vec::new(), FIRST_LANE_CELL + FIRST_CONTEXT_LANE);
        budget.grow(&mut cells, head + options.contexts as usize, cell)?;
        cells[..TABLE_CELL].fill(0);
        cast_slice_mut(&mut cells[TABLE_CELL..FIRST_LANE_CELL]).copy_from_slice(&LANE_OF);
        cells[FIRST_LANE_CELL..head].fill(STUCK);
        Ok(Self { cells, contexts, quick: [0; 2], is_open: false })
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut u64 {
        self.cells.as_mut_ptr()
    }

    pub(super) fn counted_contexts(&self) -> u32 {
        self.contexts[0]
    }

    pub(crate) fn adaptive_contexts(&self) -> u32 {
        self.contexts[1]
    }

    pub(super) fn lane_count(&self) -> usize {
        FIRST_CONTEXT_LANE + self.counted_contexts() as usize
    }

    /// Whether the `span` contexts from `first` on exist.
    #[inline]
    pub(crate) fn has_contexts(&self, first: u32, span: u32) -> bool {
        u64::from(first) + u64::from(span) <= u64::from(self.contexts[0] + self.contexts[1])
    }

    /// Whether bins may skip the checks of the full path.
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn set_open(&mut self, open: bool) {
        (self.is_open, self.quick) = (open, if open { self.contexts } else { [0; 2] });
        self.cells[0] = cast(self.quick);
    }

    #[inline(always)]
    pub(super) fn word(&self, lane: usize) -> u64 {
        self.cells[FIRST_LANE_CELL + lane]
    }

    #[inline(always)]
    pub(super) fn word_mut(&mut self, lane: usize) -> &mut u64 {
        &mut self.cells[FIRST_LANE_CELL + lane]
    }

    #[inline(always)]
    pub(super) fn estimator(&self, context: u32) -> Estimator {
        Estimator::of_cell(self.word(FIRST_CONTEXT_LANE + context as usize))
    }

    #[inline(always)]
    pub(super) fn set_estimator(&mut self, context: u32, estimator: Estimator) {
        *self.word_mut(FIRST_CONTEXT_LANE + context as usize) = estimator.cell();
    }

    /// Shifts a bin into a lane's word, unless its marker has reached the top.
    #[inline(always)]
    pub(super) fn try_push(&mut self, lane: usize, bit: bool) -> bool {
        let cell = self.cells.get_mut(FIRST_LANE_CELL + lane);
        cell.filter(|word| **word < STUCK).map(|word| *word = 2 * *word + u64::from(bit)).is_some()
    }

    /// Shifts a bin out of a lane's word, unless only its marker is left.
    #[inline(always)]
    pub(super) fn try_pop(&mut self, lane: usize) -> Option<bool> {
        let word = self.cells.get_mut(FIRST_LANE_CELL + lane).filter(|word| **word << 1 != 0)?;
        let bit = *word >= STUCK;
        *word <<= 1;
        Some(bit)
    }

    /// The quick path of a writer, as in `qic_put_bin`. If it fails, nothing has changed.
    #[inline(always)]
    pub(crate) fn try_put(&mut self, context: u32, bit: bool) -> bool {
        if context < self.quick[0] {
            return self.try_push(FIRST_CONTEXT_LANE + context as usize, bit);
        }
        if context >= self.quick[1] {
            return false;
        }
        let estimator = self.estimator(context);
        if estimator.sure_of() == Some(bit) {
            return self.try_push(SURE, false);
        }
        let (lane, likely) = route(estimator);
        let pushed = self.try_push(lane, bit ^ likely);
        if pushed {
            self.set_estimator(context, estimator.learnt(bit));
        }
        pushed
    }

    /// The quick path of a reader, as in `qic_get_bin`. If it fails, nothing has changed.
    #[inline(always)]
    pub(crate) fn try_get(&mut self, context: u32) -> Option<bool> {
        if context < self.quick[0] {
            return self.try_pop(FIRST_CONTEXT_LANE + context as usize);
        }
        if context >= self.quick[1] {
            return None;
        }
        let estimator = self.estimator(context);
        if let Some(bit) = estimator.sure_of() {
            let word = Some(self.word_mut(SURE)).filter(|word| **word < STUCK)?;
            *word <<= 1;
            return Some(bit);
        }
        let (lane, likely) = route(estimator);
        let bit = self.try_pop(lane)? ^ likely;
        self.set_estimator(context, estimator.learnt(bit));
        Some(bit)
    }
}

/// The lane of an estimator's next bin, and its likelier value.
#[inline(always)]
fn route(estimator: Estimator) -> (usize, bool) {
    (LANE_OF[estimator.step()].into(), estimator.step() >= STEPS / 2)
}
