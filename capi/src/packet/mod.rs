//! The codec's path: packets and their items, in the order of `qic/packet.h`.

pub mod blocks;
pub mod values;
pub mod options;
pub mod encoder;
pub mod decoder;
pub mod bins;
pub mod syntax;
pub mod search;
pub mod model;
pub mod symbols;
pub mod sets;
pub mod version;
