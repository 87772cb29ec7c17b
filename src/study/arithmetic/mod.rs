//! Arithmetic coders, which stand apart from packets.
//!
//! [`Encoder`] and [`Decoder`] are an adaptive range coder without division: the choice
//! for a stream that must be decoded as it arrives. [`zakharov`] is a code without
//! multiplication.
//!
//! ```
//! use qic_core::arithmetic::{Decoder, Encoder, Settings};
//!
//! let mut encoder = Encoder::new(Settings::default())?;
//! encoder.encode_bytes(0, b"as it arrives")?;
//! encoder.flush()?;
//!
//! let mut decoder = Decoder::new(Settings::default())?;
//! let (mut text, mut done) = ([0; 13], 0);
//! for piece in encoder.take(usize::MAX)?.chunks(2) {
//!     decoder.feed(piece)?;
//!     done += decoder.decode_bytes(0, &mut text[done..])?;
//! }
//! decoder.flush()?;
//! assert_eq!(&text, b"as it arrives");
//! # Ok::<(), qic_core::Error>(())
//! ```

mod input;
mod rules;
mod model;
mod steps;
mod encoder;
mod cursor;
mod decoder;
pub mod zakharov;

pub use decoder::Decoder;
pub use encoder::Encoder;

use crate::memory::Buffer;

/// How a context learns. Each rule keeps the total at 2^16, and every symbol at 2 or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Moves the CDF towards one that has all its spare weight on the symbol seen.
    #[default]
    Mixing,
    /// Every symbol gives a fixed part of its weight to the symbol seen.
    Proportional,
    /// Weights are the counts of the last 2^rate symbols.
    Window,
    /// Mixing on 32 bits in place of 16, which can learn rare symbols and remember for longer.
    Precise,
}

/// What an encoder and its decoder must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Symbols may use the contexts below this number: 1 to [`MAX_CONTEXTS`].
    pub contexts: u32,
    /// How a context learns.
    pub rule: Rule,
    /// A context remembers about 2^rate symbols: 4 to 10, or to 15 under [`Rule::Precise`].
    pub rate: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { contexts: BYTE_CONTEXTS, rule: Rule::Mixing, rate: DEFAULT_RATE }
    }
}

/// The most contexts that a handle can have.
pub const MAX_CONTEXTS: u32 = 1 << 20;
/// The contexts that bytes use: one for the high nibble, and one for the low after each high.
pub const BYTE_CONTEXTS: u32 = 17;
/// A rate that suits most data.
pub const DEFAULT_RATE: u32 = 8;

/// Drops the first `used` bytes of a queue once they outnumber the rest, so that moving the
/// rest takes linear time in all. Gives how many it dropped.
fn drop_used(queue: &mut Buffer<u8>, used: usize) -> usize {
    let dropped = if used >= queue.len() - used { used } else { 0 };
    queue.drain(..dropped);
    dropped
}

#[cfg(test)]
mod tests;
