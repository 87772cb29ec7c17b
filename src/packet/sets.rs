//! Sorted integers as packet items.
