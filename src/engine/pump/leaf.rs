//! Leaves: Quantized Indexing on a table that is built at compile time.
//!
//! An index is below m 2^e, the table's value for the leaf's shape. Its low e bits
//! are uniform and go out whole; the rest is a digit in radix m, so that no
//! fraction of a bit is lost between leaves.

use super::Shape;
use crate::engine::kernels::bits::Kernels;
use crate::engine::kernels::bits::leaf::{MAX_LEN, MAX_RARE, PRECISION, Rows, WINDOW, key, unpack};
use crate::engine::stream::bits::{peek, store};
use crate::engine::stream::{Reader, Writer};
use crate::engine::swi::Swi;
use crate::{Error, Result};

/// Equation (21), front by front.
static ROWS: Rows = {
    let mut rows = [[0; WINDOW + MAX_LEN + 1]; MAX_RARE + 1];
    let mut front = [Swi::ZERO; MAX_RARE + 1];
    front[0] = Swi::ONE;
    let mut n = 1;
    while n <= MAX_LEN {
        let mut k = MAX_RARE;
        while k > 0 {
            front[k] = front[k].add_up(front[k - 1], PRECISION);
            rows[k][WINDOW + n] = key(front[k].mantissa, front[k].exponent);
            k -= 1;
        }
        n += 1;
    }
    rows
};

#[inline]
pub(super) fn encode(kernels: Kernels, writer: &mut Writer, bits: &[u8], shape: Shape) {
    let index = kernels.rank(&ROWS, bits, shape.len, shape.common());
    let (radix, low_count) = unpack(ROWS[shape.rare()][WINDOW + shape.len]);
    writer.put_digit(peek(&index, low_count), radix);
    writer.put_slice(&index, low_count);
}

#[inline]
pub(super) fn decode(
    kernels: Kernels,
    reader: &mut Reader,
    bits: &mut [u8],
    shape: Shape,
) -> Result<()> {
    let (radix, low_count) = unpack(ROWS[shape.rare()][WINDOW + shape.len]);
    let top = reader.get_digit(radix);
    let words =
        kernels.unrank(&ROWS, top, reader.take(low_count), low_count, shape.len, shape.rare());
    for (i, word) in words.ok_or(Error::Corrupt)?.iter().enumerate().take(shape.len.div_ceil(64)) {
        store(bits, 8 * i, word ^ shape.common());
    }
    Ok(())
}
