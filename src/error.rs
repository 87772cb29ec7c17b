//! The one error type.

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside what the call accepts.
    #[error("invalid argument")]
    Argument,
    /// The call is not allowed in the handle's present state.
    #[error("call out of order")]
    State,
    /// An allocation failed.
    #[error("out of memory")]
    Memory,
    /// The output buffer is too small.
    #[error("output buffer too small: {needed} bytes are needed")]
    Buffer {
        /// The size that would have been enough, in bytes.
        needed: usize,
    },
    /// The input is damaged or cut, or does not hold what was asked for.
    #[error("damaged or truncated input")]
    Corrupt,
    /// A documented limit, or `max_memory`, was exceeded.
    #[error("limit exceeded")]
    Limit,
    /// The input was written in a later format.
    #[error("input is in a later format")]
    Version,
    /// A bug in this library was caught at the C boundary.
    #[error("internal error")]
    Internal,
}

/// The result of a call into this crate.
pub type Result<T> = std::result::Result<T, Error>;
