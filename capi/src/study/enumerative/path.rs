//! Constrained paths.

use super::lengths::rank_into;
use crate::fence::fence;
use crate::packet::decoder::{qic_decoder, read};
use crate::packet::encoder::{add, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use crate::study::table::{qic_swi, set_swi};
use qic_core::Error;
use qic_core::enumerative::PathTable;
use std::ffi::c_void;

/// Quantized counts of the paths that a constraint allows. A path is an array of steps, one symbol
/// to a byte. It starts in state 0, and each step leads to a state, which holds whatever the
/// constraint must know of the path so far: a count of ones, the length of a run.
pub struct qic_path_table {
    core: PathTable,
}

/// From a constraint: the step is not allowed.
pub const QIC_PATH_FORBIDDEN: u32 = 0xFFFFFFFF;
/// As `end`, the state in which a path ends: any, which makes the state part of the index.
pub const QIC_PATH_ANY_END: u32 = 0xFFFFFFFF;

/// Returns the state after `symbol` is taken from `state` as step `offset`, or QIC_PATH_FORBIDDEN.
/// It must return: no longjmp, no exception.
pub type qic_path_constraint =
    Option<unsafe extern "C" fn(context: *mut c_void, offset: u32, state: u32, symbol: u32) -> u32>;

fn end_state(end: u32) -> Option<u32> {
    (end != QIC_PATH_ANY_END).then_some(end)
}

/// Makes a table for up to `max_n` steps, with states below `states` and symbols below `symbols` (at
/// most 256), at a precision of 8 to 32. (max_n + 1) * states * symbols is at most 2^26.
/// `constraint` is called only here, once for each step from each state that a path reaches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_table_new(
    max_n: u32,
    states: u32,
    symbols: u32,
    precision: u32,
    constraint: qic_path_constraint,
    context: *mut c_void,
    table: *mut *mut qic_path_table,
) -> qic_status {
    let make = || {
        let constraint = constraint.ok_or(Error::Argument)?;
        let next = |offset, state, symbol: u8| {
            let next = unsafe { constraint(context, offset, state, symbol.into()) };
            (next != QIC_PATH_FORBIDDEN).then_some(next)
        };
        Ok(qic_path_table { core: PathTable::new(max_n, states, symbols, precision, next)? })
    };
    fence(|| unsafe { pointers::create(table, make) })
}

/// Makes a table of run-length-limited (d, k) bits, one to a step: at least `d` zeros before each
/// one, and never more than `k` in a row. The state is the number of zeros since the last one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_table_new_rll(
    max_n: u32,
    d: u32,
    k: u32,
    precision: u32,
    table: *mut *mut qic_path_table,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(table, || {
            Ok(qic_path_table { core: PathTable::run_length_limited(max_n, d, k, precision)? })
        })
    })
}

/// Frees a table. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_table_free(table: *mut qic_path_table) {
    unsafe { pointers::destroy(table) }
}

/// The memory that a table holds; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_table_bytes(table: *const qic_path_table) -> size_t {
    unsafe { pointers::borrow(table) }.map_or(0, |table| table.core.bytes())
}

/// Gets the bound on indices of `n` steps that end in `end`: their number, or a little more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_table_volume(
    table: *const qic_path_table,
    n: u32,
    end: u32,
    volume: *mut qic_swi,
) -> qic_status {
    unsafe { set_swi(volume, || pointers::borrow(table)?.core.volume(n as usize, end_state(end))) }
}

/// Computes the index of a path. The outputs are as for qic_rank. A path that breaks the
/// constraint, or does not end in `end`, is QIC_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_rank(
    table: *const qic_path_table,
    steps: *const u8,
    n: u32,
    end: u32,
    index: *mut u8,
    capacity: size_t,
    index_nbits: *mut u32,
) -> qic_status {
    unsafe {
        let table = pointers::borrow(table).map(|table| &table.core);
        rank_into(
            (index, capacity, index_nbits),
            || table?.volume(n as usize, end_state(end)),
            |index| table?.rank(pointers::input(steps, n as usize)?, end_state(end), index),
        )
    }
}

/// Writes the path that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_path_unrank(
    table: *const qic_path_table,
    index: *const u8,
    size: size_t,
    n: u32,
    end: u32,
    steps: *mut u8,
) -> qic_status {
    fence(|| unsafe {
        let table = &pointers::borrow(table)?.core;
        table.volume(n as usize, end_state(end))?;
        table.unrank(
            pointers::input(index, size)?,
            end_state(end),
            pointers::output(steps, n as usize)?,
        )
    })
}

/// Adds a path to a packet, in log2 of its volume. The decoder needs an equal table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_path(
    encoder: *mut qic_encoder,
    table: *const qic_path_table,
    steps: *const u8,
    n: u32,
    end: u32,
) -> qic_status {
    unsafe {
        add(encoder, |core| {
            let table = &pointers::borrow(table)?.core;
            core.encode_path(table, pointers::input(steps, n as usize)?, end_state(end))
        })
    }
}

/// Reads a path. Even from a damaged packet, QIC_OK means that the constraint allows it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_path(
    decoder: *mut qic_decoder,
    table: *const qic_path_table,
    steps: *mut u8,
    n: u32,
    end: u32,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            let table = &pointers::borrow(table)?.core;
            table.volume(n as usize, end_state(end))?;
            core.decode_path(table, pointers::output(steps, n as usize)?, end_state(end))
        })
    }
}
