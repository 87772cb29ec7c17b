//! What codes arrays of bits in bulk. Every model ends here.

pub(crate) mod kernels;
pub(crate) mod pump;
pub(crate) mod stream;
pub(crate) mod swi;
