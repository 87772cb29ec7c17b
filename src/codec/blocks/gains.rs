//! How far the magnitudes of each *zone* have exceeded their forecasts. A zone is a few diagonals
//! of like tiles, so this learns a codec's quantisation matrix and the slope of its spectrum.

use super::shape::Layout;

/// Tiles of up to 7, 15, 31 and 64 diagonals, larger ones, and single rows or columns.
const SIZES: usize = 6;
/// By the quarter of the tile that the class ends in.
const QUARTERS: usize = 4;
const BANDS: usize = 10;
pub(super) const ZONES: usize = SIZES * QUARTERS * BANDS;

/// The sums are halved until that of the forecasts is below this.
const MEMORY: u32 = 1 << 13;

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
    pub(super) weights: u16,
    pub(super) forecasts: u16,
}

/// About 16 log2(number).
#[inline(always)]
fn level_of(number: u16) -> i32 {
    const FRACTIONS: [u8; 16] = [0, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 13, 14, 15, 16];
    let number = u32::from(number) + 1;
    let octave = number.ilog2();
    16 * octave as i32 + i32::from(FRACTIONS[(number << 4 >> octave) as usize % 16])
}

impl Gain {
    /// From stored numbers, unless they are out of range.
    pub(super) fn checked(self) -> Option<Self> {
        (u32::from(self.forecasts) < MEMORY).then_some(self)
    }

    /// What it adds to a forecast's level.
    #[inline(always)]
    pub(super) fn levels(self) -> i32 {
        level_of(self.weights) - level_of(self.forecasts)
    }

    /// Adds sums below 2^31.
    #[inline(always)]
    pub(super) fn learn(&mut self, weights: u32, forecasts: u32) {
        let forecasts = u32::from(self.forecasts) + forecasts;
        let halvings = u32::BITS - (forecasts / MEMORY).leading_zeros();
        self.weights = ((u32::from(self.weights) + weights) >> halvings).min(65535) as u16;
        self.forecasts = (forecasts >> halvings) as u16;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Gains(pub(super) [Gain; ZONES]);

impl Gains {
    pub(super) const FIRST: Self = {
        let (mut gains, mut zone) = ([Gain { weights: 0, forecasts: 256 }; ZONES], 0);
        while zone < ZONES {
            gains[zone].weights = 4 * FIRST_GAINS[zone / BANDS / QUARTERS][zone % BANDS];
            zone += 1;
        }
        Self(gains)
    };

    /// The zones of a layout that has ends, by [`band`].
    #[inline(always)]
    pub(super) fn of(&mut self, layout: Layout) -> &mut [Gain; BANDS] {
        let (shape, diagonals) = (layout.shape, layout.shape.diagonals());
        let is_line = shape.width == 1 || shape.height == 1;
        let size = if is_line { SIZES - 1 } else { shape.scale().div_ceil(2) };
        let quarter: usize = (1..QUARTERS)
            .map(|i| usize::from(QUARTERS * (layout.limit - 1) >= i * diagonals))
            .sum();
        &mut self.0.as_chunks_mut().0[size * QUARTERS + quarter]
    }
}

#[inline(always)]
pub(super) fn band(diagonal: usize) -> usize {
    const NEAR: [u8; 17] = [0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 8, 9];
    usize::from(NEAR[diagonal.min(16)])
}
