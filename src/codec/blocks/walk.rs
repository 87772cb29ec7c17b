//! Finds the lanes of one tile, position by position: for short packets, and for costs.

use super::ends::{End, Offsets};
use super::gains::{Gains, Sums, band, edge, sum_of};
use super::neighbours::{self, Averages, BORDER};
use super::shape::{Layout, TILE};
use crate::Result;
use crate::memory::Budget;

/// A position, as a walk meets it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) lane: u8,
    pub(super) at: End,
    /// Its place among the tile's bytes.
    pub(super) place: usize,
    /// Whether it is the end, whose lane holds its token less one.
    pub(super) is_end: bool,
}

/// For each row of a diagonal, and for its borders.
#[derive(Clone, Debug)]
struct Diagonal {
    weights: [u32; TILE + 2 * BORDER],
    means: [u32; TILE + 2 * BORDER],
}

#[derive(Debug)]
pub(super) struct Walker {
    /// The last three.
    diagonals: [Diagonal; 3],
    pub(super) sums: Sums,
}

impl Walker {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let blank = Diagonal { weights: [0; TILE + 2 * BORDER], means: [0; TILE + 2 * BORDER] };
        Ok(Self { diagonals: [blank.clone(), blank.clone(), blank], sums: Sums::new(budget)? })
    }

    /// Visits the end, and then the diagonals from the end's to the first, each from its top row down.
    /// `visit` returns the token of the magnitude. The gains learn only if `LEARNS`.
    #[inline(always)]
    pub(super) fn walk<const LEARNS: bool>(
        &mut self,
        (layout, end): (Layout, End),
        all_gains: &mut Gains,
        mut visit: impl FnMut(Step) -> u8,
    ) {
        let (shape, step) = (layout.shape(), layout.pitch() - 1);
        let (gains, sums) = (&all_gains.0[layout.zones()], &mut self.sums.zones[layout.zones()]);
        let [mut own, mut next, mut far] = self.diagonals.each_mut();
        for numbers in
            [&mut own.weights, &mut own.means, &mut next.weights, &mut next.means, &mut far.weights]
        {
            numbers[..16].fill(0);
            if layout.rows() + 2 * BORDER > 16 {
                numbers[16..].fill(0);
            }
        }
        let (lane, place) =
            (neighbours::end_lane(shape, end.diagonal), end.row * step + end.diagonal);
        let weight = neighbours::weight(visit(Step { lane, at: end, place, is_end: true }));
        let mean = if end.diagonal + 1 == shape.diagonals() { weight } else { weight.up(0) };
        (own.weights[end.row % TILE + BORDER], own.means[end.row % TILE + BORDER]) = (weight, mean);

        let mut stop = end.row;
        for diagonal in (0..end.diagonal + 1).rev() {
            let (first, last) =
                (shape.first_row(diagonal) % TILE, diagonal.min(shape.height - 1) % TILE);
            let (gains, sums) = (&gains[band(diagonal)], &mut sums[band(diagonal)]);
            let floor = u32::from(neighbours::floor(diagonal));
            for row in first..stop.min(last + 1) {
                let (at, edge) = (row + BORDER, edge(diagonal, row));
                let forecast = neighbours::forecast(
                    [next.means[at], next.means[at + 1]],
                    [far.weights[at], far.weights[at + 2]],
                    [next.weights[at - 1], next.weights[at + 2]],
                );
                let (lane, place) = (
                    neighbours::lane(forecast + floor, gains[edge].levels()),
                    row * step + diagonal,
                );
                let weight = neighbours::weight(visit(Step {
                    lane,
                    at: End { diagonal, row },
                    place,
                    is_end: false,
                }));
                (own.weights[at], own.means[at]) = (weight, weight.up(forecast));
                if LEARNS {
                    sums[edge] += sum_of(weight, forecast + floor);
                }
            }
            let (top, bottom) = (first + BORDER, last + BORDER);
            (own.weights[top - 2], own.weights[top - 1]) = (own.weights[top], own.weights[top]);
            (own.weights[bottom + 1], own.weights[bottom + 2]) =
                (own.weights[bottom], own.weights[bottom]);
            (own.means[top - 1], own.means[bottom + 1]) = (own.means[top], own.means[bottom]);
            (own, next, far, stop) = (far, own, next, TILE);
        }
        if LEARNS {
            self.sums.count((layout, 1), all_gains);
        }
    }

    /// Gives `visit` each lane of a known tile and the token that it holds, and lets the gains learn.
    #[inline(always)]
    pub(super) fn each_token(
        &mut self,
        (layout, tile): (Layout, &[u8]),
        gains: &mut Gains,
        mut visit: impl FnMut(u8, u8),
    ) {
        if !layout.has_ends() {
            return;
        }
        let offsets = Offsets::of(layout);
        let end = offsets.find(tile);
        if let Some(lane) = offsets.lane() {
            visit(lane, offsets.split(end).0);
        }
        self.walk::<true>(
            (layout, end),
            gains,
            #[inline(always)]
            |step| {
                let token = token_at(tile, step.place);
                visit(step.lane, token - u8::from(step.is_end));
                token
            },
        );
    }
}

/// The token of a tile's byte, which has the value's sign.
#[inline(always)]
pub(super) fn token_at(tile: &[u8], place: usize) -> u8 {
    (tile[place] as i8).unsigned_abs()
}
