//! What a block says of its symbols' frequencies: tiers of symbols with one weight each.

use super::list::List;
use super::numbers::{get_golomb, put_golomb};
use super::set::{read_set, set_of, write_set};
use crate::stream::{Reader, SHARE_ONE, Writer};
use crate::{Error, Result};

/// At the finest, weights fall in 2^4 steps to the octave.
pub(super) const MAX_FINENESS: u32 = 4;

/// The greatest rarity: 24 octaves. It bounds the depth of a tree.
const MAX_RARITY: usize = 24 << MAX_FINENESS;

/// Symbols that are taken to be equally frequent.
#[derive(Clone, Copy, Default)]
pub(super) struct Tier {
    pub(super) size: u16,
    /// How much rarer each is than a symbol of the first tier, in sixteenths of an octave.
    pub(super) rarity: u16,
}

#[derive(Clone)]
pub(super) struct Table {
    /// Tier after tier, and ascending within each.
    pub(super) symbols: List<u8>,
    /// From the most frequent down.
    pub(super) tiers: List<Tier>,
    /// Rarities are multiples of 2^-fineness octave.
    pub(super) fineness: u32,
}

impl Table {
    /// All 256 values in one tier, which stores bytes as they are.
    pub(super) fn plain() -> Self {
        Self::of_one_tier(set_of(|_| true))
    }

    fn of_one_tier(symbols: List<u8>) -> Self {
        let mut tiers = List::new();
        tiers.add(Tier { size: symbols.len() as u16, rarity: 0 });
        Self { symbols, tiers, fineness: 0 }
    }

    /// Puts the ascending `members` into `tiers`, each where `tier_of` says.
    pub(super) fn new(
        members: &[u8],
        tiers: List<Tier>,
        fineness: u32,
        mut tier_of: impl FnMut(u8) -> usize,
    ) -> Self {
        let mut next = [0u16; 256];
        for (i, tier) in tiers[..tiers.len() - 1].iter().enumerate() {
            next[i + 1] = next[i] + tier.size;
        }
        let mut symbols = List::new();
        symbols.add_all(members);
        for &symbol in members {
            let place = &mut next[tier_of(symbol)];
            symbols[usize::from(*place)] = symbol;
            *place += 1;
        }
        Self { symbols, tiers, fineness }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.tiers[0].size == 256
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.put_flag(self.is_plain(), PLAIN_SHARES);
        if self.is_plain() {
            return;
        }
        let mut tier_of = [None; 256];
        let mut symbols = self.symbols.iter();
        for (i, tier) in self.tiers.iter().enumerate() {
            for &symbol in symbols.by_ref().take(tier.size.into()) {
                tier_of[usize::from(symbol)] = Some(i as u8);
            }
        }
        let members = set_of(|symbol| tier_of[symbol].is_some());
        write_set(writer, &members);
        self.write_tiers(writer);
        let mut urn = Urn::new(&self.tiers);
        for tier in tier_of.into_iter().flatten() {
            urn.write(writer, tier.into());
        }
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

    pub(super) fn read(reader: &mut Reader) -> Result<Self> {
        if reader.get_flag(PLAIN_SHARES) {
            return Ok(Self::plain());
        }
        let members = read_set(reader)?;
        let mut tiers = List::<Tier>::new();
        let mut left = members.len();
        while left > 0 {
            let size = read_tier_size(reader, left);
            tiers.add(Tier { size: size as u16, rarity: 0 });
            left -= size;
        }
        if tiers.len() == 1 {
            return Ok(Self::of_one_tier(members));
        }
        let fineness = reader.get_digit(u64::from(MAX_FINENESS) + 1) as u32;
        let mut rarity = 0;
        for tier in &mut tiers[1..] {
            rarity += get_golomb(reader, step_order(fineness)) << (MAX_FINENESS - fineness);
            if rarity > MAX_RARITY {
                return Err(Error::Corrupt);
            }
            tier.rarity = rarity as u16;
        }
        let mut urn = Urn::new(&tiers);
        Ok(Self::new(&members, tiers, fineness, |_| urn.read(reader)))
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

/// The places still free in each tier. A symbol's tier is as likely as its share of them.
struct Urn {
    /// From the last tier to the first, since the large tiers come last.
    free: List<u16>,
    total: u32,
}

impl Urn {
    fn new(tiers: &[Tier]) -> Self {
        let mut free = List::new();
        tiers.iter().rev().for_each(|tier| free.add(tier.size));
        Self { total: free.iter().copied().map(u32::from).sum(), free }
    }

    fn write(&mut self, writer: &mut Writer, tier: usize) {
        let slot = self.free.len() - 1 - tier;
        let size = u32::from(self.free[slot]);
        if size < self.total {
            let unit = SHARE_ONE / self.total;
            let start: u16 = self.free[..slot].iter().sum();
            writer.put_share(u32::from(start) * unit, size * unit);
        }
        self.free[slot] -= 1;
        self.total -= 1;
    }

    fn read(&mut self, reader: &mut Reader) -> usize {
        let unit = SHARE_ONE / self.total;
        let drawn = (reader.peek_share() / unit).min(self.total - 1);
        let (mut slot, mut start) = (0, 0);
        while start + u32::from(self.free[slot]) <= drawn {
            start += u32::from(self.free[slot]);
            slot += 1;
        }
        let size = u32::from(self.free[slot]);
        if size < self.total {
            reader.take_share(start * unit, size * unit);
        }
        self.free[slot] -= 1;
        self.total -= 1;
        self.free.len() - 1 - slot
    }
}
