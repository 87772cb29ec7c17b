//! Lists of wide keys: big-endian numbers of any number of bytes, in the order of `memcmp`.
//!
//! The gaps are cut into planes of 64 bits. The top plane ends where the largest gap does,
//! so it holds all that random keys can save; the planes below go raw unless coding pays.

use super::natural::{bit_length, get_field, put_field};
use super::segments::Sink;
use super::{ListReader, ListWriter};
use crate::engine::stream::SHARE_ONE;
use crate::engine::stream::bits::low_mask;
use crate::log::ONE_BIT;
use crate::{Error, Result};

/// The widest key, in bytes.
const MAX_KEY_SIZE: usize = 64;

/// A key's 64-bit limbs, the lowest first, and one to spare for fields that straddle the top.
#[derive(Clone, Copy, Default)]
struct Wide([u64; MAX_KEY_SIZE / 8 + 1]);

/// The bits from `start` on of every gap.
#[derive(Clone, Copy)]
struct Plane {
    start: u32,
    width: u32,
}

impl Plane {
    /// The planes of the lowest `bits` bits, the lowest first.
    fn below(bits: u32) -> impl Iterator<Item = Self> {
        (0..bits).step_by(64).map(move |start| Self { start, width: (bits - start).min(64) })
    }

    fn top(start: u32, key_size: usize) -> Self {
        Self { start, width: (8 * key_size as u32).min(64) }
    }
}

fn limbs(key: &[u8]) -> impl Iterator<Item = u64> {
    let (top, whole) = key.as_rchunks::<8>();
    let top =
        (!top.is_empty()).then(|| top.iter().fold(0, |limb, &byte| limb << 8 | u64::from(byte)));
    whole.iter().rev().map(|limb| u64::from_be_bytes(*limb)).chain(top)
}

impl Wide {
    fn of(key: &[u8]) -> Self {
        let mut wide = Self::default();
        wide.0.iter_mut().zip(limbs(key)).for_each(|(place, limb)| *place = limb);
        wide
    }

    /// The gap between two keys, unless they are out of order.
    #[inline]
    fn gap(before: &[u8], key: &[u8]) -> Option<Self> {
        let (mut gap, mut borrow) = (Self::default(), 0);
        for ((place, low), high) in gap.0.iter_mut().zip(limbs(before)).zip(limbs(key)) {
            let difference = i128::from(high) - i128::from(low) + borrow;
            (*place, borrow) = (difference as u64, difference >> 64);
        }
        (borrow == 0).then_some(gap)
    }

    fn bit_length(&self) -> u32 {
        let top = self.0.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |top| 64 * top as u32 + bit_length(self.0[top]))
    }

    fn field(&self, plane: Plane) -> u64 {
        let at = plane.start as usize / 64;
        let pair = u128::from(self.0[at + 1]) << 64 | u128::from(self.0[at]);
        (pair >> (plane.start % 64)) as u64 & low_mask(plane.width)
    }
}

/// Sets the bits of `field`, which fits its plane, in a big-endian key.
fn deposit(key: &mut [u8], plane: Plane, field: u64) {
    let shifted = (u128::from(field) << (plane.start % 8)).to_le_bytes();
    let bytes = key.iter_mut().rev().skip(plane.start as usize / 8);
    bytes.zip(&shifted[..9]).for_each(|(byte, bits)| *byte |= bits);
}

/// Turns a first key and the gaps after it into keys.
fn add_up(keys: &mut [u8], key_size: usize) -> Result<()> {
    let mut sum = Wide::default();
    for key in keys.chunks_exact_mut(key_size) {
        let mut carry = 0;
        for (total, limb) in sum.0.iter_mut().zip(limbs(key)) {
            carry += u128::from(*total) + u128::from(limb);
            (*total, carry) = (carry as u64, carry >> 64);
        }
        let (top, whole) = key.as_rchunks_mut::<8>();
        let top_limb = sum.0[whole.len()];
        if carry != 0 || top_limb >> (8 * top.len()) != 0 {
            return Err(Error::Corrupt);
        }
        top.copy_from_slice(&top_limb.to_be_bytes()[8 - top.len()..]);
        whole.iter_mut().rev().zip(sum.0).for_each(|(place, limb)| *place = limb.to_be_bytes());
    }
    Ok(())
}

fn check_sizes(bytes: usize, key_size: usize) -> Result<()> {
    match key_size {
        _ if key_size > MAX_KEY_SIZE => Err(Error::Limit),
        1.. if bytes.is_multiple_of(key_size) => Ok(()),
        _ => Err(Error::Argument),
    }
}

/// How many places the top plane can start at.
fn top_starts(key_size: usize) -> u64 {
    8 * key_size.saturating_sub(8) as u64 + 1
}

impl ListWriter<'_> {
    pub(crate) fn keys(&mut self, keys: &[u8], key_size: usize) -> Result<()> {
        check_sizes(keys.len(), key_size)?;
        let Some(first) = keys.get(..key_size).map(Wide::of) else { return Ok(()) };
        self.writer.put_digit(first.bit_length().into(), 8 * key_size as u64 + 1);
        for plane in Plane::below(first.bit_length().saturating_sub(1)) {
            put_field(self.writer, first.field(plane), plane.width);
        }
        let count = keys.len() / key_size - 1;
        if count == 0 {
            return Ok(());
        }
        let gaps_from = |start: usize| {
            let pairs = keys[start * key_size..].windows(2 * key_size).step_by(key_size);
            pairs.map(|pair| Wide::gap(&pair[..key_size], &pair[key_size..]).ok_or(Error::Argument))
        };
        let mut any = Wide::default();
        for gap in gaps_from(0) {
            any.0.iter_mut().zip(gap?.0).for_each(|(bits, limb)| *bits |= limb);
        }
        let low_bits = any.bit_length().saturating_sub(64);
        self.writer.put_digit(low_bits.into(), top_starts(key_size));

        let code = |list: &mut Self, plane: Plane, count: usize| {
            list.gaps(count, &|start, fields| {
                for (field, gap) in fields.iter_mut().zip(gaps_from(start)) {
                    *field = gap?.field(plane);
                }
                Ok(())
            })
        };
        code(self, Plane::top(low_bits, key_size), count)?;
        for plane in Plane::below(low_bits) {
            let raw_cost = (count as u64).saturating_mul(u64::from(plane.width) * ONE_BIT);
            let coded = self.attempt(raw_cost, |list| {
                list.writer.put_flag(true, SHARE_ONE / 2);
                code(list, plane, count)
            })?;
            if !coded {
                self.writer.put_flag(false, SHARE_ONE / 2);
                for gap in gaps_from(0) {
                    put_field(self.writer, gap?.field(plane), plane.width);
                }
            }
        }
        Ok(())
    }
}

impl ListReader<'_> {
    pub(crate) fn keys(&mut self, keys: &mut [u8], key_size: usize) -> Result<()> {
        check_sizes(keys.len(), key_size)?;
        keys.fill(0);
        let Some((first, gaps)) = keys.split_at_mut_checked(key_size) else { return Ok(()) };
        if let Some(below) = (self.reader.get_digit(8 * key_size as u64 + 1) as u32).checked_sub(1)
        {
            deposit(first, Plane { start: below, width: 1 }, 1);
            for plane in Plane::below(below) {
                deposit(first, plane, get_field(self.reader, plane.width));
            }
        }
        let count = gaps.len() / key_size;
        if count == 0 {
            return Ok(());
        }
        let low_bits = self.reader.get_digit(top_starts(key_size)) as u32;
        let plane = Plane::top(low_bits, key_size);
        self.gaps(count, &mut PlaneSink { gaps: gaps.chunks_exact_mut(key_size), plane })?;
        for plane in Plane::below(low_bits) {
            let gaps = gaps.chunks_exact_mut(key_size);
            if self.reader.get_flag(SHARE_ONE / 2) {
                self.gaps(count, &mut PlaneSink { gaps, plane })?;
            } else {
                gaps.for_each(|gap| deposit(gap, plane, get_field(self.reader, plane.width)));
            }
            self.reader.status()?;
        }
        add_up(keys, key_size)
    }
}

struct PlaneSink<'a> {
    gaps: std::slice::ChunksExactMut<'a, u8>,
    plane: Plane,
}

impl PlaneSink<'_> {
    fn repeat(&mut self, field: u64, count: usize) -> Result<()> {
        if field > low_mask(self.plane.width) {
            return Err(Error::Corrupt);
        }
        self.gaps.by_ref().take(count).for_each(|gap| deposit(gap, self.plane, field));
        Ok(())
    }
}

impl Sink for PlaneSink<'_> {
    fn extend(&mut self, fields: &[u64]) -> Result<()> {
        fields.iter().try_for_each(|&field| self.repeat(field, 1))
    }

    fn runs(&mut self, common: u64, lengths: &[u64], others: &[u64], tail: usize) -> Result<()> {
        for (&length, &other) in lengths.iter().zip(others) {
            self.repeat(common, length as usize)?;
            self.repeat(other, 1)?;
        }
        self.repeat(common, tail)
    }
}
