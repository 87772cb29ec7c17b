//! The adaptive model of values: the report's GPM1, for integers. A value's lane follows from the
//! running magnitude of its context, that of the last few values, and how far the context leans
//! to one sign.
//!
//! `qic_inline_values.h` has [`Cell::learn`] and [`Recent::learn`] in C, so they cannot change.
//! It takes the constants from a copy of [`TABLES`].

use super::shares::CLASSES;
use bytemuck::{Pod, Zeroable};

/// A lane for each class of magnitude, and each of three degrees of leaning.
pub(super) const LANES: usize = 3 * CLASSES;

/// Weights are below this.
const WEIGHTS: usize = 4096;

/// About 256 log2(1 + |value| / 2). Beyond a byte, 64 values share a weight.
pub(super) const fn weight(value: i32) -> u32 {
    let size =
        if value.unsigned_abs() < 128 { value } else { value & !63 | 32 }.unsigned_abs() as u64 + 2;
    let log = 256 * size.ilog2() + (size << 8 >> size.ilog2()) as u32 - 512;
    // Beyond 16 bits, coarser steps serve.
    if log > 3840 { 3600 + log / 16 } else { log }
}

/// What a value pulls the three means of a [`Cell`] towards, each without its low eight bits.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Target(u64);

impl Target {
    const fn new(value: i32) -> Self {
        // Zeros slow the rate, since rare values need a long memory.
        let (rate, lean) = match value {
            0 => (1, 127),
            1.. => (6, 0),
            _ => (6, 255),
        };
        Self(rate | (weight(value) as u64) << 24 | lean << 48)
    }

    #[inline(always)]
    pub(super) fn of(value: i32) -> Self {
        let near = TABLES.near.get(value.wrapping_add(128) as u32 as usize).copied();
        let far = || TABLES.far.get(((value >> 6) + 512) as usize).copied();
        near.or_else(far).unwrap_or_else(|| Self::new(value))
    }

    #[inline(always)]
    pub(super) fn weight(self) -> u32 {
        u32::from((self.0 >> 24) as u16)
    }
}

/// What a context has learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    /// Three running means, so that one multiplication moves them all. From the top: 16 bits of
    /// sign, 32 of weight, and 16 of the rate itself, which thus starts out falling like 1/n.
    pub(super) means: u64,
    /// Its share of a lane's number, in quarters. It follows the means a value late, so that a
    /// decoder need not wait for it. Under the other routings it is the whole number.
    pub(super) place: u16,
}

/// What the last few values have taught.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Recent {
    /// Four times the running mean of their weights.
    sum: u32,
    /// Their share of a lane's number, in quarters.
    place: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tables {
    /// By the top byte of a lean.
    lean_places: [u16; 256],
    /// By a sixteenth of the recent sum.
    recent_places: [u8; WEIGHTS / 4],
    /// By a context's mean weight.
    level_places: [u8; WEIGHTS],
    /// For the values from -128 on, and for each 64 from -32768 on.
    near: [Target; 256],
    far: [Target; 1024],
}

/// The straight lines between `knots`, rounded down.
const fn interpolate<const N: usize>(knots: &[(usize, usize)]) -> [u8; N] {
    let (mut table, mut knot, mut i) = ([0; N], 0, 0);
    while i < N {
        if i == knots[knot + 1].0 {
            knot += 1;
        }
        let ((from, low), (to, high)) = (knots[knot], knots[knot + 1]);
        table[i] = (low + (high - low) * (i - from) / (to - from)) as u8;
        i += 1;
    }
    table
}

/// A class is 0.4 octave wide, and the context has two thirds of the say.
#[rustfmt::skip]
pub(super) static TABLES: Tables = {
    let mut tables = Tables {
        near: [Target(0); 256],
        far: [Target(0); 1024],
        lean_places: [0; 256],
        recent_places: interpolate(&[
            (0, 0), (8, 2), (32, 5), (64, 8), (128, 13), (256, 20), (960, 57), (1024, 80),
        ]),
        level_places: interpolate(&[
            (0, 0), (1, 4), (4, 8), (16, 12), (64, 18), (128, 23), (256, 29), (512, 39),
            (1024, 54), (3840, 127), (4096, 170),
        ]),
    };
    let mut i: usize = 0;
    while i < 256 {
        let lean = (2 * i).abs_diff(255);
        tables.lean_places[i] = 4 * CLASSES as u16 * ((lean > 36) as u16 + (lean > 88) as u16);
        tables.near[i] = Target::new(i as i32 - 128);
        i += 1;
    }
    let mut i = 0;
    while i < 1024 {
        tables.far[i] = Target::new(64 * (i as i32 - 512));
        i += 1;
    }
    tables
};

/// The class of values whose weights have this mean.
pub(super) fn class_of(weight: u32) -> usize {
    let weight = (weight as usize).min(WEIGHTS - 1);
    (usize::from(TABLES.level_places[weight]) + usize::from(TABLES.recent_places[weight / 4])) / 4
}

impl Recent {
    pub(super) const START: Self = Self::of_sum(2048);

    pub(super) const fn of_sum(sum: u32) -> Self {
        Self { sum, place: TABLES.recent_places[sum as usize / 16 % (WEIGHTS / 4)] as u32 }
    }

    pub(super) fn checked(sum: u32) -> Option<Self> {
        (sum < 4 * WEIGHTS as u32).then(|| Self::of_sum(sum))
    }

    pub(super) fn sum(self) -> u32 {
        self.sum
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, target: Target) {
        *self = Self::of_sum(self.sum - self.sum / 4 + target.weight());
    }
}

impl Cell {
    /// A context that has not been used. Its place leads past the last lane, under any routing.
    pub(super) const UNUSED: Self = Self::in_lane(255);

    /// A context that has this lane for good.
    pub(super) const fn in_lane(lane: u8) -> Self {
        Self { means: 0, place: 4 * lane as u16 }
    }

    /// A context that knows no more than the recent values do.
    pub(super) fn after(recent: Recent) -> Self {
        let means = 0x7F80 << 48 | u64::from(recent.sum) << 30 | 96 << 8;
        Self { means, place: place_of(means) }
    }

    /// From stored numbers, unless they are out of range.
    pub(super) fn checked(self) -> Option<Self> {
        let valid = usize::from((self.means >> 32) as u16) < WEIGHTS
            && (1..=128).contains(&((self.means >> 8) as u8))
            && usize::from(self.place) < 4 * LANES
            && self.place % 256 <= TABLES.level_places[WEIGHTS - 1].into();
        valid.then_some(self)
    }

    #[inline(always)]
    pub(super) fn is_unused(self) -> bool {
        self.place == Self::UNUSED.place
    }

    #[inline(always)]
    pub(super) fn fixed_lane(self) -> usize {
        usize::from(self.place) / 4
    }

    #[inline(always)]
    pub(super) fn lane(self, recent: Recent) -> usize {
        (u32::from(self.place) + recent.place) as usize / 4
    }

    /// Whether its values tend to be negative. Then lanes hold them negated.
    #[inline(always)]
    pub(super) fn is_flipped(self) -> bool {
        self.means >> 63 == 1
    }

    /// A value as its lane holds it, or the other way round.
    #[inline(always)]
    pub(super) fn oriented(self, value: i32) -> i32 {
        let flip = -i32::from(self.is_flipped());
        (value ^ flip).wrapping_sub(flip)
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, target: Target) {
        let coarse = self.means >> 8 & 0x00FF_00FF_FFFF_00FF;
        let step = target.0.wrapping_sub(coarse).wrapping_mul(coarse & 0xFF);
        *self = Self { means: self.means.wrapping_add(step), place: place_of(self.means) };
    }
}

#[inline(always)]
fn place_of(means: u64) -> u16 {
    u16::from(TABLES.level_places[(means >> 32) as usize % WEIGHTS])
        + TABLES.lean_places[(means >> 56) as usize]
}
