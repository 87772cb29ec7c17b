//! Hierarchical radix coding (report, Appendix B).
//!
//! Digits of one radix are ranked in blocks that share their powers. The leading digits of the
//! blocks' indices are again of one radix, and make the next level. All tails share one stack.

use super::index::{TailReader, TailWriter};
use super::mixed_radix::{fill_volumes, pop_digit, push_digit};
use crate::Result;
use crate::memory::{Budget, Buffer};
use crate::study::table::Swi;

/// The most levels of a [`RadixTable`](super::RadixTable).
pub const MAX_LEVELS: u32 = 16;

/// The quantized powers of every level.
#[derive(Debug, Default)]
pub(super) struct Powers {
    radix: u32,
    precision: u32,
    levels: usize,
    block_len: usize,
    /// `block_len` + 1 for each level.
    volumes: Buffer<Swi>,
}

impl Powers {
    pub(super) fn prepare(
        &mut self,
        radix: u32,
        max_count: usize,
        levels: u32,
        precision: u32,
        budget: &mut Budget,
    ) -> Result<()> {
        let block_len = root_up(max_count, levels);
        let levels = levels as usize;
        budget.grow(&mut self.volumes, levels * (block_len + 1), Swi::ZERO)?;
        (self.radix, self.precision) = (radix, precision);
        (self.levels, self.block_len) = (levels, block_len);
        let mut radix = radix;
        for volumes in self.volumes.chunks_mut(block_len + 1).take(levels) {
            fill_volumes(volumes, |_| radix, precision);
            radix = volumes[block_len].mantissa;
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.volumes.capacity() * size_of::<Swi>()
    }

    /// The coder of `count` digits, of which the last has a radix of its own.
    pub(super) fn hierarchy(&self, count: usize, last_radix: u32) -> Hierarchy<'_> {
        let mut levels = [Level::default(); MAX_LEVELS as usize];
        let (mut count, mut radix, mut last_radix, mut tail_bits) =
            (count, self.radix, last_radix, 0);
        let tables = self.volumes.chunks(self.block_len + 1).take(self.levels);
        for (level, volumes) in levels.iter_mut().zip(tables) {
            let before_last = count.saturating_sub(1);
            let (whole_blocks, place) =
                (before_last / self.block_len, before_last % self.block_len);
            let last_volume = if count > 0 {
                volumes[place].times_up(last_radix, self.precision)
            } else {
                Swi::ONE
            };
            *level = Level { volumes, count, radix, last_radix, last_volume };
            let block = volumes[self.block_len];
            tail_bits += whole_blocks as u32 * block.exponent + last_volume.exponent;
            (count, radix, last_radix) = (whole_blocks + 1, block.mantissa, last_volume.mantissa);
        }
        let volume = Swi { mantissa: last_radix, exponent: tail_bits };
        Hierarchy { levels, top: self.levels - 1, block_len: self.block_len, volume }
    }
}

/// The least positive number whose `degree`-th power is at least `value`.
fn root_up(value: usize, degree: u32) -> usize {
    let (mut low, mut high) = (1, value.max(1));
    while low < high {
        let middle = usize::midpoint(low, high);
        if middle.saturating_pow(degree) >= value { high = middle } else { low = middle + 1 }
    }
    low
}

#[derive(Clone, Copy, Default)]
struct Level<'a> {
    volumes: &'a [Swi],
    count: usize,
    radix: u32,
    last_radix: u32,
    last_volume: Swi,
}

impl Level<'_> {
    /// The radix of digit `at`, which has `place` in its block, and the volumes around it.
    #[inline(always)]
    fn step(&self, at: usize, place: usize) -> (u32, [Swi; 2]) {
        if at + 1 == self.count {
            (self.last_radix, [self.volumes[place], self.last_volume])
        } else {
            (self.radix, [self.volumes[place], self.volumes[place + 1]])
        }
    }
}

pub(super) struct Hierarchy<'a> {
    levels: [Level<'a>; MAX_LEVELS as usize],
    top: usize,
    block_len: usize,
    pub(super) volume: Swi,
}

impl Hierarchy<'_> {
    /// Returns the index's leading digit. Each digit is below its radix.
    pub(super) fn rank(&self, digit: impl Fn(usize) -> u32, tail: &mut TailWriter) -> u64 {
        self.rank_block(self.top, 0, &digit, tail)
    }

    /// Hands each digit to `put`, last to first.
    pub(super) fn unrank(
        &self,
        (leading, mut tail): (u64, TailReader),
        mut put: impl FnMut(usize, u32),
    ) -> Result<()> {
        self.unrank_block(self.top, 0, leading, &mut tail, &mut put)
    }

    fn rank_block(
        &self,
        height: usize,
        block: usize,
        digit: &impl Fn(usize) -> u32,
        tail: &mut TailWriter,
    ) -> u64 {
        let (level, first) = (&self.levels[height], block * self.block_len);
        (first..level.count.min(first + self.block_len)).fold(0, |leading, at| {
            let digit = match height {
                0 => digit(at),
                _ => self.rank_block(height - 1, at, digit, tail) as u32,
            };
            push_digit(leading, digit, level.step(at, at - first).1, tail)
        })
    }

    fn unrank_block(
        &self,
        height: usize,
        block: usize,
        mut leading: u64,
        tail: &mut TailReader,
        put: &mut impl FnMut(usize, u32),
    ) -> Result<()> {
        let (level, first) = (&self.levels[height], block * self.block_len);
        for at in (first..level.count.min(first + self.block_len)).rev() {
            let (radix, volumes) = level.step(at, at - first);
            let digit = pop_digit(&mut leading, radix, volumes, tail)?;
            match height {
                0 => put(at, digit),
                _ => self.unrank_block(height - 1, at, digit.into(), tail, put)?,
            }
        }
        Ok(())
    }
}
