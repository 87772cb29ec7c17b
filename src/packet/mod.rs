//! Packets: any mix of items and bins, with no magic, checksum or lengths.

mod bits;
mod decoder;
mod encoder;
mod enumerative;
mod layout;
mod sets;
mod symbols;

pub use decoder::Decoder;
pub use encoder::Encoder;

/// Buffers that a handle keeps between items, so that a warm handle allocates nothing.
#[derive(Debug, Default)]
struct Scratch {
    pump: crate::pump::Pump,
    symbols: crate::symbols::Scratch,
    sets: crate::sets::Scratch,
    enumerative: crate::enumerative::Scratch,
}
