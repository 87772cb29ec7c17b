//! Enumerative coders: rank and unrank.

mod bit_string;
pub(crate) mod index;

mod binary;

pub use binary::Class;

pub(crate) use bit_string::{bit_string, bit_string_mut, count_ones, get_bit, set_bit, words};

/// Buffers that a handle keeps between calls.
#[derive(Debug, Default)]
pub(crate) struct Scratch {}
