//! Context-coded bins.
