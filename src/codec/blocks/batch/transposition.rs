//! Between tiles that are kept row by row, and a batch that is kept by diagonals.

use super::{Batch, MAX_BATCH, SLACK, vectors};
use crate::codec::blocks::shape::{Layout, MAX_DIAGONALS};
use crate::engine::kernels::blocks::{Part, Vector, transpose};

/// A batch follows this many bytes. They stand for the positions that it lacks.
pub(super) const SPARE: usize = MAX_BATCH + SLACK;

/// Where a batch has each position of its tiles.
struct Places {
    layout: Layout,
    /// The bytes from one position to the next.
    step: usize,
    /// Where each diagonal would have row 0.
    origins: [u32; MAX_DIAGONALS + 1],
}

impl Places {
    #[inline(always)]
    fn new(layout: Layout, step: usize) -> Self {
        let (shape, mut origins, mut start) = (layout.shape(), [0; MAX_DIAGONALS + 1], SPARE);
        for diagonal in (0..layout.limit()).rev() {
            origins[diagonal % 128] = start.wrapping_sub(shape.first_row(diagonal) * step) as u32;
            start += shape.diagonal_len(diagonal) * step;
        }
        Self { layout, step, origins }
    }

    /// For 16 bytes of a tile, from `first` on; None if the batch has none of them.
    #[inline(always)]
    fn of_part(&self, first: usize) -> Option<[u32; 16]> {
        let (shape, pitch) = (self.layout.shape(), self.layout.pitch());
        let (left, top) = (first & (pitch - 1), first >> pitch.trailing_zeros());
        if left + top >= self.layout.limit() {
            return None;
        }
        let mut places = [0; 16];
        // Four bytes always lie in one row.
        for (index, places) in places.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let (x, y) =
                ((left + 4 * index) & (pitch - 1), top + ((4 * index) >> pitch.trailing_zeros()));
            let width = if y < shape.height {
                shape.width.min(self.layout.limit().saturating_sub(y))
            } else {
                0
            };
            let (origins, down) = (&self.origins[(x + y).min(124)..][..4], (y * self.step) as u32);
            for i in 0..4 {
                places[i] =
                    if ((x + i) as u32) < width as u32 { origins[i].wrapping_add(down) } else { 0 };
            }
        }
        Some(places)
    }
}

#[inline(always)]
fn part_at(bytes: &[u8], at: usize) -> Part {
    bytes[at..at + 16].as_chunks().0[0]
}

/// Writes the tiles of a batch `step` bytes apart. `diagonals` starts with [`SPARE`] zeros.
#[inline(always)]
pub(super) fn to_tiles<V: Vector>(batch: Batch, diagonals: &[u8], tiles: &mut [u8], step: usize) {
    let all_places = Places::new(batch.layout, batch.len);
    for first in (0..batch.layout.bytes()).step_by(16) {
        let mut put =
            |tile: usize, part: Part| tiles[tile * step + first..][..16].copy_from_slice(&part);
        let Some(places) = all_places.of_part(first) else {
            (0..batch.len).for_each(|tile| put(tile, [0; 16]));
            continue;
        };
        for at in vectors::<V>(batch.len) {
            let mut rows = [V::splat(0); 16];
            for i in 0..16 {
                rows[i] = V::load(&diagonals[places[i] as usize + at..]);
            }
            let columns = transpose(rows);
            for part in 0..V::LEN / 16 {
                for (i, column) in columns.iter().enumerate() {
                    if at + 16 * part + i >= batch.len {
                        break;
                    }
                    put(at + 16 * part + i, column.part(part));
                }
            }
        }
    }
}

/// The bytes that [`from_tiles`] needs.
pub(super) fn room(batch: Batch) -> usize {
    SPARE + batch.layout.positions() * batch.len.next_multiple_of(16) + SLACK
}

/// Gathers the tiles at `starts`, which has [`MAX_BATCH`] places of which the batch's come first.
#[inline(always)]
pub(super) fn from_tiles<V: Vector>(
    batch: Batch,
    tiles: &[u8],
    starts: &[u32; MAX_BATCH],
    diagonals: &mut [u8],
) {
    // The stores come in no order, so each has room for whole parts at first.
    let step = batch.len.next_multiple_of(16);
    let all_places = Places::new(batch.layout, step);
    for first in (0..batch.layout.bytes()).step_by(16) {
        let Some(places) = all_places.of_part(first) else { continue };
        for at in vectors::<V>(batch.len) {
            let mut rows = [V::splat(0); 16];
            for (i, row) in rows.iter_mut().enumerate() {
                *row = V::from_parts(
                    #[inline(always)]
                    |part| {
                        part_at(tiles, starts[(at + 16 * part + i) % MAX_BATCH] as usize + first)
                    },
                );
            }
            let columns = transpose(rows);
            if at + V::LEN <= step {
                for i in 0..16 {
                    columns[i].store(&mut diagonals[places[i] as usize + at..]);
                }
                continue;
            }
            for part in 0..V::LEN / 16 - 1 {
                if at + 16 * part < step {
                    for i in 0..16 {
                        diagonals[places[i] as usize + at + 16 * part..][..16]
                            .copy_from_slice(&columns[i].part(part));
                    }
                }
            }
        }
    }
    if step > batch.len {
        for position in 1..batch.layout.positions() {
            for at in (0..step).step_by(16) {
                let part = part_at(diagonals, SPARE + position * step + at);
                diagonals[SPARE + position * batch.len + at..][..16].copy_from_slice(&part);
            }
        }
    }
}
