//! C calls: enumerative.
