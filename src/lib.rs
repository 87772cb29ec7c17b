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

mod engine;

mod study;

mod codec;

pub use codec::blocks::Coefficient;
#[doc(hidden)]
pub use codec::blocks::{Rows, RowsMut};
pub use codec::frame;
pub use codec::model::TrainedModel;
pub use codec::packet::{COST_ONE_BIT, Decoder, Encoder, INT_CONTEXTS, packet_bound};
pub use engine::kernels::CpuLevel;
pub use error::{Error, Result};
#[doc(hidden)]
pub use memory::Heap;
pub use options::{ContextModel, Level, MAX_CONTEXTS, Options};
pub use study::{arithmetic, enumerative, pump_family, table};
