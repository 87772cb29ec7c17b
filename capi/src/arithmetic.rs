//! C calls: arithmetic.
