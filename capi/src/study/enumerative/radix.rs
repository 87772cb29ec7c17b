//! Indices of digits, and tapered codes.

use super::lengths::rank_into;
use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use crate::study::table::{qic_swi, set_swi};
use qic_core::enumerative::{RadixTable, tapered};

/// Quantized powers of a radix, or products of radices. The first digit is the least significant.
pub struct qic_radix_table {
    core: RadixTable,
}

/// Makes a table for up to `max_n` digits (at most 2^26) below `radix`, at a precision of 8 to 32.
/// With 1 level the index is the sum of digit i times the quantized radix^i. With more (up to 16)
/// it is hierarchical, and the table has only about levels * max_n^(1 / levels) entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_table_new(
    max_n: u32,
    radix: u32,
    levels: u32,
    precision: u32,
    table: *mut *mut qic_radix_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || {
            Ok(qic_radix_table { core: RadixTable::new(max_n as usize, radix, levels, precision)? })
        })
    })
}

/// Makes a table of 1 level for up to `max_n` digits (at most 2^26), with digit i below radices[i].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_table_new_mixed(
    radices: *const u32,
    max_n: u32,
    precision: u32,
    table: *mut *mut qic_radix_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || {
            Ok(qic_radix_table {
                core: RadixTable::mixed(pointers::input(radices, max_n as usize)?, precision)?,
            })
        })
    })
}

/// Frees a table. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_table_free(table: *mut qic_radix_table) {
    unsafe { pointers::destroy(table) }
}

/// The memory that a table holds; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_table_bytes(table: *const qic_radix_table) -> size_t {
    unsafe { pointers::borrow(table) }.map_or(0, |table| table.core.bytes())
}

/// Gets the bound on indices of `n` digits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_table_volume(
    table: *const qic_radix_table,
    n: u32,
    volume: *mut qic_swi,
) -> qic_status {
    unsafe { set_swi(volume, || pointers::borrow(table)?.core.volume(n as usize)) }
}

/// Computes the index of `n` digits. The outputs are as for qic_rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_rank(
    table: *const qic_radix_table,
    digits: *const u32,
    n: u32,
    index: *mut u8,
    capacity: size_t,
    index_nbits: *mut u32,
) -> qic_status {
    unsafe {
        let table = pointers::borrow(table).map(|table| &table.core);
        rank_into(
            (index, capacity, index_nbits),
            || table?.volume(n as usize),
            |index| table?.rank(pointers::input(digits, n as usize)?, index),
        )
    }
}

/// Writes the `n` digits that have this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_radix_unrank(
    table: *const qic_radix_table,
    index: *const u8,
    size: size_t,
    n: u32,
    digits: *mut u32,
) -> qic_status {
    fence(|| unsafe {
        let table = &pointers::borrow(table)?.core;
        table.volume(n as usize)?;
        table.unrank(pointers::input(index, size)?, pointers::output(digits, n as usize)?)
    })
}

/// Writes digits below `radix` as tapered Huffman (slice) codes, which need no table and average
/// under 0.087 bit over log2(radix). With L = ceil(log2(radix)), the lowest 2^L - radix digits take
/// L - 1 bits and the others L, most significant first. `*nbits` is also set with QIC_ERR_BUFFER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tapered_encode(
    digits: *const u32,
    count: size_t,
    radix: u32,
    bits: *mut u8,
    capacity: size_t,
    nbits: *mut u64,
) -> qic_status {
    fence(|| unsafe {
        let nbits = pointers::result(nbits, 0)?;
        let digits = pointers::input(digits, count)?;
        *nbits = tapered::length(digits, radix)?;
        let size = pointers::bytes_for_bits(*nbits)?.min(capacity);
        tapered::encode(digits, radix, pointers::output(bits, size)?).map(drop)
    })
}

/// Reads `count` tapered codes, and sets `*nbits` to their length. Too few are QIC_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tapered_decode(
    bits: *const u8,
    size: size_t,
    count: size_t,
    radix: u32,
    digits: *mut u32,
    nbits: *mut u64,
) -> qic_status {
    fence(|| unsafe {
        let nbits = pointers::result(nbits, 0)?;
        *nbits =
            tapered::decode(pointers::input(bits, size)?, radix, pointers::output(digits, count)?)?;
        Ok(())
    })
}
