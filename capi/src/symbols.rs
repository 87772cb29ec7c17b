//! C calls: symbols.
