//! C calls: bins.
