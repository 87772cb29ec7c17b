//! Which tier each member of a table is in. A tier is as likely as its share of the places
//! that are still free.

use super::list::List;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};

/// Symbols that are taken to be equally frequent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tier {
    pub(super) size: u16,
    /// How much rarer each is than a symbol of the first tier, in sixteenths of an octave.
    pub(super) rarity: u16,
}

/// The shares of one place, for each number of free places.
static UNITS: [u16; 257] = {
    let (mut units, mut places) = ([0; 257], 1);
    while places < units.len() {
        units[places] = (SHARE_ONE / places as u32) as u16;
        places += 1;
    }
    units
};

/// The free places before each slot, and after the last. Slots are the tiers from the last to
/// the first.
#[inline(always)]
fn starts(tiers: &[Tier]) -> [i16; 256 + 16] {
    let mut starts = [0; 256 + 16];
    for (slot, tier) in tiers.iter().rev().enumerate() {
        starts[slot + 1] = starts[slot] + tier.size as i16;
    }
    starts
}

/// Writes the tier that is `chosen` for each member.
pub(super) fn write(writer: &mut Writer, tiers: &[Tier], chosen: &[u8]) {
    let mut starts = starts(tiers);
    // The writer remembers a failure.
    let _ = writer.burst((2 * chosen.len(), 0), |burst, _| {
        for (done, &tier) in chosen.iter().enumerate() {
            let (slot, total) = (tiers.len() - 1 - usize::from(tier), (chosen.len() - done) as u32);
            let (start, size) = (starts[slot], (starts[slot + 1] - starts[slot]) as u32);
            if size == total {
                break;
            }
            let unit = u32::from(UNITS[total as usize]);
            burst.put_part(start as u32 * unit, size * unit, SHARE_ONE);
            for row in &mut starts.as_chunks_mut::<16>().0[..=tiers.len() / 16] {
                *row = row.map(|other| other - i16::from(other > start));
            }
        }
        Ok(())
    });
}

/// Reads the tiers of as many `members` as they have places.
#[inline(never)]
pub(super) fn read(reader: &mut Reader, tiers: &[Tier], members: usize) -> List<u8> {
    let mut chosen = List::with_len(members);
    let starts = &mut starts(tiers)[..=tiers.len()];
    for done in 0..members {
        let total = (members - done) as u32;
        let unit = u32::from(UNITS[total as usize]);
        // Products for every slot take less time than a quotient and then a search.
        let (offset, share) = reader.peek_share_undivided();
        let place = share * u64::from(unit);
        let offset = offset.min(place * u64::from(total) - 1);
        let mut later = 0;
        for start in &mut starts[1..] {
            let is_later = u64::from(*start as u16) * place > offset;
            *start -= i16::from(is_later);
            later += usize::from(is_later);
        }
        let (slot, tier) = (tiers.len() - later, (later - 1) as u8);
        let (start, size) = (starts[slot] as u32, (starts[slot + 1] + 1 - starts[slot]) as u32);
        if size == total {
            chosen[done..].fill(tier);
            break;
        }
        chosen[done] = tier;
        reader.take_share(start * unit, size * unit);
    }
    chosen
}
