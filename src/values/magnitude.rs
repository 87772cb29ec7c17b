//! The adaptive model of values: the report's GPM1, for integers. A value's lane follows from the
//! running magnitude of its context, that of the last few values, and how far the context leans
//! to one sign.
//!
//! `qic_inline_values.h` has [`Cell`], [`Entry`] and [`Cell::learn`] in C, so they cannot change.
//! It takes the constants from a copy of [`TABLES`].

use super::shares::CLASSES;
use super::tokens::{GRADED_TOKENS, SPANS};
use bytemuck::{Pod, Zeroable};

/// A lane for each class of magnitude, and each of three degrees of leaning.
pub(super) const LANES: usize = 3 * CLASSES;

/// Weights are below this.
const WEIGHTS: usize = 4096;
const LEVEL_SHIFT: u32 = 10;
const RATE_SHIFT: u32 = 9;
const FULL_LEAN: i16 = 1 << 14;

/// A value, with what it teaches.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(8))]
pub(super) struct Entry {
    pub(super) value: i32,
    /// [`FULL_LEAN`] times its sign.
    lean: i16,
    /// About 256 log2(1 + |value| / 2). Negative in [`Entry::END`].
    weight: i16,
}

impl Entry {
    pub(super) const END: Self = Self { value: 0, lean: 0, weight: -1 };

    pub(super) const fn bare(value: i32) -> Self {
        Self { value, lean: 0, weight: 0 }
    }

    #[inline(always)]
    pub(super) fn is_end(self) -> bool {
        self.weight < 0
    }

    pub(super) fn weight(self) -> u32 {
        self.weight as u32
    }
}

/// For the least value of each graded token.
pub(super) static ENTRIES: [Entry; 256] = {
    let (mut entries, mut token) = ([Entry::bare(0); 256], 1);
    while token < GRADED_TOKENS {
        let value = SPANS[token].least;
        let middle = (value + (1 << SPANS[token].width >> 1)).unsigned_abs() as u64 + 2;
        let log = 256 * middle.ilog2() as u64 + (middle << 8 >> middle.ilog2()) - 512;
        // Beyond 16 bits, coarser steps serve.
        let weight = if log > 3840 { 3600 + log / 16 } else { log };
        let lean = if value < 0 { -FULL_LEAN } else { FULL_LEAN };
        entries[token] = Entry { value, lean, weight: weight as i16 };
        token += 1;
    }
    entries
};

/// What a context has learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cell {
    /// The running mean of its weights, above eight bits of age.
    history: u32,
    /// The running mean of its signs. While it is negative, values are stored negated.
    lean: i16,
    /// Its share of a lane's number, in quarters. It follows the other two a value late, so that
    /// a decoder need not wait for it. Under the other routings it is the whole number.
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
    /// How many of 256 parts of the recent sum outlast a value.
    keep: u32,
    unused: u32,
    /// By age, in 512ths.
    rates: [u8; 256],
    /// The greatest age, by lane. Rare values need a longer memory.
    oldest: [u8; 256],
    /// By the top byte of a lean.
    lean_places: [u16; 256],
    /// By a sixteenth of the recent sum.
    recent_places: [u8; WEIGHTS / 4],
    /// By a context's mean weight.
    level_places: [u8; WEIGHTS],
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
        keep: 192,
        unused: 0,
        rates: [0; 256],
        oldest: [0; 256],
        lean_places: [0; 256],
        recent_places: interpolate(&[
            (0, 0), (8, 2), (32, 5), (64, 8), (128, 13), (256, 20), (960, 57), (1024, 80),
        ]),
        level_places: interpolate(&[
            (0, 0), (1, 4), (4, 8), (16, 12), (64, 18), (128, 23), (256, 29), (512, 39),
            (1024, 54), (3840, 127), (4096, 170),
        ]),
    };
    let mut i = 0;
    while i < 256 {
        tables.rates[i] = ((512 + (i + 3) / 2) / (i + 3)) as u8;
        tables.oldest[i] = if i % CLASSES < 4 { 255 } else { 56 };
        let lean = (2 * (i as u8 as i8 as i32) + 1).abs();
        tables.lean_places[i] = 4 * CLASSES as u16 * ((lean > 18) as u16 + (lean > 44) as u16);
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
}

impl Cell {
    /// A context that has not been used. Its place leads past the last lane, under any routing.
    pub(super) const UNUSED: Self = Self::placed(1020);

    pub(super) const fn placed(place: u16) -> Self {
        Self { history: 0, lean: 0, place }
    }

    /// A context that knows no more than the recent values do.
    pub(super) fn after(recent: Recent) -> Self {
        let place = TABLES.level_places[recent.sum as usize / 4 % WEIGHTS].into();
        Self { history: recent.sum << (LEVEL_SHIFT + 6), lean: 0, place }
    }

    pub(super) fn numbers(self) -> [u32; 2] {
        [self.history, u32::from(self.lean as u16) | u32::from(self.place) << 16]
    }

    pub(super) fn of_numbers([history, rest]: [u32; 2]) -> Option<Self> {
        let (lean, place) = (rest as i16, (rest >> 16) as u16);
        let valid = history >> (LEVEL_SHIFT + 8) < WEIGHTS as u32
            && lean.unsigned_abs() <= FULL_LEAN as u16
            && usize::from(place) < 4 * LANES
            && place % 256 <= TABLES.level_places[WEIGHTS - 1].into();
        valid.then_some(Self { history, lean, place })
    }

    #[inline(always)]
    pub(super) fn is_unused(self) -> bool {
        self.place == Self::UNUSED.place
    }

    #[inline(always)]
    pub(super) fn lane(self, recent: Recent) -> usize {
        (usize::from(self.place) + recent.place as usize) / 4
    }

    /// A value as its lane stores it, or the other way round.
    #[inline(always)]
    pub(super) fn oriented(self, value: i32) -> i32 {
        let flip = i32::from(self.lean >> 15);
        (value ^ flip).wrapping_sub(flip)
    }

    /// Learns from an `entry` of `lane`.
    #[inline(always)]
    pub(super) fn learn(&mut self, recent: &mut Recent, lane: u8, entry: Entry) {
        let (age, level, lean) = (self.history as u8, self.history as i32 >> 8, self.lean);
        let (rate, weight) = (i32::from(TABLES.rates[usize::from(age)]), i32::from(entry.weight));
        let step = |from: i32, to: i32| from + (((to - from) * rate) >> RATE_SHIFT);
        let age = (u32::from(age) + 1).min(TABLES.oldest[usize::from(lane)].into());
        self.place = u16::from(TABLES.level_places[(level >> LEVEL_SHIFT) as usize % WEIGHTS])
            + TABLES.lean_places[usize::from((lean >> 8) as u8)];
        self.lean = step(lean.into(), self.oriented(entry.lean.into())) as i16;
        self.history = (step(level, weight << LEVEL_SHIFT) as u32) << 8 | age;
        *recent = Recent::of_sum(weight as u32 + ((recent.sum * TABLES.keep) >> 8));
    }
}
