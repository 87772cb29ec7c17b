//! How binomials are stored: as keys (see [`Swi::key`]), for k <= n / 2.
//!
//! A column holds one k, since the decoder searches along n. A few columns are interleaved in a band.

use super::{MAX_FRONT_STEP, Storage, Swi};
use crate::Result;
use crate::log::{ONE_BIT, log2};
use crate::memory::{Budget, Buffer};

/// Wider bands keep a dense path on fewer pages, and spread a search over more cache lines.
const BAND: u32 = 4;

/// A way to look up Q(n, k). The caller keeps k <= n, and both within the table.
pub(crate) trait Binomials: Copy {
    fn precision(self) -> u32;

    fn key(self, n: u32, k: u32) -> u64;

    #[inline(always)]
    fn value(self, n: u32, k: u32) -> Swi {
        Swi::from_key(self.key(n, k), self.precision())
    }
}

/// Compiles `$body` once for each way of storing, so that no inner loop asks which it is.
macro_rules! with_binomials {
    ($table:expr, |$binomials:ident| $body:expr) => {
        if let Some($binomials) = $table.entries.stored() {
            $body
        } else if let Some($binomials) = $table.entries.computed() {
            $body
        } else {
            let $binomials = $table.entries.thinned();
            $body
        }
    };
}
pub(crate) use with_binomials;

#[derive(Debug, Default)]
pub(crate) struct Entries {
    precision: u32,
    front_step: u32,
    /// Where front 0 of each column would be. Column k begins at n = 2k, so this may wrap.
    origins: Buffer<u32>,
    /// Empty when exponents are computed.
    keys: Buffer<u64>,
    /// The low halves of the keys, when exponents are computed.
    low_keys: Buffer<u32>,
    /// log2(i!) as a cost. It wraps, but the logarithm of no binomial in a table does.
    log_factorials: Buffer<u32>,
}

impl Entries {
    pub(super) fn new(
        max_n: u32,
        precision: u32,
        storage: Storage,
        budget: &mut Budget,
    ) -> Result<Self> {
        let Storage { computed_exponents, front_step, max_k } = storage;
        let mut entries = Self { precision, front_step, ..Self::default() };
        budget.reserve(&mut entries.origins, max_k as usize + 1)?;
        let (mut count, mut origin) = (0u32, 0);
        for k in 0..=max_k {
            if k % BAND == 0 {
                let first_front = (2 * k).div_ceil(front_step);
                origin = count.wrapping_sub(first_front * BAND);
                count += (max_n / front_step + 1 - first_front) * BAND;
            }
            entries.origins.push(origin.wrapping_add(k % BAND));
        }
        if computed_exponents {
            budget.reserve(&mut entries.low_keys, count as usize)?;
            budget.reserve(&mut entries.log_factorials, max_n as usize + 1)?;
            entries.log_factorials.extend((0..=max_n).scan(0u32, |sum, i| {
                *sum = sum.wrapping_add(log2(i.into()) as u32);
                Some(*sum)
            }));
        } else {
            budget.reserve(&mut entries.keys, count as usize)?;
        }
        let mut column = Buffer::new();
        budget.grow(&mut column, max_n as usize + 1, Swi::ZERO)?;
        for first_k in (0..=max_k).step_by(BAND as usize) {
            entries.push_band(first_k, &mut column);
        }
        Ok(entries)
    }

    /// Appends the band from `first_k` on. `column` is the one before it, and becomes its last.
    fn push_band(&mut self, first_k: u32, column: &mut [Swi]) {
        let first_n = 2 * first_k as usize;
        // Entry i is the value at k = first_k + i, on the front before n.
        let mut row = [Swi::ZERO; BAND as usize];
        let mut beside = if first_k == 0 { Swi::ONE } else { column[first_n - 1] };
        for (n, place) in column.iter_mut().enumerate().skip(first_n) {
            // A column begins at n = 2k, where its two predecessors are mirror images.
            let newest = (n - first_n) / 2;
            if n % 2 == 0 && newest < row.len() && n > 0 {
                row[newest] = if newest == 0 { beside } else { row[newest - 1] };
            }
            for i in (1..row.len().min(newest + 1)).rev() {
                row[i] = row[i].add_up(row[i - 1], self.precision);
            }
            row[0] = row[0].add_up(beside, self.precision);
            beside = std::mem::replace(place, row[row.len() - 1]);
            if (n as u32).is_multiple_of(self.front_step) {
                let keys = row.map(|value| value.key(self.precision));
                if self.log_factorials.is_empty() {
                    self.keys.extend_from_slice(&keys);
                } else {
                    self.low_keys.extend_from_slice(&keys.map(|key| key as u32));
                }
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let words =
            self.origins.capacity() + self.low_keys.capacity() + self.log_factorials.capacity();
        4 * words + 8 * self.keys.capacity()
    }

    #[inline(always)]
    pub(crate) fn stored(&self) -> Option<Stored<'_>> {
        (self.front_step == 1 && !self.keys.is_empty()).then_some(Stored(self))
    }

    #[inline(always)]
    pub(crate) fn computed(&self) -> Option<Computed<'_>> {
        (self.front_step == 1 && self.keys.is_empty()).then_some(Computed(self))
    }

    pub(crate) fn thinned(&self) -> Thinned<'_> {
        Thinned(self)
    }

    #[inline(always)]
    fn slot(&self, front: u32, n: u32, k: u32) -> usize {
        self.origins[k.min(n - k) as usize].wrapping_add(front * BAND) as usize
    }

    /// RXL. A key is a logarithm, so log factorials tell it to within 2^31, and its low half
    /// tells the rest. That margin is one bit at precision 32, and doubles with each bit less,
    /// just as the excess of Q over the exact binomial does.
    #[inline(always)]
    fn whole_key(&self, slot: usize, n: u32, k: u32) -> u64 {
        let log = |i: u32| self.log_factorials[i as usize];
        let exact = log(n).wrapping_sub(log(k)).wrapping_sub(log(n - k));
        let above_window = u64::from(exact).saturating_sub(u64::from(self.precision - 2) * ONE_BIT);
        let estimate = (above_window << (self.precision - 1)) / ONE_BIT;
        let error = self.low_keys[slot].wrapping_sub(estimate as u32) as i32;
        estimate.wrapping_add_signed(error.into())
    }
}

/// Every front, with exponents.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a>(&'a Entries);

impl Binomials for Stored<'_> {
    #[inline(always)]
    fn precision(self) -> u32 {
        self.0.precision
    }

    #[inline(always)]
    fn key(self, n: u32, k: u32) -> u64 {
        self.0.keys[self.0.slot(n, n, k)]
    }
}

/// Every front, without exponents.
#[derive(Clone, Copy)]
pub(crate) struct Computed<'a>(&'a Entries);

impl Binomials for Computed<'_> {
    #[inline(always)]
    fn precision(self) -> u32 {
        self.0.precision
    }

    #[inline(always)]
    fn key(self, n: u32, k: u32) -> u64 {
        self.0.whole_key(self.0.slot(n, n, k), n, k)
    }
}

/// Every m-th front. The others are rounded as in a full table, so that indices agree.
#[derive(Clone, Copy)]
pub(crate) struct Thinned<'a>(&'a Entries);

impl Binomials for Thinned<'_> {
    fn precision(self) -> u32 {
        self.0.precision
    }

    fn key(self, n: u32, k: u32) -> u64 {
        let Self(entries) = self;
        let (front, missing) = (n / entries.front_step, n % entries.front_step);
        let (stored_n, k) = (n - missing, k.min(n - k));
        // Entry i is the value at k - i.
        let mut values = [Swi::ZERO; MAX_FRONT_STEP as usize];
        for i in k.saturating_sub(stored_n)..=missing.min(k) {
            let slot = entries.slot(front, stored_n, k - i);
            let key = entries.keys.get(slot).copied();
            let key = key.unwrap_or_else(|| entries.whole_key(slot, stored_n, k - i));
            values[i as usize] = Swi::from_key(key, entries.precision);
        }
        for width in (1..=missing as usize).rev() {
            for i in 0..width {
                values[i] = values[i].add_up(values[i + 1], entries.precision);
            }
        }
        values[0].key(entries.precision)
    }
}
