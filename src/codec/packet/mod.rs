//! Packets: any mix of items and bins, with no magic, checksum or lengths.

mod bins;
mod bits;
mod blocks;
mod bound;
mod carry;
mod decoder;
mod encoder;
mod enumerative;
mod layout;
mod model;
mod search;
mod sets;
mod symbols;
mod syntax;
mod values;

pub use bound::packet_bound;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use search::COST_ONE_BIT;
pub use syntax::INT_CONTEXTS;

/// Buffers that a handle keeps between items, so that a warm handle allocates nothing.
#[derive(Debug, Default)]
struct Scratch {
    pump: crate::engine::pump::Pump,
    symbols: crate::codec::symbols::Scratch,
    sets: crate::codec::sets::Scratch,
    enumerative: crate::study::enumerative::Scratch,
}
