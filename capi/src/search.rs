//! C calls: search.
