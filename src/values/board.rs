//! The memory that the quick path of a value works on, here and in `qic_inline_values.h`.
//!
//! It is one block, so that C reaches all of it from one register: a [`Head`], a [`Cell`] for each
//! context and, in a decoder, a window of decoded values for each lane. Programs have the layout
//! of the first two compiled in.

use super::MAX_LANES;
use super::magnitude::{Cell, Entry, Recent, TABLES, Tables};
use crate::Result;
use crate::memory::Budget;
use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};

/// The values of a window. All the windows in use should fit a first-level cache.
pub(super) const WINDOW: usize = 128;

/// How a value finds its lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Routing {
    /// Each context has one lane.
    Fixed,
    /// By the running magnitudes.
    Running,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Spout {
    /// The lane's next value, fetched early so that a decoder waits for one load less.
    ready: Entry,
    /// Where on the board the one after it is.
    next: u64,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Head {
    /// How many contexts may take the quick path of fixed lanes, and how many the other.
    quick: [u32; 2],
    /// The C handle.
    owner: u64,
    pub(super) recent: Recent,
    tables: Tables,
    /// Those beyond [`MAX_LANES`] stay empty, and so turn unused contexts to the full path.
    spouts: [Spout; 320],
}

const HEAD_WORDS: usize = size_of::<Head>() / 8;

#[derive(Debug)]
pub(super) struct Board {
    words: Vec<u64>,
    contexts: u32,
}

impl Board {
    /// A closed board, whose lanes are empty and whose contexts are unused.
    pub(super) fn new(contexts: u32, has_windows: bool, budget: &mut Budget) -> Result<Self> {
        let windows = if has_windows { MAX_LANES * (WINDOW + 1) } else { 0 };
        let mut words = Vec::new();
        budget.grow(&mut words, HEAD_WORDS + contexts as usize + windows, cast(Cell::UNUSED))?;
        words[..HEAD_WORDS].fill(0);
        let mut board = Self { words, contexts };
        let head = board.parts().0;
        head.tables = TABLES;
        head.spouts.fill(Spout { ready: Entry::END, next: 0 });
        Ok(board)
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut u64 {
        self.words.as_mut_ptr()
    }

    #[inline(always)]
    pub(super) fn head(&self) -> &Head {
        &cast_slice(&self.words[..HEAD_WORDS])[0]
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> &[Cell] {
        cast_slice(&self.words[HEAD_WORDS..][..self.contexts as usize])
    }

    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&mut Head, &mut [Cell]) {
        let (head, rest) = self.words.split_at_mut(HEAD_WORDS);
        (&mut cast_slice_mut(head)[0], cast_slice_mut(&mut rest[..self.contexts as usize]))
    }

    /// Opens the quick path of one routing, or closes both.
    pub(super) fn set_open(&mut self, routing: Option<Routing>) {
        let paths = [Routing::Fixed, Routing::Running];
        self.parts().0.quick = paths.map(|path| self.contexts * u32::from(routing == Some(path)));
    }

    pub(super) fn is_empty(&self, lane: usize) -> bool {
        self.head().spouts[lane].ready.is_end()
    }

    pub(super) fn empty(&mut self, lane: usize) {
        self.parts().0.spouts[lane].ready = Entry::END;
    }

    /// Gives a lane the 1 to [`WINDOW`] entries that `fill` writes.
    #[inline(always)]
    pub(super) fn refill(&mut self, lane: usize, count: usize, fill: impl FnOnce(&mut [Entry])) {
        let start = HEAD_WORDS + self.contexts as usize + lane * (WINDOW + 1);
        let window: &mut [Entry] = cast_slice_mut(&mut self.words[start..][..=count]);
        fill(&mut window[..count]);
        window[count] = Entry::END;
        let ready = window[0];
        self.parts().0.spouts[lane] = Spout { ready, next: start as u64 + 1 };
    }

    /// Takes the quick path, as `qic_get_signed` does, for one value after another.
    /// Returns how many it gave before one needed the full path.
    #[inline(always)]
    pub(super) fn try_get<C: Copy + Into<u32>>(
        &mut self,
        contexts: &[C],
        values: &mut [i32],
    ) -> usize {
        let (head, rest) = self.words.split_at_mut(HEAD_WORDS);
        let (cells, windows) = rest.split_at_mut(self.contexts as usize);
        let Head { quick, recent, spouts, .. } = &mut cast_slice_mut(head)[0];
        let (first_window, cells) = (HEAD_WORDS + cells.len(), cast_slice_mut::<_, Cell>(cells));
        let mut pop = |lane: usize| {
            let spout = spouts.get_mut(lane).filter(|spout| !spout.ready.is_end())?;
            let ready = cast(*windows.get((spout.next as usize).wrapping_sub(first_window))?);
            spout.next += 1;
            Some(std::mem::replace(&mut spout.ready, ready))
        };
        let mut pairs = contexts.iter().map(|&context| context.into() as usize).zip(values);
        let stop = if quick[0] > 0 {
            pairs.position(|(context, value)| {
                let entry = cells.get(context).and_then(|cell| pop(usize::from(cell.place) / 4));
                entry.map(|entry| *value = entry.value).is_none()
            })
        } else if quick[1] > 0 {
            pairs.position(|(context, value)| {
                let Some(cell) = cells.get_mut(context) else { return true };
                let lane = cell.lane(*recent);
                let Some(entry) = pop(lane) else { return true };
                *value = cell.oriented(entry.value);
                cell.learn(recent, lane as u8, entry);
                false
            })
        } else {
            Some(0)
        };
        stop.unwrap_or(contexts.len())
    }
}
