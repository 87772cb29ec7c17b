//! Indices of permutations.

use super::lengths::rank_into;
use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use crate::study::table::{qic_swi, set_swi};
use qic_core::enumerative::PermutationTable;

/// Quantized factorials. The index of a permutation of 0 to n - 1 is the sum of the quantized i!
/// times the number of elements before element i that are larger.
pub struct qic_permutation_table {
    core: PermutationTable,
}

/// Makes a table for up to `max_n` elements (at most 2^26), at a precision of 8 to 32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_table_new(
    max_n: u32,
    precision: u32,
    table: *mut *mut qic_permutation_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || {
            Ok(qic_permutation_table { core: PermutationTable::new(max_n as usize, precision)? })
        })
    })
}

/// Frees a table. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_table_free(table: *mut qic_permutation_table) {
    unsafe { pointers::destroy(table) }
}

/// The memory that a table holds; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_table_bytes(
    table: *const qic_permutation_table,
) -> size_t {
    unsafe { pointers::borrow(table) }.map_or(0, |table| table.core.bytes())
}

/// Gets the bound on indices of `n` elements: n!, or a little more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_table_volume(
    table: *const qic_permutation_table,
    n: u32,
    volume: *mut qic_swi,
) -> qic_status {
    unsafe { set_swi(volume, || pointers::borrow(table)?.core.volume(n as usize)) }
}

/// Computes the index of a permutation, in O(n log n). The outputs are as for qic_rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_rank(
    table: *const qic_permutation_table,
    elements: *const u32,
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
            |index| table?.rank(pointers::input(elements, n as usize)?, index),
        )
    }
}

/// Writes the permutation that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_permutation_unrank(
    table: *const qic_permutation_table,
    index: *const u8,
    size: size_t,
    n: u32,
    elements: *mut u32,
) -> qic_status {
    fence(|| unsafe {
        let table = &pointers::borrow(table)?.core;
        table.volume(n as usize)?;
        table.unrank(pointers::input(index, size)?, pointers::output(elements, n as usize)?)
    })
}
