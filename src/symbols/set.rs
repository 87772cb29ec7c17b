//! Sets of byte values, as runs of members and the gaps before them.

use super::list::List;
use super::numbers::{get_golomb, get_size, golomb_bits, put_golomb, put_size};
use crate::stream::{Reader, Writer};
use crate::{Error, Result};

const GAP_ORDERS: u32 = 6;

/// Byte values in ascending order.
pub(super) type Set = List<u8>;

pub(super) fn set_of(is_member: impl Fn(usize) -> bool) -> Set {
    let mut set = Set::new();
    (0..256).for_each(|value| set.add_if(is_member(value), value as u8));
    set
}

/// Writes a set that is not empty.
pub(super) fn write_set(writer: &mut Writer, set: &[u8]) {
    put_size(writer, set.len(), 256);
    if set.len() == 256 {
        return;
    }
    let mut runs = List::<(u8, u8)>::new();
    let mut earliest = 0;
    for run in set.chunk_by(|&before, &after| before + 1 == after) {
        runs.add(((usize::from(run[0]) - earliest) as u8, (run.len() - 1) as u8));
        earliest = usize::from(run[0]) + run.len() + 1;
    }
    let (first, later) = (runs[0], &runs[1..]);
    writer.put_digit(first.0.into(), 257 - set.len() as u64);
    if set.len() > 1 {
        put_golomb(writer, first.1.into(), 0);
    }
    if later.is_empty() {
        return;
    }
    let gap_bits = |order| later.iter().map(|run| golomb_bits(run.0.into(), order)).sum::<u32>();
    let order = (0..GAP_ORDERS).min_by_key(|&order| gap_bits(order)).unwrap_or(0);
    writer.put_digit(order.into(), GAP_ORDERS.into());
    for &(gap, more) in later {
        put_golomb(writer, gap.into(), order);
        put_golomb(writer, more.into(), 0);
    }
}

pub(super) fn read_set(reader: &mut Reader) -> Result<Set> {
    let len = get_size(reader, 256);
    if len == 256 {
        return Ok(set_of(|_| true));
    }
    let mut set = Set::new();
    let mut start = reader.get_digit(257 - len as u64) as usize;
    let mut order = None;
    loop {
        let run = if len > 1 { get_golomb(reader, 0) + 1 } else { 1 };
        if start + run > 256 || set.len() + run > len {
            return Err(Error::Corrupt);
        }
        (start..start + run).for_each(|value| set.add(value as u8));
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
