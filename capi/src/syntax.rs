//! C calls: syntax.
