//! Which stream each byte of a Markov source goes to, and in what order.

use crate::Result;
use crate::memory::Budget;

/// A long span is walked as this many parts in turn, since a decoder must know each symbol
/// before it can fetch the next of its part. A power of two would make them collide in the cache.
const LANES: usize = 6;
const MIN_LANED: usize = 1 << 12;

/// The length of each lane but the last, which goes on to the end of the span.
fn lane_len(len: usize) -> usize {
    if len < MIN_LANED { 0 } else { len / LANES }
}

/// The parts of a span that each start with a history of zeros.
pub(super) fn lanes(span: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lane_len = lane_len(span.len());
    let (equal, last) = span.split_at((LANES - 1) * lane_len);
    equal.chunks(lane_len.max(1)).chain([last])
}

/// Goes through the positions of a span in coding order. Each takes the next place of the
/// stream that `route` gives for its history: the two bytes before it, the nearer lowest.
/// `visit` gets the position, the place and the history, and returns the byte at the position.
#[inline(never)]
pub(super) fn walk(
    len: usize,
    cursors: &mut [u32],
    route: impl Fn(u16) -> usize,
    mut visit: impl FnMut(usize, usize, u16) -> u8,
) {
    let mut take_place = |stream: usize| {
        cursors[stream] += 1;
        cursors[stream] as usize - 1
    };
    let lane_len = lane_len(len);
    let mut histories = [0u16; LANES];
    for step in 0..lane_len {
        // Stage by stage, so that no load waits for the address of another lane's store.
        let mut places = [0; LANES];
        for lane in 0..LANES {
            places[lane] = route(histories[lane]);
        }
        for place in &mut places {
            *place = take_place(*place);
        }
        for (lane, history) in histories.iter_mut().enumerate() {
            *history =
                *history << 8 | u16::from(visit(lane * lane_len + step, places[lane], *history));
        }
    }
    let mut history = histories[LANES - 1];
    for position in LANES * lane_len..len {
        history = history << 8 | u16::from(visit(position, take_place(route(history)), history));
    }
}

/// The stream of each context. Stream 0 takes what no other does.
pub(super) struct Routes<'a> {
    /// By the nearer byte.
    near: [u32; 256],
    /// By the nearer byte: where its row of `far` starts. Row 0 is all zeros.
    rows: [u32; 256],
    /// By the farther byte: what to add to `near`.
    far: &'a mut Vec<u16>,
    far_len: usize,
    pub(super) streams: usize,
}

impl<'a> Routes<'a> {
    pub(super) fn new(far: &'a mut Vec<u16>, budget: &mut Budget) -> Result<Self> {
        budget.grow(far, 256, 0)?;
        Ok(Self { near: [0; 256], rows: [0; 256], far, far_len: 256, streams: 1 })
    }

    /// Gives a stream to the context of the byte `nearer`, and one to each of its `extensions`.
    pub(super) fn add(&mut self, nearer: u8, extensions: &[u8], budget: &mut Budget) -> Result<()> {
        self.near[usize::from(nearer)] = self.streams as u32;
        self.streams += 1 + extensions.len();
        if !extensions.is_empty() {
            budget.grow(self.far, self.far_len + 256, 0)?;
            let row = &mut self.far[self.far_len..][..256];
            row.fill(0);
            for (i, &byte) in extensions.iter().enumerate() {
                row[usize::from(byte)] = i as u16 + 1;
            }
            self.rows[usize::from(nearer)] = self.far_len as u32;
            self.far_len += 256;
        }
        Ok(())
    }

    /// [`walk`] by these routes; `visit` gets the position and the place.
    #[inline(always)]
    pub(super) fn walk(
        &self,
        len: usize,
        cursors: &mut [u32],
        mut visit: impl FnMut(usize, usize) -> u8,
    ) {
        let visit = |position, place, _| visit(position, place);
        let near = |history: u16| self.near[usize::from(history % 256)] as usize;
        if self.far_len == 256 {
            return walk(len, cursors, near, visit);
        }
        let far = &self.far[..];
        let route = |history: u16| {
            let row = self.rows[usize::from(history % 256)] as usize;
            near(history) + usize::from(far[row + usize::from(history >> 8)])
        };
        walk(len, cursors, route, visit);
    }
}
