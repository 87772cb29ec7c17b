//! Between a caller's elements and a tile of bytes. Each byte is a token with the value's sign.
//!
//! The usual widths have loops of their own, whose fixed lengths the compiler vectorises.

use super::batch::{first, vectors};
use super::rows::{Coefficient, Rows, RowsMut};
use super::shape::{Shape, TILE, Tile};
use super::tokens::{EXACT, RANGES, token_of};
use crate::engine::kernels::blocks::{self, Kernel, Part, Vector};
use crate::engine::stream::Reader;
use crate::{Error, Result};
use std::array::from_fn;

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
    magnitudes: Part,
}

impl Survey {
    #[inline(always)]
    fn add(&mut self, part: Part, extents: &Part) {
        let before = *self;
        self.extents =
            from_fn(|i| before.extents[i].max(extents[i] & u8::from(part[i] != 0).wrapping_neg()));
        self.magnitudes = from_fn(|i| before.magnitudes[i] | (part[i] as i8).unsigned_abs());
    }

    #[inline(always)]
    fn result(self) -> (usize, bool) {
        let large = u128::from_ne_bytes([EXACT.wrapping_neg(); 16]);
        (
            self.extents.into_iter().fold(0, u8::max).into(),
            u128::from_ne_bytes(self.magnitudes) & large != 0,
        )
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
        (4, 4) => narrow_parts::<T, 4, 4>(block, tile, 1, bytes),
        (8, 8) => narrow_parts::<T, 8, 8>(block, tile, 4, bytes),
        (4, height) if height % 4 == 0 => narrow_parts::<T, 4, 4>(block, tile, height / 4, bytes),
        (8, height) if height % 2 == 0 => narrow_parts::<T, 8, 8>(block, tile, height / 2, bytes),
        (16, height) => narrow_parts::<T, 16, 16>(block, tile, height, bytes),
        (32, height) => narrow_parts::<T, 32, 16>(block, tile, 2 * height, bytes),
        (64, height) => narrow_parts::<T, 64, 16>(block, tile, 4 * height, bytes),
        _ => narrow_any(block, tile, bytes),
    }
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
        parts[index] = from_fn(|i| elements[i].saturated());
        survey.add(parts[index], &extents[index]);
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
        row.for_each(|(byte, element)| *byte = element.saturated());
    }
    let mut survey = Survey::default();
    let parts = bytes.as_chunks().0.iter().zip(&EXTENTS[4 * (pitch - 4)..]);
    parts.for_each(|(&part, extents)| survey.add(part, extents));
    survey.result()
}

/// Visits the bytes whose magnitude is not exact, among the first `len`. There is slack after those.
#[inline(always)]
fn each_large<B: AsRef<[u8]>>(bytes: B, len: usize, visit: impl FnMut(&mut B, usize)) {
    blocks::run(EachLarge { bytes, len, visit });
}

struct EachLarge<B, F> {
    bytes: B,
    len: usize,
    visit: F,
}

impl<B: AsRef<[u8]>, F: FnMut(&mut B, usize)> Kernel for EachLarge<B, F> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self) {
        for start in (0..self.len).step_by(64) {
            let mut places = 0;
            for at in vectors::<V>(64) {
                let magnitudes = V::load(&self.bytes.as_ref()[start + at..]).abs();
                let inside = first::<V>(self.len.saturating_sub(start + at));
                places |=
                    magnitudes.saturating_add(V::splat(128 - EXACT)).and(inside).top_bits() << at;
            }
            while places != 0 {
                (self.visit)(&mut self.bytes, start + places.trailing_zeros() as usize);
                places &= places - 1;
            }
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

/// Writes a tile whose first `rows` are in `bytes`, as if its tokens were all exact.
#[inline(always)]
pub(super) fn widen<T: Coefficient>(
    bytes: &[u8],
    rows: usize,
    block: &mut impl RowsMut<T>,
    tile: Tile,
) {
    let Shape { width, height } = tile.shape;
    match (width, height) {
        (4, 4) => widen_rows(bytes, (4, 4), (4, 4), block, tile),
        (8, 8) => widen_rows(bytes, (8, 8), (8, 8), block, tile),
        (4, _) => widen_rows(bytes, (4, rows), (4, height), block, tile),
        (8, _) => widen_rows(bytes, (8, rows), (8, height), block, tile),
        (16, _) => widen_rows(bytes, (16, rows), (16, height), block, tile),
        (32, _) => widen_rows(bytes, (32, rows), (32, height), block, tile),
        (64, _) => widen_rows(bytes, (64, rows), (64, height), block, tile),
        _ => widen_any(bytes, rows, block, tile),
    }
}

#[inline(never)]
fn widen_any<T: Coefficient>(bytes: &[u8], rows: usize, block: &mut impl RowsMut<T>, tile: Tile) {
    widen_rows(
        bytes,
        (tile.shape.pitch(), rows),
        (tile.shape.width, tile.shape.height),
        block,
        tile,
    );
}

#[inline(always)]
fn widen_rows<T: Coefficient>(
    bytes: &[u8],
    (pitch, rows): (usize, usize),
    (width, height): (usize, usize),
    block: &mut impl RowsMut<T>,
    tile: Tile,
) {
    static ZEROS: [u8; TILE] = [0; TILE];
    let mut kept = bytes[..pitch * rows].chunks_exact(pitch);
    // One loop of a length that the CPU can foresee, where two would end at a different row each time.
    for y in 0..height {
        let mut row = [0; TILE];
        row[..width].copy_from_slice(&kept.next().unwrap_or(&ZEROS)[..width]);
        block.set(tile.x, tile.y + y, width, |x| T::from(row[x] as i8));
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
                Ok(value) if is_inside => block.set(x, y, 1, |_| value),
                _ => fits = false,
            }
        },
    );
    if fits { reader.status() } else { Err(Error::Corrupt) }
}
