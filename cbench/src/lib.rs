//! Benchmarks through the C ABI.
