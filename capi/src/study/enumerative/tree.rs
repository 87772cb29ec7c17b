//! Indices of binary trees.

use super::lengths::{rank_into, tree_size};
use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use crate::study::table::{qic_swi, set_swi};
use qic_core::enumerative::TreeTable;

/// Quantized ballot numbers. A tree is 2 * nodes bits, as for qic_encode_tree.
pub struct qic_tree_table {
    core: TreeTable,
}

/// Makes a table for up to `max_nodes` nodes (at most 4096), at a precision of 8 to 32.
/// It takes about 4 max_nodes^2 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_table_new(
    max_nodes: u32,
    precision: u32,
    table: *mut *mut qic_tree_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || {
            Ok(qic_tree_table { core: TreeTable::new(max_nodes, precision)? })
        })
    })
}

/// Frees a table. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_table_free(table: *mut qic_tree_table) {
    unsafe { pointers::destroy(table) }
}

/// The memory that a table holds; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_table_bytes(table: *const qic_tree_table) -> size_t {
    unsafe { pointers::borrow(table) }.map_or(0, |table| table.core.bytes())
}

/// Gets the bound on indices of trees with `nodes` nodes: the Catalan number, or a little more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_table_volume(
    table: *const qic_tree_table,
    nodes: u32,
    volume: *mut qic_swi,
) -> qic_status {
    unsafe { set_swi(volume, || pointers::borrow(table)?.core.volume(nodes)) }
}

/// Computes the index of a tree. The outputs are as for qic_rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_rank(
    table: *const qic_tree_table,
    bits: *const u8,
    nodes: u32,
    index: *mut u8,
    capacity: size_t,
    index_nbits: *mut u32,
) -> qic_status {
    unsafe {
        let table = pointers::borrow(table).map(|table| &table.core);
        rank_into(
            (index, capacity, index_nbits),
            || table?.volume(nodes),
            |index| table?.rank(pointers::input(bits, tree_size(nodes))?, nodes, index),
        )
    }
}

/// Writes the tree that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_tree_unrank(
    table: *const qic_tree_table,
    index: *const u8,
    size: size_t,
    nodes: u32,
    bits: *mut u8,
) -> qic_status {
    fence(|| unsafe {
        let table = &pointers::borrow(table)?.core;
        table.volume(nodes)?;
        table.unrank(
            pointers::input(index, size)?,
            nodes,
            pointers::output(bits, tree_size(nodes))?,
        )
    })
}
