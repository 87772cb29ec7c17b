//! A codec's path: the models, and the packets and frames that hold their output.

// Each layer uses only those above it.
mod section;
mod training;

mod lanes;

mod bins;
pub(crate) mod blocks;
mod sets;
mod symbols;
mod values;

pub(crate) mod model;

pub(crate) mod packet;

pub mod frame;
