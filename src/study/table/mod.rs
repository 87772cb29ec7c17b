//! Sliding window integers and tables of quantized binomials.

mod entries;

pub use crate::engine::swi::Swi;

pub(crate) use entries::{Binomials, Entries, with_binomials};

use crate::memory::Budget;
use crate::{Error, Result};

/// The longest block of a table that serves every count of ones.
pub const MAX_FULL_N: u32 = 1 << 14;
/// The longest block of a low-entropy strip.
pub const MAX_STRIP_N: u32 = 1 << 20;
/// The widest distance between stored fronts.
pub const MAX_FRONT_STEP: u32 = 32;

/// Fails unless mantissas of `precision` bits are supported.
pub(crate) fn check_precision(precision: u32) -> Result<()> {
    if (8..=32).contains(&precision) { Ok(()) } else { Err(Error::Argument) }
}

/// How a [`Table`] trades memory for time. No choice changes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Storage {
    /// Computes exponents from log factorials (RXL), which halves the table.
    pub computed_exponents: bool,
    /// Stores every m-th front, and computes the others in about m^2 / 2 additions a value.
    pub front_step: u32,
    /// Serves only blocks with at most this many ones, or at most this many zeros.
    pub max_k: u32,
}

impl Default for Storage {
    fn default() -> Self {
        Self { computed_exponents: false, front_step: 1, max_k: u32::MAX }
    }
}

/// The quantized binomials Q(n, k) of equation (21). Threads may share a table.
#[derive(Debug)]
pub struct Table {
    max_n: u32,
    max_k: u32,
    pub(crate) entries: Entries,
}

impl Table {
    /// A full table for blocks of up to `max_n` bits, at a precision of 8 to 32 bits.
    pub fn new(max_n: u32, precision: u32) -> Result<Self> {
        Self::with_storage(max_n, precision, Storage::default())
    }

    /// A smaller table with the same values. A strip may reach [`MAX_STRIP_N`], as long
    /// as it spans no more than the largest full table.
    pub fn with_storage(max_n: u32, precision: u32, storage: Storage) -> Result<Self> {
        check_precision(precision)?;
        if !(1..=MAX_FRONT_STEP).contains(&storage.front_step) {
            return Err(Error::Argument);
        }
        let max_k = storage.max_k.min(max_n / 2);
        let span = u64::from(max_n) * u64::from(max_k);
        if max_n > MAX_STRIP_N || span > u64::from(MAX_FULL_N * (MAX_FULL_N / 2)) {
            return Err(Error::Limit);
        }
        let storage = Storage { max_k, ..storage };
        let entries = Entries::new(max_n, precision, storage, &mut Budget::new(None))?;
        Ok(Self { max_n, max_k, entries })
    }

    /// Q(n, k): every index of `n` bits with `k` ones is below it.
    pub fn binomial(&self, n: u32, k: u32) -> Result<Swi> {
        if n > self.max_n || k > n || k.min(n - k) > self.max_k {
            return Err(Error::Argument);
        }
        Ok(with_binomials!(self, |binomials| binomials.value(n, k)))
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.entries.bytes()
    }
}
