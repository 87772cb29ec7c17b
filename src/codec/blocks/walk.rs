//! Finds the lanes of one tile, position by position: for short packets, and for costs.

use super::ends::{End, Offsets};
use super::gains::{Gains, Sums, band};
use super::neighbours::{self, Averages, BORDER};
use super::shape::{Layout, TILE};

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

/// A weight and a mean for each row of a diagonal, and for its borders.
type Diagonal = [[u8; 2]; TILE + 16];

#[derive(Debug)]
pub(super) struct Walker {
    /// The last three.
    diagonals: [Diagonal; 3],
    /// What the gains have yet to learn.
    pub(super) sums: Sums,
}

impl Walker {
    pub(super) const fn new() -> Self {
        Self { diagonals: [[[0; 2]; TILE + 16]; 3], sums: Sums::NONE }
    }

    /// Visits the end, and then the diagonals from the end's to the first, each from its top row down.
    /// `visit` returns the token of the magnitude. The sums grow only if `LEARNS`.
    #[inline(always)]
    pub(super) fn walk<const LEARNS: bool>(
        &mut self,
        (layout, end): (Layout, End),
        gains: &Gains,
        mut visit: impl FnMut(Step) -> u8,
    ) {
        let (shape, step) = (layout.shape(), layout.pitch() - 1);
        let (gains, sums) = (&gains.0[layout.zones()], &mut self.sums.zones[layout.zones()]);
        let [mut own, mut next, mut far] = self.diagonals.each_mut();
        for diagonal in [&mut *own, &mut *next, &mut *far] {
            diagonal[..16].fill([0; 2]);
            if shape.height + 2 * BORDER > 16 {
                diagonal[16..].fill([0; 2]);
            }
        }
        let (lane, place) =
            (neighbours::end_lane(shape, end.diagonal), end.row * step + end.diagonal);
        let weight = neighbours::weight(visit(Step { lane, at: end, place, is_end: true }));
        let mean = if end.diagonal + 1 == shape.diagonals() { weight } else { weight.up(0) };
        own[end.row % TILE + BORDER] = [weight as u8, mean as u8];

        let mut stop = end.row;
        for diagonal in (0..end.diagonal + 1).rev() {
            let (first, last) =
                (shape.first_row(diagonal) % TILE, diagonal.min(shape.height - 1) % TILE);
            let (levels, floor) =
                (gains[band(diagonal)].levels(), u32::from(neighbours::floor(diagonal)));
            let (mut weights, mut forecasts) = (0, 0);
            for row in first..stop.min(last + 1) {
                let at = row + BORDER;
                let forecast = neighbours::forecast::<u32>(
                    [next[at][1].into(), next[at + 1][1].into()],
                    [far[at][0].into(), far[at + 2][0].into()],
                    [next[at - 1][0].into(), next[at + 2][0].into()],
                );
                let (lane, place) =
                    (neighbours::lane(forecast + floor, levels), row * step + diagonal);
                let weight = neighbours::weight(visit(Step {
                    lane,
                    at: End { diagonal, row },
                    place,
                    is_end: false,
                }));
                own[at] = [weight as u8, weight.up(forecast) as u8];
                (weights, forecasts) = (weights + weight, forecasts + forecast + floor);
            }
            if LEARNS {
                let sums = &mut sums[band(diagonal)];
                *sums = [sums[0] + weights, sums[1] + forecasts];
            }
            let (top, bottom) = (own[first + BORDER], own[last + BORDER]);
            own[first..][..BORDER].fill(top);
            own[last + BORDER + 1..][..BORDER].fill(bottom);
            (own, next, far, stop) = (far, own, next, TILE);
        }
        if LEARNS {
            self.sums.add_tile(layout);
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
        self.sums.teach_if_due(gains);
    }
}

/// The token of a tile's byte, which has the value's sign.
#[inline(always)]
pub(super) fn token_at(tile: &[u8], place: usize) -> u8 {
    (tile[place] as i8).unsigned_abs()
}
