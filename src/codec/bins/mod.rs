//! Context-coded bins. Coding under contexts is a sort: each bin is appended to a
//! lane, and the lanes go through the pump as bit arrays.
//!
//! The counted model (the report's MS1) has a lane for each context. The adaptive
//! model (GPM1) has a lane for each class of probability. The direct model has none.

mod inline_state;
mod chunk;
mod classes;
mod contexts;
mod cost;
mod direct;
mod estimator;
mod lane_reader;
mod lane_writer;
mod model;
mod reader;
mod writer;

pub(crate) use contexts::Contexts;
pub(crate) use inline_state::InlineState;
pub(crate) use model::BinModel;
pub(crate) use reader::BinReader;
pub(crate) use writer::{BinMark, BinWriter};
