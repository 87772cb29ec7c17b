//! The C ABI of libqic: pointer checks, status codes and panic fences.
//!
//! Doc comments on exported items become the headers in `include/qic`.

#![allow(non_camel_case_types)]
// One contract covers every function; it stands at the top of the header.
#![allow(clippy::missing_safety_doc)]

mod fence;
mod heap;
/// cbindgen:ignore
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
mod malloc;
mod pointers;

pub mod status;
pub mod packet;
pub mod frame;
pub mod study;

/// As in C. The crate libc has none for bare WebAssembly.
type size_t = usize;
