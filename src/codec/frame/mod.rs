//! Frames: self-describing and checksummed, for files.
//!
//! A frame is a row of independent chunks whose headers form a [`Chain`]. Use [`compress`]
//! and [`decompress`] in memory, [`Compressor`] and [`Decompressor`] on a stream, and
//! their chunk calls, one handle to a thread, in parallel.
//!
//! ```
//! use qic_core::{Options, frame};
//!
//! let content = [7; 1000];
//! let mut packed = vec![0; frame::compress_bound(content.len()).unwrap()];
//! let size = frame::compress(&Options::default(), &content, &mut packed)?;
//! let mut unpacked = [0; 1000];
//! frame::decompress(&Options::default(), &packed[..size], &mut unpacked)?;
//! assert_eq!(unpacked, content);
//! # Ok::<(), qic_core::Error>(())
//! ```

mod header;
mod method;
mod candidates;
mod chunk;
mod compressor;
mod decompressor;
mod whole;

pub use compressor::Compressor;
pub use decompressor::Decompressor;
pub use header::{CHUNK_HEADER_SIZE, Chain, ChunkSizes, MAX_CHUNK_CONTENT};
pub use whole::{Output, compress, compress_bound, content_size, decompress};
