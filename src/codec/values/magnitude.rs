//! The adaptive model of values: the report's GPM1, for integers. A value's lane follows from the
//! running magnitude of its context, that of the last few values, and how far the context leans
//! to one sign.
//!
//! `qic/inline_values.h` has [`Cell::learn`] and [`Recent::learn`] in C, so they cannot change.
//! It takes the constants from a copy of [`TABLES`].

use super::classes::CLASSES;
use bytemuck::{Pod, Zeroable};

/// A lane for each class of magnitude, and each of three degrees of leaning.
pub(super) const LANES: usize = 3 * CLASSES;

/// Weights are below this.
const WEIGHTS: usize = 8192;

/// About 256 log2(1 + |value| / 2). Beyond a byte, 64 values share a weight.
pub(super) const fn weight(value: i32) -> u32 {
    let size = if -128 <= value && value < 128 { value } else { value & !63 | 32 }.unsigned_abs()
        as u64
        + 2;
    256 * size.ilog2() + (size << 8 >> size.ilog2()) as u32 - 512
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

    pub(super) fn lean(self) -> u8 {
        (self.0 >> 48) as u8
    }

    #[inline(always)]
    pub(super) fn weight(self) -> u32 {
        u32::from((self.0 >> 24) as u16)
    }
}

/// What a context has learnt: three running means, so that one multiplication moves them all.
/// From the top, 16 bits of sign, 32 of weight, and 16 of the rate itself, which thus starts out
/// falling like 1/n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Cell(pub(super) u64);

/// What the last few values have taught: four times the running mean of their weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Recent(pub(super) u32);

/// A lane's number is the sum of three *places*, in quarters. A class is 0.4 octave wide, and the
/// context has two thirds of the say. The curves are the least of a few lines, which vectorises.
#[inline(always)]
const fn least_of<const N: usize>(x: u16, lines: [(u16, u16); N], mut least: u16) -> u16 {
    let mut i = 0;
    while i < N {
        let y = lines[i].0 + ((x as u32 * lines[i].1 as u32) >> 16) as u16;
        least = if y < least { y } else { least };
        i += 1;
    }
    least
}

/// By a context's mean weight.
#[inline(always)]
const fn level_place(level: u16) -> u16 {
    least_of(level, [(7, 21846), (11, 6144), (18, 2688), (27, 1704), (89, 656)], 4 * level)
}

/// By a sixteenth of [`Recent`].
#[inline(always)]
const fn recent_place(sixteenth: u16) -> u16 {
    least_of(sixteenth, [(0, 13108), (3, 5120), (7, 3408), (36, 1416)], u16::MAX)
}

/// By the top byte of a context's mean sign.
#[inline(always)]
const fn lean_place(lean: u16) -> u16 {
    let degree = if lean < 128 { 127 - lean } else { lean - 128 };
    4 * CLASSES as u16 * ((degree >= 18) as u16 + (degree >= 44) as u16)
}

/// The lane of a value, from its context's mean weight and mean sign, and from [`Recent`].
#[inline(always)]
pub(super) fn lane_of(level: u16, lean: u16, recent: u16) -> u16 {
    (level_place(level) + lean_place(lean) + recent_place(recent / 16)) / 4
}

/// The class of values whose weights have this mean.
#[inline(always)]
pub(super) fn class_of(weight: u32) -> usize {
    let weight = (weight as usize).min(WEIGHTS - 1);
    (usize::from(TABLES.level_places[weight]) + usize::from(TABLES.recent_places[weight / 4])) / 4
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tables {
    lean_places: [u16; 256],
    recent_places: [u8; WEIGHTS / 4],
    level_places: [u8; WEIGHTS],
    /// For the values from -128 on, and for each 64 from -32768 on.
    near: [Target; 256],
    far: [Target; 1024],
}

pub(super) static TABLES: Tables = {
    let mut tables = Tables {
        lean_places: [0; 256],
        recent_places: [0; WEIGHTS / 4],
        level_places: [0; WEIGHTS],
        near: [Target(0); 256],
        far: [Target(0); 1024],
    };
    let mut i = 0;
    while i < WEIGHTS {
        tables.lean_places[i % 256] = lean_place(i as u16 % 256);
        tables.recent_places[i / 4] = recent_place(i as u16 / 4) as u8;
        tables.level_places[i] = level_place(i as u16) as u8;
        tables.near[i % 256] = Target::new(i as i32 % 256 - 128);
        tables.far[i % 1024] = Target::new(64 * (i as i32 % 1024 - 512));
        i += 1;
    }
    tables
};

/// The target and the weight of each value from -128 to 127, by its low byte.
pub(super) static BY_BYTE: ([Target; 256], [u32; 256]) = {
    let (mut tables, mut byte) = (([Target(0); 256], [0; 256]), 0);
    while byte < 256 {
        (tables.0[byte], tables.1[byte]) =
            (Target::new(byte as i8 as i32), weight(byte as i8 as i32));
        byte += 1;
    }
    tables
};

impl Recent {
    pub(super) const START: Self = Self(2048);

    /// From a stored number, unless it is out of range.
    pub(super) fn checked(self) -> Option<Self> {
        (self.0 < 4 * WEIGHTS as u32).then_some(self)
    }

    #[inline(always)]
    pub(super) fn place(self) -> u32 {
        TABLES.recent_places[self.0 as usize / 16 % (WEIGHTS / 4)].into()
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, weight: u32) {
        self.0 = self.0 - self.0 / 4 + weight;
    }
}

impl Cell {
    /// No cell in use has a rate of 0.
    pub(super) const UNUSED: Self = Self(0);

    /// A context that knows no more than the recent values do.
    #[inline(always)]
    pub(super) fn after(recent: Recent) -> Self {
        Self::believing(recent.0 << 14, 0x7F80, 0)
    }

    /// As sure of its means as if they were those of `confidence` values.
    #[inline(always)]
    pub(super) fn believing(level: u32, lean: u16, confidence: u32) -> Self {
        let rate = (256 / (confidence + 1)).clamp(1, 96);
        Self(u64::from(lean) << 48 | u64::from(level) << 16 | u64::from(rate) << 8)
    }

    /// From a stored number, unless it is out of range.
    pub(super) fn checked(self) -> Option<Self> {
        let (level, rate) = ((self.0 >> 32) as u16, (self.0 >> 8) as u8);
        (usize::from(level) < WEIGHTS && (1..=128).contains(&rate)).then_some(self)
    }

    #[inline(always)]
    pub(super) fn is_unused(self) -> bool {
        self == Self::UNUSED
    }

    #[inline(always)]
    pub(super) fn place(self) -> u16 {
        u16::from(TABLES.level_places[(self.0 >> 32) as usize % WEIGHTS])
            + TABLES.lean_places[(self.0 >> 56) as usize]
    }

    #[inline(always)]
    pub(super) fn lane(self, recent: Recent) -> usize {
        (u32::from(self.place()) + recent.place()) as usize / 4
    }

    /// A value as its lane holds it, or the other way round.
    #[inline(always)]
    pub(super) fn oriented(self, value: i32) -> i32 {
        oriented((self.0 >> 32) as u32, value)
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, target: Target) {
        let coarse = self.0 >> 8 & 0x00FF_00FF_FFFF_00FF;
        self.0 = self.0.wrapping_add(target.0.wrapping_sub(coarse).wrapping_mul(coarse & 0xFF));
    }
}

/// Lanes hold the values of a context that leans to the negative negated.
#[inline(always)]
pub(super) fn oriented(top: u32, value: i32) -> i32 {
    let flip = top as i32 >> 31;
    (value ^ flip).wrapping_sub(flip)
}
