//! How far the magnitudes of each *zone* have exceeded their forecasts. A zone is a few diagonals
//! of like tiles, or their ends in the first row or column, so this learns a codec's quantisation matrix and the slope of its spectrum.

use super::shape::{Layout, Shape};
use crate::Result;
use crate::engine::kernels::vectorised;
use crate::log::bit_length;
use crate::memory::{Budget, Buffer};
use std::hint::select_unpredictable;

/// Tiles of up to 7, 15, 31 and 64 diagonals, larger ones, and single rows or columns.
const SIZES: usize = 6;
/// By the quarter of the tile that the class ends in.
const QUARTERS: usize = 4;
const BANDS: usize = 10;
const EDGES: usize = 3;
const ROWS: usize = SIZES * QUARTERS;

/// The sums are halved until that of the forecasts is below this.
const MEMORY: u32 = 1 << 13;

/// The gains learn after this many positions, since that takes longer than coding a few.
const WAIT: usize = 1024;

/// The first gain of each size and band, in 64ths. They were fitted as the lanes were.
const FIRST_GAINS: [[u16; BANDS]; SIZES] = [
    [105, 110, 89, 70, 65, 51, 64, 64, 64, 64],
    [108, 108, 93, 86, 72, 67, 55, 48, 46, 64],
    [102, 94, 82, 79, 65, 60, 53, 44, 39, 39],
    [97, 105, 88, 81, 73, 69, 63, 54, 43, 37],
    [56, 56, 56, 56, 56, 56, 56, 54, 49, 45],
    [64, 64, 64, 64, 64, 64, 64, 64, 58, 48],
];

/// The sum of a zone's weights, and that of their forecasts with the floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Gain {
    weights: u16,
    forecasts: u16,
    /// What they add to a forecast's level.
    levels: i16,
}

/// About 16 log2(number).
#[inline(always)]
const fn level_of(number: u16) -> i16 {
    const FRACTIONS: [u8; 16] = [0, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 13, 14, 15, 16];
    let number = number as u32 + 1;
    let octave = number.ilog2();
    16 * octave as i16 + FRACTIONS[(number << 4 >> octave) as usize % 16] as i16
}

impl Gain {
    #[inline(always)]
    const fn new(weights: u16, forecasts: u16) -> Self {
        Self { weights, forecasts, levels: level_of(weights) - level_of(forecasts) }
    }

    /// From stored sums, unless they are out of range.
    pub(super) fn checked(weights: u16, forecasts: u16) -> Option<Self> {
        (u32::from(forecasts) < MEMORY).then_some(Self::new(weights, forecasts))
    }

    pub(super) fn sums(self) -> [u16; 2] {
        [self.weights, self.forecasts]
    }

    #[inline(always)]
    pub(super) fn levels(self) -> i32 {
        self.levels.into()
    }

    /// Adds sums below 2^31.
    #[inline(always)]
    pub(super) fn learn(&mut self, weights: u32, forecasts: u32) {
        let forecasts = u32::from(self.forecasts) + forecasts;
        let halvings = bit_length(forecasts / MEMORY);
        let weights = ((u32::from(self.weights) + weights) >> halvings).min(65535);
        *self = Self::new(weights as u16, (forecasts >> halvings) as u16);
    }
}

/// By [`band`] and by [`edge`].
pub(super) type Row<T> = [[T; EDGES]; BANDS];

/// By [`zones_of`].
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Gains(pub(super) Buffer<Row<Gain>>);

pub(super) static FIRST: [Row<Gain>; ROWS] = {
    let (mut gains, mut i) = ([[[Gain::new(0, 0); EDGES]; BANDS]; ROWS], 0);
    while i < ROWS * BANDS {
        let (row, band) = (i / BANDS, i % BANDS);
        gains[row][band] = [Gain::new(4 * FIRST_GAINS[row / QUARTERS][band], 256); EDGES];
        i += 1;
    }
    gains
};

impl Gains {
    pub(super) fn new(rows: &[Row<Gain>], budget: &mut Budget) -> Result<Self> {
        let mut gains = Self(Buffer::new());
        budget.reserve(&mut gains.0, ROWS)?;
        gains.0.extend_from_slice(rows);
        Ok(gains)
    }

    pub(super) fn set(&mut self, rows: &[Row<Gain>]) {
        self.0.copy_from_slice(rows);
    }
}

/// What the gains have yet to learn.
#[derive(Debug)]
pub(super) struct Sums {
    /// Those of [`sum_of`].
    pub(super) zones: Buffer<Row<u64>>,
    /// A bit for each row that may have any.
    rows: u32,
    positions: usize,
}

/// Weights and their forecasts, in a form that one addition adds up.
#[inline(always)]
pub(super) fn sum_of(weights: u32, forecasts: u32) -> u64 {
    u64::from(forecasts) << 32 | u64::from(weights)
}

impl Sums {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let mut sums = Self { zones: Buffer::new(), rows: 0, positions: 0 };
        budget.grow(&mut sums.zones, ROWS, [[0; EDGES]; BANDS]).map(|()| sums)
    }

    /// Follows what these tiles have added to their zones.
    #[inline(always)]
    pub(super) fn count(&mut self, (layout, tiles): (Layout, usize), gains: &mut Gains) {
        self.rows |= 1 << layout.zones();
        self.positions += tiles * layout.positions();
        if self.positions >= WAIT {
            self.update(gains);
        }
    }

    #[inline(never)]
    pub(super) fn update(&mut self, gains: &mut Gains) {
        vectorised(
            #[inline(always)]
            || {
                while self.rows != 0 {
                    let row = self.rows.trailing_zeros() as usize;
                    let (gains, sums) =
                        (gains.0[row].as_flattened_mut(), self.zones[row].as_flattened_mut());
                    let mut used = (0..sums.len())
                        .fold(0u32, |used, zone| used | u32::from(sums[zone] > 0) << zone);
                    while used != 0 {
                        let zone = used.trailing_zeros() as usize;
                        gains[zone].learn(sums[zone] as u32, (sums[zone] >> 32) as u32);
                        (sums[zone], used) = (0, used & (used - 1));
                    }
                    self.rows &= self.rows - 1;
                }
            },
        );
        self.positions = 0;
    }

    pub(super) fn clear(&mut self) {
        while self.rows != 0 {
            self.zones[self.rows.trailing_zeros() as usize] = [[0; EDGES]; BANDS];
            self.rows &= self.rows - 1;
        }
        self.positions = 0;
    }
}

/// 1 in the first row and 2 in the first column, where magnitudes are larger; else 0, as in both.
#[inline(always)]
pub(super) fn edge(diagonal: usize, row: usize) -> usize {
    select_unpredictable(row == diagonal, 2 * usize::from(diagonal > 0), usize::from(row == 0))
}

/// The row of zones for tiles of this shape whose class ends before this diagonal.
pub(super) fn zones_of(shape: Shape, limit: usize) -> u8 {
    let is_line = shape.width == 1 || shape.height == 1;
    let size = if is_line { SIZES - 1 } else { shape.scale().div_ceil(2) };
    (size * QUARTERS + QUARTERS * limit.saturating_sub(1) / shape.diagonals()) as u8
}

#[inline(always)]
pub(super) fn band(diagonal: usize) -> usize {
    const NEAR: [u8; 17] = [0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 8, 9];
    usize::from(NEAR[diagonal.min(16)]).min(BANDS - 1)
}
