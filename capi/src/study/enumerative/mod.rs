//! The enumerative coders.

mod lengths;

pub mod items;
pub mod path;
pub mod permutation;
pub mod radix;
pub mod tree;
