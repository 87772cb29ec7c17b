//! Which stream each byte of a Markov source goes to, and in what order.

use super::lanes::{LANES, lane_len};
use super::order_one;
use super::set::{Set, read_any_set, set_of, write_any_set};
use crate::Result;
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer};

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

/// Which of the two bytes before a position is its main context. The other may refine that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Main {
    Nearer,
    Farther,
}

impl Main {
    pub(super) fn distance(self) -> usize {
        self as usize + 1
    }

    /// The main byte of a history, and the other.
    #[inline(always)]
    pub(super) fn of(self, history: u16) -> [u8; 2] {
        history.rotate_left(8 * self as u32).to_le_bytes()
    }
}

/// The stream of each context. Stream 0 takes what no other does.
pub(super) struct Routes<'a> {
    main: Main,
    /// By the main byte.
    first: [u32; 256],
    /// By the main byte: where its row of `steps` starts. Row 0 is all zeros.
    rows: [u32; 256],
    /// By the other byte: what to add to `first`.
    steps: &'a mut Buffer<u16>,
    steps_len: usize,
    pub(super) streams: usize,
}

impl<'a> Routes<'a> {
    pub(super) fn new(main: Main, steps: &'a mut Buffer<u16>, budget: &mut Budget) -> Result<Self> {
        budget.grow(steps, 256, 0)?;
        Ok(Self { main, first: [0; 256], rows: [0; 256], steps, steps_len: 256, streams: 1 })
    }

    /// Gives a stream to the main byte `context`, and one to each of its `extensions`.
    pub(super) fn add(
        &mut self,
        context: u8,
        extensions: &[u8],
        budget: &mut Budget,
    ) -> Result<()> {
        self.first[usize::from(context)] = self.streams as u32;
        self.streams += 1 + extensions.len();
        if !extensions.is_empty() {
            budget.grow(self.steps, self.steps_len + 256, 0)?;
            let row = &mut self.steps[self.steps_len..][..256];
            row.fill(0);
            for (i, &byte) in extensions.iter().enumerate() {
                row[usize::from(byte)] = i as u16 + 1;
            }
            self.rows[usize::from(context)] = self.steps_len as u32;
            self.steps_len += 256;
        }
        Ok(())
    }

    /// Sends everything to stream 0.
    pub(super) fn clear(&mut self) {
        (self.first, self.rows, self.steps_len, self.streams) = ([0; 256], [0; 256], 256, 1);
    }

    /// The main bytes that have streams.
    pub(super) fn contexts(&self) -> Set {
        set_of(|context| self.first[context] > 0)
    }

    pub(super) fn write(&self, writer: &mut Writer, order: u32) {
        let contexts = self.contexts();
        write_any_set(writer, &contexts);
        if order > 1 && !contexts.is_empty() {
            writer.put_bits(self.main as u64, 1);
            for &context in contexts.iter() {
                let row = &self.steps[self.rows[usize::from(context)] as usize..][..256];
                write_any_set(writer, &set_of(|byte| row[byte] > 0));
            }
        }
    }

    pub(super) fn read(
        reader: &mut Reader,
        order: u32,
        steps: &'a mut Buffer<u16>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let contexts = read_any_set(reader)?;
        let is_farther = order > 1 && !contexts.is_empty() && reader.get_bits(1) == 1;
        let main = if is_farther { Main::Farther } else { Main::Nearer };
        let mut routes = Self::new(main, steps, budget)?;
        for &context in contexts.iter() {
            let extensions = if order > 1 { read_any_set(reader)? } else { Set::new() };
            routes.add(context, &extensions, budget)?;
        }
        Ok(routes)
    }

    /// Sorts `span` into `streams`, each from its cursor on.
    pub(super) fn sort(&self, span: &[u8], cursors: &mut [u32], streams: &mut [u8]) {
        if self.is_order_one() {
            return order_one::sort(&self.first, cursors, span, streams);
        }
        self.walk(span.len(), cursors, |position, place| {
            streams[place] = span[position];
            span[position]
        });
    }

    /// Undoes [`Routes::sort`].
    pub(super) fn unsort(&self, span: &mut [u8], cursors: &mut [u32], streams: &[u8]) {
        if self.is_order_one() {
            return order_one::unsort(&self.first, cursors, span, streams);
        }
        self.walk(span.len(), cursors, |position, place| {
            // In a damaged packet a stream may be asked for more than it holds.
            span[position] = streams.get(place).copied().unwrap_or(0);
            span[position]
        });
    }

    /// Whether the nearer byte alone picks the stream.
    fn is_order_one(&self) -> bool {
        self.steps_len == 256 && self.main == Main::Nearer
    }

    /// [`walk`] by these routes; `visit` gets the position and the place.
    #[inline(always)]
    fn walk(&self, len: usize, cursors: &mut [u32], mut visit: impl FnMut(usize, usize) -> u8) {
        let (main, steps) = (self.main, &self.steps[..]);
        let route = |history: u16| {
            let [context, other] = main.of(history).map(usize::from);
            self.first[context] as usize + usize::from(steps[self.rows[context] as usize + other])
        };
        walk(len, cursors, route, |position, place, _| visit(position, place));
    }
}
