//! Frames, for files.

pub mod whole;
pub mod stream;
pub mod chunks;
