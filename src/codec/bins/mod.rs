//! Context-coded bins. Coding under contexts is a sort: each bin is appended to a
//! lane, and the lanes go through the pump as bit arrays.
//!
//! The counted model (the report's MS1) has a lane for each context. The adaptive
//! model (GPM1) has a lane for each class of probability. The direct model has none.

mod board;
mod chunk;
mod classes;
mod contexts;
pub(crate) mod direct;
mod estimator;
mod lane_reader;
mod lane_writer;
mod model;

pub(crate) use board::Board;
pub(crate) use contexts::{Contexts, Pupil, Route};
pub(crate) use lane_reader::LaneReader;
pub(crate) use lane_writer::{LaneWriter, Unpush};
pub(crate) use model::{BinModel, BinSummary};
