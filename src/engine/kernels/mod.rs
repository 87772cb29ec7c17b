//! Inner loops, each in a portable form and in vector forms that give the same bytes.

pub(crate) mod bits;
pub(crate) mod blocks;
pub(crate) mod cdf;
mod dispatch;
pub(crate) mod fields;
mod level;
mod loops;
pub(crate) mod sample;
pub(crate) mod symbols;
#[cfg(target_arch = "x86_64")]
mod zmm;

use dispatch::dispatch;
pub use level::CpuLevel;
pub(crate) use loops::{count_below, vectorised};
