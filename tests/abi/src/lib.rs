//! Tests through the C ABI.
