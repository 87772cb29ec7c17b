//! How sections make up a packet. The last byte tells: it belongs to a lone section, ends a
//! trailer that follows two parts, or marks a later format.

use crate::engine::stream::{Section, Writer};
use crate::{Error, Result};

/// Follows two parts with the size of the first, to be read backwards.
#[derive(Clone, Copy)]
struct Trailer {
    /// Its last byte is this, plus the low bits of the size.
    tag: u8,
    size_bits: u32,
}

impl Trailer {
    /// After items and bins.
    const BINS: Self = Self { tag: 0xC0, size_bits: 5 };
    /// After a packet without values, and values.
    const VALUES: Self = Self { tag: 0xF8, size_bits: 2 };
    /// After a packet without blocks, and blocks.
    const BLOCKS: Self = Self { tag: 0xFC, size_bits: 1 };

    fn write(self, writer: &mut Writer, first_size: usize) {
        let high = first_size as u64 >> self.size_bits;
        let groups = (high | 1).ilog2() / 7 + 1;
        for group in (0..groups).rev() {
            let more = if group + 1 < groups { 0x80 } else { 0 };
            writer.put_bits(high >> (7 * group) & 0x7F | more, 8);
        }
        writer.put_bits(first_size as u64, self.size_bits);
        writer.put_bits(u64::from(self.tag >> self.size_bits), 8 - self.size_bits);
    }

    /// The part of `packet` before its section of this kind, and that section, which may be empty.
    fn split(self, packet: &[u8], section: Option<Section>) -> Result<(&[u8], &[u8])> {
        let Some((&last, mut body)) = packet.split_last() else { return Ok((&[], &[])) };
        if last >> self.size_bits != self.tag >> self.size_bits {
            let is_lone = section.is_some() && Section::of_last_byte(last) == section;
            return Ok(packet.split_at(if is_lone { 0 } else { packet.len() }));
        }
        let mut first_size = u64::from(last - self.tag);
        for group_number in 0..8 {
            let (&group, rest) = body.split_last().ok_or(Error::Corrupt)?;
            body = rest;
            first_size |= u64::from(group & 0x7F) << (self.size_bits + 7 * group_number);
            if group < 0x80 {
                let split =
                    usize::try_from(first_size).ok().and_then(|size| body.split_at_checked(size));
                return split.ok_or(Error::Corrupt);
            }
        }
        Err(Error::Corrupt)
    }
}

/// A last byte from this on marks a later format.
const LATER: u8 = 0xFE;

/// Appends the sections of bins, values and blocks to that of the items. A section that is the
/// whole packet is left where it is.
pub(super) fn join(items: &mut Writer, sections: [&[u8]; 3]) {
    let [bins, values, mut blocks] = sections;
    if items.bytes().is_empty() {
        if sections.iter().filter(|section| !section.is_empty()).count() <= 1 {
            return;
        }
        items.put_bytes(std::mem::take(&mut blocks));
    }
    for (section, trailer) in
        [(bins, Trailer::BINS), (values, Trailer::VALUES), (blocks, Trailer::BLOCKS)]
    {
        let size = items.bytes().len();
        items.put_bytes(section);
        if size > 0 && !section.is_empty() {
            trailer.write(items, size);
        }
    }
}

/// The sections of items, of bins, of values and of blocks. Blocks that no other item goes with
/// are left in the place of the items.
pub(super) fn sections(packet: &[u8]) -> Result<[&[u8]; 4]> {
    if packet.last().is_some_and(|&last| last >= LATER) {
        return Err(Error::Version);
    }
    let (rest, blocks) = Trailer::BLOCKS.split(packet, None)?;
    if rest.last().is_some_and(|&last| last >= Trailer::BLOCKS.tag) {
        return Err(Error::Corrupt);
    }
    let (rest, values) = Trailer::VALUES.split(rest, Some(Section::Values))?;
    let (items, bins) = Trailer::BINS.split(rest, Some(Section::Bins))?;
    Ok([items, bins, values, blocks])
}
