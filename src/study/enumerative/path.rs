//! Constrained paths: equations (21) and (23) in general.
//!
//! A point of the lattice is a front and a state. The state holds whatever the constraint must
//! know of the path so far: a count of ones, the length of a run.

use super::index;
use super::wide::{self, Remainder};
use crate::engine::stream::bits;
use crate::engine::stream::{Reader, Writer};
use crate::memory::{Budget, Buffer, filled};
use crate::study::table::{Swi, check_precision};
use crate::{Error, Result};

/// The most that (`max_n` + 1) x `states` x `symbols` of a [`PathTable`] may be.
pub const MAX_PATH_CELLS: u64 = 1 << 26;

const FORBIDDEN: u32 = u32::MAX;

/// A step into a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Arrival {
    symbol: u8,
    from: u32,
}

/// Quantized counts of the paths that a constraint allows. Every path starts in state 0.
///
/// Calls take the state in which the path ends, or `None` for all paths of its length.
/// Paths are ordered by end state, then by last symbol, then by the state before it, and so on.
#[derive(Debug)]
pub struct PathTable {
    states: usize,
    symbols: usize,
    /// For each point.
    volumes: Buffer<Swi>,
    /// For each point before the last front, and each symbol: the next state.
    successors: Buffer<u32>,
    /// Those of point i are `arrivals[arrival_ends[i - 1]..arrival_ends[i]]`, in order.
    arrivals: Buffer<Arrival>,
    arrival_ends: Buffer<u32>,
    /// For each front: the rounded sum over its points.
    front_volumes: Buffer<Swi>,
}

impl PathTable {
    /// A table for up to `max_n` steps, each a symbol below `symbols` (at most 256).
    /// `constraint(offset, state, symbol)` gives the state after a step, or `None` to forbid it.
    /// It is asked once about each step from each point that a path reaches.
    pub fn new(
        max_n: u32,
        states: u32,
        symbols: u32,
        precision: u32,
        mut constraint: impl FnMut(u32, u32, u8) -> Option<u32>,
    ) -> Result<Self> {
        check_precision(precision)?;
        if states == 0 || !(1..=256).contains(&symbols) {
            return Err(Error::Argument);
        }
        let points = (u64::from(max_n) + 1) * u64::from(states);
        if points > MAX_PATH_CELLS / u64::from(symbols) {
            return Err(Error::Limit);
        }
        let (points, states, symbols) = (points as usize, states as usize, symbols as usize);
        let mut table = Self {
            states,
            symbols,
            volumes: filled(points, Swi::ZERO)?,
            successors: filled((points - states) * symbols, FORBIDDEN)?,
            arrivals: Buffer::new(),
            arrival_ends: filled(points, 0)?,
            front_volumes: filled(max_n as usize + 1, Swi::ONE)?,
        };
        table.volumes[0] = Swi::ONE;
        let (mut steps, mut terms) = (Buffer::new(), Buffer::new());
        for offset in 0..max_n {
            table.find_steps(offset, &mut constraint, &mut steps)?;
            table.fill_front(offset as usize + 1, &steps, &mut terms, precision)?;
        }
        Ok(table)
    }

    /// A table of run-length-limited bits, one to a step: at least `d` zeros before each one,
    /// and never more than `k` in a row. The state is the number of zeros since the last one.
    pub fn run_length_limited(max_n: u32, d: u32, k: u32, precision: u32) -> Result<Self> {
        if d > k {
            return Err(Error::Argument);
        }
        Self::new(max_n, k.min(max_n).saturating_add(1), 2, precision, |_, zeros, bit| match bit {
            0 => (zeros < k).then_some(zeros + 1),
            _ => (zeros >= d).then_some(0),
        })
    }

    /// Lists the steps that leave a front, each with the state it leads to, in the index's order.
    fn find_steps(
        &mut self,
        offset: u32,
        constraint: &mut impl FnMut(u32, u32, u8) -> Option<u32>,
        steps: &mut Buffer<(u32, u8, u32)>,
    ) -> Result<()> {
        steps.clear();
        for from in 0..self.states as u32 {
            let point = self.point(offset as usize, from);
            if self.volumes[point] == Swi::ZERO {
                continue;
            }
            for symbol in (0..=u8::MAX).take(self.symbols) {
                let Some(to) = constraint(offset, from, symbol) else { continue };
                if to as usize >= self.states {
                    return Err(Error::Argument);
                }
                self.successors[point * self.symbols + usize::from(symbol)] = to;
                Budget::new(None).push(steps, (to, symbol, from))?;
            }
        }
        steps.sort_unstable();
        Ok(())
    }

    fn fill_front(
        &mut self,
        front: usize,
        mut steps: &[(u32, u8, u32)],
        terms: &mut Buffer<Swi>,
        precision: u32,
    ) -> Result<()> {
        let budget = &mut Budget::new(None);
        for state in 0..self.states as u32 {
            let count = steps.iter().take_while(|step| step.0 == state).count();
            terms.clear();
            for &(_, symbol, from) in &steps[..count] {
                budget.push(&mut self.arrivals, Arrival { symbol, from })?;
                budget.push(terms, self.volumes[self.point(front - 1, from)])?;
            }
            steps = &steps[count..];
            let point = self.point(front, state);
            self.volumes[point] = Swi::sum_up(terms, precision);
            self.arrival_ends[point] = self.arrivals.len() as u32;
        }
        terms.clear();
        budget.reserve(terms, self.states)?;
        terms.extend_from_slice(self.front(front));
        self.front_volumes[front] = Swi::sum_up(terms, precision);
        Ok(())
    }

    fn point(&self, front: usize, state: u32) -> usize {
        front * self.states + state as usize
    }

    fn front(&self, front: usize) -> &[Swi] {
        &self.volumes[front * self.states..][..self.states]
    }

    /// The steps into a point past front 0, each with the volume that it brings.
    fn arrivals(&self, front: usize, state: u32) -> impl Iterator<Item = (Arrival, Swi)> {
        let (point, before) = (self.point(front, state), self.front(front - 1));
        let range = self.arrival_ends[point - 1] as usize..self.arrival_ends[point] as usize;
        self.arrivals[range].iter().map(|&arrival| (arrival, before[arrival.from as usize]))
    }

    /// The bound on indices of `n` steps: the number of such paths, or a little more.
    pub fn volume(&self, n: usize, end: Option<u32>) -> Result<Swi> {
        let whole_front = *self.front_volumes.get(n).ok_or(Error::Argument)?;
        end.map_or(Some(whole_front), |state| self.front(n).get(state as usize).copied())
            .ok_or(Error::Argument)
    }

    /// Fills `index` with a little-endian number, and returns the bits that the volume needs.
    /// A path that breaks the constraint, or ends elsewhere, is [`Error::Argument`].
    pub fn rank(&self, steps: &[u8], end: Option<u32>, index: &mut [u8]) -> Result<u32> {
        let nbits = index::clear(index, self.volume(steps.len(), end)?)?;
        // The path is checked first: the sum for one that ends elsewhere need not fit.
        let last = steps
            .iter()
            .enumerate()
            .try_fold(0, |state, (offset, &symbol)| self.successor(offset, state, symbol))?;
        if end.is_some_and(|end| end != last) {
            return Err(Error::Argument);
        }
        let mut state = 0;
        for (offset, &symbol) in steps.iter().enumerate() {
            let taken = Arrival { symbol, from: state };
            state = self.successor(offset, state, symbol)?;
            let earlier = self.arrivals(offset + 1, state).take_while(|(step, _)| *step != taken);
            earlier.for_each(|(_, volume)| wide::add(index, volume));
        }
        if end.is_none() {
            let earlier = &self.front(steps.len())[..last as usize];
            earlier.iter().for_each(|&volume| wide::add(index, volume));
        }
        Ok(nbits)
    }

    fn successor(&self, offset: usize, state: u32, symbol: u8) -> Result<u32> {
        let next = &self.successors[self.point(offset, state) * self.symbols..][..self.symbols];
        next.get(usize::from(symbol)).copied().filter(|&to| to != FORBIDDEN).ok_or(Error::Argument)
    }

    /// Fills `steps`. An index that is cut, out of range or in a gap is [`Error::Corrupt`].
    pub fn unrank(&self, index: &[u8], end: Option<u32>, steps: &mut [u8]) -> Result<()> {
        let volume = self.volume(steps.len(), end)?;
        index::read(index, volume)?;
        let size = volume.index_bits().div_ceil(8) as usize;
        let mut copy = filled(size, 0)?;
        copy.copy_from_slice(&index[..size]);
        self.walk_back(Remainder::new(&mut copy), end, steps)
    }

    fn walk_back(&self, mut rest: Remainder, end: Option<u32>, steps: &mut [u8]) -> Result<()> {
        let last_front = self.front(steps.len());
        let mut state = end
            .or_else(|| last_front.iter().position(|&v| !rest.try_subtract(v)).map(|at| at as u32))
            .ok_or(Error::Corrupt)?;
        for (offset, step) in steps.iter_mut().enumerate().rev() {
            let mut arrivals = self.arrivals(offset + 1, state);
            let (taken, _) =
                arrivals.find(|&(_, volume)| !rest.try_subtract(volume)).ok_or(Error::Corrupt)?;
            (*step, state) = (taken.symbol, taken.from);
        }
        Ok(())
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of::<Swi>() * (self.volumes.len() + self.front_volumes.len())
            + size_of::<u32>() * (self.successors.len() + self.arrival_ends.len())
            + size_of::<Arrival>() * self.arrivals.capacity()
    }

    pub(crate) fn encode(
        &self,
        index: &mut Buffer<u8>,
        writer: &mut Writer,
        steps: &[u8],
        end: Option<u32>,
    ) -> Result<()> {
        let volume = self.volume(steps.len(), end)?;
        let index = index_buffer(index, volume, &mut writer.budget)?;
        self.rank(steps, end, index)?;
        writer.put_slice(index, volume.exponent as usize);
        writer.put_digit(bits::peek(index, volume.exponent as usize), volume.mantissa.into());
        Ok(())
    }

    pub(crate) fn decode(
        &self,
        index: &mut Buffer<u8>,
        reader: &mut Reader,
        budget: &mut Budget,
        steps: &mut [u8],
        end: Option<u32>,
    ) -> Result<()> {
        let volume = self.volume(steps.len(), end)?;
        if volume == Swi::ZERO {
            return Err(Error::Argument);
        }
        let index = index_buffer(index, volume, budget)?;
        reader.get_slice(index, volume.exponent as usize);
        let mantissa = reader.get_digit(volume.mantissa.into()) as u32;
        reader.status()?;
        wide::add(index, Swi { mantissa, ..volume });
        self.walk_back(Remainder::new(index), end, steps)
    }
}

fn index_buffer<'a>(
    buffer: &'a mut Buffer<u8>,
    volume: Swi,
    budget: &mut Budget,
) -> Result<&'a mut [u8]> {
    buffer.clear();
    budget.grow(buffer, volume.index_bits().div_ceil(8) as usize, 0)?;
    Ok(buffer)
}
