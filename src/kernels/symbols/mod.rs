//! Kernels that split symbols by one bit of their code, and merge them again.
