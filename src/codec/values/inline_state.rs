//! The memory that the quick path of a value works on, here and in `qic/inline_values.h`.
//!
//! It is one block, so that C reaches all of it from one register: a [`Head`], the place of each
//! context, their cells and, in a decoder, either a window of decoded values or inline shares for
//! each lane. Programs have the layout of the head compiled in, and that the places follow it.
//!
//! The last part is cleared only as far as it is used, since a page that is never touched costs nothing.

use super::in_order::{InOrderState, InlineShares};
use super::magnitude::{Cell, LANES, Recent, TABLES, Tables, Target};
use crate::Result;
use crate::codec::lanes::MAX_LANES;
use crate::engine::stream::Reader;
use crate::memory::{Budget, Buffer};
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

/// The values of a window.
pub(super) const WINDOW: usize = 256;
/// A window, its end mark, and what makes it an odd number of cache lines.
const WINDOW_STRIDE: usize = WINDOW + 16;

const SHARES_WORDS: usize = size_of::<InlineShares>() / 8;

/// Follows the values of a window. The quick path leaves a real value like it to the full one.
const END: i32 = i32::MIN;

/// The quick paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Path {
    /// Each context has one lane.
    Fixed,
    /// Lanes follow from the running magnitudes.
    Running,
    /// So they do here, but their values are coded in order.
    InOrder,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Lookahead {
    /// The lane's next value, fetched early so that a decoder waits for one load less.
    ready: i32,
    /// Where in the inline state the one after it is.
    next: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Head {
    /// How many contexts may take the quick path of fixed lanes, and that of running ones.
    quick: [u32; 2],
    /// The C handle.
    owner: u64,
    recent: Recent,
    recent_place: u32,
    /// The words at which the means start, and the inline shares.
    means_at: u32,
    shares_at: u32,
    /// How many contexts may take the quick path of values in order.
    in_order: u64,
    tables: Tables,
    /// Those beyond [`MAX_LANES`] stay empty, and so turn unused contexts to the full path.
    lookaheads: [Lookahead; 320],
    in_order_state: InOrderState,
}

const HEAD_WORDS: usize = size_of::<Head>() / 8;

/// The place of an unused context. It leads past the last lane, under either routing.
const NOWHERE: u16 = 4 * MAX_LANES as u16;

/// What the contexts have learnt. The places, which a decoder waits for, are worked out when they
/// change; an encoder's go stale.
pub(super) struct Cells<'a> {
    recent: &'a mut Recent,
    recent_place: &'a mut u32,
    places: &'a mut [u16],
    pub(super) means: &'a mut [Cell],
}

impl Cells<'_> {
    /// The lane of a context under the running magnitudes, unless it is out of range.
    #[inline(always)]
    pub(super) fn lane(&self, context: usize) -> Option<usize> {
        Some((u32::from(*self.places.get(context)?) + *self.recent_place) as usize / 4)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, context: usize, cell: Cell) {
        self.means[context] = cell;
        self.places[context] = if cell.is_unused() { NOWHERE } else { cell.place() };
    }

    /// Gives a context a fixed lane.
    pub(super) fn pin(&mut self, context: usize, lane: u8) {
        self.places[context] = 4 * u16::from(lane);
    }

    #[inline(always)]
    pub(super) fn set_recent(&mut self, recent: Recent) {
        (*self.recent, *self.recent_place) = (recent, recent.place());
    }

    /// Learns from a value that a context's lane held, and returns it as it was written.
    #[inline(always)]
    pub(super) fn learn(&mut self, context: usize, held: i32) -> i32 {
        let (cell, mut recent) = (&mut self.means[context], *self.recent);
        let value = cell.oriented(held);
        let target = Target::of(value);
        cell.learn(target);
        recent.learn(target.weight());
        self.places[context] = cell.place();
        self.set_recent(recent);
        value
    }
}

/// The values that wait in the lanes.
struct Windows<'a> {
    lookaheads: &'a mut [Lookahead; 320],
    values: &'a mut [i32],
    /// Where in the inline state those start.
    first: usize,
}

impl Windows<'_> {
    #[inline(always)]
    fn pop(&mut self, lane: usize) -> Option<i32> {
        let lookahead = self.lookaheads.get_mut(lane)?;
        let ready = *self.values.get((lookahead.next as usize).wrapping_sub(self.first))?;
        Some(std::mem::replace(lookahead, Lookahead { ready, next: lookahead.next + 1 }).ready)
    }

    #[inline(always)]
    fn try_pop(&mut self, lane: usize) -> Option<i32> {
        if self.lookaheads.get(lane)?.ready == END { None } else { self.pop(lane) }
    }
}

#[derive(Debug)]
pub(super) struct InlineState {
    words: Buffer<u64>,
    contexts: usize,
    /// Where each lane's lookahead points once its window is used up.
    ends: [u32; MAX_LANES],
    /// Whether windows have overwritten the inline shares.
    has_windows: bool,
}

impl InlineState {
    /// A closed state, whose lanes are empty and whose contexts are unused.
    pub(super) fn new(contexts: u32, has_windows: bool, budget: &mut Budget) -> Result<Self> {
        let mut inline = Self {
            words: Buffer::new(),
            contexts: contexts as usize,
            ends: [0; MAX_LANES],
            has_windows: false,
        };
        let means_at = inline.means_at();
        let shares_at = means_at + inline.contexts;
        let most = (MAX_LANES * WINDOW_STRIDE / 2).max(LANES * SHARES_WORDS);
        budget.reserve(&mut inline.words, shares_at + usize::from(has_windows) * most)?;
        inline.words.resize(shares_at, 0);
        let head = inline.head_mut();
        (head.tables, head.means_at, head.shares_at) = (TABLES, means_at as u32, shares_at as u32);
        head.in_order_state.init();
        head.lookaheads.fill(Lookahead { ready: END, next: 0 });
        inline.cells().places.fill(NOWHERE);
        Ok(inline)
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut u64 {
        self.words.as_mut_ptr()
    }

    #[inline(always)]
    pub(super) fn context_count(&self) -> usize {
        self.contexts
    }

    #[inline(always)]
    fn means_at(&self) -> usize {
        HEAD_WORDS + self.contexts.div_ceil(4)
    }

    #[inline(always)]
    fn head(&self) -> &Head {
        &cast_slice(&self.words[..HEAD_WORDS])[0]
    }

    #[inline(always)]
    fn head_mut(&mut self) -> &mut Head {
        &mut cast_slice_mut(&mut self.words[..HEAD_WORDS])[0]
    }

    #[inline(always)]
    fn parts(&mut self) -> (Cells<'_>, Windows<'_>) {
        let (means_at, count) = (self.means_at(), self.contexts);
        let (head, rest) = self.words.split_at_mut(HEAD_WORDS);
        let (places, rest) = rest.split_at_mut(means_at - HEAD_WORDS);
        let (means, values) = rest.split_at_mut(count);
        let Head { recent, recent_place, lookaheads, .. } = &mut cast_slice_mut(head)[0];
        let windows =
            Windows { lookaheads, values: cast_slice_mut(values), first: 2 * (means_at + count) };
        (
            Cells {
                recent,
                recent_place,
                places: &mut cast_slice_mut(places)[..count],
                means: cast_slice_mut(means),
            },
            windows,
        )
    }

    #[inline(always)]
    pub(super) fn cells(&mut self) -> Cells<'_> {
        self.parts().0
    }

    pub(super) fn recent(&self) -> Recent {
        self.head().recent
    }

    #[inline(always)]
    pub(super) fn cell(&self, context: usize) -> Cell {
        Cell(self.words[self.means_at() + context])
    }

    /// The lane that a context was given, or [`MAX_LANES`] if it has none.
    #[inline(always)]
    pub(super) fn fixed_lane(&self, context: usize) -> usize {
        usize::from(self.places()[context]) / 4
    }

    /// Four times the lane of each context, where those are fixed.
    #[inline(always)]
    pub(super) fn places(&self) -> &[u16] {
        &cast_slice(&self.words[HEAD_WORDS..])[..self.contexts]
    }

    pub(super) fn has_fixed_lanes(&self) -> bool {
        self.head().quick[0] > 0
    }

    /// Opens one quick path, or closes all.
    pub(super) fn set_open(&mut self, open: Option<Path>) {
        let paths = [Path::Fixed, Path::Running, Path::InOrder];
        let [fixed, running, in_order] =
            paths.map(|path| u32::from(open == Some(path)) * self.contexts as u32);
        let head = self.head_mut();
        (head.quick, head.in_order) = ([fixed, running], in_order.into());
    }

    /// What a decoder lends to the quick path of values in order.
    #[inline(always)]
    pub(super) fn in_order(&mut self) -> (&mut InOrderState, &mut [InlineShares]) {
        let shares_at = self.head().shares_at as usize;
        let (head, shares) = self.words.split_at_mut(shares_at);
        let whole = shares.len() / SHARES_WORDS * SHARES_WORDS;
        let head = &mut cast_slice_mut::<_, Head>(&mut head[..HEAD_WORDS])[0];
        (&mut head.in_order_state, cast_slice_mut(&mut shares[..whole]))
    }

    /// Clears the last part up to this many words.
    #[inline(always)]
    fn reach(&mut self, words: usize) {
        let len = self.means_at() + self.contexts + words;
        if len > self.words.len() {
            self.words.resize(len, 0);
        }
    }

    /// Makes room for a lane's inline shares. Every lane must be empty.
    #[inline(always)]
    pub(super) fn add_shares(&mut self, lane: usize) {
        if std::mem::take(&mut self.has_windows) {
            self.words.truncate(self.means_at() + self.contexts);
        }
        self.reach((lane + 1) * SHARES_WORDS);
    }

    /// Makes room from `start` on for the window of a lane of `len` values, and returns where the
    /// next may start. No lane may be open for values in order.
    pub(super) fn add_window(&mut self, start: usize, len: usize) -> usize {
        let end = start + if len < WINDOW { len + 1 } else { WINDOW_STRIDE };
        self.reach(end.div_ceil(2));
        self.has_windows = true;
        end
    }

    pub(super) fn is_empty(&self, lane: usize) -> bool {
        self.head().lookaheads[lane].next == self.ends[lane]
    }

    /// Returns how many values the lane had left.
    pub(super) fn empty(&mut self, lane: usize) -> usize {
        let end = Lookahead { ready: END, next: self.ends[lane] };
        (end.next - std::mem::replace(&mut self.head_mut().lookaheads[lane], end).next) as usize
    }

    /// Gives a lane the 1 to [`WINDOW`] values that `fill` writes to its window at `start`.
    #[inline(always)]
    pub(super) fn refill(
        &mut self,
        (lane, start): (usize, usize),
        count: usize,
        fill: impl FnOnce(&mut [i32]),
    ) {
        let Windows { lookaheads, values, first } = self.parts().1;
        let window = &mut values[start..][..=count];
        fill(&mut window[..count]);
        window[count] = END;
        let next = (first + start + 1) as u32;
        lookaheads[lane] = Lookahead { ready: window[0], next };
        self.ends[lane] = next + count as u32;
    }

    /// The next value of a lane that is not empty.
    pub(super) fn pop(&mut self, lane: usize) -> Option<i32> {
        self.parts().1.pop(lane)
    }

    #[inline(always)]
    pub(super) fn try_get_in_order(&mut self, context: usize, reader: &Reader) -> Option<i32> {
        let lane = (self.head().in_order > 0).then(|| self.cells().lane(context))??;
        let (in_order, shares) = self.in_order();
        let held = in_order.try_get(lane, shares, reader)?;
        Some(self.cells().learn(context, held))
    }

    /// The same, out of the way of long packets.
    #[inline(never)]
    fn try_get_apart(&mut self, context: usize, reader: &Reader) -> Option<i32> {
        self.try_get_in_order(context, reader)
    }

    /// Takes the quick path, as `qic_get_signed` does, for one value after another.
    /// Returns how many it gave before one needed the full path.
    #[inline(always)]
    pub(super) fn try_get<C: Copy + Into<u32>>(
        &mut self,
        contexts: &[C],
        values: &mut [i32],
        reader: &Reader,
    ) -> usize {
        let [fixed, running] = self.head().quick;
        if fixed | running == 0 {
            let mut pairs = contexts.iter().map(|&context| context.into() as usize).zip(values);
            let stop = pairs.position(|(context, value)| {
                self.try_get_apart(context, reader).map(|found| *value = found).is_none()
            });
            return stop.unwrap_or(contexts.len());
        }
        let (mut cells, mut windows) = self.parts();
        let mut pairs = contexts.iter().map(|&context| context.into() as usize).zip(values);
        let stop = if fixed > 0 {
            let mut is_stuck = |(context, value): (usize, &mut i32)| {
                let lane = cells.places.get(context).map(|&place| usize::from((place / 4) as u8));
                lane.and_then(|lane| windows.try_pop(lane)).map(|popped| *value = popped).is_none()
            };
            pairs.position(&mut is_stuck)
        } else {
            pairs.position(|(context, value)| {
                let popped = cells.lane(context).and_then(|lane| windows.try_pop(lane));
                popped.map(|popped| *value = cells.learn(context, popped)).is_none()
            })
        };
        stop.unwrap_or(contexts.len())
    }
}
