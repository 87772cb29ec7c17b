//! How the magnitudes on later diagonals choose a lane, for one byte and for a vector alike.
//!
//! Each position has a *weight*, which is its token companded; a *forecast* of that, from its
//! neighbours; and the *mean* of the two. Forecasts use means, so they reach ever more faintly to the end.

use super::lane_set::{END_LANES, OFFSET_LANES};
use super::shape::Shape;
use super::tokens::EXACT;
use crate::engine::kernels::blocks::{Part, Vector};

/// A diagonal repeats its first and last position this often, for neighbours outside the tile.
pub(super) const BORDER: usize = 2;

const SMALL_WEIGHTS: Part = [0, 14, 27, 39, 50, 61, 71, 80, 89, 98, 106, 114, 121, 128, 135, 142];

/// So a forecast and its floor fit a byte.
const MAX_WEIGHT: u8 = 243;

/// A forecast's *level* is about 16 log2 of the magnitude that it stands for: half the forecast,
/// and these by the forecast and by a quarter of it.
const LEVELS: [Part; 2] = [
    [0, 0, 15, 24, 29, 35, 38, 41, 44, 46, 48, 50, 51, 53, 54, 56],
    [0, 0, 0, 0, 2, 5, 7, 9, 10, 11, 11, 12, 12, 12, 12, 12],
];

/// A lane has eight levels.
const LANE_SHIFT: u32 = 3;

/// Bytes or vectors of them.
pub(super) trait Averages: Copy {
    fn up(self, other: Self) -> Self;
    fn down(self, other: Self) -> Self;
}

impl Averages for u32 {
    #[inline(always)]
    fn up(self, other: Self) -> Self {
        (self + other + 1) >> 1
    }

    #[inline(always)]
    fn down(self, other: Self) -> Self {
        (self + other) >> 1
    }
}

impl<V: Vector> Averages for V {
    #[inline(always)]
    fn up(self, other: Self) -> Self {
        self.average(other)
    }

    #[inline(always)]
    fn down(self, other: Self) -> Self {
        self.average(other).sub(self.xor(other).and(V::splat(1)))
    }
}

/// From the means to the right and below, the weights twice as far, and the weights on either
/// side of those means. Rounding goes both ways in turn, so that small forecasts stay true.
#[inline(always)]
pub(super) fn forecast<T: Averages>(next: [T; 2], far: [T; 2], beside: [T; 2]) -> T {
    let near = next[0].up(next[1]);
    near.down(near.up(far[0].up(far[1]).down(beside[0].up(beside[1]))))
}

/// What is added to a forecast. Silent neighbours say least of the first coefficient.
#[inline(always)]
pub(super) fn floor(diagonal: usize) -> u8 {
    if diagonal == 0 { 12 } else { 2 }
}

/// The lane of an end on this diagonal.
#[inline(always)]
pub(super) fn end_lane(shape: Shape, diagonal: usize) -> u8 {
    let is_corner = diagonal > 0 && diagonal + 1 == shape.diagonals();
    if is_corner {
        OFFSET_LANES - 1
    } else {
        END_LANES + u8::from(diagonal > 0) + u8::from(diagonal > 3)
    }
}

#[inline(always)]
pub(super) fn weights<V: Vector>(tokens: V) -> V {
    let beyond = tokens.saturating_sub(V::splat(15));
    let small = tokens.min(V::splat(15)).look_up(&SMALL_WEIGHTS);
    small
        .saturating_add(beyond.add(beyond))
        .saturating_add(tokens.saturating_sub(V::splat(EXACT - 1)))
        .min(V::splat(MAX_WEIGHT))
}

/// The lanes of forecasts that have their floor, under a gain in levels.
#[inline(always)]
pub(super) fn lanes<V: Vector>(raised: V, [up, down]: [V; 2]) -> V {
    let fine = raised.min(V::splat(15)).look_up(&LEVELS[0]);
    let coarse = raised.shift_right(2).min(V::splat(15)).look_up(&LEVELS[1]);
    let level = raised.shift_right(1).add(fine).add(coarse);
    level
        .saturating_add(up)
        .saturating_sub(down)
        .shift_right(LANE_SHIFT)
        .min(V::splat(END_LANES - 1))
}

/// The weight of each token, and the level of each forecast.
static BY_BYTE: [[u8; 256]; 2] = {
    const fn small(index: usize) -> usize {
        if index < 15 { index } else { 15 }
    }
    let (mut tables, mut i) = ([[0; 256]; 2], 0usize);
    while i < 256 {
        let beyond = 2 * i.saturating_sub(15) + i.saturating_sub(EXACT as usize - 1);
        let weight = SMALL_WEIGHTS[small(i)] as usize + beyond;
        tables[0][i] = if weight < MAX_WEIGHT as usize { weight as u8 } else { MAX_WEIGHT };
        tables[1][i] = i as u8 / 2 + LEVELS[0][small(i)] + LEVELS[1][small(i / 4)];
        i += 1;
    }
    tables
};

/// [`weights`] for one token.
#[inline(always)]
pub(super) fn weight(token: u8) -> u32 {
    BY_BYTE[0][usize::from(token)].into()
}

/// [`lanes`] for one forecast.
#[inline(always)]
pub(super) fn lane(raised: u32, gain: i32) -> u8 {
    /// By a level, plus 256.
    static LANES: [u8; 1024] = {
        let (mut lanes, mut level) = ([0; 1024], 0);
        while level < 768 {
            let lane = (level >> LANE_SHIFT) as u8;
            lanes[256 + level] = if lane < END_LANES { lane } else { END_LANES - 1 };
            level += 1;
        }
        lanes
    };
    LANES[(i32::from(BY_BYTE[1][raised as usize % 256]) + (gain + 256)) as usize % 1024]
}
