//! Tables of quantized binomials, with rank and unrank.

use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::table::{Storage, Swi, Table};
use qic_core::{Error, Result};

/// A sliding window integer: mantissa * 2^exponent. At precision g the mantissa is below 2^g,
/// and at least 2^(g - 1) unless the exponent is 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct qic_swi {
    pub mantissa: u32,
    pub exponent: u32,
}

/// The quantized binomials Q(n, k) of Quantized Indexing. Tables of every kind are immutable,
/// so threads may share them. Packets need none.
pub struct qic_table {
    core: Table,
}

/// A flag: exponents are computed from log factorials, which halves a table.
pub const QIC_TABLE_COMPUTED_EXPONENTS: u32 = 1;

/// Sets `*place` to the value, or to zero after an error.
pub(crate) unsafe fn set_swi(
    place: *mut qic_swi,
    value: impl FnOnce() -> Result<Swi>,
) -> qic_status {
    fence(|| {
        let place = unsafe { pointers::result(place, qic_swi { mantissa: 0, exponent: 0 }) }?;
        let Swi { mantissa, exponent } = value()?;
        *place = qic_swi { mantissa, exponent };
        Ok(())
    })
}

/// Makes a table for blocks of up to `max_n` bits (at most 16384), with mantissas of `precision`
/// bits (8 to 32). It takes about 2 max_n^2 bytes. `*table` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_table_new(
    max_n: u32,
    precision: u32,
    table: *mut *mut qic_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || Ok(qic_table { core: Table::new(max_n, precision)? }))
    })
}

/// Makes a smaller table with the same values. It serves only blocks with at most `max_k` ones or
/// at most `max_k` zeros, and `max_n` may reach 2^20 while max_n * min(max_k, max_n / 2) is at most
/// 2^27. It stores every `front_step`-th n (1 to 32), and computes a value between in about
/// front_step^2 / 2 additions. `flags` is 0 or QIC_TABLE_COMPUTED_EXPONENTS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_table_new_compact(
    max_n: u32,
    precision: u32,
    max_k: u32,
    front_step: u32,
    flags: u32,
    table: *mut *mut qic_table,
) -> qic_status {
    let make = || {
        if flags & !QIC_TABLE_COMPUTED_EXPONENTS != 0 {
            return Err(Error::Argument);
        }
        let mut storage = Storage::default();
        (storage.max_k, storage.front_step) = (max_k, front_step);
        storage.computed_exponents = flags & QIC_TABLE_COMPUTED_EXPONENTS != 0;
        Ok(qic_table { core: Table::with_storage(max_n, precision, storage)? })
    };
    fence(|| unsafe { pointers::create(table, make) })
}

/// Frees a table. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_table_free(table: *mut qic_table) {
    unsafe { pointers::destroy(table) }
}

/// The memory that a table holds; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_table_bytes(table: *const qic_table) -> size_t {
    unsafe { pointers::borrow(table) }.map_or(0, |table| table.core.bytes())
}

/// Gets Q(n, k), the bound on indices of `n` bits with `k` ones: C(n, k), or a little more.
/// k > n, or a place outside the table, is QIC_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_table_binomial(
    table: *const qic_table,
    n: u32,
    k: u32,
    value: *mut qic_swi,
) -> qic_status {
    unsafe { set_swi(value, || pointers::borrow(table)?.core.binomial(n, k)) }
}

/// Computes the index of `n` bits: the sum of Q(offset of the j-th one, j). Time follows the
/// number of ones. All `capacity` bytes of `index` are filled, as a little-endian number.
///
/// `*k` is the number of ones, and `*index_nbits` the length of every index with this n and k.
/// Both are also set with QIC_ERR_BUFFER, which means less than (*index_nbits + 7) / 8 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_rank(
    table: *const qic_table,
    bits: *const u8,
    n: u32,
    index: *mut u8,
    capacity: size_t,
    k: *mut u32,
    index_nbits: *mut u32,
) -> qic_status {
    fence(|| unsafe {
        let (k, index_nbits) = (pointers::result(k, 0), pointers::result(index_nbits, 0));
        let (k, index_nbits, table) = (k?, index_nbits?, &pointers::borrow(table)?.core);
        table.binomial(n, 0)?;
        let bits = pointers::input(bits, pointers::bytes_for_bits(n.into())?)?;
        let ranked = table.rank(bits, n, pointers::output(index, capacity)?);
        let class = ranked.or_else(|_| table.class(bits, n))?;
        (*k, *index_nbits) = (class.ones, class.index_bits);
        ranked.map(drop)
    })
}

/// Writes the `n` bits with `k` ones that have this index, and clears the rest of their last byte.
/// All `size` bytes count as the number. Rounding leaves gaps, numbers below Q(n, k) that are no
/// index: those, larger ones and too short a `size` are QIC_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_unrank(
    table: *const qic_table,
    index: *const u8,
    size: size_t,
    n: u32,
    k: u32,
    bits: *mut u8,
) -> qic_status {
    fence(|| unsafe {
        let table = &pointers::borrow(table)?.core;
        table.binomial(n, k)?;
        let bits = pointers::output(bits, pointers::bytes_for_bits(n.into())?)?;
        table.unrank(pointers::input(index, size)?, n, k, bits)
    })
}
