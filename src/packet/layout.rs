//! How sections make up a packet. The last byte tells: it belongs to a lone
//! section, ends the trailer that follows two sections, or marks a later format.

use crate::stream::{Section, Writer};
use crate::{Error, Result};

/// The top bits of a trailer's last byte; the rest are the low bits of the items' size.
const TRAILER_TAG: u8 = 0xC0;
const TAG_SIZE_BITS: u32 = 5;

/// Follows two sections with the size of the first, to be read backwards.
pub(super) fn write_trailer(writer: &mut Writer, items_size: usize) {
    let high = items_size as u64 >> TAG_SIZE_BITS;
    let groups = (high | 1).ilog2() / 7 + 1;
    for group in (0..groups).rev() {
        let more = if group + 1 < groups { 0x80 } else { 0 };
        writer.put_bits(high >> (7 * group) & 0x7F | more, 8);
    }
    writer.put_bits(items_size as u64, TAG_SIZE_BITS);
    writer.put_bits(u64::from(TRAILER_TAG >> TAG_SIZE_BITS), 8 - TAG_SIZE_BITS);
}

/// The sections of items and of bins.
pub(super) fn sections(packet: &[u8]) -> Result<(&[u8], &[u8])> {
    let Some((&last, mut body)) = packet.split_last() else { return Ok((&[], &[])) };
    match Section::of_last_byte(last) {
        Some(Section::Items) => return Ok((packet, &[])),
        Some(Section::Bins) => return Ok((&[], packet)),
        None if last >> TAG_SIZE_BITS != TRAILER_TAG >> TAG_SIZE_BITS => {
            return Err(Error::Version);
        }
        None => {}
    }
    let mut items_size = u64::from(last - TRAILER_TAG);
    for shift in (TAG_SIZE_BITS..57).step_by(7) {
        let (&group, rest) = body.split_last().ok_or(Error::Corrupt)?;
        body = rest;
        items_size |= u64::from(group & 0x7F) << shift;
        if group < 0x80 {
            let split =
                usize::try_from(items_size).ok().and_then(|size| body.split_at_checked(size));
            return split.ok_or(Error::Corrupt);
        }
    }
    Err(Error::Corrupt)
}
