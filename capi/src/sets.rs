//! C calls: sets.
