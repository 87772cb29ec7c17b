//! What a block says of its symbols' frequencies: tiers of symbols with one weight each.

use super::list::List;
use super::membership::{self, Tier};
use super::numbers::{get_golomb, put_golomb};
use super::set::{Set, every_value, read_set, write_set};
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::{Error, Result};

/// At the finest, weights fall in 2^4 steps to the octave.
pub(super) const MAX_FINENESS: u32 = 4;

/// The greatest rarity: 24 octaves. It bounds the depth of a tree.
const MAX_RARITY: usize = 24 << MAX_FINENESS;

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) members: Set,
    /// The tier of each member.
    chosen: List<u8>,
    /// Tier after tier, and ascending within each.
    pub(super) symbols: List<u8>,
    /// From the most frequent down.
    pub(super) tiers: List<Tier>,
    /// Rarities are multiples of 2^-fineness octave.
    pub(super) fineness: u32,
}

impl Table {
    /// Puts all 256 values in one tier, which stores bytes as they are.
    pub(super) fn make_plain(&mut self) {
        self.tiers.clear();
        self.tiers.add(Tier { size: 256, rarity: 0 });
        (self.members, self.symbols) = (every_value(), every_value());
    }

    /// Puts each of the members into the tier that is `chosen` for it.
    pub(super) fn place(&mut self, chosen: List<u8>) {
        let mut next = [0u8; 256];
        for (i, tier) in self.tiers[..self.tiers.len() - 1].iter().enumerate() {
            next[i + 1] = next[i] + tier.size as u8;
        }
        (self.chosen, self.symbols) = (chosen, List::with_len(self.members.len()));
        for (&symbol, &tier) in self.members.iter().zip(self.chosen.iter()) {
            let place = &mut next[usize::from(tier)];
            self.symbols[usize::from(*place)] = symbol;
            *place = place.wrapping_add(1);
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.tiers[0].size == 256
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.put_flag(self.is_plain(), PLAIN_SHARES);
        if self.is_plain() {
            return;
        }
        write_set(writer, &self.members);
        self.write_tiers(writer);
        membership::write(writer, &self.tiers, &self.chosen);
    }

    fn write_tiers(&self, writer: &mut Writer) {
        let mut left = self.symbols.len();
        for tier in self.tiers.iter() {
            write_tier_size(writer, tier.size.into(), left);
            left -= usize::from(tier.size);
        }
        if self.tiers.len() > 1 {
            writer.put_digit(self.fineness.into(), u64::from(MAX_FINENESS) + 1);
        }
        for pair in self.tiers.windows(2) {
            let steps = (pair[1].rarity - pair[0].rarity) >> (MAX_FINENESS - self.fineness);
            put_golomb(writer, steps.into(), step_order(self.fineness));
        }
    }

    pub(super) fn read(&mut self, reader: &mut Reader) -> Result<()> {
        if reader.get_flag(PLAIN_SHARES) {
            self.make_plain();
            return Ok(());
        }
        self.members = read_set(reader)?;
        let Self { members, tiers, .. } = self;
        tiers.clear();
        let mut left = members.len();
        while left > 0 {
            let size = read_tier_size(reader, left);
            tiers.add(Tier { size: size as u16, rarity: 0 });
            left -= size;
        }
        let fineness =
            if tiers.len() > 1 { reader.get_digit(u64::from(MAX_FINENESS) + 1) as u32 } else { 0 };
        let mut rarity = 0;
        for tier in &mut tiers[1..] {
            rarity += get_golomb(reader, step_order(fineness)) << (MAX_FINENESS - fineness);
            if rarity > MAX_RARITY {
                return Err(Error::Corrupt);
            }
            tier.rarity = rarity as u16;
        }
        let chosen = membership::read(reader, tiers, members.len());
        self.fineness = fineness;
        self.place(chosen);
        Ok(())
    }
}

const PLAIN_SHARES: u32 = SHARE_ONE / 4;

fn step_order(fineness: u32) -> u32 {
    fineness.saturating_sub(1).max(1)
}

/// Sizes are mostly powers of two, or all that is `left`.
fn write_tier_size(writer: &mut Writer, size: usize, left: usize) {
    if left == 1 {
        return;
    }
    let magnitudes = u64::from((left - 1).ilog2()) + 1;
    let magnitude = if size == left { magnitudes } else { size.ilog2().into() };
    writer.put_digit(magnitude, magnitudes + 1);
    if size < left && size > 1 {
        let least = 1 << magnitude;
        writer.put_bits(u64::from(size > least), 1);
        if size > least {
            writer.put_digit((size - least - 1) as u64, least as u64 - 1);
        }
    }
}

fn read_tier_size(reader: &mut Reader, left: usize) -> usize {
    if left == 1 {
        return 1;
    }
    let least = 1 << reader.get_digit(u64::from((left - 1).ilog2()) + 2);
    if least < left && least > 1 && reader.get_bits(1) == 1 {
        return left.min(least + 1 + reader.get_digit(least as u64 - 1) as usize);
    }
    left.min(least)
}
