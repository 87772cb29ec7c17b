//! C calls: frame.
