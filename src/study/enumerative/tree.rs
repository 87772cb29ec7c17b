//! Binary trees, by Catalan and ballot numbers.
//!
//! A tree of n nodes is 2n bits: in preorder, 1 for a node and 0 for a missing child, without
//! the last 0. These are the strings with n ones in which no prefix has more zeros than ones.

use super::{bit_string, bit_string_mut, get_bit, index, set_bit};
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::memory::{Buffer, filled};
use crate::study::table::{Swi, check_precision};
use crate::{Error, Result};

/// The most nodes of a [`TreeTable`].
pub const MAX_TABLE_NODES: u32 = 1 << 12;

/// The most nodes of a tree in a packet.
pub const MAX_TREE_NODES: u32 = 1 << 30;

/// Quantized ballot numbers, which rank binary trees by equation (23).
#[derive(Debug)]
pub struct TreeTable {
    max_nodes: u32,
    ballots: Buffer<Swi>,
}

/// Where the count of prefixes with these many ones and zeros stands.
fn slot(ones: u32, zeros: u32) -> usize {
    (ones * (ones + 1) / 2 + zeros) as usize
}

impl TreeTable {
    /// A table for trees of up to `max_nodes` nodes.
    pub fn new(max_nodes: u32, precision: u32) -> Result<Self> {
        check_precision(precision)?;
        if max_nodes > MAX_TABLE_NODES {
            return Err(Error::Limit);
        }
        let mut ballots = filled(slot(max_nodes + 1, 0), Swi::ONE)?;
        for ones in 1..=max_nodes {
            for zeros in 1..=ones {
                let by_one = if zeros < ones { ballots[slot(ones - 1, zeros)] } else { Swi::ZERO };
                ballots[slot(ones, zeros)] =
                    ballots[slot(ones, zeros - 1)].add_up(by_one, precision);
            }
        }
        Ok(Self { max_nodes, ballots })
    }

    /// The bound on indices of trees with `nodes` nodes: the Catalan number, or a little more.
    pub fn volume(&self, nodes: u32) -> Result<Swi> {
        if nodes > self.max_nodes {
            return Err(Error::Argument);
        }
        Ok(self.ballots[slot(nodes, nodes)])
    }

    /// Fills `index` with a little-endian number, and returns the bits that the volume needs.
    pub fn rank(&self, bits: &[u8], nodes: u32, index: &mut [u8]) -> Result<u32> {
        let volume = self.volume(nodes)?;
        let bits = bit_string(bits, 2 * u64::from(nodes))?;
        index::write(index, volume, |tail| {
            let (mut window, mut exponent, mut prefix) = (0, 0, Prefix::default());
            while prefix.len() < 2 * nodes {
                let bit = get_bit(bits, prefix.len());
                prefix.extend(bit, nodes)?;
                if bit && prefix.zeros > 0 {
                    let addend = self.ballots[slot(prefix.ones, prefix.zeros - 1)];
                    window = tail.settle(window, addend.exponent - exponent);
                    window += u64::from(addend.mantissa);
                    exponent = addend.exponent;
                }
            }
            Ok(tail.settle(window, volume.exponent - exponent))
        })
    }

    /// Writes the tree's bits. An index that is cut, out of range or in a gap is [`Error::Corrupt`].
    pub fn unrank(&self, index: &[u8], nodes: u32, bits: &mut [u8]) -> Result<()> {
        let volume = self.volume(nodes)?;
        let bits = bit_string_mut(bits, 2 * u64::from(nodes))?;
        let (mut window, mut tail) = index::read(index, volume)?;
        let (mut ones, mut zeros, mut exponent) = (nodes, nodes, volume.exponent);
        while zeros > 0 {
            let addend = self.ballots[slot(ones, zeros - 1)];
            window = tail.try_widen(window, exponent - addend.exponent)?;
            exponent = addend.exponent;
            match window.checked_sub(addend.mantissa.into()) {
                None => zeros -= 1,
                Some(_) if ones == zeros => return Err(Error::Corrupt),
                Some(rest) => {
                    (window, ones) = (rest, ones - 1);
                    set_bit(bits, ones + zeros);
                }
            }
        }
        (0..ones).for_each(|offset| set_bit(bits, offset));
        tail.finish(window, exponent)
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.ballots[..])
    }
}

#[derive(Clone, Copy, Default)]
struct Prefix {
    ones: u32,
    zeros: u32,
}

impl Prefix {
    fn len(self) -> u32 {
        self.ones + self.zeros
    }

    /// Fails where no tree of `nodes` nodes goes on so.
    fn extend(&mut self, bit: bool, nodes: u32) -> Result<()> {
        self.ones += u32::from(bit);
        self.zeros += u32::from(!bit);
        if self.zeros <= self.ones && self.ones <= nodes { Ok(()) } else { Err(Error::Argument) }
    }

    /// The share of the trees that go on with a one, unless all or none do. It is a ratio
    /// of two ballot numbers, in which the factorials cancel: a stream needs no table.
    fn share_of_one(self, nodes: u32) -> Option<u32> {
        let (height, ones_left) = (u64::from(self.ones - self.zeros), u64::from(nodes - self.ones));
        if height == 0 || ones_left == 0 {
            return None;
        }
        let all = u128::from((2 * ones_left + height) * (height + 1));
        let share = (u128::from(ones_left * (height + 2)) * u128::from(SHARE_ONE) + all / 2) / all;
        Some((share as u32).max(1))
    }
}

fn stream_bits(nodes: u32) -> Result<u64> {
    if nodes <= MAX_TREE_NODES { Ok(2 * u64::from(nodes)) } else { Err(Error::Limit) }
}

pub(crate) fn encode(writer: &mut Writer, bits: &[u8], nodes: u32) -> Result<()> {
    let bits = bit_string(bits, stream_bits(nodes)?)?;
    let mut prefix = Prefix::default();
    while prefix.len() < 2 * nodes {
        let bit = get_bit(bits, prefix.len());
        if let Some(share) = prefix.share_of_one(nodes) {
            writer.put_flag(bit, share);
        }
        prefix.extend(bit, nodes)?;
    }
    Ok(())
}

pub(crate) fn decode(reader: &mut Reader, bits: &mut [u8], nodes: u32) -> Result<()> {
    let bits = bit_string_mut(bits, stream_bits(nodes)?)?;
    let mut prefix = Prefix::default();
    while prefix.zeros < nodes {
        let bit =
            prefix.share_of_one(nodes).map_or(prefix.ones < nodes, |share| reader.get_flag(share));
        if bit {
            set_bit(bits, prefix.len());
        }
        prefix.extend(bit, nodes)?;
        reader.status()?;
    }
    Ok(())
}
