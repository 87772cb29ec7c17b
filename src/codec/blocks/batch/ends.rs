//! The ends of a batch's tiles.

use super::{MAX_BATCH, SLACK};
use crate::codec::blocks::ends::{Digit, End, Offsets};
use crate::codec::lanes::stored;
use crate::engine::stream::Reader;
use crate::memory::Buffer;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(in crate::codec::blocks) struct Ends {
    pub(super) diagonals: [u8; MAX_BATCH + SLACK],
    pub(super) rows: [u8; MAX_BATCH + SLACK],
}

impl Ends {
    pub(super) const fn new() -> Self {
        Self { diagonals: [0; MAX_BATCH + SLACK], rows: [0; MAX_BATCH + SLACK] }
    }

    /// Fills `tokens` with the stored tokens of the offsets, and adds their digits.
    pub(crate) fn write(&self, offsets: Offsets, tokens: &mut [u8], digits: &mut Buffer<Digit>) {
        if let Some((first, _)) = offsets.as_rows() {
            return tokens
                .iter_mut()
                .zip(self.rows)
                .for_each(|(token, row)| *token = stored(row - first.row as u8));
        }
        for (place, (&diagonal, &row)) in
            tokens.iter_mut().zip(self.diagonals.iter().zip(&self.rows))
        {
            let (token, digit) = offsets.split(End { diagonal: diagonal.into(), row: row.into() });
            *place = stored(token);
            if offsets.has_digits() {
                digits.push(digit);
            }
        }
    }

    /// Undoes that, and fills `extents` with the tiles' extents, the last one's first.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        offsets: Offsets,
        tokens: &[u8],
        reader: &mut Reader,
        extents: &mut [u8],
    ) -> Result<()> {
        if let Some((first, count)) = offsets.as_rows() {
            let mut largest = 0;
            for (row, &token) in self.rows.iter_mut().zip(tokens) {
                (*row, largest) =
                    (stored(token).wrapping_add(first.row as u8), largest.max(stored(token)));
            }
            self.diagonals[..MAX_BATCH].fill(first.diagonal as u8);
            extents.fill(first.diagonal as u8 + 1);
            return if usize::from(largest) < count { Ok(()) } else { Err(Error::Corrupt) };
        }
        let mut burst = reader.burst();
        for (tile, (&token, extent)) in tokens.iter().zip(extents.iter_mut().rev()).enumerate() {
            let end = offsets.join(
                stored(token),
                #[inline(always)]
                |radix| burst.get_digit(radix),
            )?;
            (self.diagonals[tile], self.rows[tile], *extent) =
                (end.diagonal as u8, end.row as u8, end.diagonal as u8 + 1);
        }
        reader.end_burst(burst.place());
        Ok(())
    }
}
