//! C calls: table.
