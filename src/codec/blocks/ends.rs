//! Where in its class a tile ends: a token for an eighth of the class, and a digit within that.

use super::lane_set::OFFSET_LANES;
use super::shape::Layout;
use crate::{Error, Result};

/// The last non-zero of a tile.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End {
    pub(super) diagonal: usize,
    pub(super) row: usize,
}

/// A number below `radix`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Digit {
    pub(super) value: u16,
    pub(super) radix: u16,
}

/// The positions at which the tiles of a layout may end. An *offset* counts them in order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offsets {
    layout: Layout,
    before: usize,
    count: usize,
}

impl Offsets {
    #[inline(always)]
    pub(super) fn of(layout: Layout) -> Self {
        let before = layout.before();
        Self { layout, before, count: layout.positions() - before }
    }

    /// The lane of their tokens, unless there is no choice.
    #[inline(always)]
    pub(super) fn lane(self) -> Option<u8> {
        let is_last = self.layout.limit() == self.layout.shape().diagonals();
        let index = if self.count <= 8 { self.count } else { 9 + usize::from(is_last) };
        (index > 1).then(|| OFFSET_LANES + index as u8 - 2)
    }

    /// Whether a digit follows each token.
    #[inline(always)]
    pub(super) fn has_digits(self) -> bool {
        self.count > 8
    }

    /// The first end and how many there are, if each token stands for one row of one diagonal.
    #[inline(always)]
    pub(super) fn as_rows(self) -> Option<(End, usize)> {
        let diagonal = self.layout.first();
        let first = End { diagonal, row: self.layout.shape().first_row(diagonal) };
        (diagonal + 1 == self.layout.limit() && !self.has_digits()).then_some((first, self.count))
    }

    /// The first offset of a token that a digit follows.
    #[inline(always)]
    fn first_of(self, token: usize) -> usize {
        (token * self.count).div_ceil(8)
    }

    #[inline(always)]
    pub(super) fn split(self, end: End) -> (u8, Digit) {
        let (shape, row) =
            (self.layout.shape(), end.row - self.layout.shape().first_row(end.diagonal));
        let is_first = end.diagonal == self.layout.first();
        let offset = if is_first { row } else { shape.before(end.diagonal) - self.before + row };
        if !self.has_digits() {
            return (offset as u8, Digit { value: 0, radix: 1 });
        }
        let token = 8 * offset as u32 / self.count as u32;
        let [first, next] = [token, token + 1].map(|token| self.first_of(token as usize));
        (token as u8, Digit { value: (offset - first) as u16, radix: (next - first) as u16 })
    }

    /// Undoes [`Offsets::split`]. `read_digit` is given the radix.
    #[inline(always)]
    pub(super) fn join(self, token: u8, read_digit: impl FnOnce(u32) -> u32) -> Result<End> {
        let (shape, mut offset) = (self.layout.shape(), usize::from(token));
        if offset >= self.count.min(8) {
            return Err(Error::Corrupt);
        }
        if self.has_digits() {
            let first = self.first_of(offset);
            offset = first + read_digit((self.first_of(offset + 1) - first) as u32) as usize;
        }
        let mut diagonal = self.layout.first();
        while offset >= shape.diagonal_len(diagonal) {
            (offset, diagonal) = (offset - shape.diagonal_len(diagonal), diagonal + 1);
        }
        Ok(End { diagonal, row: shape.first_row(diagonal) + offset })
    }

    /// The end of a tile of this layout, from its bytes.
    #[inline(always)]
    pub(super) fn find(self, tile: &[u8]) -> End {
        let (shape, step) = (self.layout.shape(), self.layout.pitch() - 1);
        for diagonal in (self.layout.first()..self.layout.limit()).rev() {
            let (first, mut found) = (shape.first_row(diagonal), 0);
            for row in first..first + shape.diagonal_len(diagonal) {
                found = std::hint::select_unpredictable(
                    tile[row * step + diagonal] != 0,
                    row + 1,
                    found,
                );
            }
            if found > 0 {
                return End { diagonal, row: found - 1 };
            }
        }
        End::default()
    }
}
