//! Indices, as a tail of whole bits under a leading digit (report, B.20).
//!
//! An index below the volume w 2^s is s bits of tail and a digit below w. A coder keeps
//! the unsettled top of the index in one register: ranking pushes the bits below it on
//! the tail, and unranking pops them.

use crate::engine::stream::bits::{self, low_mask};
use crate::engine::stream::{MAX_FIELD_BITS, Reader, Writer};
use crate::study::table::Swi;
use crate::{Error, Result};

/// Takes a tail from its lowest bit up.
pub(crate) struct TailWriter<'a> {
    bytes: &'a mut [u8],
    position: usize,
    /// The bits of the unfinished byte.
    pending: u64,
}

impl<'a> TailWriter<'a> {
    /// Keeps the bits before `position`.
    #[inline(always)]
    pub(crate) fn new(bytes: &'a mut [u8], position: usize) -> Self {
        let unfinished = bytes.get(position / 8).map_or(0, |&byte| u64::from(byte));
        Self { bytes, position, pending: unfinished & low_mask(position as u32 % 8) }
    }

    /// Moves the low `count` bits of `window` to the tail, and returns the others.
    #[inline(always)]
    pub(crate) fn settle(&mut self, mut window: u64, mut count: u32) -> u64 {
        while count > MAX_FIELD_BITS {
            window = self.settle_field(window, MAX_FIELD_BITS);
            count -= MAX_FIELD_BITS;
        }
        self.settle_field(window, count)
    }

    #[inline(always)]
    fn settle_field(&mut self, window: u64, count: u32) -> u64 {
        let used = self.position as u32 % 8;
        let word = self.pending | (window & ((1 << count) - 1)) << used;
        bits::store(self.bytes, self.position / 8, word);
        self.pending = word >> ((used + count) & 56);
        self.position += count as usize;
        window >> count
    }
}

/// Gives a tail back from its highest bit down.
pub(crate) struct TailReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl TailReader<'_> {
    /// Shifts the tail's next `count` bits, at most [`MAX_FIELD_BITS`], into `window`.
    #[inline(always)]
    pub(crate) fn widen(&mut self, window: u64, count: u32) -> u64 {
        self.position -= count as usize;
        window << count | bits::peek(self.bytes, self.position) & ((1 << count) - 1)
    }

    /// Shifts in any number of bits. A window that overflows shows an index in a gap.
    #[inline(always)]
    pub(crate) fn try_widen(&mut self, mut window: u64, mut count: u32) -> Result<u64> {
        while count > MAX_FIELD_BITS && window == 0 {
            window = self.widen(0, MAX_FIELD_BITS);
            count -= MAX_FIELD_BITS;
        }
        if count > MAX_FIELD_BITS || window > u64::MAX >> count {
            return Err(Error::Corrupt);
        }
        Ok(self.widen(window, count))
    }

    /// Fails unless the index is used up: `window` and the tail's last `count` bits are zero.
    #[inline]
    pub(crate) fn finish(&mut self, window: u64, count: u32) -> Result<()> {
        if self.try_widen(window, count)? == 0 { Ok(()) } else { Err(Error::Corrupt) }
    }
}

/// Fills `index` with a little-endian number, and returns the bits that `volume` needs.
/// `rank` writes the tail and returns the leading digit.
#[inline]
pub(crate) fn write(
    index: &mut [u8],
    volume: Swi,
    rank: impl FnOnce(&mut TailWriter) -> Result<u64>,
) -> Result<u32> {
    let nbits = clear(index, volume)?;
    let mut tail = TailWriter::new(index, 0);
    let leading = rank(&mut tail)?;
    tail.settle(leading, nbits - volume.exponent);
    Ok(nbits)
}

/// Zeroes `index`, if it has room for the bits that `volume` needs, and returns their number.
#[inline]
pub(crate) fn clear(index: &mut [u8], volume: Swi) -> Result<u32> {
    let needed = volume.index_bits().div_ceil(8) as usize;
    if index.len() < needed {
        return Err(Error::Buffer { needed });
    }
    index.fill(0);
    Ok(volume.index_bits())
}

/// The leading digit and the tail of a little-endian number, unless it is cut or too large.
#[inline]
pub(crate) fn read(index: &[u8], volume: Swi) -> Result<(u64, TailReader<'_>)> {
    let beyond = index.get(volume.index_bits().div_ceil(8) as usize..).ok_or(Error::Corrupt)?;
    let position = volume.exponent as usize;
    let leading = bits::peek(index, position);
    if leading >= volume.mantissa.into() || beyond.iter().fold(0, |any, byte| any | byte) != 0 {
        return Err(Error::Corrupt);
    }
    Ok((leading, TailReader { bytes: index, position }))
}

/// Like [`write`], into a stream, where the leading digit costs no whole bits.
#[inline]
pub(crate) fn put(
    writer: &mut Writer,
    volume: Swi,
    rank: impl FnOnce(&mut TailWriter) -> Result<u64>,
) -> Result<()> {
    let (bytes, position) = writer.claim(volume.exponent as usize)?;
    let leading = rank(&mut TailWriter::new(bytes, position))?;
    writer.put_digit(leading, volume.mantissa.into());
    Ok(())
}

/// Like [`read`], from a stream.
#[inline]
pub(crate) fn get(reader: &mut Reader, volume: Swi) -> (u64, TailReader<'_>) {
    (reader.get_digit(volume.mantissa.into()), get_tail(reader, volume))
}

/// The tail alone, for a leading digit that came another way.
#[inline]
pub(crate) fn get_tail(reader: &mut Reader, volume: Swi) -> TailReader<'_> {
    let (bytes, start) = reader.take(volume.exponent as usize);
    TailReader { bytes, position: start + volume.exponent as usize }
}
