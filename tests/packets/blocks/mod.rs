//! Blocks of coefficients. `tests/abi/tests/faults/blocks.rs` has their memory and guard pages.

pub mod samples;

mod costs;
mod errors;
mod layouts;
mod models;
mod shapes;
mod trials;
