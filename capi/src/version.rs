//! C calls: version.
