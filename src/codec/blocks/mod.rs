//! Blocks of coefficients. `docs/architecture.md` follows one through these files.
//!
//! A block is cut into *tiles*. A tile's *end* is its last non-zero, in the order of antidiagonals,
//! and its *class* says about where that lies. Only the class depends on the caller's context, and it
//! is range-coded at the call. Tiles of one shape and class form *batches*, whose magnitudes find
//! their lanes in vectors, from the end back to the first corner.

mod batch;
mod classes;
mod contexts;
mod ends;
mod gains;
mod in_order;
mod lane_set;
mod log;
mod model;
mod neighbours;
mod prices;
mod raster;
mod reader;
mod rows;
mod segment;
mod segment_reader;
mod segment_writer;
mod shape;
mod signs;
mod state;
mod summary;
mod tokens;
mod walk;
mod writer;

pub(crate) use model::BlockModel;
pub(crate) use reader::BlockReader;
pub(crate) use rows::Strided;
pub use rows::{Coefficient, Rows, RowsMut};
pub(crate) use shape::BlockSize;
pub(crate) use state::State as BlockState;
pub(crate) use writer::{BlockMark, BlockWriter};
