//! The geometry of tiles: their antidiagonals, and the classes that those are grouped in.

use super::gains;
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// No tile is wider or higher.
pub(super) const TILE: usize = 64;
pub(super) const MAX_DIAGONALS: usize = 2 * TILE - 1;

/// Class 0 is that of empty tiles.
pub(super) const CLASSES: usize = 16;
/// Shapes with about as many diagonals are of one *scale*, and have the same classes.
pub(super) const SCALES: usize = 8;

/// For each scale and class, the first diagonal beyond it.
const LIMITS: [[u8; CLASSES]; SCALES] = [
    [0, 1, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 11, 11, 11, 11],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 23],
    [0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 19, 23, 27, 31],
    [0, 1, 2, 3, 4, 5, 7, 9, 11, 14, 17, 21, 26, 32, 39, 47],
    [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 32, 41, 52, 64],
    [0, 1, 2, 3, 5, 7, 10, 14, 19, 26, 36, 49, 64, 82, 103, 127],
];

/// The scale for each number of diagonals, and each scale's class for each extent.
static BY_DIAGONALS: ([u8; 128], [[u8; 128]; SCALES]) = {
    let (mut tables, mut count) = (([0; 128], [[0; 128]; SCALES]), 0);
    while count < 128 {
        let mut entry = 0;
        while entry < SCALES * CLASSES {
            let (scale, class) = (entry / CLASSES, entry % CLASSES);
            let is_beyond = (count > LIMITS[scale][class] as usize) as u8;
            tables.1[scale][count] += is_beyond;
            tables.0[count] += if class == CLASSES - 1 { is_beyond } else { 0 };
            entry += 1;
        }
        count += 1;
    }
    tables
};

/// The classes that a scale has, besides the empty one.
pub(super) const fn class_count(scale: usize) -> usize {
    if scale < 2 { LIMITS[scale][CLASSES - 1] as usize } else { CLASSES - 1 }
}

/// The width and the height of a caller's block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockSize {
    pub(super) width: usize,
    pub(super) height: usize,
}

impl BlockSize {
    #[inline(always)]
    pub(crate) fn new(width: u32, height: u32) -> Result<Self> {
        let fits = width.wrapping_sub(1) < 65535 && height.wrapping_sub(1) < 65535;
        fits.then_some(Self { width: width as usize, height: height as usize })
            .ok_or(Error::Argument)
    }

    pub(crate) fn area(self) -> usize {
        self.width * self.height
    }

    /// Its shape, if it is a single tile.
    #[inline(always)]
    pub(super) fn as_tile(self) -> Option<Shape> {
        ((self.width - 1) | (self.height - 1) < TILE).then(|| self.tile_at(0, 0).shape)
    }

    #[inline(always)]
    fn tile_at(self, x: usize, y: usize) -> Tile {
        let (width, height) = ((self.width - x).min(TILE), (self.height - y).min(TILE));
        Tile { x, y, shape: Shape { width, height } }
    }

    /// From left to right, and from top to bottom.
    #[inline(always)]
    pub(super) fn tiles(self) -> impl Iterator<Item = Tile> {
        let (mut x, mut y) = (0, 0);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let tile = (y < self.height).then(|| self.tile_at(x, y));
                (x, y) = if x + TILE < self.width { (x + TILE, y) } else { (0, y + TILE) };
                tile
            },
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tile {
    pub(super) x: usize,
    pub(super) y: usize,
    pub(super) shape: Shape,
}

impl Tile {
    /// The only one of its block.
    #[inline(always)]
    pub(super) fn whole(shape: Shape) -> Self {
        Self { x: 0, y: 0, shape }
    }
}

/// The width and the height of a tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Shape {
    #[inline(always)]
    pub(super) fn square(side: usize) -> Self {
        Self { width: side, height: side }
    }

    #[inline(always)]
    pub(super) fn diagonals(self) -> usize {
        self.width + self.height - 1
    }

    #[inline(always)]
    pub(super) fn scale(self) -> usize {
        usize::from(BY_DIAGONALS.0[self.diagonals() % 128]) % SCALES
    }

    /// The class of a tile whose non-zeros lie on the first `extent` diagonals, and no fewer.
    #[inline(always)]
    pub(super) fn class(self, extent: usize) -> usize {
        usize::from(BY_DIAGONALS.1[self.scale()][extent % 128]) % CLASSES
    }

    /// The distance between the rows of a tile that is kept as bytes.
    #[inline(always)]
    pub(super) fn pitch(self) -> usize {
        1 << (usize::BITS - ((self.width - 1) | 3).leading_zeros())
    }

    /// The first row that a diagonal crosses.
    #[inline(always)]
    pub(super) fn first_row(self, diagonal: usize) -> usize {
        (diagonal + 1).saturating_sub(self.width)
    }

    #[inline(always)]
    pub(super) fn diagonal_len(self, diagonal: usize) -> usize {
        (diagonal + 1).min(self.height) - self.first_row(diagonal)
    }

    /// The positions on the diagonals before this one.
    #[inline(always)]
    pub(super) fn before(self, diagonal: usize) -> usize {
        let twice_triangle =
            |cut: usize| diagonal.saturating_sub(cut) * (diagonal + 1).saturating_sub(cut);
        (twice_triangle(0) - twice_triangle(self.width) - twice_triangle(self.height)) / 2
    }
}

/// What the tiles of one shape and class have in common.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Layout {
    width: u8,
    height: u8,
    first: u8,
    limit: u8,
    rows: u8,
    pitch: u8,
    before: u16,
    positions: u16,
    bytes: u16,
    zones: u8,
}

impl Layout {
    pub(super) fn new(shape: Shape, class: usize) -> Self {
        let limit_of =
            |class: usize| usize::from(LIMITS[shape.scale()][class]).min(shape.diagonals());
        let (first, limit) = (limit_of(class.saturating_sub(1)), limit_of(class));
        // A small tile keeps all its rows, so that it is copied without a branch.
        let rows =
            if shape.pitch() * shape.height <= 64 { shape.height } else { shape.height.min(limit) };
        let bytes = if first < limit { (shape.pitch() * rows).next_multiple_of(16) } else { 0 };
        Self {
            width: shape.width as u8,
            height: shape.height as u8,
            first: first as u8,
            limit: limit as u8,
            rows: rows as u8,
            pitch: shape.pitch() as u8,
            before: shape.before(first) as u16,
            positions: shape.before(limit) as u16,
            bytes: bytes as u16,
            zones: gains::zones_of(shape, limit),
        }
    }

    #[inline(always)]
    pub(super) fn shape(self) -> Shape {
        Shape { width: self.width.into(), height: self.height.into() }
    }

    /// The end lies on this diagonal or a later one.
    #[inline(always)]
    pub(super) fn first(self) -> usize {
        self.first.into()
    }

    /// The end lies before this diagonal.
    #[inline(always)]
    pub(super) fn limit(self) -> usize {
        self.limit.into()
    }

    /// False for the empty class, and for those that the shape is too small for.
    #[inline(always)]
    pub(super) fn has_ends(self) -> bool {
        self.bytes > 0
    }

    /// The positions before the first at which a tile may end.
    #[inline(always)]
    pub(super) fn before(self) -> usize {
        self.before.into()
    }

    /// The positions that a tile has tokens for.
    #[inline(always)]
    pub(super) fn positions(self) -> usize {
        self.positions.into()
    }

    /// The rows that are kept.
    #[inline(always)]
    pub(super) fn rows(self) -> usize {
        self.rows.into()
    }

    #[inline(always)]
    pub(super) fn pitch(self) -> usize {
        self.pitch.into()
    }

    /// The bytes that a tile is kept in.
    #[inline(always)]
    pub(super) fn bytes(self) -> usize {
        self.bytes.into()
    }

    /// Which row of zones its diagonals belong to.
    #[inline(always)]
    pub(super) fn zones(self) -> usize {
        self.zones.into()
    }

    /// The tiles of a full batch: enough to fill vectors, and few enough to stay in the cache.
    #[inline(always)]
    pub(super) fn batch_len(self) -> usize {
        match self.positions {
            0..=32 => 64,
            33..=512 => 32,
            _ => 16,
        }
    }
}

/// The squares that have a quick path. They are the first entries of a [`ByShape`].
const SMALL_SIDES: [usize; 2] = [4, 8];

/// The place of such a square.
pub(super) const fn small_place(side: usize) -> usize {
    (side == SMALL_SIDES[1]) as usize
}

/// A layout and a `T` for each class of each shape that a handle has met.
#[derive(Debug)]
pub(super) struct ByShape<T> {
    /// One more than each shape's place in `entries`, or 0.
    numbers: Buffer<u16>,
    pub(super) entries: Buffer<[(Layout, T); CLASSES]>,
}

impl<T: Default> ByShape<T> {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let mut table = Self { numbers: Buffer::new(), entries: Buffer::new() };
        budget.grow(&mut table.numbers, TILE * TILE, 0)?;
        SMALL_SIDES
            .into_iter()
            .try_for_each(|side| table.add(Shape::square(side), budget).map(drop))?;
        Ok(table)
    }

    #[inline(always)]
    fn key(shape: Shape) -> usize {
        (shape.height - 1) * TILE + shape.width - 1
    }

    /// The shape's place in `entries`, and its entry.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        shape: Shape,
        budget: &mut Budget,
    ) -> Result<(usize, &mut [(Layout, T); CLASSES])> {
        let place = usize::from(self.numbers[Self::key(shape)]).wrapping_sub(1);
        if place < self.entries.len() {
            return Ok((place, &mut self.entries[place]));
        }
        let place = self.add(shape, budget)?;
        Ok((place, &mut self.entries[place]))
    }

    #[cold]
    fn add(&mut self, shape: Shape, budget: &mut Budget) -> Result<usize> {
        budget.push(
            &mut self.entries,
            std::array::from_fn(|class| (Layout::new(shape, class), T::default())),
        )?;
        self.numbers[Self::key(shape)] = self.entries.len() as u16;
        Ok(self.entries.len() - 1)
    }

    /// Forgets the shapes if they are many, since each segment visits all.
    pub(super) fn trim(&mut self) {
        if self.entries.len() > 64 {
            self.entries
                .drain(SMALL_SIDES.len()..)
                .for_each(|classes| self.numbers[Self::key(classes[0].0.shape())] = 0);
        }
    }
}
