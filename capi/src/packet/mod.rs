//! The codec's path: packets and their items.

pub mod version;
pub mod options;
pub mod encoder;
pub mod decoder;
pub mod values;
pub mod bins;
pub mod syntax;
pub mod search;
pub mod model;
pub mod symbols;
pub mod sets;
