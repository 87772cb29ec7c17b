//! Status codes.

use qic_core::Error;
use std::ffi::c_char;

/// The result of a call: QIC_OK, or a negative error. Later releases may add errors.
/// Only the arithmetic decoder has a positive one, QIC_NEED_INPUT.
pub type qic_status = i32;

/// Success.
pub const QIC_OK: qic_status = 0;
/// Not an error: a qic_arith_decode_ call ran out of input. Feed more, and ask for the rest.
pub const QIC_NEED_INPUT: qic_status = 1;
/// A NULL pointer, or a value outside what the call accepts.
pub const QIC_ERR_ARGUMENT: qic_status = -1;
/// The call is not allowed in the handle's present state.
pub const QIC_ERR_STATE: qic_status = -2;
/// An allocation failed.
pub const QIC_ERR_MEMORY: qic_status = -3;
/// The output buffer is too small.
pub const QIC_ERR_BUFFER: qic_status = -4;
/// The input is damaged or cut, or does not hold what was asked for.
pub const QIC_ERR_CORRUPT: qic_status = -5;
/// A documented limit, or max_memory, was exceeded.
pub const QIC_ERR_LIMIT: qic_status = -6;
/// The input was written in a later format, or is damaged so as to seem so.
pub const QIC_ERR_VERSION: qic_status = -7;
/// A bug in libqic was caught. Free the handle.
pub const QIC_ERR_INTERNAL: qic_status = -8;

pub(crate) fn status_of(result: qic_core::Result<()>) -> qic_status {
    match result {
        Ok(()) => QIC_OK,
        Err(Error::Argument) => QIC_ERR_ARGUMENT,
        Err(Error::State) => QIC_ERR_STATE,
        Err(Error::Memory) => QIC_ERR_MEMORY,
        Err(Error::Buffer { .. }) => QIC_ERR_BUFFER,
        Err(Error::Corrupt) => QIC_ERR_CORRUPT,
        Err(Error::Limit) => QIC_ERR_LIMIT,
        Err(Error::Version) => QIC_ERR_VERSION,
        Err(_) => QIC_ERR_INTERNAL,
    }
}

/// A short English text for any status, in static storage. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn qic_status_string(status: qic_status) -> *const c_char {
    let text = match status {
        QIC_NEED_INPUT => c"more input needed",
        QIC_OK => c"success",
        QIC_ERR_ARGUMENT => c"invalid argument",
        QIC_ERR_STATE => c"call out of order",
        QIC_ERR_MEMORY => c"out of memory",
        QIC_ERR_BUFFER => c"output buffer too small",
        QIC_ERR_CORRUPT => c"damaged or truncated input",
        QIC_ERR_LIMIT => c"limit exceeded",
        QIC_ERR_VERSION => c"input is damaged or in a later format",
        QIC_ERR_INTERNAL => c"internal error",
        _ => c"unknown status",
    };
    text.as_ptr()
}
