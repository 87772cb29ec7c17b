//! The lengths of indices and outputs.

use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::table::Swi;
use qic_core::{Error, Result};

/// The body of a rank call. The index's length is set first, so that it stands with a buffer error.
pub(super) unsafe fn rank_into(
    (index, capacity, index_nbits): (*mut u8, size_t, *mut u32),
    volume: impl FnOnce() -> Result<Swi>,
    rank: impl FnOnce(&mut [u8]) -> Result<u32>,
) -> qic_status {
    fence(|| unsafe {
        let index_nbits = pointers::result(index_nbits, 0)?;
        *index_nbits = volume()?.index_bits();
        rank(pointers::output(index, capacity)?).map(drop)
    })
}

/// For a length that must be refused before the output is cleared.
pub(super) fn at_most<T: Ord>(length: T, limit: T) -> Result<T> {
    if length <= limit { Ok(length) } else { Err(Error::Limit) }
}

/// The bytes that hold a tree.
pub(super) fn tree_size(nodes: u32) -> usize {
    nodes.div_ceil(4) as usize
}
