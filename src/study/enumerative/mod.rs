//! Enumerative coders: rank and unrank.
//!
//! An index is a little-endian number below a table's volume. Volumes are rounded up, which
//! leaves gaps: numbers that are no index. Bit strings are ranked by [`crate::table::Table`].

mod bit_string;
mod counted_set;
mod hierarchy;
pub(crate) mod index;
mod mixed_radix;
mod wide;

mod binary;
mod digits;
mod path;
pub(crate) mod permutation;
mod radix;
pub mod tapered;
pub(crate) mod tree;

pub use binary::Class;
pub use hierarchy::MAX_LEVELS;
pub use path::{MAX_PATH_CELLS, PathTable};
pub use permutation::{MAX_PERMUTATION_LEN, PermutationTable};
pub use radix::RadixTable;
pub use tree::{MAX_TABLE_NODES, MAX_TREE_NODES, TreeTable};

pub(crate) use bit_string::{bit_string, bit_string_mut, count_ones, get_bit, set_bit, words};
pub(crate) use digits::DigitCoder;

use crate::memory::Buffer;
use crate::{Error, Result};

/// The most digits of a [`RadixTable`], and elements of a [`PermutationTable`].
pub const MAX_TABLE_DIGITS: usize = 1 << 26;

/// The precision of the volumes that a stream computes for itself.
pub(crate) const STREAM_PRECISION: u32 = 32;

fn check_count(count: usize) -> Result<()> {
    if count <= MAX_TABLE_DIGITS { Ok(()) } else { Err(Error::Limit) }
}

/// Buffers that a handle keeps between calls.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) digits: DigitCoder,
    pub(crate) elements: counted_set::CountedSet,
    pub(crate) path_index: Buffer<u8>,
}
