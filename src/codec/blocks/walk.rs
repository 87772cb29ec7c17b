//! Finds the lanes of one tile, position by position: for short packets, and for costs.
//! A batch of one tile would find the same.

use super::ends::{End, Offsets};
use super::gains::{Gains, band};
use super::neighbours::{self, Averages, BORDER};
use super::shape::{Layout, TILE};

/// A position, as [`walk`] meets it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) lane: u8,
    pub(super) at: End,
    /// Its place among the tile's bytes.
    pub(super) place: usize,
    /// Whether it is the end, whose lane holds its token less one.
    pub(super) is_end: bool,
}

/// A weight and a mean for each row of a diagonal, and for its borders. Any `u8` is an index.
type Diagonal = [[u8; 2]; 256];

/// The last three diagonals.
#[derive(Debug)]
pub(super) struct Trail([Diagonal; 3]);

impl Trail {
    pub(super) const fn new() -> Self {
        Self([[[0; 2]; 256]; 3])
    }
}

/// Visits the diagonals from the end's to the first, each from its top row down. `visit` returns
/// the token of the magnitude. The gains learn only if `LEARNS`.
#[inline(always)]
pub(super) fn walk<const LEARNS: bool>(
    (layout, end): (Layout, End),
    gains: &mut Gains,
    trail: &mut Trail,
    mut visit: impl FnMut(Step) -> u8,
) {
    let (shape, gains, step) = (layout.shape, gains.of(layout), layout.shape.pitch() - 1);
    let [mut own, mut next, mut far] = trail.0.each_mut();
    for diagonal in [&mut *own, &mut *next, &mut *far] {
        diagonal[..16].fill([0; 2]);
        if shape.height + 2 * BORDER > 16 {
            diagonal[16..TILE + 16].fill([0; 2]);
        }
    }
    let at = |row: usize, by: isize| usize::from(((row + BORDER) as isize + by) as u8);
    for diagonal in (0..=end.diagonal).rev() {
        let (first, is_last) = (shape.first_row(diagonal), diagonal == end.diagonal);
        let last = first + shape.diagonal_len(diagonal) - 1;
        let gain = &mut gains[band(diagonal)];
        let (levels, floor) = (gain.levels(), neighbours::floor(diagonal));
        let (mut weights, mut forecasts) = (0, 0);
        for row in first..if is_last { end.row } else { last + 1 } {
            let forecast = neighbours::forecast::<u32>(
                [next[at(row, 0)][1].into(), next[at(row, 1)][1].into()],
                [far[at(row, 0)][0].into(), far[at(row, 2)][0].into()],
                [next[at(row, -1)][0].into(), next[at(row, 2)][0].into()],
            );
            let raised = (forecast as u8).saturating_add(floor);
            let (lane, place) = (neighbours::lane(raised, levels), row * step + diagonal);
            let weight = neighbours::weight(visit(Step {
                lane,
                at: End { diagonal, row },
                place,
                is_end: false,
            }));
            own[at(row, 0)] = [weight as u8, weight.up(forecast) as u8];
            (weights, forecasts) = (weights + weight, forecasts + u32::from(raised));
        }
        if is_last {
            let (lane, place) = (neighbours::end_lane(shape, diagonal), end.row * step + diagonal);
            let weight = neighbours::weight(visit(Step { lane, at: end, place, is_end: true }));
            let mean = if diagonal + 1 == shape.diagonals() { weight } else { weight.up(0) };
            own[at(end.row, 0)] = [weight as u8, mean as u8];
        }
        if LEARNS {
            gain.learn(weights, forecasts);
        }
        let (top, bottom) = (own[at(first, 0)], own[at(last, 0)]);
        (own[at(first, -2)], own[at(first, -1)]) = (top, top);
        (own[at(last, 1)], own[at(last, 2)]) = (bottom, bottom);
        (own, next, far) = (far, own, next);
    }
}

/// The token of a tile's byte, which has the value's sign.
#[inline(always)]
pub(super) fn token_at(tile: &[u8], place: usize) -> u8 {
    (tile[place] as i8).unsigned_abs()
}

/// Gives `visit` each lane of a known tile and the token that it holds, and lets the gains learn.
#[inline(always)]
pub(super) fn each_token(
    (layout, tile): (Layout, &[u8]),
    gains: &mut Gains,
    trail: &mut Trail,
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
    walk::<true>(
        (layout, end),
        gains,
        trail,
        #[inline(always)]
        |step| {
            let token = token_at(tile, step.place);
            visit(step.lane, token - u8::from(step.is_end));
            token
        },
    );
}
