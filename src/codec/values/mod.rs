//! Whole values under contexts. Like bins they are sorted into lanes, so that a decoder only has
//! to take the next value of the right lane.
//!
//! A value becomes a byte token and, if it is large, raw bits. The values of a packet are cut into
//! segments. A long segment sends each lane's tokens down a tree, whose bits go through the pump;
//! a short one is coded in order, under the same distributions.

mod inline_state;
mod key_counts;
mod classes;
mod contexts;
mod histograms;
mod in_order;
mod lanes;
mod log;
mod magnitude;
mod model;
mod plan;
mod pooling;
mod queue;
mod reader;
mod segment;
mod segment_writer;
mod state;
mod summary;
mod prices;
mod tokens;
mod writer;

pub(crate) use in_order::MARGIN as VALUES_MARGIN;
pub(crate) use model::ValueModel;
pub(crate) use reader::ValueReader;
pub(crate) use state::{Learning, State as ValueState};
pub(crate) use tokens::{fold, unfold};
pub(crate) use writer::{ValueMark, ValueWriter};
