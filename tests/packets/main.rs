//! Packets of blocks, bins and values, through the Rust API. `tests/c` has what needs the inline calls.

mod items;

mod bins;
mod blocks;
mod bound;
mod histograms;
mod models;
mod search;
mod values;
