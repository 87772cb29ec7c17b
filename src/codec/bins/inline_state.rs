//! The memory that the quick path of a bin works on, here and in `qic/inline_bins.h`.
//!
//! It is one block, so that C reaches all of it from one register. Programs have its
//! layout compiled in, so that never changes:
//!
//! | Cells of 64 bits | Hold |
//! |---|---|
//! | 1 | How many contexts may take the counted path, and how many the adaptive |
//! | 1 | The C handle |
//! | 128 | A lane for each of 1024 probabilities |
//! | 60 | The words of the classes' lanes |
//! | 3 | How many contexts may take the direct path, and its [`Interval`] |
//! | 1 | A word that stays stuck |
//! | 1 for each context | The word of its lane, its [`Estimator`] or its [`DirectEstimator`] |

use super::classes::{self, SURE};
use super::direct::{DirectEstimator, Interval};
use super::estimator::{Estimator, STEPS, SURE_STEPS};
use crate::memory::{Budget, Buffer};
use crate::{ContextModel, Error, MAX_CONTEXTS, Options, Result};
use bytemuck::{cast, cast_slice_mut};

const TABLE_CELL: usize = 2;
const FIRST_LANE_CELL: usize = TABLE_CELL + STEPS / 8;
/// The lane of counted context 0. Lanes before it are the classes'.
pub(super) const FIRST_CONTEXT_LANE: usize = 64;

/// A word with a lone marker at the top: to a writer it is full, and to a reader empty.
pub(super) const STUCK: u64 = 1 << 63;

/// A lane that stays stuck, and so turns whatever the table sends there to the full path.
const CLOSED_LANE: u8 = FIRST_CONTEXT_LANE as u8 - 1;

/// The first cell of the direct path.
const DIRECT_CELL: usize = FIRST_LANE_CELL + 60;

static LANE_OF: [u8; STEPS] = {
    let (mut lanes, mut i) = ([CLOSED_LANE; STEPS], SURE_STEPS);
    while i < STEPS - SURE_STEPS {
        lanes[i] = classes::of_probability(64 * i as u32).0 as u8;
        i += 1;
    }
    lanes
};

#[derive(Debug)]
pub(crate) struct InlineState {
    cells: Buffer<u64>,
    /// How many contexts there are of the counted model, the adaptive and the direct.
    contexts: [u32; 3],
    /// The same while the quick path is open, and else zeros.
    quick: [u32; 3],
    is_open: bool,
}

impl InlineState {
    /// A closed state, whose lanes are stuck and whose estimators are unused.
    pub(crate) fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        if options.contexts > MAX_CONTEXTS {
            return Err(Error::Limit);
        }
        let (contexts, cell) = match options.model {
            ContextModel::Counted => ([options.contexts, 0, 0], STUCK),
            ContextModel::Adaptive => ([0, options.contexts, 0], Estimator::UNUSED.cell()),
            ContextModel::Direct => ([0, 0, options.contexts], DirectEstimator::UNUSED.0),
        };
        let (mut cells, head) = (Buffer::new(), FIRST_LANE_CELL + FIRST_CONTEXT_LANE);
        budget.grow(&mut cells, head + options.contexts as usize, cell)?;
        cells[..TABLE_CELL].fill(0);
        cast_slice_mut(&mut cells[TABLE_CELL..FIRST_LANE_CELL]).copy_from_slice(&LANE_OF);
        cells[FIRST_LANE_CELL..head].fill(STUCK);
        cells[DIRECT_CELL..][..3].fill(0);
        Ok(Self { cells, contexts, quick: [0; 3], is_open: false })
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut u64 {
        self.cells.as_mut_ptr()
    }

    pub(super) fn counted_contexts(&self) -> u32 {
        self.contexts[0]
    }

    pub(super) fn adaptive_contexts(&self) -> u32 {
        self.contexts[1]
    }

    pub(super) fn direct_contexts(&self) -> u32 {
        self.contexts[2]
    }

    pub(super) fn lane_count(&self) -> usize {
        FIRST_CONTEXT_LANE + self.counted_contexts() as usize
    }

    /// Whether the `span` contexts from `first` on exist.
    #[inline]
    pub(crate) fn has_contexts(&self, first: u32, span: u32) -> bool {
        u64::from(first) + u64::from(span) <= u64::from(self.contexts.iter().sum::<u32>())
    }

    /// Whether bins may skip the checks of the full path.
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn set_open(&mut self, open: bool) {
        (self.is_open, self.quick) = (open, if open { self.contexts } else { [0; 3] });
        self.cells[0] = cast([self.quick[0], self.quick[1]]);
        self.cells[DIRECT_CELL] = self.quick[2].into();
    }

    #[inline(always)]
    pub(crate) fn interval(&self) -> Interval {
        Interval { offset: self.cells[DIRECT_CELL + 1], range: self.cells[DIRECT_CELL + 2] }
    }

    #[inline(always)]
    pub(crate) fn set_interval(&mut self, interval: Interval) {
        (self.cells[DIRECT_CELL + 1], self.cells[DIRECT_CELL + 2]) =
            (interval.offset, interval.range);
    }

    /// The estimator of a context, of either model.
    #[inline(always)]
    pub(super) fn cell(&self, context: u32) -> u64 {
        self.word(FIRST_CONTEXT_LANE + context as usize)
    }

    #[inline(always)]
    pub(crate) fn set_cell(&mut self, context: u32, cell: u64) {
        *self.word_mut(FIRST_CONTEXT_LANE + context as usize) = cell;
    }

    /// The direct path, unless the context is not on it.
    #[inline(always)]
    fn try_direct(
        &mut self,
        context: u32,
        code: impl FnOnce(Interval, u32) -> Option<(Interval, bool)>,
    ) -> Option<bool> {
        let estimator = (context < self.quick[2]).then(|| DirectEstimator(self.cell(context)))?;
        let (interval, bit) = code(self.interval(), estimator.probability())?;
        self.set_interval(interval);
        self.set_cell(context, estimator.learnt(bit).0);
        Some(bit)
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
        Estimator::of_cell(self.cell(context))
    }

    #[inline(always)]
    pub(super) fn set_estimator(&mut self, context: u32, estimator: Estimator) {
        self.set_cell(context, estimator.cell());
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
            let put =
                |interval: Interval, probability| Some((interval.try_put(probability, bit)?, bit));
            return self.try_direct(context, put).is_some();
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
            return self.try_direct(context, Interval::try_get);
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
