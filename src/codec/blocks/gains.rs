//! How far the magnitudes of each *zone* have exceeded their forecasts. A zone is a few diagonals
//! of like tiles, so this learns a codec's quantisation matrix and the slope of its spectrum.

use super::shape::{Layout, Shape};
use crate::engine::kernels::vectorised;
use crate::log::bit_length;

/// Tiles of up to 7, 15, 31 and 64 diagonals, larger ones, and single rows or columns.
const SIZES: usize = 6;
/// By the quarter of the tile that the class ends in.
const QUARTERS: usize = 4;
const BANDS: usize = 10;
const ROWS: usize = SIZES * QUARTERS;

/// The sums are halved until that of the forecasts is below this.
const MEMORY: u32 = 1 << 13;

/// Tiles that are walked teach the gains after this many positions: it takes longer than a few do.
const WAIT: usize = 512;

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

/// By [`zones_of`] and by [`band`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Gains(pub(super) [[Gain; BANDS]; ROWS]);

impl Gains {
    pub(super) const FIRST: Self = {
        let (mut gains, mut zone) = ([[Gain::new(0, 0); BANDS]; ROWS], 0);
        while zone < ROWS * BANDS {
            let (row, band) = (zone / BANDS, zone % BANDS);
            gains[row][band] = Gain::new(4 * FIRST_GAINS[row / QUARTERS][band], 256);
            zone += 1;
        }
        Self(gains)
    };
}

/// The weights and forecasts of tiles that were walked since the gains last learnt.
#[derive(Debug)]
pub(super) struct Sums {
    pub(super) zones: [[[u32; 2]; BANDS]; ROWS],
    /// A bit for each row that may have any.
    rows: u32,
    positions: usize,
}

impl Sums {
    pub(super) const NONE: Self = Self { zones: [[[0; 2]; BANDS]; ROWS], rows: 0, positions: 0 };

    /// Follows what a tile has added to its zones.
    #[inline(always)]
    pub(super) fn add_tile(&mut self, layout: Layout) {
        self.rows |= 1 << layout.zones();
        self.positions += layout.positions();
    }

    #[inline(always)]
    pub(super) fn teach_if_due(&mut self, gains: &mut Gains) {
        if self.positions >= WAIT {
            self.teach(gains);
        }
    }

    #[inline(never)]
    pub(super) fn teach(&mut self, gains: &mut Gains) {
        vectorised(
            #[inline(always)]
            || {
                for row in (0..ROWS).filter(|row| self.rows >> row & 1 == 1) {
                    let zones = gains.0[row].iter_mut().zip(&self.zones[row]);
                    for (gain, sums) in zones.filter(|(_, sums)| sums[1] > 0) {
                        gain.learn(sums[0], sums[1]);
                    }
                }
            },
        );
        self.clear();
    }

    pub(super) fn clear(&mut self) {
        while self.rows != 0 {
            self.zones[self.rows.trailing_zeros() as usize] = [[0; 2]; BANDS];
            self.rows &= self.rows - 1;
        }
        self.positions = 0;
    }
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
    usize::from(NEAR[diagonal.min(16)])
}
