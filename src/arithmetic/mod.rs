//! Arithmetic coders.
