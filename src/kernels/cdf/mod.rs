//! Kernels on cumulative distributions of up to 16 symbols.
