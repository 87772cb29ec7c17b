//! Context-coded bins. Coding under contexts is a sort: each bin is appended to a
//! lane, and the lanes go through the pump as bit arrays.
//!
//! The counted model (the report's MS1) has a lane for each context. The adaptive
//! model (GPM1) has a lane for each class of probability.

mod chunk;
mod classes;
mod contexts;
mod estimator;
mod lane_reader;
mod lane_writer;
mod trained;

pub(crate) use contexts::{Contexts, Route, Unlearn};
pub(crate) use lane_reader::LaneReader;
pub(crate) use lane_writer::{LaneWriter, Unpush};
pub use trained::TrainedModel;

/// What the C inline path reads and writes. It is for `qic-capi` alone, and no part of the Rust API.
#[derive(Clone, Copy, Debug)]
pub struct InlinePath {
    /// Contexts below this may take the counted path.
    pub counted: u32,
    /// Contexts below this may take the adaptive path.
    pub adaptive: u32,
    /// A word for each lane.
    pub words: *mut u64,
    /// Three numbers for each context.
    pub states: *mut u32,
    /// The lane and the likelier bit for each probability.
    pub classes: *const u8,
}
