//! Keeps panics from crossing into C.

use crate::status::{qic_status, status_of};
use qic_core::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `body`, and turns a panic into an error.
#[inline(always)]
pub(crate) fn contain<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Error::Internal))
}

/// The body of a function that returns a status.
#[inline(always)]
pub(crate) fn fence(body: impl FnOnce() -> Result<()>) -> qic_status {
    status_of(contain(body))
}
