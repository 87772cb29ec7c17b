//! Sets of byte values, as runs of members and the gaps before them.

use super::list::List;
use super::numbers::{get_golomb, get_size, golomb, put_golomb, put_size};
use crate::engine::stream::{Reader, Writer};
use crate::{Error, Result};

const GAP_ORDERS: u32 = 6;

/// The length of a gap's code in each order, in fields of ten bits. A set's sums fit them too.
static GAP_BITS: [u64; 256] = {
    let (mut table, mut cell) = ([0; 256], 0);
    while cell < 256 * GAP_ORDERS {
        let (gap, order) = ((cell / GAP_ORDERS) as usize, cell % GAP_ORDERS);
        table[gap] |= (golomb(gap, order).1 as u64) << (10 * order);
        cell += 1;
    }
    table
};

static VALUES: [u8; 256] = {
    let (mut values, mut value) = ([0; 256], 0);
    while value < 256 {
        values[value] = value as u8;
        value += 1;
    }
    values
};

/// Byte values in ascending order.
pub(super) type Set = List<u8>;

#[inline]
pub(super) fn set_of(is_member: impl Fn(usize) -> bool) -> Set {
    let mut set = Set::new();
    for row in (0..256).step_by(16) {
        // This test takes a few vector instructions, and most sets leave out whole rows.
        if (row..row + 16).fold(false, |any, value| any | is_member(value)) {
            (row..row + 16).for_each(|value| set.add_if(is_member(value), value as u8));
        }
    }
    set
}

pub(super) fn every_value() -> Set {
    let mut set = Set::new();
    set.add_first(256, &VALUES);
    set
}

/// Writes a set that is not empty.
pub(super) fn write_set(writer: &mut Writer, set: &[u8]) {
    put_size(writer, set.len(), 256);
    if set.len() == 256 {
        return;
    }
    let mut starts = List::<u8>::with_len(1);
    for (i, pair) in set.windows(2).enumerate() {
        starts.add_if(pair[0] + 1 != pair[1], i as u8 + 1);
    }
    starts.add(set.len() as u8);
    let mut runs = List::<(u8, u8)>::new();
    let mut earliest = 0;
    for pair in starts.windows(2) {
        let (first, len) = (set[usize::from(pair[0])], pair[1] - pair[0]);
        runs.add((first - earliest, len - 1));
        earliest = first.wrapping_add(len).wrapping_add(1);
    }
    let (first, later) = (runs[0], &runs[1..]);
    writer.put_digit(first.0.into(), 257 - set.len() as u64);
    if set.len() > 1 {
        put_golomb(writer, first.1.into(), 0);
    }
    if later.is_empty() {
        return;
    }
    let gap_bits: u64 = later.iter().map(|run| GAP_BITS[usize::from(run.0)]).sum();
    let order = (0..GAP_ORDERS).min_by_key(|order| gap_bits >> (10 * order) & 1023).unwrap_or(0);
    writer.put_digit(order.into(), GAP_ORDERS.into());
    for &(gap, more) in later {
        let ((gap, gap_len), (more, more_len)) =
            (golomb(gap.into(), order), golomb(more.into(), 0));
        writer.put_bits(gap | more << gap_len, gap_len + more_len);
    }
}

pub(super) fn read_set(reader: &mut Reader) -> Result<Set> {
    let len = get_size(reader, 256);
    if len == 256 {
        return Ok(every_value());
    }
    let mut set = Set::new();
    let mut start = reader.get_digit(257 - len as u64) as usize;
    let mut order = None;
    loop {
        let run = if len > 1 { get_golomb(reader, 0) + 1 } else { 1 };
        if start + run > 256 || set.len() + run > len {
            return Err(Error::Corrupt);
        }
        set.add_first(run, &VALUES[start..]);
        if set.len() == len {
            return Ok(set);
        }
        let order = *order.get_or_insert_with(|| reader.get_digit(GAP_ORDERS.into()) as u32);
        start += run + 1 + get_golomb(reader, order);
    }
}

/// Writes a set that may be empty.
pub(super) fn write_any_set(writer: &mut Writer, set: &[u8]) {
    writer.put_bits(u64::from(!set.is_empty()), 1);
    if !set.is_empty() {
        write_set(writer, set);
    }
}

pub(super) fn read_any_set(reader: &mut Reader) -> Result<Set> {
    if reader.get_bits(1) == 1 { read_set(reader) } else { Ok(Set::new()) }
}
