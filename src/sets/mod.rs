//! Arrays of sets.

/// Buffers that a handle keeps between calls.
#[derive(Debug, Default)]
pub(crate) struct Scratch {}
