//! Sliding window integers and tables of quantized binomials.

mod swi;

pub use swi::Swi;
