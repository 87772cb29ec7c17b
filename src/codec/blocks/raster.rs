//! Between a caller's elements and a tile of bytes. Each byte is a token with the value's sign.
//!
//! The usual widths have loops of their own, which take 16 elements at a time.

use super::rows::{Coefficient, Rows, RowsMut};
use super::shape::{Shape, TILE, Tile};
use super::tokens::{EXACT, RANGES, token_of};
use crate::engine::kernels::blocks::{Part, parts};
use crate::engine::stream::Reader;
use crate::{Error, Result};

/// For each byte of a tile, 1 + x + y: for the pitches from 4 to 64, one after another.
static EXTENTS: [Part; (2 * TILE - 4) * TILE / 16] = {
    let (mut parts, mut pitch) = ([[0; 16]; (2 * TILE - 4) * TILE / 16], 4);
    while pitch <= TILE {
        let mut place = 0;
        while place < pitch * TILE {
            parts[4 * (pitch - 4) + place / 16][place % 16] =
                (1 + place % pitch + place / pitch) as u8;
            place += 1;
        }
        pitch *= 2;
    }
    parts
};

/// What is known of a tile once it is bytes.
#[derive(Clone, Copy, Default)]
struct Survey {
    extents: Part,
    large: u64,
}

impl Survey {
    #[inline(always)]
    fn add(&mut self, part: Part, extents: Part) {
        self.extents = parts::raise(self.extents, part, extents);
        self.large |= parts::beyond(part, EXACT - 1);
    }

    #[inline(always)]
    fn result(self) -> (usize, bool) {
        (parts::largest(self.extents).into(), self.large != 0)
    }
}

/// Fills `bytes` with a tile's elements, saturated. Returns its extent, and whether it needs [`tokenise`].
#[inline(always)]
pub(super) fn narrow<T: Coefficient>(
    block: impl Rows<T>,
    tile: Tile,
    bytes: &mut [u8],
) -> (usize, bool) {
    match (tile.shape.width, tile.shape.height) {
        (4, height) if height % 4 == 0 => narrow_parts::<T, 4, 4>(block, tile, height / 4, bytes),
        (8, height) if height % 2 == 0 => narrow_parts::<T, 8, 8>(block, tile, height / 2, bytes),
        (16, height) => narrow_parts::<T, 16, 16>(block, tile, height, bytes),
        (32, height) => narrow_parts::<T, 32, 16>(block, tile, 2 * height, bytes),
        (64, height) => narrow_parts::<T, 64, 16>(block, tile, 4 * height, bytes),
        _ => narrow_any(block, tile, bytes),
    }
}

/// The same for a square of 4 or 8.
#[inline(always)]
pub(super) fn narrow_small<T: Coefficient, const SIDE: usize>(
    block: impl Rows<T>,
    bytes: &mut [u8],
) -> (usize, bool) {
    narrow_parts::<T, SIDE, SIDE>(block, Tile::whole(Shape::square(SIDE)), SIDE * SIDE / 16, bytes)
}

/// For a tile of whole parts, each of which has `RUN` elements of a row.
#[inline(always)]
fn narrow_parts<T: Coefficient, const WIDTH: usize, const RUN: usize>(
    block: impl Rows<T>,
    tile: Tile,
    count: usize,
    bytes: &mut [u8],
) -> (usize, bool) {
    let (parts, extents) =
        (&mut bytes.as_chunks_mut().0[..count], &EXTENTS[4 * (WIDTH - 4)..][..count]);
    let mut survey = Survey::default();
    for index in 0..count {
        let mut elements = [T::default(); 16];
        for (run, elements) in elements.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
            let place = 16 * index + run * RUN;
            elements.copy_from_slice(block.get(
                tile.x + place % WIDTH,
                tile.y + place / WIDTH,
                RUN,
            ));
        }
        parts[index] = T::narrow(elements);
        survey.add(parts[index], extents[index]);
    }
    survey.result()
}

#[inline(never)]
fn narrow_any<T: Coefficient>(block: impl Rows<T>, tile: Tile, bytes: &mut [u8]) -> (usize, bool) {
    let (Shape { width, height }, pitch) = (tile.shape, tile.shape.pitch());
    let bytes = &mut bytes[..(pitch * height).next_multiple_of(16)];
    bytes.fill(0);
    for y in 0..height {
        let row = bytes[y * pitch..].iter_mut().zip(block.get(tile.x, tile.y + y, width));
        row.for_each(|(byte, element)| *byte = (*element).into().clamp(-128, 127) as u8);
    }
    let mut survey = Survey::default();
    let parts = bytes.as_chunks().0.iter().zip(&EXTENTS[4 * (pitch - 4)..]);
    parts.for_each(|(&part, &extents)| survey.add(part, extents));
    survey.result()
}

/// Visits the bytes whose magnitude is not exact, among the first `len`. Those are whole parts.
#[inline(always)]
pub(super) fn each_large<B: AsRef<[u8]>>(
    mut bytes: B,
    len: usize,
    mut visit: impl FnMut(&mut B, usize),
) {
    for start in (0..len).step_by(64) {
        let (parts, mut places) = (bytes.as_ref()[start..len].as_chunks().0, 0);
        for (index, &part) in parts.iter().take(4).enumerate() {
            places |= parts::beyond(part, EXACT - 1) << (16 * index);
        }
        while places != 0 {
            visit(&mut bytes, start + places.trailing_zeros() as usize);
            places &= places - 1;
        }
    }
}

/// The column and the row of a tile's byte, in the block.
#[inline(always)]
fn position(tile: Tile, place: usize) -> (usize, usize) {
    let pitch = tile.shape.pitch();
    (tile.x + (place & (pitch - 1)), tile.y + (place >> pitch.trailing_zeros()))
}

/// Gives the large elements among the first `len` bytes their tokens, and `put` their raw bits.
#[inline(always)]
pub(super) fn tokenise<T: Coefficient>(
    block: impl Rows<T>,
    tile: Tile,
    (bytes, len): (&mut [u8], usize),
    mut put: impl FnMut(u64, u32),
) {
    each_large(
        bytes,
        len,
        #[inline(always)]
        move |bytes: &mut &mut [u8], place: usize| {
            let (x, y) = position(tile, place);
            let value: i32 = block.get(x, y, 1)[0].into();
            let (token, sign) = (token_of(value.unsigned_abs()), (value >> 31) as u8);
            bytes[place] = (token ^ sign).wrapping_sub(sign);
            let (least, bits) = RANGES[usize::from(token) % 128];
            put((value.unsigned_abs() - least).into(), bits);
        },
    );
}

/// Writes a tile from its bytes, as if its tokens were all exact. An empty one has 64 zeros.
#[inline(always)]
pub(super) fn widen<T: Coefficient>(
    bytes: &[u8],
    rows: usize,
    block: &mut impl RowsMut<T>,
    tile: Tile,
) {
    match (tile.shape.width, tile.shape.height) {
        (4, height) if height % 4 == 0 => {
            widen_parts::<T, 4, 4>(bytes, [rows.div_ceil(4), height / 4], block, tile)
        }
        (8, height) if height % 2 == 0 => {
            widen_parts::<T, 8, 8>(bytes, [rows.div_ceil(2), height / 2], block, tile)
        }
        (16, height) => widen_parts::<T, 16, 16>(bytes, [rows, height], block, tile),
        (32, height) => widen_parts::<T, 32, 16>(bytes, [2 * rows, 2 * height], block, tile),
        (64, height) => widen_parts::<T, 64, 16>(bytes, [4 * rows, 4 * height], block, tile),
        _ => widen_any(bytes, rows, block, tile),
    }
}

/// The same for a square of 4 or 8. Returns whether its tokens are all exact.
#[inline(always)]
pub(super) fn widen_small<T: Coefficient, const SIDE: usize>(
    bytes: &[u8],
    block: &mut impl RowsMut<T>,
) -> bool {
    let (count, mut large) = (SIDE * SIDE / 16, 0);
    for &part in &bytes.as_chunks().0[..count] {
        large |= parts::beyond(part, EXACT - 1);
    }
    widen_parts::<T, SIDE, SIDE>(bytes, [count; 2], block, Tile::whole(Shape::square(SIDE)));
    large == 0
}

/// For a tile of `count` whole parts, of which the first `kept` are in `bytes` and the others zeros.
#[inline(always)]
fn widen_parts<T: Coefficient, const WIDTH: usize, const RUN: usize>(
    bytes: &[u8],
    [kept, count]: [usize; 2],
    block: &mut impl RowsMut<T>,
    tile: Tile,
) {
    let parts = &bytes.as_chunks().0[..if count <= 4 { count } else { kept }];
    let mut put = |index: usize, elements: [T; 16]| {
        for (run, elements) in elements.as_chunks::<RUN>().0.iter().enumerate() {
            let place = 16 * index + run * RUN;
            block.set(tile.x + place % WIDTH, tile.y + place / WIDTH, elements);
        }
    };
    for index in parts.len()..count {
        put(index, [T::default(); 16]);
    }
    for (index, &part) in parts.iter().enumerate() {
        put(index, T::widen(part));
    }
}

#[inline(never)]
fn widen_any<T: Coefficient>(bytes: &[u8], rows: usize, block: &mut impl RowsMut<T>, tile: Tile) {
    let (Shape { width, height }, pitch) = (tile.shape, tile.shape.pitch());
    let mut row = [T::default(); TILE];
    for y in (0..height).rev() {
        if y < rows {
            row.iter_mut()
                .zip(&bytes[y * pitch..][..width])
                .for_each(|(element, &byte)| *element = T::from(byte as i8));
        }
        block.set(tile.x, tile.y + y, &row[..width]);
    }
}

/// Rewrites the large elements among the first `len` bytes, from their raw bits.
#[inline(always)]
pub(super) fn complete<T: Coefficient>(
    (bytes, len): (&[u8], usize),
    reader: &mut Reader,
    block: &mut impl RowsMut<T>,
    tile: Tile,
) -> Result<()> {
    let mut fits = true;
    each_large(
        bytes,
        len,
        #[inline(always)]
        |bytes: &mut &[u8], place: usize| {
            let ((x, y), byte) = (position(tile, place), bytes[place] as i8);
            let ((least, bits), sign) =
                (RANGES[usize::from(byte.unsigned_abs()) % 128], i64::from(byte >> 7));
            let magnitude = i64::from(least) + reader.get_bits(bits % 32) as i64;
            // A write through a caller's pointer must not rest on the bytes outside a tile being zeros.
            let is_inside = x - tile.x < tile.shape.width && y - tile.y < tile.shape.height;
            match T::try_from((magnitude ^ sign) - sign) {
                Ok(value) if is_inside => block.set(x, y, &[value]),
                _ => fits = false,
            }
        },
    );
    if fits { Ok(()) } else { Err(Error::Corrupt) }
}
