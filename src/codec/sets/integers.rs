//! Lists of 32-bit and 64-bit integers. Both give the same bytes for the same values.

use super::natural::{get_natural, put_natural};
use super::segments::Sink;
use super::{ListReader, ListWriter};
use crate::{Error, Result};

pub(crate) trait Integer: Copy + Ord + Into<u64> {
    const MAX: u64;
    fn truncate(value: u64) -> Self;
}

impl Integer for u32 {
    const MAX: u64 = Self::MAX as u64;
    fn truncate(value: u64) -> Self {
        value as Self
    }
}

impl Integer for u64 {
    const MAX: u64 = Self::MAX;
    fn truncate(value: u64) -> Self {
        value
    }
}

impl ListWriter<'_> {
    pub(crate) fn integers<T: Integer>(&mut self, values: &[T]) -> Result<()> {
        let Some(&first) = values.first() else { return Ok(()) };
        put_natural(self.writer, first.into());
        self.gaps(values.len() - 1, &|start, gaps| {
            let mut falls = false;
            let pairs = values[start..].iter().zip(&values[start + 1..]);
            for (gap, (&before, &value)) in gaps.iter_mut().zip(pairs) {
                falls |= value < before;
                *gap = value.into().wrapping_sub(before.into());
            }
            if falls { Err(Error::Argument) } else { Ok(()) }
        })
    }
}

impl ListReader<'_> {
    pub(crate) fn integers<T: Integer>(&mut self, values: &mut [T]) -> Result<()> {
        let Some((first, rest)) = values.split_first_mut() else { return Ok(()) };
        let last = get_natural(self.reader);
        if last > T::MAX {
            return Err(Error::Corrupt);
        }
        *first = T::truncate(last);
        self.gaps(rest.len(), &mut RunningSum { rest, last })
    }
}

struct RunningSum<'a, T> {
    rest: &'a mut [T],
    last: u64,
}

impl<'a, T: Integer> RunningSum<'a, T> {
    fn take(&mut self, count: usize) -> Result<&'a mut [T]> {
        self.rest.split_off_mut(..count).ok_or(Error::Corrupt)
    }
}

impl<T: Integer> Sink for RunningSum<'_, T> {
    fn extend(&mut self, gaps: &[u64]) -> Result<()> {
        let mut sum = u128::from(self.last);
        for (value, &gap) in self.take(gaps.len())?.iter_mut().zip(gaps) {
            sum += u128::from(gap);
            *value = T::truncate(sum as u64);
        }
        self.last = sum as u64;
        if sum <= T::MAX.into() { Ok(()) } else { Err(Error::Corrupt) }
    }

    fn runs(&mut self, common: u64, lengths: &[u64], others: &[u64], tail: usize) -> Result<()> {
        let in_runs = lengths.iter().sum::<u64>() as usize + tail;
        let end = u128::from(self.last)
            + u128::from(common) * in_runs as u128
            + others.iter().map(|&other| u128::from(other)).sum::<u128>();
        if end > T::MAX.into() {
            return Err(Error::Corrupt);
        }
        let values = self.take(in_runs + others.len())?;
        let (mut at, mut last) = (0, self.last);
        for (&length, &other) in lengths.iter().zip(others) {
            count_up(&mut values[at..], length as usize, last, common);
            at += length as usize;
            last += length * common + other;
            values[at] = T::truncate(last);
            at += 1;
        }
        count_up(&mut values[at..], tail, last, common);
        self.last = end as u64;
        Ok(())
    }
}

/// Sets the first `count` of `values` to the multiples of `step` above `last`. It may
/// set more of them: whole groups are cheaper than a branch on a short run's length.
#[inline(always)]
fn count_up<T: Integer>(values: &mut [T], count: usize, mut last: u64, step: u64) {
    const GROUP: usize = 16;
    let (groups, rest) = values.as_chunks_mut::<GROUP>();
    for group in groups.iter_mut().take(count.div_ceil(GROUP).max(1)) {
        for (steps, value) in (1..).zip(group) {
            *value = T::truncate(last.wrapping_add(step.wrapping_mul(steps)));
        }
        last = last.wrapping_add(step.wrapping_mul(GROUP as u64));
    }
    for value in rest.iter_mut().take(count.saturating_sub(groups.len() * GROUP)) {
        last = last.wrapping_add(step);
        *value = T::truncate(last);
    }
}
