//! Quantized Indexing (QI): an enumerative entropy coder for codecs.
//!
//! An [`Encoder`] turns any mix of items into a packet; a [`Decoder`] with the
//! same [`Options`] asks for the same items in the same order.

#![deny(unsafe_code)]
#![warn(missing_docs)]

// Each layer uses only those above it.
mod error;
mod log;
mod memory;
mod options;
mod training;

mod kernels;
mod stream;

pub mod table;

pub mod enumerative;

mod pump;
pub mod pump_family;

mod bins;
mod sets;
mod symbols;
mod values;

mod model;

mod packet;

pub mod frame;

pub mod arithmetic;

pub use error::{Error, Result};
pub use kernels::CpuLevel;
pub use model::TrainedModel;
pub use options::{ContextModel, Level, MAX_CONTEXTS, Options};
pub use packet::{COST_ONE_BIT, Decoder, Encoder, INT_CONTEXTS, packet_bound};
