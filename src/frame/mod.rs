//! Self-describing, checksummed frames.
