//! A caller's block, row by row. What lies between the rows may belong to another thread, so a
//! block from C cannot be one slice.

use super::shape::{BlockSize, TILE, Tile};
use crate::engine::kernels::blocks::parts;
use crate::{Error, Result};

/// What a block can be made of: `i16` or `i32`.
pub trait Coefficient: Element {}

impl Coefficient for i16 {}
impl Coefficient for i32 {}

/// No other crate can name this, and so none can add a type.
pub trait Element: Copy + Default + Into<i32> + TryFrom<i64> + From<i8> {
    /// The nearest signed bytes.
    fn narrow(elements: [Self; 16]) -> [u8; 16];
    fn widen(bytes: [u8; 16]) -> [Self; 16];
}

impl Element for i16 {
    #[inline(always)]
    fn narrow(elements: [Self; 16]) -> [u8; 16] {
        parts::narrow16(elements)
    }

    #[inline(always)]
    fn widen(bytes: [u8; 16]) -> [Self; 16] {
        parts::widen16(bytes)
    }
}

impl Element for i32 {
    #[inline(always)]
    fn narrow(elements: [Self; 16]) -> [u8; 16] {
        parts::narrow32(elements)
    }

    #[inline(always)]
    fn widen(bytes: [u8; 16]) -> [Self; 16] {
        parts::widen32(bytes)
    }
}

/// A block to read. The library asks only for what lies within the width and height that came with it.
pub trait Rows<T>: Copy {
    /// `len` elements of row `y`, from column `x` on.
    fn get(&self, x: usize, y: usize, len: usize) -> &[T];
}

/// A block to write, likewise.
pub trait RowsMut<T> {
    /// Sets elements of row `y`, from column `x` on.
    fn set(&mut self, x: usize, y: usize, elements: &[T]);
}

impl BlockSize {
    pub(crate) fn fill_with_zeros<T: Coefficient>(self, block: &mut impl RowsMut<T>) {
        for Tile { x, y, shape } in self.tiles() {
            (y..y + shape.height)
                .for_each(|y| block.set(x, y, &[T::default(); TILE][..shape.width]));
        }
    }
}

/// A block within a slice. With a negative stride its last row comes first.
#[derive(Clone, Copy)]
pub(crate) struct Strided<S> {
    elements: S,
    first_row: usize,
    stride: isize,
}

impl<S> Strided<S> {
    #[inline(always)]
    pub(crate) fn new<T>(elements: S, (width, height): (u32, u32), stride: isize) -> Result<Self>
    where
        S: AsRef<[T]>,
    {
        let size = BlockSize::new(width, height)?;
        let room = elements.as_ref().len().checked_sub(size.width);
        let span = stride.unsigned_abs().checked_mul(size.height - 1);
        let span = span.filter(|&span| Some(span) <= room).ok_or(Error::Argument)?;
        Ok(Self { elements, first_row: if stride < 0 { span } else { 0 }, stride })
    }

    #[inline(always)]
    fn index(&self, x: usize, y: usize) -> usize {
        self.first_row.wrapping_add_signed(self.stride * y as isize) + x
    }
}

impl<T> Rows<T> for Strided<&[T]> {
    #[inline(always)]
    fn get(&self, x: usize, y: usize, len: usize) -> &[T] {
        &self.elements[self.index(x, y)..][..len]
    }
}

impl<T: Copy> RowsMut<T> for Strided<&mut [T]> {
    #[inline(always)]
    fn set(&mut self, x: usize, y: usize, elements: &[T]) {
        let start = self.index(x, y);
        self.elements[start..][..elements.len()].copy_from_slice(elements);
    }
}
